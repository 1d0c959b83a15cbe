"""The parts of a run that lie in its folder."""
from __future__ import annotations

import functools
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _core, stored_files
from .errors import RunError
from .result import Mesh, Table

if TYPE_CHECKING:
    import numpy as np
    import xarray as xr
    from numpy.typing import NDArray

_Part = TypeVar("_Part")

# Of a frame's mean magnitude. It is far above the round-off of a sum in another order.
_TOLERANCE_OF_A_MEAN = 1e-9


class FolderSource:
    """The folder as it was when it was opened. Only the values of the frames and maps are read later."""

    def __init__(self, folder: Path, case: dict[str, Any]) -> None:
        self.folder = folder
        # A run writes its summary last, and a frame before its rows. So in this order each part that is read
        # has all that the one before it tells of, even while the run goes on.
        self._has_ended = os.path.lexists(folder / "summary.json")
        self._summary = _Attempt(lambda: stored_files.read_json(folder / "summary.json"))
        self._csv = {name: _Attempt(functools.partial(stored_files.read_bytes, folder / f"{name}.csv"))
                     for name in _table_names(case)}
        self._frames = _Attempt(lambda: _Frames(folder))
        self.has_mesh = "mesh" in case

    def summary(self) -> dict[str, Any]:
        if not self._has_ended:
            raise RunError(f"{self.folder} had no summary.json when it was opened: its run is still going "
                           "or was killed, or the file is lost")
        return self._summary.get()

    def status(self) -> str:
        return str(self.summary()["status"]) if self._has_ended else "unfinished"

    def table(self, name: str) -> Table | None:
        import numpy as np
        if name not in self._csv:
            return None
        path = self.folder / f"{name}.csv"
        content = self._csv[name].get()
        if self._has_ended and not content.endswith(b"\n"):
            raise stored_files.damaged(path, "it is cut short")
        columns, rows = stored_files.split_rows(content, path)
        if columns[:1] != ["t"]:
            raise stored_files.damaged(path, "its first column is not t")
        numbers = [stored_files.numbers_in(row, path) for row in rows]
        table = Table(columns, np.array(numbers, dtype=float).reshape(-1, len(columns)))
        self._require_end(table.column("t"), path)
        return table

    def fields(self) -> xr.Dataset | None:
        from . import datasets
        frames = self._frames.get()
        if frames.core.field_names():
            self._require_end(frames.times, self.folder / "fields.pvd")
        if len(frames.times) == 0:
            return None
        shape = (len(frames.times), *frames.mesh.mask.shape)
        arrays = {name: datasets.read_on_demand(functools.partial(self._read_field, name), shape)
                  for name in frames.core.field_names()}
        return datasets.on_mesh(arrays, frames.mesh, frames.times)

    def maps(self) -> xr.Dataset | None:
        from . import datasets
        frames = self._frames.get()
        arrays = {name: frames.core.map(name).reshape(frames.mesh.mask.shape)
                  for name in frames.core.map_names()}
        return datasets.on_mesh(arrays, frames.mesh) if arrays else None

    def _require_end(self, times: NDArray[np.float64], path: Path) -> None:
        summary = self._summary.part or {}
        if summary.get("status") == "completed" and summary.get("t") not in times[-1:]:
            raise stored_files.damaged(path, f"it ends before the run did, at t = {summary.get('t')}")

    @functools.cached_property
    def _series(self) -> Table | None:
        return _Attempt(lambda: self.table("series")).part

    def _read_field(self, name: str, frame: int) -> NDArray[np.float64]:
        """The pieces have no checksums, but the run wrote each field's mean into series.csv."""
        frames = self._frames.get()
        values, t = frames.core.field(name, frame), frames.times[frame]
        if self._series is not None and name in self._series.columns:
            for mean in self._series.column(name)[self._series.column("t") == t]:
                if math.isfinite(mean) and not _has_mean(values[frames.mesh.mask.ravel()], mean):
                    raise RunError(f"{name} at t = {t:g} in {self.folder / 'fields'} does not have the mean "
                                   "that series.csv gives it: one of them is damaged, or of another run")
        return values


class _Attempt(Generic[_Part]):
    """A part of a folder, or why it could not be read. A lost file should not bar the way to the others."""

    def __init__(self, read: Callable[[], _Part]) -> None:
        self.part: _Part | None = None
        try:
            self.part = read()
        except RunError as error:
            self._failure = str(error)

    def get(self) -> _Part:
        if self.part is None:
            raise RunError(self._failure)
        return self.part


class _Frames:
    """The extension's reader, in a form that pickles."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.core = _core.StoredFrames(os.fsencode(folder))
        self.times = self.core.times()

    @functools.cached_property
    def mesh(self) -> Mesh:
        return Mesh.of(self.core.mesh())

    def __getstate__(self) -> tuple[Path, list[int]]:
        return self._folder, self.core.stamps()[:len(self.times)]

    def __setstate__(self, state: tuple[Path, list[int]]) -> None:
        self._folder, stamps = state
        self.core = _core.StoredFrames(os.fsencode(self._folder))
        self.times = self.core.times()[:len(stamps)]
        if self.core.stamps()[:len(stamps)] != stamps:
            raise RunError(f"the frames in {self._folder} have been replaced since the result was pickled")


def _table_names(case: dict[str, Any]) -> list[str]:
    output = case.get("output", {})
    is_written = {"series": True, "front": "front" in case, "probes": output.get("probes"),
                  "regions": output.get("regions")}
    return [name for name in is_written if is_written[name]]


def _has_mean(values: NDArray[np.float64], mean: float) -> bool:
    import numpy as np
    allowed = _TOLERANCE_OF_A_MEAN * np.abs(values).mean() + np.finfo(float).tiny
    return bool(abs(values.mean() - mean) <= allowed)
