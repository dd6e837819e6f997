"""The egen functions that look across the variables of one row."""

import functools
from collections.abc import Callable

import numpy as np

from statlasso.commands.data.egen.request import Function, Made, Request
from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.data.storage import BYTE, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error, type_mismatch
from statlasso.numerics.arrays import AnyArray, Floats, Mask
from statlasso.numerics.summaries import Summaries, statistic
from statlasso.runtime.groups import factorize
from statlasso.runtime.variables import require_numeric


def _statistic(name: str, request: Request) -> Floats:
    table = request.table()
    known = table < MISSING
    own = Summaries(table[known], None, np.nonzero(known)[1], table.shape[1])
    values = statistic(own, request.options.percentile if name == "pctile" else name)
    return np.where(request.options.missing & (own.count == 0), np.nan, values)


def _n_missing(request: Request) -> Floats:
    flags = [each.is_missing() for each in request.variables()]
    counts: Floats = np.sum(flags, axis=0, dtype=np.float64)
    return counts


def _n_present(request: Request) -> Floats:
    variables = request.variables()
    if not request.options.strok:
        for variable in variables:
            require_numeric(variable)
    return len(variables) - _n_missing(request)


def _first_known(table: Floats) -> Floats:
    places = (table < MISSING).argmax(axis=0)
    return np.take_along_axis(table, places[None], axis=0).ravel()


def _is_listed(request: Request) -> Mask:
    if request.options.values is None:
        raise syntax_error("option values() required")
    return np.isin(request.table(), request.options.values)


def _any_count(request: Request) -> Made:
    counts = _is_listed(request).sum(axis=0, dtype=np.float64)
    return Made(counts, storage=smallest_numeric_type(counts))


def _any_match(request: Request) -> Made:
    return Made(np.asarray(_is_listed(request).any(axis=0)), storage=BYTE)


def _any_value(request: Request) -> Floats:
    return np.where(_is_listed(request)[0], _only_variable(request).numbers(), MISSING)


def _only_variable(request: Request) -> Variable:
    first, *others = request.variables()
    if others:
        raise StataError("too many variables specified", 103)
    return first


def _differs(request: Request) -> AnyArray:
    variables = request.variables()
    if len({each.is_string for each in variables}) > 1:
        raise type_mismatch()
    table = np.array([each.values() for each in variables])
    return np.asarray((table != table[0]).any(axis=0))


def _concatenated(request: Request) -> AnyArray:
    joined, *others = (_as_text(request, each) for each in request.variables())
    for texts in others:
        joined = joined + request.options.separator + texts
    return joined


def _as_text(request: Request, variable: Variable) -> AnyArray:
    if variable.is_string:
        return variable.values()
    labels = request.state.data.labels_of(variable.name) if request.options.decode else {}
    shown = request.options.format or "%9.0g"
    levels, codes = factorize(variable.values())
    texts = [labels.get(level) or formatted(level, shown).strip() for level in levels.tolist()]
    return np.array(texts, dtype=object)[codes]


def _ends(request: Request) -> AnyArray:
    variable, options = _only_variable(request), request.options
    if not variable.is_string:
        raise type_mismatch()
    if options.head + options.last + options.tail > 1:
        raise syntax_error("only one of head, last, or tail is allowed")
    separator = options.separator or " "

    def part(text: str) -> str:
        if options.last:
            return text.rpartition(separator)[2]
        head, _, tail = text.partition(separator)
        return tail if options.tail else head

    parts = [part(text) for text in variable.values()]
    return np.array([text.strip() for text in parts] if options.trim else parts, dtype=object)


def _across(make: Callable[[Request], AnyArray | Made], *options: str) -> Function:
    return Function(make, options, allows_by=False)


FUNCTIONS = {
    "rowtotal": _across(functools.partial(_statistic, "sum"), "missing"),
    "rowmean": _across(functools.partial(_statistic, "mean")),
    "rowmin": _across(functools.partial(_statistic, "min")),
    "rowmax": _across(functools.partial(_statistic, "max")),
    "rowsd": _across(functools.partial(_statistic, "sd")),
    "rowmedian": _across(functools.partial(_statistic, "median")),
    "rowpctile": _across(functools.partial(_statistic, "pctile"), "p"),
    "rowmiss": _across(_n_missing),
    "rownonmiss": _across(_n_present, "strok"),
    "rowfirst": _across(lambda request: _first_known(request.table())),
    "rowlast": _across(lambda request: _first_known(request.table()[::-1])),
    "anycount": Function(_any_count, ("values",), allows_by=False, outside=0),
    "anymatch": Function(_any_match, ("values",), allows_by=False, outside=0),
    "anyvalue": _across(_any_value, "values"),
    "diff": _across(_differs),
    "concat": _across(_concatenated, "punct", "p", "decode", "format"),
    "ends": _across(_ends, "punct", "p", "head", "last", "tail", "trim"),
}
_OLD_NAMES = {
    "rsum": "rowtotal",
    "rmean": "rowmean",
    "rmin": "rowmin",
    "rmax": "rowmax",
    "rsd": "rowsd",
    "rmiss": "rowmiss",
    "robs": "rownonmiss",
    "rfirst": "rowfirst",
    "rlast": "rowlast",
}
FUNCTIONS |= {old: FUNCTIONS[name] for old, name in _OLD_NAMES.items()}
