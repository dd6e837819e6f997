import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output


@pytest.fixture
def shell(tmp_path):
    shell = InteractiveShell.instance(ipython_dir=str(tmp_path))
    shell.run_cell("%load_ext statlasso\nimport pandas\nframe = pandas.DataFrame({'x': [1, 2, 6]})")
    yield shell
    InteractiveShell.clear_instance()


def test_data_and_results_go_in_and_out(shell, capsys):
    shell.run_cell(
        "%%stata -d frame -doutd out -ret r\ngenerate y = 2*x\nsummarize y"
    ).raise_error()
    assert (shell.user_ns["out"].y.tolist(), shell.user_ns["r"]["r(mean)"]) == ([2, 4, 12], 6)
    shell.run_cell("%stata display _N")
    assert capsys.readouterr().out.endswith("\n3\n")


def test_plots_are_inline(shell):
    shell.display_formatter.active_types = ["text/plain", "image/png"]
    with capture_output() as captured:
        shell.run_cell("%%stata -d frame\nhistogram x")
    assert "image/png" in captured.outputs[0].data


def test_a_failure_stops_the_cell_without_a_traceback(shell, capsys):
    assert not shell.run_cell("%stata nonsense").success
    assert capsys.readouterr().err == "UsageError: command nonsense is unrecognized\nr(199);\n"
