"""The egen functions that look across the variables of one row."""

import functools

import numpy as np

from statlasso.commands.data.egen.request import Function, Request
from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.errors import syntax_error
from statlasso.numerics.arrays import AnyArray, Floats
from statlasso.numerics.summaries import Summaries, statistic
from statlasso.runtime.groups import factorize


def _statistic(name: str, request: Request) -> Floats:
    table = request.table()
    known = table < MISSING
    own = Summaries(table[known], None, np.nonzero(known)[1], table.shape[1])
    values = statistic(own, f"p{request.options.p or 50}" if name == "pctile" else name)
    return np.where(request.options.missing & (own.count == 0), np.nan, values)


def _n_missing(request: Request) -> Floats:
    counts: Floats = np.sum(
        [each.is_missing() for each in request.variables()], axis=0, dtype=float
    )
    return counts


def _n_present(request: Request) -> Floats:
    variables = request.variables() if request.options.strok else request.table()
    return len(variables) - _n_missing(request)


def _end(direction: int, request: Request) -> Floats:
    table = request.table()[::direction]
    return np.take_along_axis(table, (table < MISSING).argmax(axis=0)[None], 0).ravel()


def _n_matching(request: Request) -> Floats:
    if request.options.values is None:
        raise syntax_error("option values() required")
    counts: Floats = np.isin(request.table(), request.options.values).sum(axis=0, dtype=float)
    return counts


def _concatenated(request: Request) -> AnyArray:
    options, parts = request.options, []
    for variable in request.variables():
        labels = request.state.data.labels_of(variable.name) if options.decode else {}
        levels, codes = factorize(variable.values())
        texts = [
            v if variable.is_string else labels.get(v) or formatted(v, "%9.0g").strip()
            for v in levels
        ]
        parts.append(np.array(texts, dtype=object)[codes])
    return functools.reduce(lambda left, right: left + (options.punct or "") + right, parts)


def _differs(request: Request) -> Floats:
    first, *others = (each.values() for each in request.variables())
    differs: Floats = np.any([first != each for each in (first, *others)], axis=0) + 0.0
    return differs


FUNCTIONS = {
    name: Function(make, options, allows_by=False)
    for names, make, options in (
        ("rowtotal rsum", functools.partial(_statistic, "sum"), ("missing",)),
        ("rowmean rmean", functools.partial(_statistic, "mean"), ()),
        ("rowmin rmin", functools.partial(_statistic, "min"), ()),
        ("rowmax rmax", functools.partial(_statistic, "max"), ()),
        ("rowsd rsd", functools.partial(_statistic, "sd"), ()),
        ("rowmedian", functools.partial(_statistic, "median"), ()),
        ("rowpctile", functools.partial(_statistic, "pctile"), ("p",)),
        ("rowmiss rmiss", _n_missing, ()),
        ("rownonmiss robs", _n_present, ("strok",)),
        ("rowfirst", functools.partial(_end, 1), ()),
        ("rowlast", functools.partial(_end, -1), ()),
        ("concat", _concatenated, ("punct", "decode")),
        ("diff", _differs, ()),
    )
    for name in names.split()
}
FUNCTIONS["anycount"] = Function(_n_matching, ("values",), False, outside=0)
FUNCTIONS["anymatch"] = Function(lambda r: np.sign(_n_matching(r)), ("values",), False, outside=0)
