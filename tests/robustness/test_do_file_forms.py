"""Do-files as editors and word processors leave them."""

from pathlib import Path

import pytest

JOB = """\
set obs 2
generate größe = _n * 1.5 // a comment
foreach v of varlist größe {
    summarize `v', ///
        meanonly
}
#delimit ;
global result = "café " +
    string(r(mean));
"""
FORMS = {
    "byte-order mark": JOB.encode("utf-8-sig"),
    "CRLF": JOB.replace("\n", "\r\n").encode(),
    "CR": JOB.replace("\n", "\r").encode(),
    "Latin-1": JOB.encode("latin-1"),
    "UTF-16": JOB.encode("utf-16"),
    "tabs": JOB.replace("    ", "\t").replace(" =", "\t=").replace(" //", "\t//").encode(),
    "no final newline": JOB.rstrip().encode(),
    "comment from another editor": b"* \xe9\n" + JOB.encode(),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_a_do_file_runs_the_same_however_it_was_saved(stata, content):
    Path("my project").mkdir()
    Path("my project/étude 1.do").write_bytes(content)
    stata('do "my project/étude 1"')
    assert stata.state.globals["result"] == "café 2.25"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("display “hello”", "curly quotes"),
        ("use “mine.dta”", "curly quotes"),
        ("use “my data.dta”", "curly quotes"),
        ("summarize \u2018x\u2019", "curly quotes"),
        ("generate older = age \u2013 1", "a dash"),
        ("generate cafe\u0301 = 1", "an accent"),
    ],
)
def test_pasted_characters_are_named(survey, line, cause):
    assert cause in survey.error(line).hint


def test_curly_quotes_within_a_string_are_not_blamed(survey):
    assert "curly" not in (survey.error('label variable absent "“Age”"').hint or "")
