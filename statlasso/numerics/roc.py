"""The ROC curve of a score, its area, and the standard error of DeLong and others (1988)."""

import math

import numpy as np

from statlasso.numerics.arrays import Floats, Mask


class RocCurve:
    def __init__(self, is_true: Mask, scores: Floats, counts: Floats) -> None:
        ranks = np.unique(-scores, return_inverse=True)[1]
        positives, negatives = (np.bincount(ranks, counts * side) for side in (is_true, ~is_true))
        self.sensitivity: Floats = np.append(0, np.cumsum(positives)) / positives.sum()
        self.false_alarms: Floats = np.append(0, np.cumsum(negatives)) / negatives.sum()
        # The share of the other class that each score is ranked correctly against. Ties count half.
        beaten = 1 - (self.false_alarms[1:] + self.false_alarms[:-1]) / 2
        beating = (self.sensitivity[1:] + self.sensitivity[:-1]) / 2
        self.area = float(positives @ beaten / positives.sum())
        self.error = math.sqrt(
            sum(
                float(own @ (shares - self.area) ** 2) / (own.sum() * (own.sum() - 1) or math.nan)
                for own, shares in ((positives, beaten), (negatives, beating))
            )
        )
