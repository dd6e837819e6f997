import numpy as np
import pytest
from rich.text import Text

from statlasso.output.plots.characters import draw_with_characters
from statlasso.output.plots.model import Axis, Graph, Plot, Reference, Series


@pytest.mark.parametrize(
    ("axis", "share"),
    [
        (Axis(), 0.09),
        (Axis(is_log=True), 2 / 3),
        (Axis(is_log=True, is_reversed=True), 1 / 3),
    ],
)
def test_a_reference_line_stands_at_its_value(axis, share):
    line = Series("line", np.array([0.001, 1.0]), np.array([0.0, 1.0]))
    graph = Graph((Plot((line,), x=axis, references=(Reference("x", 0.1),)),))
    drawn = Text.from_ansi(draw_with_characters(graph, 100, 20)).plain
    top = next(row for row in drawn.splitlines() if "┌" in row).strip()
    assert top.index("┬") / len(top) == pytest.approx(share, abs=0.03)


def test_a_log_axis_passes_over_values_that_it_cannot_show():
    points = Series("points", np.array([-1.0, 0.0, 1.0, 10_000.0]), np.arange(4.0))
    drawn = draw_with_characters(Graph((Plot((points,), x=Axis(is_log=True)),)), 100, 20)
    assert "1 10 100 1e+03 1e+04" in " ".join(Text.from_ansi(drawn).plain.split())
