"""Everything one session knows. Commands read and change it."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from statlasso.data.dataset import Dataset
from statlasso.errors import StataError
from statlasso.numerics.arrays import Mask
from statlasso.numerics.random import Generator
from statlasso.output.console import Console
from statlasso.runtime.groups import Runs
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates, Model, Result, Results, tidy_results
from statlasso.runtime.settings import Settings

if TYPE_CHECKING:
    from statlasso.output.plots.model import Graph
    from statlasso.runtime.registry import Registry

MAX_CALL_DEPTH = 64


@dataclass
class Frame:
    """What is private to one running do-file or program."""

    locals: dict[str, str] = field(default_factory=dict)
    # Whether the `if` just before ran its branch. None if the statement before was no `if`.
    branch_taken: bool | None = None


@dataclass
class State:
    registry: "Registry"
    out: Console = field(default_factory=Console)
    settings: Settings = field(default_factory=Settings)
    generator: Generator = field(default_factory=Generator)
    data: Dataset = field(default_factory=Dataset)
    frames: list[Frame] = field(default_factory=lambda: [Frame()])
    globals: dict[str, str] = field(default_factory=dict)
    scalars: dict[str, float | str] = field(default_factory=dict)
    matrices: dict[str, Matrix] = field(default_factory=dict)
    r: Results = field(default_factory=dict)
    s: Results = field(default_factory=dict)
    estimates: Estimates | None = None
    stored_estimates: dict[str, Estimates] = field(default_factory=dict)
    graphs: "dict[str, Graph]" = field(default_factory=dict)  # the last is the current one
    by_runs: Runs | None = None  # under `by`: the groups, within which _n and _N count
    by_rows: Mask | None = None  # under `by`: the group that a repeated command is on
    rc: int = 0  # _rc, set by `capture`
    capture_depth: int = 0
    regex_groups: tuple[str, ...] = ()  # of the last regexm(), for regexs()
    directory: Path | None = None  # None: the working directory of the process

    @property
    def frame(self) -> Frame:
        return self.frames[-1]

    @property
    def e(self) -> Results:
        return self.estimates.results if self.estimates else {}

    @contextlib.contextmanager
    def new_frame(self, local_macros: dict[str, str]) -> Iterator[Frame]:
        if len(self.frames) > MAX_CALL_DEPTH:
            hint = f"do-files and programs may be nested {MAX_CALL_DEPTH} deep"
            raise StataError("system limit exceeded - see manual", 1000, hint=hint)
        self.frames.append(Frame(local_macros))
        try:
            yield self.frame
        finally:
            self.frames.pop()

    def post_r(self, values: Mapping[str, Result | None]) -> None:
        """Replace r()."""
        self.r = tidy_results(values)

    def post_e(
        self, values: Mapping[str, Result | None], sample: Mask, model: Model | None = None
    ) -> Estimates:
        """Replace the active estimates. `sample` marks the rows they were fitted on."""
        estimates = Estimates(tidy_results(values), model)
        self.data, self.estimates = self.data.with_mark(estimates.sample, sample), estimates
        return estimates

    def active_estimates(self) -> Estimates:
        if self.estimates is None:
            raise StataError("last estimates not found", 301)
        return self.estimates

    def path(self, filename: str, default_suffix: str = "") -> Path:
        """Where a file named in a command is. Backslashes separate folders on every system."""
        filename = with_default_suffix(filename, default_suffix).replace("\\", "/")
        path = Path(filename)
        with contextlib.suppress(RuntimeError):  # ~name may be a file rather than a user
            path = path.expanduser()
        return (self.directory or Path.cwd()) / path


def with_default_suffix(filename: str, suffix: str) -> str:
    """The name by which Stata's messages call the file."""
    has_suffix = "." in filename.replace("\\", "/").rpartition("/")[2]
    return filename if has_suffix else filename + suffix
