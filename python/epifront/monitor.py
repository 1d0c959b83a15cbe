"""What the library tells while it works, as warnings, log records and a progress bar."""
from __future__ import annotations

import contextlib
import logging
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, NamedTuple, Union

from .errors import CaseWarning

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_BARS_IN_A_LOG = 10.0

_logger = logging.getLogger("epifront")


class Progress(NamedTuple):
    """How far a long task has come."""

    task: str  #: "run", "verification", "sweep", "analysis", "fit" or "control".
    share: float  #: From 0 to 1. A task that is resumed starts above 0.
    t: float  #: In a run or its verification: the time reached, in the model's unit.
    steps: int  #: In a run: the time steps so far.
    done: int  #: In a fit or a search: its runs so far. In a sweep: the points finished,
    points: int  #: out of this many.


#: Whether to show a bar, or a function to call in its place.
ProgressChoice = Union[bool, None, Callable[[Progress], object]]


class Monitor:
    """The extension calls this during one piece of work. It holds what this raises, and stops the work."""

    def __init__(self, progress: ProgressChoice = False) -> None:
        self._bar = _Bar() if progress and not callable(progress) else None
        self._show = progress if callable(progress) else self._bar.show if self._bar else None

    def notice(self, line: str) -> None:
        if line.startswith("note: "):
            _logger.info("%s", line.removeprefix("note: "))
        else:
            warnings.warn(line.removeprefix("warning: "), CaseWarning, stacklevel=_levels_up_to_caller())

    def task_advanced(self, *progress: Any) -> None:
        if self._show:
            self._show(Progress(*progress))

    def task_ended(self) -> None:
        if self._bar:
            self._bar.close()


class _Bar:
    """A bar on stderr, for a task that has taken a while."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._tqdm: Any = None

    def show(self, progress: Progress) -> None:
        if self._tqdm is None:
            if time.monotonic() - self._started < _QUIET_SECONDS or progress.share >= 1 or not sys.stderr:
                return
            self._tqdm = _start_tqdm(progress)
        self._tqdm.set_postfix_str(_place_of(progress), refresh=False)
        self._tqdm.update(min(progress.share, 1.0) - self._tqdm.n)

    def close(self) -> None:
        bar, self._tqdm = self._tqdm, None
        if bar is not None:
            bar.close()


def _start_tqdm(progress: Progress) -> Any:
    from tqdm import tqdm
    is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    return tqdm(desc=progress.task, total=1.0, initial=progress.share, postfix=_place_of(progress),
                bar_format="{l_bar}{bar}| {remaining} left{postfix}", file=sys.stderr, miniters=0,
                mininterval=0.1 if is_watched else _SECONDS_BETWEEN_BARS_IN_A_LOG)


def _place_of(progress: Progress) -> str:
    if progress.task == "sweep":
        return f"point {progress.done} of {progress.points}"
    if progress.task in ("fit", "control"):
        return f"run {progress.done}"
    return f"t = {progress.t:.6g}"


def _levels_up_to_caller() -> int:
    """The stacklevel at which a warning names the line that called this package."""
    level = 1
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level


@contextlib.contextmanager
def long_work(progress: ProgressChoice, ranks: int) -> Iterator[Monitor]:
    """Gives the monitor of work that Ctrl-C can stop.

    mpirun passes Ctrl-C on to its ranks as SIGTERM. So on several ranks that counts as Ctrl-C meanwhile,
    unless the caller has a handler for it.
    """
    takes_sigterm = (ranks > 1 and threading.current_thread() is threading.main_thread()
                     and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL)
    if takes_sigterm:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield Monitor(progress)
    finally:
        if takes_sigterm:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
