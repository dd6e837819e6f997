"""`merge`."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.data.columns import with_labelled_variable
from statlasso.commands.data.combining import Combining, type_conflict
from statlasso.data.dataset import Dataset
from statlasso.data.storage import BYTE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FILENAME, NAME, VARLIST, InvalidValue, Kind, choice, list_of
from statlasso.language.syntax import argument, flag, option, using
from statlasso.language.varlists import Pattern, Varlist
from statlasso.numerics.arrays import Ints
from statlasso.output.text import Text
from statlasso.runtime.command import command
from statlasso.runtime.groups import group_codes, places_in_groups, stable_order
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variables

_MASTER, _USING, _MATCHED, _UPDATED, _CONFLICT = 1, 2, 3, 4, 5
_LABELS = {
    _MASTER: "Master only",
    _USING: "Using only",
    _MATCHED: "Matched",
    _UPDATED: "Missing updated",
    _CONFLICT: "Nonmissing conflict",
}
_RESULT_WORDS = choice(
    "MASters", "USings", "MATches", "matched", "MATCH_UPdates", "MATCH_CONflicts"
)
_RESULTS = {
    "masters": _MASTER,
    "usings": _USING,
    "matches": _MATCHED,
    "matched": _MATCHED,
    "match_updates": _UPDATED,
    "match_conflicts": _CONFLICT,
}
_ASSERTED = {
    _MASTER: "from master",
    _USING: "from using",
    _MATCHED: "matched",
    _UPDATED: "updated",
    _CONFLICT: "in conflict",
}
_EXAMPLE = """preserve
collapse mean_age=age, by(region)
save means
restore
merge m:1 region using means"""


def _read_result(word: str) -> int:
    if word.isdecimal() and int(word) in _LABELS:
        return int(word)
    return _RESULTS[_RESULT_WORDS.read(word)]


def _read_kind(word: str) -> str:
    if word.replace("n", "m") not in ("1:1", "m:1", "1:m", "m:m"):
        raise InvalidValue("1:1, m:1, 1:m or m:m")
    return word


_RESULT_LIST = list_of(Kind("result", _read_result, keywords=_RESULT_WORDS.keywords))


class _Pairs(NamedTuple):
    """For each row of the result, its row on either side, or -1."""

    own: Ints
    other: Ints


class _Side:
    """The rows of one dataset, by the codes of their keys."""

    def __init__(self, codes: Ints, n_codes: int) -> None:
        self.order = stable_order(codes)
        self.sizes = np.bincount(codes, minlength=n_codes)
        self.codes = codes[self.order]
        self.places = places_in_groups(self.codes, np.arange(len(codes)))

    def partners(self, codes: Ints, places: Ints) -> Ints:
        """The row in the same place of the same group, else the group's last, else -1."""
        sizes = self.sizes[codes]
        starts = (np.cumsum(self.sizes) - self.sizes)[codes]
        found = np.where(sizes > 0, starts + np.minimum(places, sizes - 1), -1)
        return np.append(self.order, -1)[found]


def _paired(own: _Side, other: _Side) -> _Pairs:
    """As in Stata, the data's rows come first, sorted, and then the file's that are left over."""
    is_left = other.places >= own.sizes[other.codes]
    return _Pairs(
        np.append(own.order, own.partners(other.codes[is_left], other.places[is_left])),
        np.append(other.partners(own.codes, own.places), other.order[is_left]),
    )


@command("MERge", example=_EXAMPLE)
class Merge(Combining):
    """Join the rows of a .dta file to those with the same values of some variables, or of _n.

    m:m pairs the rows of each group in their order, and repeats the last of the shorter side.
    """

    kind: str = argument(Kind("1:1|m:1|1:m|m:m", _read_kind))
    keys: Varlist = argument(VARLIST)
    filename: str = using(FILENAME)
    kept_variables: Varlist | None = option("KEEPUSing", VARLIST, "take only these variables")
    result_name: str = option("GENerate", NAME, "the name for _merge", default="_merge")
    hides_result: bool = flag("NOGENerate", "do not make _merge")
    kept: tuple[int, ...] = option("keep", _RESULT_LIST, "keep only these results", default=())
    expected: tuple[int, ...] = option("assert", _RESULT_LIST, "fail on any other", default=())
    updates: bool = flag("update", "fill missing values from the file")
    replaces: bool = flag("replace", "with update: overwrite the others too")
    is_silent: bool = flag("NOREPort", "leave out the table")
    is_sorted: bool = flag("sorted", "accepted; sorting is not needed")

    def __post_init__(self) -> None:
        if self.replaces and not self.updates:
            raise syntax_error("option replace requires option update")

    def run(self, state: State) -> None:
        data, keys = state.data, self._key_names(state)
        other = self.read(state, self.filename, self.kept_variables, keys)
        if not self.hides_result:
            check_new_variable(state, self.result_name)
            check_new_variable(dataclasses.replace(state, data=other), self.result_name)
        data, other = self._in_common_types(state, other, keys)
        pairs = _paired(*self._sides(data, other, keys))
        merged, results = self._joined(data, other, pairs)
        self._check(results)
        merged = self._with_result(self.with_annotations(state, merged, other), results)
        is_kept = np.isin(results, self.kept or list(_LABELS))
        if not is_kept.all():
            merged = merged.take(is_kept)
        if not is_kept[data.n_rows :].any():
            merged = dataclasses.replace(merged, sorted_by=tuple(keys))
        state.data = merged
        if not self.is_silent:
            state.out.show("", *self._report(np.bincount(results[is_kept], minlength=6).tolist()))

    def _key_names(self, state: State) -> list[str]:
        if self.keys == (Pattern("_n"),):
            return []
        return list(dict.fromkeys(each.name for each in find_variables(state, self.keys)))

    def _in_common_types(
        self, state: State, other: Dataset, keys: list[str]
    ) -> tuple[Dataset, Dataset]:
        data = state.data
        for name in keys:
            if data[name].is_string != other[name].is_string:
                hint = "convert one with destring or tostring"
                raise StataError(f"key {type_conflict(data[name], other[name])}", 106, hint=hint)
        shared = [name for name in data.variables if name in other]
        both = [self.reconciled(state, data[name], other[name]) for name in shared]
        return (
            data.with_variables(*(own for own, _ in both)),
            other.with_variables(*(theirs for _, theirs in both)),
        )

    def _sides(self, data: Dataset, other: Dataset, keys: list[str]) -> tuple[_Side, _Side]:
        if keys:
            codes = group_codes([np.append(data[key].stored, other[key].stored) for key in keys])
        else:
            codes = np.append(np.arange(data.n_rows), np.arange(other.n_rows))
        n_codes = codes.max(initial=-1) + 1
        own, theirs = _Side(codes[: data.n_rows], n_codes), _Side(codes[data.n_rows :], n_codes)
        if self.kind.startswith("1"):
            _require_unique(own, keys, "master")
        if self.kind.endswith("1"):
            _require_unique(theirs, keys, "using")
        return own, theirs

    def _joined(self, data: Dataset, other: Dataset, pairs: _Pairs) -> tuple[Dataset, Ints]:
        results = np.select([pairs.own < 0, pairs.other < 0], [_USING, _MASTER], _MATCHED)
        variables = {name: each.at(pairs.own) for name, each in data.variables.items()}
        for name, each in other.variables.items():
            theirs = each.at(pairs.other)
            variables[name] = (
                self._blended(variables[name], theirs, results) if name in data else theirs
            )
        # The added row is row -1, so that the file's own rows are in no estimation sample.
        rows = dataclasses.replace(data, variables={}).extended_to(data.n_rows + 1).take(pairs.own)
        return rows.with_variables(*variables.values()), results

    def _blended(self, own: Variable, other: Variable, results: Ints) -> Variable:
        """With `update`, this also changes `results` where the two sides of a match differ."""
        takes_other = results == _USING
        if self.updates:
            differs = (results >= _MATCHED) & (own.stored != other.stored) & ~other.is_missing()
            is_filled = differs & own.is_missing()
            results[is_filled & (results == _MATCHED)] = _UPDATED
            results[differs & ~is_filled] = _CONFLICT
            takes_other |= differs if self.replaces else is_filled
        return dataclasses.replace(own, stored=np.where(takes_other, other.stored, own.stored))

    def _check(self, results: Ints) -> None:
        if self.expected and not np.isin(results, self.expected).all():
            allowed = " or ".join(_ASSERTED[each] for each in sorted(set(self.expected)))
            hint = "the data are unchanged; merge without assert() to see the rows"
            raise StataError(f"after merge, not all observations {allowed}", 9, hint=hint)

    def _with_result(self, merged: Dataset, results: Ints) -> Dataset:
        if self.hides_result:
            return merged
        result = Variable.of(self.result_name, results, BYTE, "Matching result from merge")
        labels = {float(number): f"{text} ({number})" for number, text in _LABELS.items()}
        return with_labelled_variable(merged, result, "_merge", labels)

    def _report(self, counts: list[int]) -> Iterator[Text | str]:
        def line(label: str, *results: int) -> str:
            text = f"    {label:<27}{sum(counts[each] for each in results):>14,}"
            if len(results) > 1 or self.hides_result:
                return text
            return f"{text}  ({self.result_name}=={results[0]})"

        rule = Text("    " + "-" * 41, "rule")
        yield f"    {'Result':<28}Number of obs"
        yield rule
        yield line("Not matched", _MASTER, _USING)
        if counts[_MASTER] or counts[_USING]:
            yield line("    from master", _MASTER)
            yield line("    from using", _USING)
            yield ""
        if self.updates:
            yield line("Matched", _MATCHED, _UPDATED, _CONFLICT)
            yield line("    not updated", _MATCHED)
            yield line("    missing updated", _UPDATED)
            yield line("    nonmissing conflict", _CONFLICT)
        else:
            yield line("Matched", _MATCHED)
        yield rule


def _require_unique(side: _Side, keys: list[str], which: str) -> None:
    if side.places.any():
        listed = " ".join(keys)
        subject = f"variable {listed} does" if len(keys) == 1 else f"variables {listed} do"
        message = f"{subject} not uniquely identify observations in the {which} data"
        raise StataError(message, 459, hint="duplicates list shows them")
