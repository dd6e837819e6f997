"""What may be a name, and how a long name is shortened."""

import re

from statlasso.errors import syntax_error

MAX_NAME_LENGTH = 32
RESERVED_NAMES = frozenset(
    {
        *("_all", "_b", "_coef", "_cons", "_n", "_N", "_pi", "_pred", "_rc", "_se", "_skip"),
        *("byte", "int", "long", "float", "double", "strL", "if", "in", "using", "with"),
    }
)
_STRING_TYPE = re.compile(r"str[1-9][0-9]*")
_SHORTEST_NAME = 5
_SHORTEST_WITH_OPERATOR = 8
_SHORTEST_PART = len("a~z")


def is_name(text: str) -> bool:
    """Whether `text` is 1 to 32 letters, digits and underscores, with no digit first."""
    return len(text) <= MAX_NAME_LENGTH and text.isidentifier()


def is_variable_name(name: str) -> bool:
    return is_name(name) and name not in RESERVED_NAMES and not _STRING_TYPE.fullmatch(name)


def check_variable_name(name: str) -> None:
    """Refuse a name that no variable can have."""
    if is_variable_name(name):
        return
    if len(name) > MAX_NAME_LENGTH:
        hint = f"a name has at most {MAX_NAME_LENGTH} characters"
    elif not is_name(name):
        hint = "a name is made of letters, digits and underscores, and does not start with a digit"
    else:
        hint = f"{name} is a reserved word"
    raise syntax_error(f"{name} invalid name", hint=hint, word=name)


def abbreviate(name: str, width: int) -> str:
    """Stata's abbrev(): `displa~t`. Operators, as in `1.name` and `c.x#c.y`, are kept whole.

    A width below 5 counts as 5, or below 8 as 8 if there is an operator.
    """
    if len(name) <= width:
        return name
    if "." not in name:
        return _shortened(name, max(width, _SHORTEST_NAME))
    width = max(width, _SHORTEST_WITH_OPERATOR)
    parts = [part.rpartition(".") for part in name.split("#")]
    lengths = [len(variable) for _, _, variable in parts]
    for _ in range(len(name) - width):
        if max(lengths) <= _SHORTEST_PART:
            return _shortened(name, width)
        lengths[lengths.index(max(lengths))] -= 1
    return "#".join(
        operator + dot + _shortened(variable, length)
        for (operator, dot, variable), length in zip(parts, lengths, strict=True)
    )


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 2]}~{text[-1]}"
