"""What a graph shows. Commands build these; only `drawing` knows matplotlib."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from statlasso.numerics.arrays import Floats

Pattern: TypeAlias = Literal["solid", "dashed", "dotted", "dashdot"]


@dataclass(frozen=True)
class Look:
    """None leaves a choice to the drawing. A colour is #rrggbb or #rrggbbaa."""

    color: str | None = None
    width: float | None = None  # of a line, in points
    pattern: Pattern | None = None
    marker: str | None = None  # in matplotlib's letters
    size: float | None = None  # of a marker, in points
    is_hollow: bool = False


@dataclass(frozen=True, eq=False)
class Series:
    """Points (x, y). `low` is where a bar, spike or band starts. NaN leaves a gap."""

    kind: Literal["line", "points", "connected", "bars", "spikes", "band"]
    x: Floats
    y: Floats
    label: str = ""  # in the legend
    look: Look = field(default_factory=Look)
    low: Floats | None = None
    bar_width: float = 1.0
    end_label: str = ""  # written beside the last point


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
