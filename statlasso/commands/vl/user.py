"""`vl create`, `modify`, `substitute`, `label`, `drop`, `clear` and `rebuild`."""

from statlasso.commands.vl.lists import SYSTEM_LISTS, Lists
from statlasso.commands.vl.reports import WhichLists, directory, list_results, named_variables
from statlasso.data.dataset import DATASET
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import NAME, RAW, TEXT, InvalidValue, Kind
from statlasso.language.syntax import argument, whole_line
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.macro_values import set_macro
from statlasso.runtime.state import State

_CREATED = "vl create basics = (region education)\n"


def _read_definition(text: str) -> tuple[str, str]:
    name, sign, expression = text.partition("=")
    if not sign or not expression.strip():
        raise InvalidValue("name = expression")
    if name.strip() in SYSTEM_LISTS:
        raise syntax_error(f"{name.strip()} is a system list", hint="vl move changes those")
    return NAME.read(name.strip()), expression.strip()


_DEFINITION = Kind("name = expression", _read_definition, "variables")


def _evaluated(state: State, lists: Lists, expression: str) -> list[str]:
    """Lists and (varlists), joined by + and -."""
    pieces = [
        part
        for piece in split_pieces(expression)
        for part in (
            [piece] if piece[0] == "(" else piece.replace("+", " + ").replace("-", " - ").split()
        )
    ]
    signs, operands = ["+", *pieces[1::2]], pieces[::2]
    if len(signs) != len(operands) or set(signs) - {"+", "-"}:
        raise syntax_error(hint="expected lists or (varlists), joined by + or -")
    result: dict[str, None] = {}
    for sign, operand in zip(signs, operands, strict=True):
        names = dict.fromkeys(
            named_variables(state, operand) if operand[0] == "(" else lists[operand]
        )
        result = result | names if sign == "+" else {n: None for n in result if n not in names}
    return list(result)


@command("vl CReate", example=_CREATED + "vl create more = basics + (married)")
class VlCreate(Command):
    """Make a list from variables in parentheses and from other lists, with + and -."""

    definition: tuple[str, str] = whole_line(_DEFINITION)

    def run(self, state: State) -> None:
        lists, (name, expression) = Lists.of(state), self.definition
        if name in lists.user:
            raise StataError(f"{name} already defined", 110, hint="vl modify changes a list")
        lists.members[name] = _evaluated(state, lists, expression)
        lists.save(state)
        state.out.show(f"note: ${name} initialized with {counted(len(lists[name]), 'variable')}.")


@command("vl MODify", example=_CREATED + "vl modify basics = basics - (region)")
class VlModify(Command):
    """Change a list that `vl create` made."""

    definition: tuple[str, str] = whole_line(_DEFINITION)

    def run(self, state: State) -> None:
        lists, (name, expression) = Lists.of(state), self.definition
        old, new = set(lists[name]), _evaluated(state, lists, expression)
        lists.members[name] = new
        lists.save(state)
        n_added, n_removed = len(set(new) - old), len(old - set(new))
        if n_added or not n_removed:
            state.out.show(f"note: {counted(n_added, 'variable')} added to ${name}.")
        if n_removed:
            state.out.show(f"note: {counted(n_removed, 'variable')} removed from ${name}.")


@command("vl SUBstitute", example=_CREATED + "vl substitute factors = i.basics##c.age")
class VlSubstitute(Command):
    """Make a macro of factor-variable terms, in which a list's name stands for its variables."""

    definition: tuple[str, str] = whole_line(_DEFINITION)

    def run(self, state: State) -> None:
        lists, (name, expression) = Lists.of(state), self.definition
        if name in lists.members:
            raise StataError(f"{name} already defined", 110)
        set_macro(state.globals, name, lists.expansion(state, expression))
        lists.expressions[name] = expression
        lists.save(state)


@command("vl LABel", example=_CREATED + 'vl label basics "Background"')
class VlLabel(Command):
    """Describe a list of your own. Without text, the description is removed."""

    name: str = argument(NAME)
    label: str = whole_line(TEXT)

    def run(self, state: State) -> None:
        lists = Lists.of(state)
        if self.name not in lists.user:
            raise StataError(f"{self.name} not found", 111, word=self.name)
        lists.labels[self.name] = self.label
        lists.save(state)


@command("vl drop", example=_CREATED + "vl drop basics")
class VlDrop(Command, WhichLists):
    """Delete lists, or take variables in parentheses out of them. A system list is only emptied."""

    dropped: str = argument(RAW)

    def run(self, state: State) -> None:
        lists = Lists.of(state)
        if self.dropped.startswith("("):
            gone = set(named_variables(state, self.dropped))
            for name in set(self.names_in(lists)) - set(lists.expressions):
                lists[name][:] = [each for each in lists[name] if each not in gone]
        else:
            names = self.dropped.split()
            for name in names:
                if name not in lists.expressions:
                    lists[name].clear()
            lists.remove(state, [name for name in names if name not in SYSTEM_LISTS])
        lists.save(state)


@command("vl clear", example="vl clear")
class VlClear(Command, WhichLists):
    """Delete all lists."""

    def run(self, state: State) -> None:
        try:
            lists = Lists.of(state)
        except StataError:
            lists = Lists()
        lists.remove(state, self.names_in(lists))
        lists.save(state)


@command("vl REBuild", example=_CREATED + "vl rebuild")
class VlRebuild(Command):
    """Set the macros again from the lists that were saved with the data.

    Variables that were dropped are forgotten, and lists of `vl substitute` are expanded anew.
    """

    def run(self, state: State) -> None:
        lists = Lists.of(state, in_data_order=True)
        if not (lists.members or lists.expressions):
            has_statas = any("vl" in name for name in state.data.characteristics.get(DATASET, {}))
            cause = "were saved by Stata and cannot be read" if has_statas else "not found"
            hint = "statlasso cannot read lists that Stata saved; vl set makes them anew"
            raise StataError(f"variable lists {cause}", 111, hint=hint)
        lists.save(state)
        for name, expression in lists.expressions.items():
            set_macro(state.globals, name, lists.expansion(state, expression, forgets=True))
        state.out.show("Rebuilding vl macros ...", "", directory(lists, lists.system + lists.user))
        state.post_r(list_results(lists, set(state.data.variables)))
