"""Everything one session knows. Commands read and change it."""

import contextlib
import functools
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
    import tempfile

    from statlasso.output.plots.model import Graph
    from statlasso.runtime.programs import Program
    from statlasso.runtime.registry import Registry

MAX_CALL_DEPTH = 64


@dataclass
class Frame:
    """What is private to one running do-file or program."""

    locals: dict[str, str] = field(default_factory=dict)
    # Whether the `if` just before ran its branch. None if the statement before was no `if`.
    branch_taken: bool | None = None
    keeps_going: bool = False  # a failed statement is reported, and the next one runs
    preserved: Dataset | None = None  # comes back when the frame ends
    n_includes: int = 0  # how deep in files that `include` is running
    result_class: str = ""  # of a program: r, e or s
    returned: dict[str, Result] = field(default_factory=dict)  # becomes r()
    temporary_names: list[str] = field(default_factory=list)
    temporary_files: list[Path] = field(default_factory=list)


@dataclass
class Timer:
    seconds: float = 0.0
    n_runs: int = 0
    started: float | None = None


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
    programs: "dict[str, Program]" = field(default_factory=dict)
    handles: dict[str, object] = field(default_factory=dict)  # of `file open` and `postfile`
    timers: dict[int, "Timer"] = field(default_factory=dict)
    failures: list[StataError] = field(default_factory=list)  # that a frame kept going past
    n_temporaries: int = 0

    @property
    def frame(self) -> Frame:
        return self.frames[-1]

    @property
    def e(self) -> Results:
        return self.estimates.results if self.estimates else {}

    @contextlib.contextmanager
    def new_frame(self, local_macros: dict[str, str]) -> Iterator[Frame]:
        self._check_depth()
        self.frames.append(Frame(local_macros))
        try:
            yield self.frame
        finally:
            self._clean_up(self.frames.pop())

    @contextlib.contextmanager
    def including(self) -> Iterator[None]:
        """An included file shares the frame, but counts towards the depth of nesting."""
        self._check_depth()
        self.frame.n_includes += 1
        try:
            yield
        finally:
            self.frame.n_includes -= 1

    def _check_depth(self) -> None:
        if len(self.frames) + self.frame.n_includes > MAX_CALL_DEPTH:
            hint = f"do-files and programs may be nested {MAX_CALL_DEPTH} deep"
            raise StataError("system limit exceeded - see manual", 1000, hint=hint)

    def _clean_up(self, frame: Frame) -> None:
        if frame.preserved is not None:
            self.data = frame.preserved
        if variables := self.data.variables.keys() & frame.temporary_names:
            self.data = self.data.without(variables)
        for name in frame.temporary_names:
            for store in (self.scalars, self.matrices, self.stored_estimates):
                store.pop(name, None)
        for path in frame.temporary_files:
            path.unlink(missing_ok=True)

    @functools.cached_property
    def scratch(self) -> "tempfile.TemporaryDirectory[str]":
        """The folder of the session's temporary files. It goes when the session does."""
        import tempfile

        return tempfile.TemporaryDirectory(prefix="statlasso-")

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

    def mapped(self, filename: str) -> str:
        """With forward slashes, and with the longest prefix that the user has mapped replaced."""
        filename = filename.replace("\\", "/")
        for old, new in sorted(self.settings.path_map, key=lambda pair: -len(pair[0])):
            old = old.replace("\\", "/").rstrip("/")
            if f"{filename}/".lower().startswith(f"{old}/".lower()):
                return new.rstrip("/") + filename[len(old) :]
        return filename

    def path(self, filename: str, default_suffix: str = "") -> Path:
        """Where a file named in a command is. Backslashes separate folders on every system."""
        filename = self.mapped(with_default_suffix(filename, default_suffix))
        path = Path(filename)
        with contextlib.suppress(RuntimeError):  # ~name may be a file rather than a user
            path = path.expanduser()
        return (self.directory or Path.cwd()) / path


def with_default_suffix(filename: str, suffix: str) -> str:
    """The name by which Stata's messages call the file."""
    has_suffix = "." in filename.replace("\\", "/").rpartition("/")[2]
    return filename if has_suffix else filename + suffix
