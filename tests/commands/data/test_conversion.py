import pytest


def test_encode_and_decode(stata, enter, values):
    enter("str12 s", "pear", '""', "Apple", '"blood orange"', "pear")
    stata("encode s, gen(code)\ndecode code if _n > 1, gen(back) maxlength(5)")
    assert values("code") == [3, ".", 1, 2, 3]
    assert values("back") == ["", "", "Apple", "blood", "pear"]
    assert stata.state.data["code"].format == "%12.0g"


def test_encode_extends_existing_labels(stata, enter, values):
    enter("str4 s", "low", "high", "mid")
    stata('label define level 1 "low" 5 "high"')
    assert stata.error("encode s, gen(code) label(level) noextend").rc == 459
    stata("encode s, gen(code) label(level)")
    assert values("code") == [1, 5, 6]


@pytest.mark.parametrize(
    ("texts", "options", "expected", "message"),
    [
        ((" 1", "300"), "", [1, 300], "all characters numeric; replaced as int"),
        ((".a", "1e-1"), "", [".a", 0.1], "all characters numeric; replaced as double"),
        (("1", "NA"), "", ["1", "NA"], "contains nonnumeric characters; no replace"),
        (("1", "NA"), "force", [1, "."], "contains nonnumeric characters; replaced as byte"),
        (("1", "NA"), "i(NA)", [1, "."], "characters N A removed; replaced as byte"),
        (("1,200", "3"), 'ignore(",")', [1200, 3], "character , removed; replaced as int"),
        (("50%", "25"), "percent float", [0.5, 0.25], "character % removed; replaced as float"),
        (("1.000,5", "2"), "dpcomma i(.)", [1000.5, 2], "character . removed; replaced as double"),
    ],
)
def test_destring(stata, enter, values, texts, options, expected, message):
    enter("str9 s", *(f'"{text}"' for text in texts))
    assert stata(f"destring, replace {options}").splitlines()[0] == f"s: {message}"
    assert values("s") == expected


def test_tostring_loses_nothing_unless_forced(stata, enter, values):
    enter("long id x", "7 .1", "1234567890 .")
    assert stata("tostring id x, replace").splitlines() == [
        "id was long now str10",
        "x cannot be converted reversibly; no replace",
    ]
    stata("tostring x, gen(s) format(%4.2f) force")
    assert (values("id"), values("s")) == (["7", "1234567890"], ["0.10", "."])


def test_tostring_does_not_overwrite_a_labelled_variable(stata, enter):
    enter("x", 1)
    stata('label define x 1 "one"\nlabel values x x')
    assert stata("tostring x, replace") == "x has value label; no replace"


def test_recast_and_compress(stata, enter, values):
    enter("double(id x) str20 s", "1 1.5 ab", "300 .a c")
    assert stata("sort id\nrecast int id x") == "x:  1 value would be changed; not changed"
    assert stata.state.data.sorted_by == ("id",)
    stata("recast long x, force")
    assert values("x") == [1, ".a"]
    assert stata("compress").splitlines() == [
        "  variable x was long now byte",
        "  variable s was str20 now str2",
        "  (42 bytes saved)",
    ]


def test_format(stata, enter):
    enter("a b str3 s")
    stata("format %9.2f a b\nformat b %tdDD/NN/CCYY\nformat s %-12s")
    assert stata("format").splitlines() == [
        "  Variable name  Display format",
        "  -----------------------------",
        "  a              %9.2f",
        "  b              %tdDD/NN/CCYY",
        "  s              %-12s",
        "  -----------------------------",
    ]


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("encode k, generate(y)", 107),
        ("decode sector, generate(y)", 108),
        ("decode k, generate(y)", 182),
        ("destring sector", 198),
        ("tostring k w, generate(y)", 198),
        ("tostring k, generate(w)", 110),
        ("tostring k, replace format(%9s)", 198),
        ("format sector %9.2f", 120),
        ("format %9.2f", 100),
        ("recast str5 k", 109),
    ],
)
def test_errors(stata, panel, command, rc):
    assert stata.error(command).rc == rc
