"""Works out when each row is at risk, and which rows cannot be used."""

from dataclasses import dataclass, field

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask


@dataclass
class Spells:
    """Times are NaN where missing. `subjects` numbers each row's subject from 0."""

    time: Floats
    subjects: Ints
    is_failure: Mask
    is_used: Mask
    # How many rows each reason excluded, and whether it points to an error in the data.
    exclusions: list[tuple[int, str, bool]] = field(default_factory=list)

    def exclude(self, rows: Mask, reason: str, *, is_error: bool = False) -> None:
        if count := int((rows & self.is_used).sum()):
            self.exclusions.append((count, reason, is_error))
            self.is_used = self.is_used & ~rows

    def earliest(self, times: Floats) -> Floats:
        """For each row, the least of these times among its subject's rows."""
        least = np.full(self.subjects.max(initial=0) + 1, np.nan)
        np.fmin.at(least, self.subjects[self.is_used], times[self.is_used])
        return least[self.subjects]

    def first_time(self, happened: Mask) -> Floats:
        return self.earliest(np.where(happened, self.time, np.nan))

    def previous_times(self) -> Floats:
        """The time of the subject's row before; minus infinity for its first."""
        rows = np.flatnonzero(self.is_used)
        rows = rows[np.lexsort((self.time[rows], self.subjects[rows]))]
        follows = self.subjects[rows[1:]] == self.subjects[rows[:-1]]
        previous = np.full(len(self.time), -np.inf)
        previous[rows[1:][follows]] = self.time[rows[:-1][follows]]
        return previous
