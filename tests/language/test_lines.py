"""Comments, continuation lines, #delimit and blocks."""

import pytest

from statlasso.language.statements import is_complete


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("* display 1\ndisplay 2", "2"),
        ("   * indented\ndisplay 2", "2"),
        ("display 2 * 3 // six", "6"),
        ("// display 1\ndisplay 2", "2"),
        ("display 1 /* a\nb */ + 1", "2"),
        ("display 1 /* a /* nested */ b */ + 1", "2"),
        ("display 1 ///\n + 2", "3"),
        ("display 1 /// remark\n + 2 ////\n + 3", "6"),
        ("* a comment goes on ///\ndisplay 1\ndisplay 2", "2"),
        ("// this one does not ///\ndisplay 1", "1"),
        ('* save "out/*x"\ndisplay 1', "1"),
        ('* a 5" disk\ndisplay 1', "1"),
        ('display "a // b /* c"', "a // b /* c"),
        ('display `"a "// b" c"\'', 'a "// b" c'),
        ('local url http://a.b/c\ndisplay "`url\'"', "http://a.b/c"),
        ('display "no closing quote\ndisplay 2', "no closing quote\n2"),
        ('display "a ///\nb"', "a b"),
        ("\ufeffdisplay 1\r\ndisplay\t2\r", "1\n2"),
    ],
)
def test_comments_and_continuations(stata, source, printed):
    assert stata(source) == printed


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("#delimit ;\ndisplay 1\n + 2;\n#delimit cr\ndisplay 4", "3\n4"),
        ("# delimit ;\ndisplay 1; display 2;", "1\n2"),
        ("#d;\ndisplay 1; // note\n#d cr\ndisplay 2", "1\n2"),
        ("#delimit ;\ndisplay 1 /* ; */ + 1 // ;\n + 1;", "3"),
        ("#delimit ;\n* note\ndisplay 1;\ndisplay 2;", "2"),
        ('#delimit ;\n* a 5" disk;\ndisplay "b";', "b"),
        ('#delimit ;\ndisplay "a;b";', "a;b"),
        ('#delimit ;\nglobal x "a\nb";\ndisplay "$x";', "a b"),
        ('#delimit ;\ndisplay `""a"\n"b""\';\ndisplay 2;', '"a" "b"\n2'),
        ("#delimit ;\nforeach v in 1 2 {;\ndisplay `v';\n};", "1\n2"),
    ],
)
def test_delimit(stata, source, printed):
    assert stata(source) == printed


def test_delimiter_ends_with_its_do_file(stata, tmp_path):
    (tmp_path / "inner.do").write_text("#delimit ;\nscalar a =\n1;\n")
    assert stata("run inner\ndisplay a\ndisplay 2") == "1\n2"


def test_lines_are_counted_through_comments_and_strings(stata):
    error = stata.error('/* a\nb */\n#delimit ;\nlocal x "a\nb";\nnonsense;')
    assert error.position.line == 6


def test_statements_before_an_unclosed_block_run(stata):
    assert stata.error("scalar a = 1\nif 1 {\ndisplay 2").rc == 612
    assert stata.value("a") == 1


@pytest.mark.parametrize("text", ["if 1 {", "display 1 ///", "display /* a", "#d ;\ndisplay 1"])
def test_a_prompt_waits_for_the_rest(text):
    assert not is_complete(text)


@pytest.mark.parametrize("text", ["if 1 {\n}", 'display "{"', 'display "a', "local a ${b}"])
def test_a_prompt_runs_what_is_whole(text):
    assert is_complete(text)
