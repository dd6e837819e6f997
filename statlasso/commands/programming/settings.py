"""`set`."""

from statlasso.data.storage import NUMERIC_TYPES
from statlasso.errors import syntax_error
from statlasso.language.kinds import LEVEL, RAW, Kind, choice, integer
from statlasso.language.syntax import argument, flag, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.seeds import SEED, set_seed
from statlasso.runtime.settings import available_processors
from statlasso.runtime.state import State

_SWITCH = choice("on", "off")


class _Setting(Command):
    permanently: bool = flag("PERManently", "accepted; a setting lasts for the session")


@command("SEt SEed", "SEt rngstate", example="set seed 1234\ndisplay runiform()")
class SetSeed(Command):
    """Start the random numbers from a seed, or from a state saved from c(rngstate)."""

    seed: int | str = argument(SEED)

    def run(self, state: State) -> None:
        set_seed(state, self.seed)


def _read_generator(text: str) -> str:
    if text not in ("default", "mt64"):
        raise syntax_error(f"the generator {text} is not supported by statlasso", hint="use mt64")
    return text


@command("SEt rng", example="set rng mt64")
class SetGenerator(Command):
    """Confirm the random-number generator. Only mt64, Stata's default, exists here."""

    name: str = argument(Kind("default|mt64", _read_generator))

    def run(self, state: State) -> None:
        pass  # reading the name has refused any other generator


@command("SEt LInesize", example="set linesize 120")
class SetLineSize(Command):
    """Set the width at which output wraps."""

    width: int = argument(integer(40, 255))

    def run(self, state: State) -> None:
        state.out.line_size = self.width


@command("SEt TYpe", example="set type double")
class SetType(_Setting):
    """Set the storage type of new numeric variables."""

    name: str = argument(choice("float", "double"))

    def run(self, state: State) -> None:
        state.settings.default_type = NUMERIC_TYPES[self.name]


@command("SEt varabbrev", example="set varabbrev off")
class SetAbbreviation(_Setting):
    """Allow or refuse abbreviated variable names."""

    switch: str = argument(_SWITCH)

    def run(self, state: State) -> None:
        state.settings.abbreviate_variables = self.switch == "on"


@command("SEt Level", example="set level 90")
class SetLevel(_Setting):
    """Set the default confidence level."""

    level: float = argument(LEVEL)

    def run(self, state: State) -> None:
        state.settings.level = self.level


@command("SEt PROCessors", example="set processors 1")
class SetProcessors(Command):
    """Set how many cores a fit may use. Results do not depend on it."""

    count: int = argument(integer(1))

    def run(self, state: State) -> None:
        state.settings.processors = min(self.count, available_processors())


@command(
    "SEt MOre",
    "SEt maxvar",
    "SEt MATsize",
    "SEt MEMory",
    "SEt max_memory",
    "SEt min_memory",
    "SEt niceness",
    "SEt segmentsize",
    "SEt PAgesize",
    "SEt Rmsg",
    "SEt TRace",
    "SEt TRACEDepth",
    "SEt scrollbufsize",
    "SEt checksum",
    "SEt timeout1",
    "SEt timeout2",
    "SEt SCHeme",
    "SEt sortseed",
    example="set more off",
)
class SetIgnored(Command):
    """Accept a setting that changes no result here: paging, memory, tracing or a graph scheme.

    Sorting is always stable, so `set sortseed` has nothing to seed.
    """

    value: str = whole_line(RAW)

    def run(self, state: State) -> None:
        pass
