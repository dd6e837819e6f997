"""Factor-variable notation, by the names of the columns that it stands for."""

import numpy as np
import pytest

from statlasso import StataError
from statlasso.language.varlists import parse_varlist
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import resolve_terms

A, B = "1b.a 2.a 3.a", "0b.b 1.b"


@pytest.fixture
def expanded(stata):
    stata("""
        set obs 24
        generate a = mod(_n, 3) + 1
        generate b = mod(_n, 2)
        generate g = cond(_n < 15, 5, b + 1)
        generate e = cond(a == 3, 0, b)
        generate x = _n / 7
        generate y = x^2
        generate negative = -b
        generate s = "a"
    """)

    def names(varlist):
        terms = resolve_terms(stata.state, parse_varlist(varlist))
        columns = expand_terms(stata.state.data, terms, np.ones(24, bool))
        return " ".join(column.name for column in columns)

    return names


@pytest.mark.parametrize(
    ("varlist", "names"),
    [
        ("i.a", A),
        ("ib2.a", "1.a 2b.a 3.a"),
        ("b2.a", "1.a 2b.a 3.a"),
        ("ibn.a", "1bn.a 2.a 3.a"),
        ("ib(first).a", A),
        ("ib(last).a", "1.a 2.a 3b.a"),
        ("ib(#2).g", "1.g 2b.g 5.g"),
        ("ib(freq).g", "1.g 2.g 5b.g"),
        ("ib(frequent).g", "1.g 2.g 5b.g"),
        ("2.a", "2.a"),
        ("i2.a", "2.a"),
        ("i(2/3)b2.a", "2b.a 3.a"),
        ("1b.a 2.a 3.a", A),
        ("o2.a", "1b.a 2o.a 3.a"),
        ("o.x", "o.x"),
        ("i.(a b)", f"{A} {B}"),
        ("i.(a-b)", f"{A} {B}"),
        ("i.b*", B),
        ("i.a i.a x x", f"{A} x"),
        ("a#a", A),
        ("a#b b#a", "1b.a#0b.b 1b.a#1.b 2.a#0b.b 2.a#1.b 3.a#0b.b 3.a#1.b"),
        ("a##b", f"{A} {B} 1b.a#0b.b 1b.a#1o.b 2o.a#0b.b 2.a#1.b 3o.a#0b.b 3.a#1.b"),
        ("i.a a#b", f"{A} 1b.a#0b.b 1b.a#1.b 2o.a#0b.b 2.a#1.b 3o.a#0b.b 3.a#1.b"),
        ("a#e", "1b.a#0b.e 1b.a#1.e 2.a#0b.e 2.a#1.e 3.a#0b.e 3o.a#1o.e"),
        ("c.x#b", "0b.b#c.x 1.b#c.x"),
        ("b##c.x", f"{B} x 0b.b#co.x 1.b#c.x"),
        ("ib1.b##c.x", "0.b 1b.b x 0.b#c.x 1b.b#co.x"),
        ("2.a##1.b", "2.a 1.b 2.a#1.b"),
        ("1.b#  c.x", "1.b#c.x"),
        ("c.x##c.x##c.x", "x c.x#c.x c.x#c.x#c.x"),
        ("c.(x y)##c.(x y)", "x y c.x#c.x c.x#c.y c.y#c.y"),
        ("c.(x i.b)#c.y", "c.x#c.y 0b.b#c.y 1.b#c.y"),
        ("i.() c.()##c.x", "x"),
    ],
)
def test_expansion(expanded, varlist, names):
    assert expanded(varlist) == names


@pytest.mark.parametrize(
    ("varlist", "message", "rc"),
    [
        ("i.x", "x: factor variables may not contain noninteger values", 452),
        ("b#x", "x: factor variables may not contain noninteger values", 452),
        ("i.negative", "negative: factor variables may not contain negative values", 452),
        ("i.s", "s: string variables may not be used as factor variables", 109),
        ("ib2.a ib3.a", "a: factor variable base category conflict", 198),
        ("z.a", "z: operator invalid", 198),
        ("1.5.a", "1: operator invalid", 198),
        ("a#", "a# invalid name", 198),
        ("i.(a b", "parentheses unbalanced", 132),
    ],
)
def test_errors(expanded, varlist, message, rc):
    with pytest.raises(StataError) as raised:
        expanded(varlist)
    assert (str(raised.value), raised.value.rc) == (message, rc)


def test_a_model_equals_one_with_its_columns_made_by_hand(stata):
    stata("""
        sysuse survey
        regress score 1.female##c.age c.age#c.age
        matrix notation = e(b)
        generate double product = female * age
        generate double square = age^2
        regress score female age product square
    """)
    assert stata.value("mreldif(notation, e(b))") < 1e-9
