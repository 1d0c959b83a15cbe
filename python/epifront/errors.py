"""The exceptions and the warning that epifront raises."""
from __future__ import annotations

import re

# The program's exit statuses, by which the library tells the kinds of error apart.
_BAD_INPUT = 2
_STOPPED = 75

# The library gives its advice in the program's terms.
_ADVICE_IN_PYTHON = {
    r" with --(overwrite|resume|verify)\b": r" with \1=True",
    r" with -o\b": " with output=",
    r"give the run an output folder": "give the run a folder with output=",
}


class Error(Exception):
    """Any failure of epifront. Under MPI, every rank of the case raises it.

    `time` is the time of the run that the message names, in the model's unit, or None.
    """

    def __init__(self, message: str, time: float | None = None) -> None:
        super().__init__(message)
        self.time = time


class InputError(Error, ValueError):
    """A case, a file or an argument is wrong. The message shows the file, the line and the column."""


class RunError(Error, RuntimeError):
    """The solver or the disk failed, or stored results are lost or damaged."""


class CaseWarning(UserWarning):
    """Something is valid but likely not meant, or a result is in doubt."""


def from_library(exit_status: int, message: str, time: float | None) -> BaseException:
    """The exception for one of the library's errors."""
    if exit_status == _STOPPED:
        return KeyboardInterrupt()
    cause, line_end, quoted_input = message.removeprefix("error: ").partition("\n")
    for pattern, advice in _ADVICE_IN_PYTHON.items():
        cause = re.sub(pattern, advice, cause)
    kind = InputError if exit_status == _BAD_INPUT else RunError
    return kind(cause + line_end + quoted_input, time)
