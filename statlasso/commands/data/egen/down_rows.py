"""The egen functions that look down a column, within by-groups."""

import functools

import numpy as np

from statlasso.commands.data.egen.request import Function, Made, Request
from statlasso.commands.describe.frequencies import value_texts
from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING, to_nan
from statlasso.errors import syntax_error
from statlasso.numerics.arrays import AnyArray, Floats, Ints, Mask
from statlasso.numerics.summaries import Summaries, statistic
from statlasso.runtime.groups import codes_of, first_rows, group_codes, stable_order
from statlasso.runtime.values import is_text


def _summaries(request: Request, values: Floats) -> Summaries:
    known = values < MISSING
    return Summaries(values[known], None, request.groups[known], request.n_groups)


def _statistic(name: str, request: Request) -> Floats:
    return statistic(_summaries(request, request.numbers()), name)[request.groups]


def _is_known(values: AnyArray) -> Mask:
    return np.asarray(values != "" if is_text(values) else values < MISSING, dtype=bool)


def _count(request: Request) -> Floats:
    return np.bincount(request.groups, _is_known(request.column())).astype(float)[request.groups]


def _total(request: Request) -> Floats:
    own = _summaries(request, request.numbers())
    return np.where(request.options.missing & (own.count == 0), np.nan, own.total)[request.groups]


def _standardized(request: Request) -> Floats:
    values, options = request.numbers(), request.options
    own = _summaries(request, values)
    deviations = np.where(own.deviation > 0, own.deviation, np.nan)
    z = (to_nan(values) - own.mean[request.groups]) / deviations[request.groups]
    return z * (1 if options.sd is None else options.sd) + (options.mean or 0)


def _deviation(name: str, request: Request) -> Floats:
    """The mean or median distance from the mean or median."""
    distances = np.abs(to_nan(request.numbers()) - _statistic(name, request))
    return statistic(_summaries(request, distances), name)[request.groups]


def _places(groups: Ints, order: Ints) -> Ints:
    """Each row's place in its group, from 0, when the rows are in `order`."""
    sizes, places = np.bincount(groups), np.empty(len(groups), dtype=np.intp)
    places[order] = np.arange(len(groups))
    return places - (np.cumsum(sizes) - sizes)[groups]


def _rank(request: Request) -> Floats:
    values, options = request.numbers(), request.options
    keys = np.where(values < MISSING, -values, values) if options.field else values
    ties = group_codes([request.groups, keys])
    ranks = _places(request.groups, stable_order(ties)) + 1.0
    if not options.unique:
        ranks = ranks[first_rows(ties)][ties]
        ranks += 0 if options.field or options.track else (np.bincount(ties)[ties] - 1) / 2
    return np.where(values < MISSING, ranks, np.nan)


def _mode(request: Request) -> AnyArray:
    values, options = request.column(), request.options
    cells = group_codes([request.groups, values])
    firsts = first_rows(cells)
    counts, groups = np.bincount(cells, _is_known(values) | options.missing), request.groups[firsts]
    best = np.zeros(request.n_groups)
    np.maximum.at(best, groups, counts)
    winners = np.flatnonzero((counts == best[groups]) & (counts > 0))
    winners = winners[::-1] if options.minmode else winners  # the last one assigned stays
    modes = np.full(request.n_groups, "" if is_text(values) else np.nan, dtype=values.dtype)
    blank = modes[0]
    modes[groups[winners]] = values[firsts[winners]]
    if not (options.minmode or options.maxmode):
        modes[np.bincount(groups[winners], minlength=len(modes)) > 1] = blank
    return modes[request.groups]


def _sequence(request: Request) -> Floats:
    options = request.options
    first = 1 if options.first is None else options.first
    steps: Floats = _places(request.groups, stable_order(request.groups)) // np.float64(
        options.block or 1
    )
    if options.to is None:
        return first + steps
    return first + steps % (abs(options.to - first) + 1) * (1.0 if options.to >= first else -1.0)


def _distinct(request: Request) -> tuple[Ints, Ints]:
    """The rows that count, and the group of each among the variables' combinations."""
    variables = request.variables()
    has_missing = np.any([each.is_missing() for each in variables], axis=0)
    kept = np.flatnonzero(~has_missing | request.options.missing)
    return kept, codes_of([each.take(kept) for each in variables], len(kept))


def _group(request: Request) -> Made:
    (kept, codes), values = _distinct(request), np.full(len(request.rows), np.nan)
    values[kept] = codes + 1
    if not request.options.label:
        return Made(values)
    firsts, data = kept[first_rows(codes)], request.state.data
    texts = [value_texts(data, each, each.values(firsts)) for each in request.variables()]
    return Made(
        values, {n + 1.0: " ".join(parts) for n, parts in enumerate(zip(*texts, strict=True))}
    )


def _tag(request: Request) -> Floats:
    (kept, codes), values = _distinct(request), np.zeros(len(request.rows))
    values[kept[first_rows(codes)]] = 1
    return values


def _cut(request: Request) -> Made:
    values, options = request.numbers(), request.options
    if (options.at is None) == (options.group is None):
        raise syntax_error("exactly one of at() or group() is required")
    breaks = np.array(options.at or ())
    if options.group:
        own = _summaries(request, values)
        inner = [own.percentile(100 * k / options.group)[0] for k in range(1, options.group)]
        breaks = np.array([own.minimum[0], *inner, MISSING])
    if (np.diff(breaks) < 0).any():
        raise syntax_error("at() must be in ascending order")
    codes = np.searchsorted(breaks, values, side="right") - 1
    is_inside = (codes >= 0) & (codes < len(breaks) - 1)
    is_coded = options.icodes or options.label or options.group
    labels = {n + 0.0: f"{macro_text(low)}-" for n, low in enumerate(breaks[:-1].tolist())}
    result = np.where(is_inside, codes if is_coded else breaks[codes], np.nan)
    return Made(result, labels if options.label else None)


_STATISTICS = {"skew": "skewness", "kurt": "kurtosis"}
_STATISTICS |= {name: name for name in ("mean", "sd", "min", "max", "median", "iqr")}

FUNCTIONS = {
    **{name: Function(functools.partial(_statistic, full)) for name, full in _STATISTICS.items()},
    "pctile": Function(lambda request: _statistic(f"p{request.options.p or 50}", request), ("p",)),
    "count": Function(_count),
    "total": Function(_total, ("missing",)),
    "sum": Function(_total, ("missing",)),
    "std": Function(_standardized, ("mean", "sd")),
    "mad": Function(functools.partial(_deviation, "median")),
    "mdev": Function(functools.partial(_deviation, "mean")),
    "rank": Function(_rank, ("field", "track", "unique")),
    "mode": Function(_mode, ("minmode", "maxmode", "missing")),
    "seq": Function(_sequence, ("first", "to", "block")),
    "group": Function(_group, ("missing", "label"), allows_by=False),
    "tag": Function(_tag, ("missing",), allows_by=False, outside=0),
    "cut": Function(_cut, ("at", "group", "icodes", "label"), allows_by=False),
}
