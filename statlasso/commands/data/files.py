"""`use`, `sysuse`, `webuse`, `save` and `saveold`."""

import dataclasses
from pathlib import Path

import statlasso.data
from statlasso.data.dataset import Dataset
from statlasso.data.io.dta.reader import read_dta
from statlasso.data.io.dta.writer import current_timestamp, write_dta
from statlasso.data.io.files import atomic_write
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FILENAME, RAW, integer
from statlasso.language.syntax import Subset, argument, flag, if_in, option, using
from statlasso.language.varlists import parse_varlist
from statlasso.language.words import split_words
from statlasso.runtime.command import Command, command
from statlasso.runtime.file_access import InputFile, find_example, find_input, require_saved_data
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.settings import EXAMPLES_URL
from statlasso.runtime.state import State, with_default_suffix
from statlasso.runtime.variables import find_variables

EXAMPLES = Path(statlasso.data.__file__).with_name("examples")
_RELEASE_OF_VERSION = {11: 114, 12: 115, 13: 117}
_CURRENT_RELEASE = 118


def _read_one_filename(text: str) -> str:
    _, *others = split_words(text)
    if others:
        hint = "put quotes around a file name that holds blanks"
        raise syntax_error(f"invalid '{others[0]}'", hint=hint, word=others[0])
    return FILENAME.read(text)


ONE_FILENAME = dataclasses.replace(FILENAME, read=_read_one_filename)


def _load(state: State, file: InputFile, *, clear: bool) -> None:
    require_saved_data(state, clear=clear)
    data = read_dta(file.path, file.shown_as)
    state.data = dataclasses.replace(data, filename=file.shown_as, changed=False)


def _show_data_label(state: State) -> None:
    if state.data.label:
        state.out.show(f"({state.data.label})")


@command("Use", example="save mine, replace\nuse age income if female using mine, clear")
class Use(Command):
    """Load a .dta file, or with `using` some of its variables and rows."""

    listed: str = argument(
        dataclasses.replace(RAW, placeholder="filename | varlist", suggests="files"), default=""
    )
    subset: Subset = if_in()
    filename: str | None = using(ONE_FILENAME, default=None)
    clear: bool = flag("clear replace", "discard unsaved changes to the data in memory")
    skips_labels: bool = flag("NOLabel", "leave out the value labels")

    def run(self, state: State) -> None:
        filename = self.filename or (self.listed and ONE_FILENAME.read(self.listed))
        if not filename:
            raise syntax_error("invalid file specification")
        _load(state, find_input(state, filename, ".dta"), clear=self.clear)
        data = whole = state.data
        if self.subset != Subset():
            data = data.take(selected_rows(state, self.subset))
        if self.filename and self.listed:
            names = {each.name for each in find_variables(state, parse_varlist(self.listed))}
            data = data.without(whole.variables.keys() - names)
        labels = {} if self.skips_labels else data.value_labels
        state.data = dataclasses.replace(data, value_labels=labels, changed=False)
        _show_data_label(state)


@command("sysuse", example="sysuse survey, clear")
class Sysuse(Command):
    """Load a dataset that comes with statlasso, or else one of Stata's, as `webuse` does."""

    name: str = argument(ONE_FILENAME)
    clear: bool = flag("clear replace", "discard unsaved changes to the data in memory")

    def run(self, state: State) -> None:
        shown_as = with_default_suffix(self.name, ".dta")
        # As in Stata, the search goes on to the working directory.
        paths = (EXAMPLES / Path(shown_as).name, state.path(shown_as))
        path = next((each for each in paths if each.is_file()), None)
        _load(
            state,
            InputFile(path, shown_as) if path else find_example(state, shown_as),
            clear=self.clear,
        )
        _show_data_label(state)


@command("webuse", example="webuse survey, clear")
class Webuse(Sysuse):
    """Load one of Stata's example datasets.

    It is looked for in the folders that STATLASSO_DATA names, and then downloaded and cached.
    """

    def run(self, state: State) -> None:
        shown_as = with_default_suffix(self.name, ".dta")
        bundled = InputFile(EXAMPLES / Path(shown_as).name, shown_as)
        is_ours = bundled.path.is_file() and state.settings.examples_url == EXAMPLES_URL
        _load(state, bundled if is_ours else find_example(state, shown_as), clear=self.clear)
        _show_data_label(state)


@command("webuse set", example="webuse set")
class WebuseSet(Command):
    """Say where `webuse` downloads from. Without an address, go back to Stata's."""

    url: str = argument(FILENAME, default=EXAMPLES_URL)

    def run(self, state: State) -> None:
        url = self.url if "://" in self.url else f"http://{self.url}"
        state.settings.examples_url = url.rstrip("/")
        state.out.show(f'(prefix now "{state.settings.examples_url}")')


@command("sysuse dir", example="sysuse dir")
class SysuseDir(Command):
    """List the datasets that come with statlasso."""

    def run(self, state: State) -> None:
        names = sorted(path.name for path in EXAMPLES.glob("*.dta"))
        state.out.show("  " + "  ".join(names))
        state.post_r({"files": " ".join(names)})


class _Saving(Command):
    filename: str | None = argument(ONE_FILENAME, default=None)
    replace: bool = flag("replace", "overwrite the file if it exists")
    skips_labels: bool = flag("NOLabel", "leave out the value labels")
    keeps_orphans: bool = flag("Orphans", "save value labels that no variable uses too")
    allows_empty: bool = flag("emptyok", "save even a dataset without variables")

    def save(self, state: State, release: int) -> None:
        filename = state.data.filename if self.filename is None else self.filename
        if not filename:
            raise syntax_error("invalid file specification")
        if not (state.data.variables or self.allows_empty):
            raise StataError("no variables defined", 111)
        shown_as = with_default_suffix(filename, ".dta")
        path = state.path(shown_as)
        saved = dataclasses.replace(
            state.data, filename=shown_as, timestamp=current_timestamp(), changed=False
        )
        with atomic_write(path, shown_as, replace=self.replace) as file:
            is_new = not path.exists()
            write_dta(self._with_wanted_labels(saved), file, release)
        state.data = saved
        if not saved.n_rows:
            state.out.show("(dataset contains 0 observations)")
        if self.replace and is_new:
            state.out.show(f"(file {shown_as} not found)")
        state.out.show(f"file {shown_as} saved")

    def _with_wanted_labels(self, data: Dataset) -> Dataset:
        used = {variable.value_label for variable in data.variables.values()}
        tables = {k: v for k, v in data.value_labels.items() if self.keeps_orphans or k in used}
        return dataclasses.replace(data, value_labels={} if self.skips_labels else tables)


@command("SAve", example="save mine, replace")
class Save(_Saving):
    """Write the data to a .dta file; by default, to the one they came from."""

    def run(self, state: State) -> None:
        self.save(state, _CURRENT_RELEASE)


@command("saveold", example="saveold mine, version(12) replace")
class SaveOld(_Saving):
    """Write the data to a .dta file that an older Stata can read."""

    version: int = option("Version", integer(11, 19), "the Stata that is to read it", default=13)

    def run(self, state: State) -> None:
        if self.version in _RELEASE_OF_VERSION:
            state.out.show(f"(saving in Stata {self.version} format)")
        self.save(state, _RELEASE_OF_VERSION.get(self.version, _CURRENT_RELEASE))
