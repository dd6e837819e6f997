"""The vl commands."""

import pytest

from statlasso.data.dataset import DATASET


@pytest.fixture
def data(stata):
    stata("""
        set obs 24
        generate flag = mod(_n, 2)
        generate three = mod(_n, 3)
        generate twelve = mod(_n, 12)
        generate half = _n/2
        generate below = mod(_n, 3) - 1
        generate double huge = 2^31 + flag
        generate one = 1
        generate none = .
        generate word = "a"
    """)
    return stata


@pytest.fixture
def lists(data):
    data("""
        vl set, dummy
        vl create factors = (three flag)
        vl create sizes = (half below)
        vl substitute terms = i.factors##c.twelve
    """)
    return data


def macros(stata, *names):
    return [stata.state.globals.get(name, "") for name in names]


@pytest.mark.parametrize(
    ("options", "dummy", "categorical", "uncertain", "continuous"),
    [
        ("", "", "flag three", "twelve", "half below huge"),
        ("dummy", "flag", "three", "twelve", "half below huge"),
        ("categorical(2) uncertain(3)", "", "flag", "three", "twelve half below huge"),
        ("uncertain(0)", "", "flag three", "", "twelve half below huge"),
        ("categorical(.)", "", "flag three twelve", "", "half below huge"),
    ],
)
def test_set_sorts_by_values(data, options, dummy, categorical, uncertain, continuous):
    data(f"vl set, {options}")
    found = macros(data, "vldummy", "vlcategorical", "vluncertain", "vlcontinuous", "vlother")
    assert found == [dummy, categorical, uncertain, continuous, "one none"]
    assert data.value("r(k_system)") == 8


def test_set_shows_statas_table(data):
    assert data("vl set, dummy nonotes").splitlines() == [
        "-" * 79,
        "                  |                      Macro's contents",
        "                  |" + "-" * 60,
        "Macro             |  # Vars   Description",
        "------------------+" + "-" * 60,
        "System            |",
        "  $vldummy        |       1   0/1 variables",
        "  $vlcategorical  |       1   categorical variables",
        "  $vlcontinuous   |       3   continuous variables",
        "  $vluncertain    |       1   perhaps continuous, perhaps categorical variables",
        "  $vlother        |       2   all missing or constant variables",
        "-" * 79,
    ]


def test_set_leaves_sorted_variables_alone_unless_told(data):
    data("vl set\nvl move (three) vlother\nvl set")
    assert macros(data, "vlother") == ["one none three"]
    data("vl set three, redo")
    assert macros(data, "vlother", "vlcategorical") == ["one none", "flag three"]
    data("vl set flag, clear")
    assert macros(data, "vlother", "vlcategorical") == ["", "flag"]


def test_move(lists):
    assert lists("vl move (flag twelve half) vlcontinuous").splitlines() == [
        "note: 3 variables specified and 2 variables moved.",
        "",
        "-" * 30,
        "Macro          # Added/Removed",
        "-" * 30,
        "$vldummy                    -1",
        "$vlcategorical               0",
        "$vlcontinuous                2",
        "$vluncertain                -1",
        "$vlother                     0",
        "-" * 30,
    ]
    lists("vl move vlcontinuous vlother")
    assert macros(lists, "vlcontinuous", "vlother") == ["", "one none half below huge flag twelve"]


def test_create_and_modify(lists):
    assert lists("vl create all = sizes+factors") == "note: $all initialized with 4 variables."
    assert lists("vl modify all = all + (flag t*)") == "note: 1 variable added to $all."
    assert lists("vl modify all = all - sizes") == "note: 2 variables removed from $all."
    assert macros(lists, "all") == ["three flag twelve"]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("i.factors", "i.three i.flag"),
        ("sizes ib2.three", "half below ib2.three"),
        ("i.factors##i.factors", "i.three i.flag i.three#i.flag"),
        ("c.sizes#c.sizes", "c.half#c.half c.half#c.below c.below#c.below"),
        ("i.flag#c.(sizes twelve)", "i.flag#c.half i.flag#c.below i.flag#c.twelve"),
        ("i.(vldummy vluncertain)", "i.flag i.twelve"),
    ],
)
def test_substitute(lists, expression, expected):
    lists(f"vl substitute made = {expression}")
    assert macros(lists, "made") == [expected]


def test_an_empty_list_adds_no_terms(lists):
    lists("vl drop vluncertain\nvl substitute made = i.vluncertain##c.half")
    assert macros(lists, "made") == ["half"]


def test_only_rebuild_refreshes_a_substitute_list(lists):
    before = macros(lists, "terms")
    lists("vl modify factors = factors - (three)")
    assert macros(lists, "terms") == before
    lists("vl rebuild")
    assert macros(lists, "terms") == ["i.flag twelve i.flag#c.twelve"]


def test_lists_are_saved_with_the_data(lists):
    lists('vl label sizes "How big"\nvl rebuild')
    names = "vldummy", "vlcontinuous", "factors", "sizes", "terms"
    expected, table = macros(lists, *names), lists("vl dir")
    lists("save lists\nclear all\nmacro drop _all\nuse lists")
    assert not any(macros(lists, *names))
    assert lists("vl rebuild") == f"Rebuilding vl macros ...\n\n{table}"
    assert macros(lists, *names) == expected


@pytest.mark.parametrize(
    ("change", "factors", "terms"),
    [
        ("drop three", "flag", "i.flag twelve i.flag#c.twelve"),
        ("drop three flag", "", "twelve"),
        ("drop twelve", "flag three", "i.flag i.three"),
        ("drop twelve three flag", "", ""),
        ("vl drop factors", "", "twelve"),
        ("drop twelve\nrename three trio", "flag trio", "i.flag i.trio"),
    ],
)
def test_rebuild_follows_the_data(lists, change, factors, terms):
    lists(f"{change}\nvl rebuild")
    assert macros(lists, "factors", "terms") == [factors, terms]


def test_rebuild_combines_the_lists_of_appended_data(lists):
    lists("""
        save first
        clear
        set obs 3
        generate extra = _n/3
        vl create sizes = (extra)
        append using first
        vl rebuild
    """)
    assert macros(lists, "sizes", "factors") == ["extra half below", "flag three"]


def test_label(lists):
    lists('vl label sizes "How big, if known"')
    assert "  $sizes          |       2   How big, if known" in lists("vl dir")
    lists("vl label sizes")
    assert "  $sizes          |       2   variables" in lists("vl dir")


def test_list(lists):
    assert lists("vl list vluncertain").splitlines() == [
        "-" * 48,
        "Variable | Macro           Values         Levels",
        "---------+" + "-" * 38,
        "  twelve | $vluncertain    integers >=0       12",
        "-" * 48,
    ]
    rows = lists("vl list (half below), sort min max obs").splitlines()[3:-1]
    assert [row.split() for row in rows] == [
        ["below", "|", "$sizes", "negative", "-1", "1", "24"],
        ["below", "|", "$vlcontinuous", "negative", "-1", "1", "24"],
        ["half", "|", "$sizes", "noninteger", ".5", "12", "24"],
        ["half", "|", "$vlcontinuous", "noninteger", ".5", "12", "24"],
    ]


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("vl list (*)", {"k": 8, "k_user": 4, "k_not_system": 0, "k_not_user": 4, "k_string": 0}),
        ("vl list (*), strok", {"k": 9, "k_system": 8, "k_not_system": 1, "k_string": 1}),
        ("vl list factors", {"k": 2, "k_system": 2, "k_vldummy": 1, "k_sizes": 0}),
        ("vl dir, system", {"k_user": 4, "k_sizes": 2, "vlusernames": "factors sizes terms"}),
        ("vl rebuild", {"k_system": 8, "k_user": 4, "k_vlcontinuous": 3}),
        ("vl set", {"k_system": 8, "k_vlother": 2, "k_user": None}),
    ],
)
def test_stored_results(lists, command, expected):
    lists(command)
    assert {name: lists.state.r.get(name) for name in expected} == expected


def test_drop(lists):
    lists("vl drop (flag), user\nvl drop (half)\nvl drop terms vlother")
    found = macros(lists, "vldummy", "factors", "sizes", "vlcontinuous", "terms", "vlother")
    assert found == ["flag", "three", "below", "below huge", "", ""]
    table = lists("vl dir")
    assert "$vlother" in table
    assert "$terms" not in table


def test_clear(lists):
    lists("vl clear, system")
    assert macros(lists, "vldummy", "sizes") == ["", "half below"]
    lists("vl clear")
    assert macros(lists, "sizes", "terms") == ["", ""]
    assert not any(lists.state.data.characteristics.values())
    assert lists.error("vl rebuild").rc == 111


def test_damaged_lists_can_be_cleared(lists):
    lists.state.data = lists.state.data.with_characteristics({DATASET: {"statlasso_vl": "{"}})
    assert lists.error("vl dir").rc == 610
    lists("vl clear\nvl set")
    assert macros(lists, "vlcategorical") == ["flag three"]


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("vl set, categorical(9) uncertain(5)", 198),
        ("vl move (word) vlother", 109),
        ("vl move (flag) sizes", 198),
        ("vl move sizes vlother", 198),
        ("vl create sizes = (flag)", 110),
        ("vl create vlother = (flag)", 198),
        ("vl create new = flag", 111),
        ("vl create new = terms", 111),
        ("vl create new = sizes factors", 198),
        ("vl create new = sizes +", 198),
        ("vl modify new = (flag)", 111),
        ("vl substitute sizes = i.factors", 110),
        ("vl substitute new = i.nothing", 111),
        ("vl label new", 111),
        ("vl list (word)", 109),
        ("vl drop sizes nothing", 111),
    ],
)
def test_bad_input_changes_nothing(lists, command, rc):
    before = lists.state.data, dict(lists.state.globals)
    assert lists.error(command).rc == rc
    assert (lists.state.data, dict(lists.state.globals)) == before
