import pytest


@pytest.fixture
def people(enter):
    enter("group str1 s weight", "1 b 10", "3 a 20", "3 b 30", '. "" 40')


def made(stata):
    return [name for name in stata.state.data.variables if name.startswith("_I")]


def test_indicators_of_numbers_and_of_text(stata, people, values):
    assert stata("xi i.group i.s").splitlines() == [
        "i.group           _Igroup_1-3         (naturally coded; _Igroup_1 omitted)",
        "i.s               _Is_1-2             (_Is_1 for s==a omitted)",
    ]
    assert (values("_Igroup_3"), values("_Is_2")) == ([0, 1, 1, "."], [1, 0, 1, "."])


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        ("xi i.group*i.s", ["_Igroup_3", "_Is_2", "_IgroXs_3_2"]),
        ("xi i.group*weight", ["_Igroup_3", "_IgroXweigh_3"]),
        ("xi i.group|weight", ["_IgroXweigh_3"]),
        ("xi i.group, noomit", ["_Igroup_1", "_Igroup_3"]),
        ("char s[omit] b\nxi i.s", ["_Is_1"]),
        ("char _dta[omit] prevalent\nxi i.group", ["_Igroup_1"]),
        ("xi i.group\nxi i.s", ["_Is_2"]),
        ("xi i.group\nxi, prefix(_IJ): summarize i.s", ["_Igroup_3", "_IJs_2"]),
    ],
)
def test_names(stata, people, commands, expected):
    stata(commands)
    assert made(stata) == expected


def test_the_fit_is_that_of_factor_variables(stata, panel):
    stata("regress x i.w##c.k")
    expected = [stata.value(each) for each in ("e(rss)", "_b[3.w]", "_b[3.w#c.k]")]
    stata("xi: regress x i.w*k")
    found = [stata.value(each) for each in ("e(rss)", "_b[_Iw_3]", "_b[_IwXk_3]")]
    assert found == pytest.approx(expected)


def test_a_user_s_variable_is_not_overwritten(stata, people):
    assert stata.error("generate d_s_2 = 7\nxi i.s, prefix(d_)").rc == 110
