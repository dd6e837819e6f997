"""The values of c()."""

import getpass
import math
import platform
import string
import sys
import tempfile
from collections.abc import Callable
from datetime import datetime

from statlasso.data.missing import MISSING
from statlasso.data.storage import BYTE, FLOAT, INT, LONG
from statlasso.errors import StataError
from statlasso.runtime.state import State

STATA_VERSION = 19.0  # the release whose results statlasso follows

_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday"


def _short(names: str) -> str:
    return " ".join(name[:3] for name in names.split())


def _today(state: State) -> str:
    now = datetime.now()
    return f"{now.day:2} {_short(_MONTHS).split()[now.month - 1]} {now.year}"


def _user_name(state: State) -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container may run under an id that has no name
        return ""


_CONSTANTS: dict[str, float | str] = {
    "pi": math.pi,
    "stata_version": STATA_VERSION,
    "version": STATA_VERSION,
    "userversion": STATA_VERSION,
    "os": {"darwin": "MacOSX", "win32": "Windows"}.get(sys.platform, "Unix"),
    "dirsep": "/",
    "rng": "default",
    "rng_current": "mt64",
    "more": "off",
    "trace": "off",
    "rmsg": "off",
    "dp": "period",
    "byteorder": "lohi" if sys.byteorder == "little" else "hilo",
    # The limits of Stata/MP, for do-files that test them before going on.
    "maxvar": 120_000,
    "matsize": 11_000,
    "max_matdim": 65_534,
    "alpha": " ".join(string.ascii_lowercase),
    "ALPHA": " ".join(string.ascii_uppercase),
    "Months": _MONTHS,
    "Mons": _short(_MONTHS),
    "Weekdays": _WEEKDAYS,
    "Wdays": _short(_WEEKDAYS),
    "namelenchar": 32,
    "epsdouble": 2.0**-52,
    "epsfloat": 2.0**-23,
    "maxdouble": math.nextafter(MISSING, 0),
    "mindouble": -math.nextafter(MISSING, 0),
    "smallestdouble": sys.float_info.min,
    "maxfloat": FLOAT.missing * (1 - 2.0**-24),
    "minfloat": -FLOAT.missing * (1 - 2.0**-24),
    **{f"max{kind.name}": kind.missing - 1 for kind in (BYTE, INT, LONG)},
    **{f"min{kind.name}": kind.minimum for kind in (BYTE, INT, LONG)},
}

_CURRENT: dict[str, Callable[[State], float | str]] = {
    "N": lambda state: state.data.n_rows,
    "k": lambda state: len(state.data.variables),
    "changed": lambda state: state.data.changed,
    "filename": lambda state: state.data.filename,
    "filedate": lambda state: state.data.timestamp,
    "mode": lambda state: "batch" if state.settings.is_batch else "",
    "rc": lambda state: state.rc,
    "pwd": lambda state: str(state.path(".")),
    "current_date": _today,
    "current_time": lambda state: f"{datetime.now():%H:%M:%S}",
    "username": _user_name,
    "tmpdir": lambda state: tempfile.gettempdir(),
    "hostname": lambda state: platform.node(),
    "machine_type": lambda state: platform.machine(),
    "rngstate": lambda state: state.generator.state,
    "seed": lambda state: state.generator.state,
    "linesize": lambda state: state.out.line_size,
    "noisily": lambda state: not state.out.is_quiet,
    "level": lambda state: state.settings.level,
    "type": lambda state: state.settings.default_type.name,
    "varabbrev": lambda state: "on" if state.settings.abbreviate_variables else "off",
    "processors": lambda state: state.settings.processors,
}


def system_value(state: State, name: str) -> float | str:
    if name not in _CONSTANTS and name not in _CURRENT:
        raise StataError(f"c({name}) undefined", 198, word=name)
    value = _CONSTANTS[name] if name in _CONSTANTS else _CURRENT[name](state)
    return value if isinstance(value, str) else float(value)
