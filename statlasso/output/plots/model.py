"""What a graph shows. Commands build these; only `drawing` knows matplotlib."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from statlasso.data.formats import formatted
from statlasso.numerics.arrays import Floats

Pattern: TypeAlias = Literal["solid", "dashed", "dotted", "dashdot"]
SeriesKind: TypeAlias = Literal["line", "points", "connected", "bars", "spikes", "capped", "band"]


@dataclass(frozen=True)
class Look:
    """None leaves a choice to the drawing. A colour is #rrggbb, #rrggbbaa, or #aa alone."""

    color: str | None = None
    width: float | None = None  # of a line, in points
    pattern: Pattern | None = None
    marker: str | None = None  # in matplotlib's letters
    size: float | None = None  # of a marker, in points
    is_hollow: bool = False
    outline: str | None = None  # the colour around a bar


@dataclass(frozen=True, eq=False)
class Series:
    """Points (x, y). `low` is where a bar, spike or band starts. NaN leaves a gap."""

    kind: SeriesKind
    x: Floats
    y: Floats
    label: str = ""  # in the legend
    look: Look = field(default_factory=Look)
    low: Floats | None = None
    bar_width: float = 1.0
    end_label: str = ""  # written beside the last point
    point_labels: tuple[str, ...] = ()
    areas: Floats | None = None  # of the markers, as multiples of the usual one
    is_horizontal: bool = False  # x runs up the page


@dataclass(frozen=True, eq=False)
class HeatMap:
    """Values from -1 to 1, with the same names along both axes."""

    values: Floats
    names: tuple[str, ...]


@dataclass(frozen=True)
class Reference:
    """A line across the whole plot, at a value of one axis."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""
    look: Look = field(default_factory=Look)


@dataclass(frozen=True)
class Axis:
    title: str = ""
    is_log: bool = False
    is_reversed: bool = False
    ticks: tuple[tuple[float, str], ...] | None = None  # None: chosen for you
    includes: tuple[float, ...] = ()  # values that the range must reach
    tick_angle: float = 0.0
    format: str = ""
    value_labels: tuple[tuple[float, str], ...] = ()  # for the ticks that ask for them

    def tick_text(self, value: float) -> str:
        return formatted(value, self.format or "%9.0g").strip()


@dataclass(frozen=True)
class Annotation:
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Captions:
    title: str = ""
    subtitle: str = ""
    note: str = ""


@dataclass(frozen=True, eq=False)
class Plot:
    series: tuple[Series, ...] = ()
    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    references: tuple[Reference, ...] = ()
    captions: Captions = field(default_factory=Captions)
    has_legend: bool = True  # if anything has a label
    heat_map: HeatMap | None = None
    legend_order: tuple[int, ...] | None = None  # places among the series; None: all
    annotations: tuple[Annotation, ...] = ()


@dataclass(frozen=True, eq=False)
class Graph:
    """One plot, or several in a grid."""

    plots: tuple[Plot, ...]
    n_columns: int = 1
    captions: Captions = field(default_factory=Captions)
    width: float = 7.5  # in inches
    height: float = 4.5
    shares_x: bool = False
    shares_y: bool = False
