"""The values that `set` changes, apart from the seed and the line size."""

import os
from dataclasses import dataclass, field

from statlasso.data.storage import FLOAT, NumericType

EXAMPLES_URL = "https://www.stata-press.com/data/r19"


def available_processors() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@dataclass
class Settings:
    default_type: NumericType = FLOAT
    abbreviate_variables: bool = True
    shows_graphs: bool = True
    is_batch: bool = False
    keeps_going: bool = False
    path_map: tuple[tuple[str, str], ...] = ()  # prefixes of paths and URLs, and their stand-ins
    examples_url: str = EXAMPLES_URL
    level: float = 95.0
    processors: int = field(default_factory=available_processors)
