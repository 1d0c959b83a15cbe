"""Ends MPI when Python exits."""
import sys

from . import _core


def leave() -> None:
    """Ends what the library started.

    Ending MPI waits for all ranks, and they may be waiting for this one. So after an exception that nothing
    caught, the whole job is ended instead.
    """
    if hasattr(sys, "last_value") and not hasattr(sys, "ps1") and _core.has_other_ranks():
        sys.stdout.flush()
        sys.stderr.flush()
        _core.abort_job()
    _core.leave()
