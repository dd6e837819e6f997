import dataclasses
import io
import random
import struct

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from statlasso.data.dataset import Dataset
from statlasso.data.io.dta import read_dta, write_dta
from statlasso.data.missing import MISSING, MISSING_BY_NAME
from statlasso.data.storage import BYTE, DOUBLE, FLOAT, NUMERIC_TYPES, STRL
from statlasso.data.variable import Variable
from statlasso.errors import StataError

RELEASES = [113, 114, 115, 117, 118, 119]
DOT_A, DOT_Z = MISSING_BY_NAME[".a"], MISSING_BY_NAME[".z"]


def strings(name, texts, storage=None):
    return Variable.of(name, np.array(texts, dtype=object), storage)


def sample(release=118):
    numbers = np.array([-5, 7, MISSING, DOT_Z])
    variables = [Variable.of(f"a_{n}", numbers, t, f"Größe {n}") for n, t in NUMERIC_TYPES.items()]
    variables[0] = dataclasses.replace(variables[0], value_label="scale", format="%3.0f")
    variables.append(strings("city", ["Zürich", "", "Rome", "Rome"]))
    if release >= 117:
        variables.append(strings("essay", ["x" * 3000, "", "b", "x" * 3000]))
        variables.append(strings("reply", ["c", "d", "", "c"], STRL))
    return dataclasses.replace(
        Dataset.of(variables),
        label="Données",
        value_labels={"scale": {-5.0: "low", 7.0: "élevé", DOT_Z: "refused"}, "unused": {1.0: "a"}},
        characteristics={"_dta": {"note0": "1", "note1": "A note"}, "city": {"source": "atlas"}},
        sorted_by=("a_int", "city"),
    )


def contents(data):
    variables = [
        (v.name, v.storage, v.format, v.label, v.value_label, v.values().tolist())
        for v in data.variables.values()
    ]
    return (
        variables,
        data.n_rows,
        data.label,
        data.value_labels,
        data.characteristics,
        data.sorted_by,
    )


def written(data, release=118):
    file = io.BytesIO()
    write_dta(data, file, release)
    return file.getvalue()


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("dta") / "data.dta"


def read(path, raw):
    path.write_bytes(raw)
    return read_dta(path, "data.dta")


def rc_of(path, raw):
    try:
        read(path, raw)
    except StataError as error:
        return error.rc
    return 0


@pytest.mark.parametrize("release", RELEASES)
def test_round_trip_keeps_everything(path, release):
    data = sample(release)
    for each in (data, data.take(np.zeros(4, dtype=bool)), Dataset(), Dataset(n_rows=3)):
        assert contents(read(path, written(each, release))) == contents(each)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(st.floats(-1e300, 1e300), st.text(), st.binary()), min_size=1),
    st.sampled_from(list(NUMERIC_TYPES.values())),
)
def test_any_values_survive(path, rows, storage):
    numbers, texts, blobs = zip(*rows, strict=True)
    data = Dataset.of(
        [
            Variable.of("x", np.array(numbers), storage),
            strings("text", [text.replace("\0", "") for text in texts]),
            strings("blob", [blob.decode(errors="surrogateescape") for blob in blobs], STRL),
        ]
    )
    assert contents(read(path, written(data))) == contents(data)


@pytest.mark.parametrize("release", RELEASES)
def test_other_libraries_read_our_files(path, release):
    data = sample(release)
    path.write_bytes(written(data, release))
    other, meta = pyreadstat.read_dta(path)
    for frame in (pd.read_stata(path, convert_categoricals=False), other):
        for name, variable in data.variables.items():
            expected = variable.values().tolist() if variable.is_string else [-5, 7]
            assert frame[name].dropna().tolist() == expected
    assert meta.value_labels["scale"][7] == "élevé"
    assert meta.notes == ["A note"]


@pytest.mark.parametrize("byteorder", ["<", ">"])
@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_files_from_pandas(path, version, byteorder):
    x = np.random.default_rng(1).normal(size=600)
    frame = pd.DataFrame({"x": x, "y": -x, "s": ["ab", "é", ""] * 200})
    frame["g"] = pd.Categorical(["no", "yes"] * 300)
    strl = {"convert_strl": ["s"]} if version > 114 else {}
    frame.to_stata(path, version=version, byteorder=byteorder, write_index=False, **strl)
    data = read_dta(path, "data.dta")
    assert [data[name].values().tolist() for name in "xys"] == [frame[n].tolist() for n in "xys"]
    assert data.labels_of("g") == {0: "no", 1: "yes"}


def test_rows_beyond_the_first_block(path):
    values = np.random.default_rng(2).normal(size=(300, 1000))
    data = Dataset.of(
        Variable.of(f"x{i}", x, DOUBLE if i % 7 else FLOAT) for i, x in enumerate(values)
    )
    assert contents(read(path, written(data))) == contents(data)


def test_too_many_variables_for_release_118(path):
    one = Variable.of("x", np.ones(1), BYTE)
    data = Dataset.of(dataclasses.replace(one, name=f"x{i}") for i in range(32_768))
    raw = written(data)
    assert b"<release>119" in raw[:40]
    assert list(read(path, raw).variables) == list(data.variables)


@pytest.mark.parametrize(("release", "with_aliases"), [(118, b"120"), (119, b"121")])
def test_alias_variables_are_left_out(path, release, with_aliases):
    data = Dataset.of([Variable.of(name, np.array([9.0]), BYTE) for name in ("alias", "x")])
    raw = written(data, release).replace(b"%d" % release, with_aliases, 1)
    raw = raw.replace(b"types>\xfa\xff", b"types>\xf5\xff").replace(b"<data>\t", b"<data>")
    assert contents(read(path, raw)) == contents(data.select(["x"]))


def test_invalid_utf8_is_western_text(path):
    raw = written(Dataset.of([strings("s", ["caf?"])])).replace(b"caf?", b"caf\xe9")
    variable = read(path, raw)["s"]
    assert (variable.values().tolist(), variable.storage.name) == (["café"], "str5")


@pytest.mark.parametrize("storage", [FLOAT, DOUBLE])
def test_invalid_numbers_become_missing(path, storage):
    dot, step = storage.missing, storage.missing_step
    odd = [np.nan, np.inf, -np.inf, -1.5 * dot, dot + 30 * step, dot + 1.5 * step, 1]
    data = Dataset.of([Variable("x", storage, np.array(odd, storage.dtype), "%9.0g")])
    assert read(path, written(data))["x"].values().tolist() == [MISSING] * 5 + [DOT_A, 1]


@pytest.mark.parametrize(
    ("variable", "release"),
    [
        (strings("s", ["x" * 245]), 115),
        (strings("s", ["東京"]), 117),
        (dataclasses.replace(strings("s", ["a"]), label="x" * 81), 117),
        (dataclasses.replace(Variable.of("d", np.ones(1)), format="%tdCCYY-NN-DD"), 113),
    ],
)
def test_old_releases_refuse_what_they_cannot_hold(variable, release):
    file = io.BytesIO()
    with pytest.raises(StataError, match="cannot hold"):
        write_dta(Dataset.of([variable]), file, release)
    assert file.getvalue() == b""


@pytest.mark.parametrize("raw", [b"", b"make,price\n", b"<html><body>404", b"n\2\1\0" + bytes(200)])
def test_other_files_are_not_stata_format(path, raw):
    assert rc_of(path, raw) == 610


def test_a_header_that_claims_too_many_rows(path):
    raw = written(sample()).replace(
        struct.pack("<3sQ", b"<N>", 4), struct.pack("<3sQ", b"<N>", 2**50)
    )
    assert rc_of(path, raw) == 612


def test_truncated_files(path):
    raw = written(sample())
    assert {rc_of(path, raw[:size]) for size in range(4, len(raw), 29)} == {612}


@pytest.mark.parametrize("release", [113, 117, 119])
def test_damaged_files_load_or_give_a_stata_error(path, release):
    generator, whole, outcomes = random.Random(release), written(sample(release), release), set()
    for _ in range(300):
        raw = bytearray(whole)
        for _ in range(generator.randint(1, 4)):
            place = generator.randrange(generator.choice([120, len(raw)]))
            raw[place] = generator.choice([0, 255, generator.randrange(256)])
        outcomes.add(rc_of(path, raw))
    assert outcomes == {0, 610, 612, 688}
