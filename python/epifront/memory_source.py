"""The parts of a run that wrote no folder."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .result import Mesh, Table

if TYPE_CHECKING:
    import xarray as xr

    from . import _core


class MemorySource:
    folder = None

    def __init__(self, parts: _core.RunParts) -> None:
        assert parts["frames"] is not None
        self._summary = parts["summary"]
        self._tables = parts["tables"]
        self._frames = parts["frames"]
        self.has_mesh: bool = self._summary["dimension"] > 0

    def summary(self) -> dict[str, Any]:
        return self._summary

    def status(self) -> str:
        return str(self._summary["status"])

    def table(self, name: str) -> Table | None:
        if name not in self._tables:
            return None
        columns, values = self._tables[name]
        return Table(columns, values.reshape(-1, len(columns)))

    def fields(self) -> xr.Dataset | None:
        from . import datasets
        mesh, times = Mesh.of(self._frames["mesh"]), self._frames["times"]
        arrays = {name: values.reshape(len(times), *mesh.mask.shape)
                  for name, values in self._frames["fields"].items()}
        return datasets.on_mesh(arrays, mesh, times) if arrays else None

    def maps(self) -> xr.Dataset | None:
        from . import datasets
        mesh = Mesh.of(self._frames["mesh"])
        arrays = {name: values.reshape(mesh.mask.shape) for name, values in self._frames["maps"].items()}
        return datasets.on_mesh(arrays, mesh) if arrays else None
