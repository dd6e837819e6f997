"""`merge`."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from statlasso.commands.data.combining import Combining
from statlasso.data.storage import BYTE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, unsupported
from statlasso.language.kinds import FILENAME, NAME, VARLIST, InvalidValue, Kind, choice, list_of
from statlasso.language.syntax import argument, flag, option, using
from statlasso.language.varlists import Pattern, Varlist
from statlasso.numerics.arrays import Ints
from statlasso.output.text import Text
from statlasso.runtime.command import command
from statlasso.runtime.groups import group_codes, stable_order
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variables

_LABELS = ("Master only", "Using only", "Matched", "Missing updated", "Nonmissing conflict")
_RESULTS = choice("MASters", "USings", "MATches", "matched", "MATCH_UPdates", "MATCH_CONflicts")
_NUMBERS = {
    "masters": 1,
    "usings": 2,
    "matches": 3,
    "matched": 3,
    "match_updates": 4,
    "match_conflicts": 5,
}


def _read_result(word: str) -> int:
    return int(word) if word in ("1", "2", "3", "4", "5") else _NUMBERS[_RESULTS.read(word)]


def _read_kind(word: str) -> str:
    if word == "m:m":
        raise unsupported("merge m:m", hint="its result depends on the order of the rows")
    if word.replace("n", "m") not in ("1:1", "m:1", "1:m"):
        raise InvalidValue("1:1, m:1 or 1:m")
    return word


_RESULT_LIST = list_of(Kind("result", _read_result, keywords=_RESULTS.keywords))


@command(
    "MERge",
    example="preserve\ncollapse mean_age=age, by(region)\n"
    "save means\nrestore\nmerge m:1 region using means",
)
class Merge(Combining):
    """Join the rows of a .dta file to those with the same values of some variables, or of _n."""

    kind: str = argument(Kind("1:1|m:1|1:m", _read_kind))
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

    def run(self, state: State) -> None:
        if self.replaces and not self.updates:
            raise StataError("option replace requires option update", 198)
        keys = (
            []
            if self.keys == (Pattern("_n"),)
            else [v.name for v in find_variables(state, self.keys)]
        )
        data, other = state.data, self.read(state, self.filename, self.kept_variables, keys)
        if not self.hides_result:
            check_new_variable(state, self.result_name)
            check_new_variable(dataclasses.replace(state, data=other), self.result_name)
        shared = {}
        for name in (name for name in data.variables if name in other):
            if name in keys and data[name].is_string != other[name].is_string:
                types = data[name].storage.name, other[name].storage.name
                message = "key variable {} is {} in master but {} in using data"
                raise StataError(message.format(name, *types), 106)
            shared[name] = self.reconciled(state, data[name], other[name])
        left, right = self._matched_rows(
            {key: shared[key] for key in keys}, data.n_rows, other.n_rows
        )
        results = np.where(left < 0, 2, np.where(right < 0, 1, 3))

        merged = dataclasses.replace(data, variables={}).extended_to(data.n_rows + 1).take(left)
        variables = []
        for name in {**data.variables, **other.variables}:
            if name in shared:
                variables.append(
                    self._blended(shared[name][0].at(left), shared[name][1].at(right), results)
                )
            else:
                variables.append(data[name].at(left) if name in data else other[name].at(right))
        merged = self.with_annotations(state, merged.with_variables(*variables), other)
        if self.expected and not np.isin(results, self.expected).all():
            raise StataError("merge:  after merge, not all observations are as asserted", 9)
        if not self.hides_result:
            result = Variable(
                self.result_name,
                BYTE,
                results.astype(np.int8),
                "%23.0g",
                "Matching result from merge",
                "_merge",
            )
            labels = {n + 0.0: f"{text} ({n})" for n, text in enumerate(_LABELS, 1)}
            merged = merged.with_variables(result).with_value_label("_merge", labels)
        if self.kept:
            is_kept = np.isin(results, self.kept)
            merged, results = merged.take(is_kept), results[is_kept]
        is_in_order = (results != 2).all() and self.kind != "1:m"
        state.data = dataclasses.replace(merged, sorted_by=tuple(keys) if is_in_order else ())
        if not self.is_silent:
            state.out.show("", *self._report(np.bincount(results, minlength=6).tolist()))

    def _matched_rows(
        self, keys: dict[str, tuple[Variable, Variable]], n_own: int, n_other: int
    ) -> tuple[Ints, Ints]:
        """Each result's row on either side, or -1.

        As in Stata, the data's rows come first, sorted, and then the file's that are still unused.
        """
        columns = [np.concatenate([own.stored, other.stored]) for own, other in keys.values()]
        codes = group_codes(columns) if keys else np.append(np.arange(n_own), np.arange(n_other))
        sides, firsts = (codes[:n_own], codes[n_own:]), np.full((2, codes.max(initial=0) + 1), -1)
        for side, own, first, limit in zip(
            ("master", "using"), sides, firsts, self.kind[::2], strict=True
        ):
            if limit == "1" and np.bincount(own).max(initial=0) > 1:
                subject = "variable {} does" if len(keys) == 1 else "variables {} do"
                message = f"{subject.format(' '.join(keys))} not uniquely identify observations"
                raise StataError(
                    f"{message} in the {side} data", 459, hint="duplicates list shows them"
                )
            first[own[::-1]] = np.arange(len(own))[::-1]
        left = stable_order(sides[0])
        right = firsts[1][sides[0][left]]
        is_used = np.zeros(n_other + 1, dtype=bool)
        is_used[right] = True
        rest = stable_order(sides[1])
        rest = rest[~is_used[rest]]
        return np.append(left, firsts[0][sides[1][rest]]), np.append(right, rest)

    def _blended(self, own: Variable, other: Variable, results: Ints) -> Variable:
        """Updates `results` where the two sides of a match differ."""
        takes_other = results == 2
        if self.updates:
            differs = (results >= 3) & (own.stored != other.stored) & ~other.is_missing()
            is_filled = differs & own.is_missing()
            results[differs] = np.maximum(results, np.where(is_filled, 4, 5))[differs]
            takes_other |= differs if self.replaces else is_filled
        return dataclasses.replace(own, stored=np.where(takes_other, other.stored, own.stored))

    def _report(self, counts: list[int]) -> Iterator[Text | str]:
        def line(label: str, *results: int) -> str:
            note = f"  ({self.result_name}=={results[0]})" * (
                len(results) == 1 and not self.hides_result
            )
            return f"    {label:<27}{sum(counts[each] for each in results):>14,}{note}"

        rule = Text("    " + "-" * 41, "rule")
        yield from (f"    {'Result':<28}Number of obs", rule, line("Not matched", 1, 2))
        if counts[1] + counts[2]:
            yield from (line("    from master", 1), line("    from using", 2), "")
        if self.updates:
            yield from (line("Matched", 3, 4, 5), line("    not updated", 3))
            yield from (line("    missing updated", 4), line("    nonmissing conflict", 5))
        else:
            yield line("Matched", 3)
        yield rule
