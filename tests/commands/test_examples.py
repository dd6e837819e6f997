"""Every command's declaration is complete, and its example runs."""

import pytest

from statlasso.runtime.reference import summary
from statlasso.session import builtin_commands

ENTRIES = {(each.module, each.class_name): each for each in builtin_commands().entries}


@pytest.mark.parametrize("entry", ENTRIES.values(), ids=lambda entry: entry.name)
def test_the_example_runs(survey, entry):
    declaration = entry.load()
    assert entry.name in [name.lower() for name in declaration.names]
    assert summary(declaration).endswith(".")
    survey(declaration.example)
    assert "Example" in survey(f"help {entry.name}")
