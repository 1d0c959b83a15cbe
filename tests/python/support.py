"""What the tests of the Python package share."""
import json
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("EPIFRONT_BUILD", SOURCE / "build"))
MPI_VARIABLES = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                 "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_mpi_yield_when_idle": "1"}

# u = (21 + x + 10 y) exp(-k t) where the mask keeps it, on cells of 0.5 by 0.25.
DECAY = {
    "model": {"species": {"u": {}}, "parameters": {"k": 0.5}, "equations": {"u": "-k*u"}},
    "mesh": {"x": [1, 25], "y": [-2, 3], "cells": [48, 20], "mask": "x + 3*y < 20.1"},
    "initial": {"u": "21 + x + 10*y"},
    "time": {"end": 2},
    "solver": {"rtol": 1e-9},
    "output": {"every": 1, "derived": {"twice": "2*u"}},
}
DECAY_X = 1.25 + 0.5 * np.arange(48)
DECAY_Y = -1.875 + 0.25 * np.arange(20)
DECAY_MASK = DECAY_X + 3 * DECAY_Y[:, None] < 20.1

# It has every kind of table and of map.
OUTBREAK = {
    "model": "ross-macdonald",
    "mesh": {"x": [0, 12], "y": [0, 5], "cells": [24, 10], "mask": "(x - 6)^2 + (y - 1)^2 > 1"},
    "initial": {"I_h": "0.1*(x < 2)"},
    "time": {"end": 40},
    "front": {"species": "I_h", "level": 0.01},
    "output": {"every": 10, "cumulative": {"cases": "human_cases"}, "probes": {"village": [3, 3]}},
}

# u = exp(-t/1000), in 10^11 steps: only a stop ends it.
ENDLESS = {
    "model": {"species": {"u": {"initial": 1}}, "parameters": {"k": 0.001}, "equations": {"u": "-k*u"}},
    "time": {"end": 1000},
    "solver": {"dt": 1e-8},
}


def without_bars(text):
    """On a busy machine any work may last the second after which its bar shows."""
    return "".join(line for line in text.splitlines(keepends=True)
                   if line.strip() and not re.match(r"[\w ]+: +\d+%\|", line))


def decay_field(t):
    return np.where(DECAY_MASK, (21 + DECAY_X + 10 * DECAY_Y[:, None]) * np.exp(-0.5 * t), np.nan)


def assert_close(actual, expected, rtol):
    """NaN is accepted only where it is expected, and must be there."""
    expected = np.asarray(expected)
    assert np.shape(actual) == expected.shape
    assert np.isfinite(expected).any()
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=0)


def write_case(case, name="case.yaml"):
    Path(name).write_text(json.dumps(case))
    return name


def launcher(ranks):
    return [] if ranks is None else [os.environ.get("EPIFRONT_MPIEXEC", "mpirun"), "-n", str(ranks)]


def execute(*words, status=0, variables=None):
    """`timeout` lets mpirun take its ranks with it."""
    outcome = subprocess.run(["timeout", "-k", "10", "300", *map(str, words)], capture_output=True, text=True,
                             env=os.environ | MPI_VARIABLES | (variables or {}), stdin=subprocess.DEVNULL)
    assert outcome.returncode == status, outcome.stdout + outcome.stderr
    return outcome


def command(*words, ranks=None, status=0):
    return execute(*launcher(ranks), BUILD / "epifront", *words, status=status)


def script(text, ranks=None, status=0):
    Path("script.py").write_text(textwrap.dedent(text))
    return execute(*launcher(ranks), sys.executable, "script.py", status=status)


def repeatable_part(summary):
    """The program and the package may have been built at different commits."""
    return summary | {"solve_seconds": type(summary["solve_seconds"]).__name__,
                      "versions": summary["versions"] | {"commit": None}}
