import pytest


@pytest.fixture
def people(stata):
    stata("""
        input str5 name group pay
        "Ann" 1 10.5
        "Bo" 1 .
        "Cy" 2 .a
        end
        label define groups 1 "[red]" 2 "<b>"
        label values group groups
    """)
    return stata


def test_list(people):
    assert people("list, sepby(group)").splitlines() == [
        "     +---------------------+",
        "     | name   group    pay |",
        "     |---------------------|",
        "  1. |  Ann   [red]   10.5 |",
        "  2. |   Bo   [red]      . |",
        "     |---------------------|",
        "  3. |   Cy     <b>     .a |",
        "     +---------------------+",
    ]


@pytest.mark.parametrize(
    ("line", "name", "expected"),
    [
        ("ds, has(type numeric)", "varlist", "group pay"),
        ("ds, not(vallabel)", "varlist", "name pay"),
        ("ds pay, not alpha", "varlist", "group name"),
        ("describe, varlist", "varlist", "name group pay"),
        ("levelsof pay, missing", "levels", "10.5 . .a"),
        ("levelsof name if group == 1", "levels", '`"Ann"\' `"Bo"\''),
        ("count if missing(pay)", "N", 2),
        ("misstable summarize pay", "N_gt_dot", 1),
    ],
)
def test_results(people, line, name, expected):
    people(line)
    assert people.state.r[name] == expected


def test_codebook(people):
    lines = [" ".join(line.split()) for line in people("codebook group pay").splitlines()]
    assert "2 1 [red]" in lines
    assert "Range: [10.5,10.5] Units: .1" in lines
    assert "Unique mv codes: 2 Missing .*: 1/3" in lines


def test_variables_to_a_matrix_and_back(people):
    people("mkmat group pay, matrix(A) rownames(name)\nclear\nsvmat double A, names(col)")
    assert people.state.matrices["A"].rows == ("Ann", "Bo", "Cy")
    assert list(people.column("group")) == [1, 1, 2]
    assert people.value("pay[3] == .a") == 1
