"""The public way to run Stata commands from Python. The names are pystata's."""

import contextlib
import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from statlasso import commands
from statlasso.data.missing import MISSING, to_nan
from statlasso.language.varlists import parse_varlist
from statlasso.numerics.arrays import AnyArray
from statlasso.runtime.file_access import require_saved_data
from statlasso.runtime.interpreter import Exit, run_text
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.registry import Registry
from statlasso.runtime.results import Results
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable, find_variables

if TYPE_CHECKING:
    import pandas as pd


@functools.cache
def builtin_commands() -> Registry:
    return Registry(commands)


class Session:
    """One Stata session, with its own data, macros, results and random numbers."""

    def __init__(self) -> None:
        self.state = State(builtin_commands())

    def run(self, cmd: str, quietly: bool = False, echo: bool | None = None) -> None:
        """Run one or more commands, writing their output to `sys.stdout`.

        By default, commands are echoed when `cmd` has several lines. A failure raises
        `StataError` and prints nothing about it.
        """
        if echo is None:
            echo = "\n" in cmd.strip()
        try:
            with self.state.out.quiet(quietly), contextlib.suppress(Exit):
                run_text(self.state, cmd, echo=echo)
        finally:
            self.state.out.flush()

    def pdataframe_to_data(self, df: "pd.DataFrame", force: bool = False) -> None:
        """Load a frame. `force` discards unsaved changes to the data in memory."""
        from statlasso.data.io.frames import from_frame

        require_saved_data(self.state, clear=force, remedy="pass force=True")
        self.state.data = from_frame(df)

    def pdataframe_from_data(
        self,
        var: str | Sequence[str] | None = None,
        obs: int | Sequence[int] | None = None,
        selectvar: str | None = None,
        valuelabel: bool = False,
        missingval: Any = None,
    ) -> "pd.DataFrame":
        """The data, or the variables `var` in the rows `obs`, counted from 0.

        Only rows in which `selectvar` is not 0 are kept. With `valuelabel`, labelled variables
        become categorical. Missing numbers are NaN, or `missingval`.
        """
        from statlasso.data.io.frames import to_frame

        data = self.state.data
        rows = np.arange(data.n_rows)[slice(None) if obs is None else np.atleast_1d(obs)]
        if selectvar:
            rows = rows[find_numeric_variable(self.state, selectvar).numbers(rows) != 0]
        if var is not None:
            varlist = parse_varlist(var if isinstance(var, str) else " ".join(var))
            data = data.select(each.name for each in find_variables(self.state, varlist))
        frame = to_frame(data.take(rows), labelled=valuelabel)
        if missingval is None:
            return frame
        return frame.fillna(dict.fromkeys(frame.select_dtypes("number"), missingval))

    def nparray_to_data(self, arr: AnyArray, prefix: str = "v", force: bool = False) -> None:
        """Load the columns of an array as v1, v2 and so on."""
        import pandas as pd

        frame = pd.DataFrame(arr)
        self.pdataframe_to_data(frame.rename(columns=lambda j: f"{prefix}{j + 1}"), force)

    def nparray_from_data(self, *args: Any, **options: Any) -> AnyArray:
        """`pdataframe_from_data`, as an array."""
        return self.pdataframe_from_data(*args, **options).to_numpy()

    def get_return(self) -> dict[str, Any]:
        """r(), by names such as "r(mean)". Matrices are labelled frames, and missing is NaN."""
        return _python_values("r", self.state.r)

    def get_ereturn(self) -> dict[str, Any]:
        """e(), in the same way."""
        return _python_values("e", self.state.e)

    def get_sreturn(self) -> dict[str, Any]:
        """s(), in the same way."""
        return _python_values("s", self.state.s)

    def get_path(self, options: str = "") -> "pd.DataFrame":
        """The active lasso, with a row for each lambda: its measures, then its coefficients.

        After an inference command, `options` picks the lasso, as in "for(y) xfold(2)".
        """
        from statlasso.commands.lasso.path_frame import path_frame

        return path_frame(self.state.active_estimates(), options)


def _python_values(store: str, results: Results) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, value in results.items():
        key = f"{store}({name})"
        if isinstance(value, Matrix):
            import pandas as pd

            values[key] = pd.DataFrame(to_nan(value.values), list(value.rows), list(value.columns))
        else:
            values[key] = np.nan if isinstance(value, float) and value >= MISSING else value
    return values
