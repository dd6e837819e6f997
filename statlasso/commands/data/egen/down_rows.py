"""The egen functions that look down a column, within by-groups."""

import functools

import numpy as np

from statlasso.commands.data.columns import spread
from statlasso.commands.data.egen.request import Function, Made, Request
from statlasso.commands.describe.frequencies import value_texts
from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING, from_nan, to_nan
from statlasso.data.storage import BYTE, LONG, smallest_numeric_type
from statlasso.errors import syntax_error
from statlasso.numerics.arrays import AnyArray, Floats, Ints, Mask
from statlasso.numerics.summaries import Summaries, statistic
from statlasso.runtime.groups import (
    codes_in_rows,
    first_rows,
    group_codes,
    places_in_groups,
    stable_order,
)
from statlasso.runtime.values import is_text

_LARGEST_WHOLE_FLOAT = 2**24


def _summaries(request: Request, values: Floats) -> Summaries:
    known = values < MISSING
    return Summaries(values[known], None, request.groups[known], request.n_groups)


def _statistic(name: str, request: Request) -> Floats:
    return statistic(_summaries(request, request.numbers()), name)[request.groups]


def _is_known(values: AnyArray) -> Mask:
    return np.asarray(values != "" if is_text(values) else values < MISSING, dtype=bool)


def _counting(request: Request, values: AnyArray) -> Made:
    """Counts, which a float could not tell apart in very long data."""
    return Made(values, storage=LONG if len(request.rows) > _LARGEST_WHOLE_FLOAT else None)


def _count(request: Request) -> Made:
    counts = np.bincount(request.groups, _is_known(request.column()))
    return _counting(request, counts[request.groups])


def _total(request: Request) -> Floats:
    own = _summaries(request, request.numbers())
    return np.where(request.options.missing & (own.count == 0), np.nan, own.total)[request.groups]


def _percentile(request: Request) -> Floats:
    return _statistic(request.options.percentile, request)


def _share(request: Request) -> Floats:
    values = request.numbers()
    totals = _summaries(request, values).total
    shares = to_nan(values) / np.where(totals != 0, totals, np.nan)[request.groups]
    return shares if request.options.prop else 100 * shares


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


def _rank(request: Request) -> Floats:
    values, options = request.numbers(), request.options
    if options.field + options.track + options.unique > 1:
        raise syntax_error("only one of field, track, or unique is allowed")
    keys = np.where(values < MISSING, -values, values) if options.field else values
    ties = group_codes([request.groups, keys])
    ranks = places_in_groups(request.groups, stable_order(ties)) + 1.0
    if options.field or options.track:
        ranks = ranks[first_rows(ties)][ties]
    elif not options.unique:
        ranks = (np.bincount(ties, ranks) / np.bincount(ties))[ties]
    return np.where(values < MISSING, ranks, np.nan)


def _mode(request: Request) -> AnyArray:
    values, options = request.column(), request.options
    winners = _commonest_rows(request, values)
    owners = request.groups[winners]
    if options.minmode:
        winners = winners[::-1]
    elif not options.maxmode:
        winners = winners[np.bincount(owners)[owners] == 1]
    modes = np.full(request.n_groups, "" if is_text(values) else np.nan, dtype=values.dtype)
    modes[request.groups[winners]] = values[winners]  # the last one assigned stays
    return modes[request.groups]


def _commonest_rows(request: Request, values: AnyArray) -> Ints:
    """A row for each value that no other of its group outnumbers, in ascending order."""
    cells = group_codes([request.groups, values])
    firsts = first_rows(cells)
    counts = np.bincount(cells, _is_known(values) | request.options.missing)
    best = np.zeros(request.n_groups)
    np.maximum.at(best, request.groups[firsts], counts)
    return firsts[np.flatnonzero((counts == best[request.groups[firsts]]) & (counts > 0))]


def _sequence(request: Request) -> Made:
    options = request.options
    first = 1 if options.first is None else options.first
    steps = places_in_groups(request.groups, stable_order(request.groups)) // (options.block or 1)
    if options.to is not None:
        steps = steps % (abs(options.to - first) + 1) * np.sign(options.to - first)
    values = (first + steps).astype(np.float64)
    return Made(values, storage=smallest_numeric_type(values))


def _distinct(request: Request) -> tuple[Ints, Ints]:
    """The rows that count, and the group of each among the variables' combinations."""
    variables = request.variables()
    has_missing = np.any([each.is_missing() for each in variables], axis=0)
    kept = np.flatnonzero(~has_missing | request.options.missing)
    return kept, codes_in_rows(variables, kept)


def _group(request: Request) -> Made:
    kept, codes = _distinct(request)
    values = spread(codes + 1, kept, len(request.rows))
    made = _counting(request, values)
    if request.options.autotype:
        made = made._replace(storage=smallest_numeric_type(values))
    if request.options.label or request.options.table:
        made = made._replace(labels=_group_labels(request, kept[first_rows(codes)]))
    return made


def _group_labels(request: Request, firsts: Ints) -> dict[float, str]:
    data = request.state.data
    texts = [value_texts(data, each, each.values(firsts)) for each in request.variables()]
    return {float(n): " ".join(parts) for n, parts in enumerate(zip(*texts, strict=True), 1)}


def _tag(request: Request) -> Made:
    kept, codes = _distinct(request)
    values = np.zeros(len(request.rows))
    values[kept[first_rows(codes)]] = 1
    return Made(values, storage=BYTE)


def _cut(request: Request) -> Made:
    values, options = request.numbers(), request.options
    breaks = _breaks(request, values)
    codes = np.searchsorted(breaks, values, side="right") - 1
    is_inside = (codes >= 0) & (codes < len(breaks) - 1)
    is_coded = options.icodes or options.label or options.group
    result = np.where(is_inside, codes if is_coded else breaks[codes], np.nan)
    if not options.label:
        return Made(result)
    lows = breaks[:-1].tolist()
    return Made(result, {float(n): f"{macro_text(low)}-" for n, low in enumerate(lows)})


def _breaks(request: Request, values: Floats) -> Floats:
    at, n_groups = request.options.at, request.options.group
    if at and not n_groups:
        if list(at) != sorted(at):
            raise syntax_error("at() must be in ascending order")
        return np.array(at)
    if at or not n_groups:
        raise syntax_error("exactly one of at() or group() is required")
    own = _summaries(request, values)
    inner = [own.percentile(100 * k / n_groups)[0] for k in range(1, n_groups)]
    return from_nan(np.array([own.minimum[0], *inner, MISSING]))


_STATISTICS = {"skew": "skewness", "kurt": "kurtosis"}
_STATISTICS |= {name: name for name in ("mean", "sd", "min", "max", "median", "iqr")}

FUNCTIONS = {
    **{name: Function(functools.partial(_statistic, full)) for name, full in _STATISTICS.items()},
    "pctile": Function(_percentile, ("p",)),
    "pc": Function(_share, ("prop",)),
    "count": Function(_count),
    "total": Function(_total, ("missing",)),
    "sum": Function(_total, ("missing",)),
    "std": Function(_standardized, ("mean", "sd"), label="Standardized values of {}"),
    "mad": Function(functools.partial(_deviation, "median")),
    "mdev": Function(functools.partial(_deviation, "mean")),
    "rank": Function(_rank, ("field", "track", "unique"), label="Rank of {}"),
    "mode": Function(_mode, ("minmode", "maxmode", "missing")),
    "seq": Function(_sequence, ("first", "to", "block")),
    "group": Function(
        _group, ("missing", "label", "table", "autotype"), allows_by=False, label="group({})"
    ),
    "tag": Function(_tag, ("missing",), allows_by=False, outside=0, label="tag({})"),
    "cut": Function(_cut, ("at", "group", "icodes", "label"), allows_by=False),
}
