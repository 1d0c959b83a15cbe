"""Opens output folders."""
from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import _core, fits, optima, stored_files, sweeps, waves
from .analyses import Analysis
from .errors import InputError, RunError
from .folder_source import FolderSource
from .memory_source import MemorySource
from .output import Output, PathArgument, absolute_path
from .result import Result


def _read_bifurcation(folder: Path) -> dict[str, Any]:
    return stored_files.read_json(folder / "bifurcation.json")


# For each study but a run: the files that only its folder has, and what reads that folder.
_READERS: dict[str, Callable[[Path], object]] = {
    "analysis.json": Analysis,
    "control.state": optima.read_optimum,
    "fit.json": fits.read_fit,
    "sweep.json": sweeps.read_sweep,
    "sweep.csv": sweeps.read_sweep,
    "branch.csv": _read_bifurcation,
    "bifurcation.json": _read_bifurcation,
    "profile.csv": waves.read_wave,
    "wave.json": waves.read_wave,
}


def open(folder: PathArgument) -> Result | Any:
    """The result in the folder of a run, which may have been stopped, have failed or still be going.

    The folder of a sweep, a bifurcation, a wave, a fit or a search for controls gives what that method
    returns. That of an analysis also has its `maps`. Nothing is written, and MPI is not started, so any rank
    may call this by itself.
    """
    path = absolute_path(folder)
    if not path.is_dir():
        raise InputError(f"{path} is not a folder")
    for marker, read in _READERS.items():
        if (path / marker).exists():
            return read(path)
    return _open_run(path)


def result_of_run(case: _core.Case, parts: _core.RunParts, output: Output | None) -> Result:
    """Collective, so that no rank goes on to change the folder before all have opened it."""
    if output is None:
        return Result(MemorySource(parts))
    folder = Path(os.fsdecode(output.folder))
    return case.together(lambda: _open_run(folder))


def _open_run(folder: Path) -> Result:
    before = _stamp_of_case(folder)
    source = FolderSource(folder, _core.stored_case(os.fsencode(folder)))
    if _stamp_of_case(folder) != before:
        raise RunError(f"another run began in {folder} while it was being opened; open it again")
    return Result(source)


def _stamp_of_case(folder: Path) -> tuple[int, int] | None:
    try:
        status = (folder / "case.yaml").stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns
