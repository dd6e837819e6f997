"""Start-up, reading, loops, scaling, and the options that could hide a cliff.

python tests/benchmarks/extras.py [startup] [basics] [scaling] [options]
"""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pexpect
import workloads
from measure import in_turns, measured
from run import in_new_process, run_ours, warmed_up

import statlasso
from statlasso import Session

VARIANTS = {
    "default": "lasso linear {},",
    "stop(0), alllambdas": "lasso linear {}, stop(0) selection(cv, alllambdas)",
    "alpha(.1)": "elasticnet linear {}, alpha(.1)",
    "ridge": "elasticnet linear {}, alpha(0)",
    "adaptive": "lasso linear {}, selection(adaptive)",
    "plugin": "lasso linear {}, selection(plugin)",
    "sqrtlasso": "sqrtlasso {},",
}


def seconds(task):
    return measured(task)[1]


def compare(what, our_task, other, their_task):
    ours, theirs = in_turns(our_task, their_task)
    print(f"| {what} | {ours:.3f} | {other} | {theirs:.3f} | {ours / theirs:.2f} |", flush=True)


def process(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def first_prompt():
    child = pexpect.spawn(sys.executable, ["-m", "statlasso", "--no-profile"])
    child.expect_exact("\x1b[?2004h")
    child.ptyproc.delayafterclose = 0
    child.kill(9)


def startup():
    compileall.compile_dir(Path(statlasso.__file__).parent, quiet=1)  # as pip does on installing
    numpy = process("-c", "import numpy")
    compare(
        '`-c "display 1"`', process("-m", "statlasso", "-c", "display 1"), "import numpy", numpy
    )
    compare("first prompt", first_prompt, "import numpy", numpy)
    job = "sysuse survey\nlasso linear score i.q* x*, rseed(1)"
    theirs = process("-c", "import sklearn.linear_model")
    compare(
        "load the survey, CV lasso",
        process("-m", "statlasso", "-c", job),
        "import sklearn.linear_model",
        theirs,
    )


def basics():
    load = workloads.make("tall")
    session, x = load.session(), load.continuous
    compare("tall", lambda: run_ours(session, load.command), "one syrk", lambda: x @ x.T)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tall.dta")
        session.run(f'recast float x*, force\nsave "{path}"', quietly=True)
        compare(
            "`use`, 100,000 x 500",
            lambda: session.run(f'use "{path}", clear', quietly=True),
            "pandas.read_stata",
            lambda: pd.read_stata(path),
        )
    loop = "scalar s = 0\nforvalues i = 1/10000 {\nscalar s = s + `i'\nlocal x = `i'*2\n}"
    rate = 20_000 / seconds(lambda: Session().run(loop, echo=False))
    print(f"\nA scalar loop runs {rate:,.0f} statements a second.")


def at_size(name, multiple):
    load, session = warmed_up(name, multiple)
    _, time, memory = measured(lambda: run_ours(session, load.command))
    return f"{session.get_ereturn()['e(n_lambda)']:.0f} | {time:.2f} | {memory:.0f}"


def scaling():
    for name in ("tall", "logit", "factors"):
        small, large = (in_new_process(at_size, name, multiple) for multiple in (1, 10))
        print(f"| {name} | {small} | {large} |", flush=True)


def options():
    loads = [workloads.make(name) for name in ("survey", "tall", "wide")]
    sessions = [(each.session(), each.command.removeprefix("lasso linear ")) for each in loads]
    for name, command in VARIANTS.items():
        times = [
            seconds(lambda s=s, v=v, c=command: run_ours(s, f"capture {c.format(v)}"))
            for s, v in sessions
        ]
        assert all(session.state.rc in (0, 430) for session, _ in sessions)
        print(f"| {name} | {' | '.join(f'{each:.3f}' for each in times)} |", flush=True)


if __name__ == "__main__":
    for part in (startup, basics, scaling, options):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            print(f"\n{part.__name__}:")
            part()
