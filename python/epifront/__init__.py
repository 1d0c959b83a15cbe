"""Simulates and analyses the spread of infection over a landscape.

    case = epifront.load("wave.yaml")
    result = case.set({"K": 0.1, "time.end": 500}).run()
    result.summary, result.series, result.fields

docs/python.md is the guide.
"""
import atexit

from . import lifetime
from ._version import __version__
from .analyses import Analysis
from .built_case import BuiltCase
from .case import Case, load, models
from .errors import CaseWarning, Error, InputError, RunError
from .fits import Fit
from .optima import Optimum
from .folders import open as open  # noqa: F401  (In __all__, it would hide Python's own.)
from .monitor import Progress
from .result import Mesh, Result
from .sweeps import Sweep
from .waves import Wave

__all__ = ["Analysis", "BuiltCase", "Case", "CaseWarning", "Error", "Fit", "Optimum", "InputError", "Mesh",
           "Progress", "Result", "RunError", "Sweep", "Wave", "__version__", "load", "models"]

atexit.register(lifetime.leave)
