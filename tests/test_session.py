import numpy as np
import pandas as pd
import pytest

from statlasso import Session, StataError


@pytest.fixture
def session():
    session = Session()
    session.run("sysuse survey", quietly=True)
    return session


def test_sessions_are_independent_and_keep_their_locals(session, capsys):
    session.run("local a 1")
    session.run("display `a'")
    Session().run("display _N, 0`a'")
    assert capsys.readouterr().out == "1\n0 0\n"


def test_a_failure_raises_and_prints_nothing(session, capsys):
    with pytest.raises(StataError, match="variable agee not found") as raised:
        session.run("summarize agee")
    assert (raised.value.rc, raised.value.hint) == (111, "did you mean age?")
    assert capsys.readouterr().out == ""


def test_a_frame_comes_back_as_it_went_in():
    frame = pd.DataFrame(
        {
            "count": [1, 2, 300_000],
            "share": [0.1, np.nan, 1e300],
            "name": ["é", "", "b"],
            "grade": pd.Categorical(["low", None, "high"], ["low", "high"], ordered=True),
            "day": pd.to_datetime(["1959-12-31", None, "2024-02-29"]).as_unit("ms"),
            "moment": pd.to_datetime(["2024-02-29 12:30:01"] * 3).as_unit("ms"),
        }
    )
    session = Session()
    session.pdataframe_to_data(frame)
    session.run("assert day[1] == -1 & grade[3] == 2 & missing(share[2]) & hh(moment) == 12")
    pd.testing.assert_frame_equal(session.pdataframe_from_data(), frame)


def test_labels_formats_and_types_survive_a_trip_through_pandas(session):
    before = session.state.data
    for labelled in (False, True):
        session.pdataframe_to_data(session.pdataframe_from_data(valuelabel=labelled), force=True)
        for name, old in before.variables.items():
            new = session.state.data[name]
            assert (new.storage, new.format, new.label) == (old.storage, old.format, old.label)
            assert session.state.data.labels_of(name) == before.labels_of(name)
            assert np.array_equal(new.stored[~old.is_missing()], old.stored[~old.is_missing()])


def test_loading_a_frame_loses_nothing_in_silence(session):
    session.run("drop age")
    with pytest.raises(StataError, match="has changed"):
        session.pdataframe_to_data(pd.DataFrame({"a": [1]}))
    with pytest.raises(StataError, match="too long"):
        session.pdataframe_to_data(pd.DataFrame({"a": [2**60]}), force=True)
    session.pdataframe_to_data(pd.DataFrame({"my var": [True], "if": [None]}), force=True)
    assert {name: v.label for name, v in session.state.data.variables.items()} == {
        "myvar": "my var",
        "v2": "if",
    }


def test_parts_of_the_data(session):
    frame = session.pdataframe_from_data("id reg*", range(50), "female", valuelabel=True)
    whole = session.pdataframe_from_data().head(50)
    assert frame.id.tolist() == whole.id[whole.female == 1].tolist()
    assert frame.region.cat.categories.tolist() == ["North", "East", "South", "West"]


def test_results_and_the_path_are_labelled(session):
    session.run("lasso linear score i.region x1-x9, rseed(1)", quietly=True)
    results, path = session.get_ereturn(), session.get_path()
    chosen = path[path.selected].iloc[0]
    assert (chosen.name, chosen["lambda"]) == (results["e(ID_sel)"], results["e(lambda_sel)"])
    assert chosen[["x1", "_cons"]].tolist() == pytest.approx(
        results["e(b)"].loc["y1", ["x1", "_cons"]].tolist()
    )
    session.run("summarize age in 1", quietly=True)
    assert np.isnan(session.get_return()["r(sd)"])
