import io
import sys
from pathlib import Path

import pytest

from statlasso.frontends.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words, **files):
        for name, text in files.items():
            Path(f"{name}.do").write_text(text)
        return main(words), *capsys.readouterr()

    return run


def test_a_do_file_is_echoed_and_gets_its_arguments(run):
    status, out, _ = run(
        "do", "job", "a b", "2", job="args first second\ndisplay \"`first'\" `second'\n"
    )
    assert (status, out.endswith("a b2\n\n. \nend of do-file\n")) == (0, True)


def test_batch_mode_ends_its_log_as_stata_does_and_names_the_line(run):
    status, out, err = run(
        "-b", "do", "job.do", job="display c(mode)\ndo inner\n", inner="\nnonsense\n"
    )
    assert (status, out, err) == (1, "", "inner.do:2: r(199); command nonsense is unrecognized\n")
    log = Path("job.log").read_text()
    assert "\nbatch\n" in log
    assert log.endswith(
        "unrecognized\nr(199);\n\nend of do-file\nr(199);\n\nend of do-file\nr(199);\n"
    )


def test_long_lines_wrap(run):
    assert run("-c", 'set linesize 40\ndisplay 45*"a"')[1] == "a" * 40 + "\n> aaaaa\n"


def test_piped_input_is_run(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"display 1\nexit\ndisplay 2")))
    assert run()[:2] == (0, "1\n")


@pytest.mark.parametrize("words", [["do"], ["frobnicate"], ["-b"], ["--map", "x", "-c", ""]])
def test_a_wrong_call_exits_2(run, words):
    with pytest.raises(SystemExit) as raised:
        run(*words)
    assert raised.value.code == 2


def test_the_profile_runs_first_unless_skipped(run):
    assert run("-c", 'display "[$who]"', profile="global who me")[1].endswith("[me]\n")
    assert run("--no-profile", "-c", 'display "[$who]"')[1] == "[]\n"


def test_keep_going_skips_foreign_blocks_and_lists_the_failures(run):
    job = "mata:\nx = 1 }\nend\nforeach v in a {\nmargins\ndisplay 40 + 2\n}\ncapture nonsense\n"
    status, out, err = run("do", "job", "--keep-going", job=job)
    assert (status, "\n42\n" in out) == (1, True)
    assert err.splitlines() == [
        "2 failed:",
        "job.do:1: r(199); command mata is not supported by statlasso",
        "job.do:5: r(199); command margins is not supported by statlasso",
    ]


def test_map_replaces_paths_and_urls(run):
    job = (
        'sysuse survey\nsave "C:\\Users\\me\\a"\ncd "c:/users/me"\nuse https://example.invalid/d/a'
    )
    maps = "--map", "C:\\Users\\me=.", "--map", "https://example.invalid/d=."
    assert run("do", "job", *maps, job=job)[0] == 0
    assert Path("a.dta").is_file()


def test_check_lists_what_cannot_run_and_runs_nothing(run):
    job = """save made
program mine
    quietly reghdfe y x
end
mine
lasso linear y $x, nfolds(5)
bysort g: generate z = nofunction(x)
summarize `v'
`command'
mata
anything at all
end
"""
    status, out, _ = run("check", "job", job=job)
    assert (status, Path("made.dta").exists()) == (1, False)
    assert [line.split()[0] for line in out.splitlines()[:4]] == [
        f"job.do:{n}:" for n in (3, 6, 7, 10)
    ]
    assert "folds(#)" in out
    assert "because of macros: lines 8, 9\n" in out
    assert run("check", "fine", fine="sysuse survey\nlasso linear score x*")[0] == 0
