"""String functions and regular expressions."""

import pytest

from statlasso.data.missing import MISSING

# Names of one function stand together.
CASES = [
    ("strupper upper", ["café"], "CAFé"),
    ("strlower lower", ["CAFÉ"], "cafÉ"),
    ("ustrupper", ["café"], "CAFÉ"),
    ("ustrlower", ["CAFÉ"], "café"),
    ("strproper proper", ["mR. o'neil 2-cent"], "Mr. O'Neil 2-Cent"),
    ("ustrtitle", ["élan vital"], "Élan Vital"),
    ("strtrim trim ustrtrim", ["  a b "], "a b"),
    ("strltrim ltrim ustrltrim", ["  a "], "a "),
    ("strrtrim rtrim ustrrtrim", [" a  "], " a"),
    ("stritrim itrim", ["a    b"], "a b"),
    ("strreverse reverse ustrreverse", ["abc"], "cba"),
    ("strlen length", ["café"], 5),
    ("ustrlen udstrlen", ["café"], 4),
    ("substr", ["abcdef", 2, 3], "bcd"),
    ("substr", ["abcdef", -3, 2], "de"),
    ("substr", ["abcdef", 2, MISSING], "bcdef"),
    ("substr", ["abcdef", 0, 2], ""),
    ("substr", ["abcdef", 15, 2], ""),
    ("substr", ["abcdef", MISSING, 2], ""),
    ("substr", ["éa", 3, 1], "a"),
    ("usubstr udsubstr", ["éab", 2, 1], "a"),
    ("ustrleft", ["éab", 2], "éa"),
    ("ustrright", ["abé", 2], "bé"),
    ("strpos index", ["éaba", "a"], 3),
    ("strpos strrpos ustrpos ustrrpos", ["abc", "z"], 0),
    ("strrpos", ["éaba", "a"], 5),
    ("ustrpos", ["éaba", "a", 3], 4),
    ("ustrrpos", ["éaba", "a"], 4),
    ("indexnot", ["aab", "a"], 3),
    ("subinstr usubinstr", ["this is", "is", "X", 1], "thX is"),
    ("subinstr", ["this is", "is", "X", MISSING], "thX X"),
    ("subinstr", ["ab", "", "X", MISSING], "ab"),
    ("subinword", ["this is is", "is", "X", MISSING], "this X X"),
    ("word", [" a  b c", 2], "b"),
    ("word", ["a b c", -1], "c"),
    ("word", ["a b c", 4], ""),
    ("wordcount", ['"a b" c'], 3),
    ("wordcount", [""], 0),
    ("ustrword", ["yes, it's so", 3], "it's"),
    ("ustrwordcount", ["yes, it's so"], 4),
    ("strmatch match", ["a[1].do", "a[?]*"], 1),
    ("strmatch", ["Abc", "a*"], 0),
    ("abbrev", ["displacement", 8], "displa~t"),
    ("strtoname ustrtoname", ["5:30 pm"], "_5_30_pm"),
    ("strtoname", ["5", 0], "5"),
    ("char uchar", [65], "A"),
    ("uchar", [233], "é"),
    ("real", [" 1.5e2 "], 150),
    ("real", ["1,000"], MISSING),
    ("real", ["nan"], MISSING),
    ("string strofreal", [1234567], "1234567"),
    ("string", [12345678], "1.23e+07"),
    ("string", [MISSING], "."),
    ("string", [4, "%9.2f"], "4.00"),
    ("string", [4, "%03.0f"], "004"),
    ("string", [0, "%td"], "01jan1960"),
    ("string", [4, "nonsense"], ""),
    ("fmtwidth", ["%9.2f"], 9),
    ("fmtwidth", ["nonsense"], MISSING),
    ("plural", [1, "horse"], "horse"),
    ("plural", [2, "horse"], "horses"),
    ("plural", [2, "glass", "+es"], "glasses"),
    ("plural", [2, "mouse", "mice"], "mice"),
    ("regexm regexmatch ustrregexm", ["ab12", "^[a-z]+[0-9][0-9]"], 1),
    ("regexm", ["ab", "[[:digit:]]"], 0),
    ("ustrregexm", ["AB", "ab", 1], 1),
    ("regexr", ["a1b2", "[0-9]", "\\1"], "a\\1b2"),
    ("ustrregexrf regexreplace", ["a1b2", "([a-z])(\\d)", "$2$1"], "1ab2"),
    ("ustrregexra regexreplaceall", ["a1b2", "\\d", ""], "ab"),
]


@pytest.mark.parametrize(("names", "arguments", "expected"), CASES)
def test_values(check, names, arguments, expected):
    for name in names.split():
        check(name, arguments, expected)


@pytest.mark.parametrize("reader", ["regexs", "ustrregexs", "regexcapture"])
def test_captures_last_until_the_next_match(stata, reader):
    stata('scalar found = regexm("on 2024-05", "([0-9]+)-([0-9]+)(x)?")')
    assert [stata.value(f"{reader}({n})") for n in range(4)] == ["2024-05", "2024", "05", ""]


def test_an_invalid_pattern(stata):
    assert stata.error('display regexm("a", "(")').rc == 198
