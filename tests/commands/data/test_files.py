import pandas as pd
import pyreadstat
import pytest


def contents(data):
    variables = [
        (v.name, v.storage, v.format, v.label, v.value_label, v.values().tolist())
        for v in data.variables.values()
    ]
    return variables, data.label, data.value_labels, data.characteristics, data.sorted_by


@pytest.mark.parametrize("saving", ['save "my data"', 'saveold "my data", version(12)'])
def test_save_and_use_keep_everything(survey, saving):
    survey("""
        keep id region age income interviewer
        replace age = .b in 2
        notes age: Années
        char _dta[source] "simulated"
        sort region id
    """)
    before = survey.state.data
    assert survey(saving).endswith("file my data.dta saved")
    survey('clear\nuse "my data"')
    used = {name: before.value_labels[name] for name in [before["region"].value_label]}
    variables, label, _, *rest = contents(before)
    assert contents(survey.state.data) == (variables, label, used, *rest)
    for frame in (pd.read_stata("my data.dta"), pyreadstat.read_dta("my data.dta")[0]):
        assert frame["interviewer"].tolist() == before["interviewer"].values().tolist()


def test_part_of_a_file(survey):
    survey("save a\ncount if female in 1/50")
    expected = survey.value("r(N)")
    survey("use age id if female in 1/50 using a")
    assert (list(survey.state.data.variables), survey.value("_N")) == (["id", "age"], expected)


def test_messages(survey):
    assert survey("save a, replace") == "(file a.dta not found)\nfile a.dta saved"
    assert survey("drop age\nsave, replace") == "file a.dta saved"


@pytest.mark.parametrize(
    ("line", "rc"),
    [
        ("use a", 4),
        ("use absent, clear", 601),
        ("use nothing using a, clear", 111),
        ("use my data, clear", 198),
        ("save a", 602),
        ("save absent/a", 603),
    ],
)
def test_errors_keep_the_data(survey, line, rc):
    survey("save a\ndrop age")
    before = survey.state.data
    assert survey.error(line).rc == rc
    assert survey.state.data is before
