"""What `help` and the manual say about a command. All of it comes from the declaration."""

import inspect
from collections.abc import Iterator

from statlasso.language.spelling import Spelling
from statlasso.language.syntax import Role, Slot, Syntax
from statlasso.runtime.command import Command


def description(declaration: type[Command]) -> str:
    return inspect.cleandoc(declaration.__doc__ or "")


def summary(declaration: type[Command]) -> str:
    return description(declaration).partition("\n")[0]


def diagram(name: str, declaration: type[Syntax]) -> str:
    slots = list(declaration.slots.values())
    parts = [name]
    for slot in slots:
        if slot.role in (Role.ARGUMENT, Role.WHOLE_LINE):
            is_bare = (
                slot.is_required or slot.role is Role.WHOLE_LINE or "[" in slot.kind.placeholder
            )
            parts.append(slot.kind.placeholder if is_bare else f"[{slot.kind.placeholder}]")
    for slot in sorted(slots, key=lambda slot: slot.role.value):
        if slot.role is Role.SUBSET:
            parts.append("[if] [in]")
        elif slot.role is Role.WEIGHT:
            parts.append(f"[{' '.join(each.name for each in slot.spellings)}]")
        elif slot.role is Role.USING:
            text = f"using {slot.kind.placeholder}"
            parts.append(text if slot.is_required else f"[{text}]")
    if any(slot.is_option for slot in slots):
        parts.append("[, options]")
    return " ".join(parts)


def option_rows(declaration: type[Syntax], depth: int = 0) -> Iterator[tuple[int, str, str]]:
    """Each option's depth, spelling and meaning, followed by those of its suboptions.

    A command's own options come before those that it shares. Capitals mark abbreviations.
    """
    fields = [
        name for base in declaration.__mro__ for name in vars(base).get("__annotations__", ())
    ]
    explained = set()
    for slot in (
        declaration.slots[name] for name in dict.fromkeys(fields) if name in declaration.slots
    ):
        if slot.is_option:
            yield depth, _spelled(slot), slot.help
        for keyword, inner in (slot.kind.suboptions or {}).items():
            rows = list(option_rows(inner, depth + 1)) if inner not in explained else []
            explained.add(inner)
            if rows and keyword:
                yield depth + 1, f"after {keyword}:", ""
            yield from rows


def _spelled(slot: Slot) -> str:
    prefix = "[no]" if slot.role is Role.TOGGLE else ""
    suffix = "" if slot.role in (Role.FLAG, Role.TOGGLE) else f"({slot.kind.placeholder})"
    return ", ".join(prefix + _marked(each) for each in slot.spellings) + suffix


def _marked(spelling: Spelling) -> str:
    name, shortest = spelling.name, spelling.shortest
    return name if shortest == len(name) else name[:shortest].upper() + name[shortest:]
