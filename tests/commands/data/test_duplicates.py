import pytest


def test_tag_and_drop_agree_with_pandas(stata, panel, values):
    stata("duplicates tag sector k, gen(copies)")
    assert values("copies") == (panel.groupby(["sector", "k"]).k.transform("size") - 1).tolist()
    stata("duplicates drop sector k, force")
    assert values("firm") == panel.drop_duplicates(["sector", "k"]).firm.tolist()


@pytest.fixture
def repeats(enter):
    enter("x str1 s", ". b", "1 a", ". b", "2 a", "1 a", "1 a")


def cells(printed):
    return [line.strip("| ").split() for line in printed.splitlines() if "| " in line]


def test_report_list_and_examples(stata, repeats):
    report = [["1", "|", "1", "0"], ["2", "|", "2", "1"], ["3", "|", "3", "2"]]
    assert cells(stata("duplicates report"))[1:] == report
    assert stata.value("r(unique_value)") == 3
    assert cells(stata("duplicates list x in 1/5")) == [
        ["Group", "Obs", "x"],
        *(["1", "2", "1"], ["1", "5", "1"], ["2", "1", "."], ["2", "3", "."]),
    ]
    assert cells(stata("duplicates examples s if x < .")) == [
        ["Copies", "Obs", "s"],
        ["4", "2", "a"],
    ]
    assert stata("duplicates list in 1/2").endswith("(0 observations are duplicates)")


def test_drop_spares_the_rows_outside_if(stata, repeats, values):
    assert stata("duplicates drop if x < .").endswith("(2 observations deleted)")
    assert values("x") == [".", 1, ".", 2]
    assert stata.error("duplicates drop x").rc == 198


def test_isid(stata, repeats):
    assert str(stata.error("isid x")) == "variable x should never be missing"
    error = stata.error("isid x s, missok")
    assert str(error) == "variables x s do not uniquely identify the observations"
    stata("duplicates drop")
    assert stata("isid x, missok sort") == "(data now sorted by x)"
