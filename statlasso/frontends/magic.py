"""The `%stata` and `%%stata` magics. Load them with `%load_ext statlasso`."""

import argparse
import io
import shlex
from typing import Any

from IPython.core.error import UsageError
from IPython.display import Image, display

from statlasso.errors import StataError
from statlasso.output.console import Screen
from statlasso.output.plots.model import Graph
from statlasso.session import Session


class _NotebookScreen(Screen):
    def show_graph(self, name: str, graph: Graph) -> None:
        from statlasso.output.plots.drawing import write_graph

        image = io.BytesIO()
        write_graph(graph, image, "png", pixels=1400)
        display(Image(image.getvalue(), format="png", retina=True))  # type: ignore[no-untyped-call]


def _flags() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "%%stata", add_help=False, allow_abbrev=False, exit_on_error=False
    )
    for name in ("-d", "-doutd", "-ret", "-eret", "-sret"):
        parser.add_argument(name)
    for name in ("-force", "-qui"):
        parser.add_argument(name, action="store_true")
    return parser


def register(shell: Any) -> None:
    session = Session()
    session.state.out.screen = _NotebookScreen()

    def stata(line: str, cell: str | None = None) -> None:
        """Run a Stata command, or a cell of them.

        %%stata [-d FRAME [-force]] [-doutd NAME] [-ret NAME] [-eret NAME] [-sret NAME] [-qui]

        -d loads a DataFrame first. -doutd, -ret, -eret and -sret name the Python variables that
        receive the data, r(), e() and s(). -qui hides the output.
        """
        try:
            flags, unknown = _flags().parse_known_args([] if cell is None else shlex.split(line))
        except (argparse.ArgumentError, ValueError) as error:
            raise UsageError(str(error)) from None
        if unknown or (flags.d and flags.d not in shell.user_ns):
            raise UsageError(f"unknown: {' '.join(unknown) or flags.d}")
        try:
            if flags.d:
                session.pdataframe_to_data(shell.user_ns[flags.d], flags.force)
            session.run(line if cell is None else cell, quietly=flags.qui)
        except StataError as error:  # IPython shows a UsageError without a traceback
            hint = f"\nhint: {error.hint}" if error.hint else ""
            raise UsageError(f"{error}{hint}\nr({error.rc});") from error
        outputs = [
            (flags.doutd, session.pdataframe_from_data),
            (flags.ret, session.get_return),
            (flags.eret, session.get_ereturn),
            (flags.sret, session.get_sreturn),
        ]
        getter: Any
        for name, getter in outputs:
            if name:
                shell.user_ns[name] = getter()

    shell.register_magic_function(stata, "line_cell")
