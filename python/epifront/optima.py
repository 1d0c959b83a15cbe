"""The best controls, with their tables and maps."""
from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _core, stored_files
from .fits import Tables
from .result import Mesh

if TYPE_CHECKING:
    import pandas
    import xarray


class Optimum(dict[str, Any]):
    """What `epifront optimize --json` prints. Its tables are those of the CSV files of the same names."""

    def __init__(self, findings: Mapping[str, Any], tables: Tables,
                 read_frames: Callable[[], Mapping[str, Any] | None]) -> None:
        super().__init__(findings)
        self._tables = tables
        self._read_frames = read_frames

    @property
    def controls(self) -> pandas.DataFrame:
        """Each control at each knot. Of one that varies in space, it is the mean over the domain."""
        return self._frame("controls")

    @property
    def with_control(self) -> pandas.DataFrame:
        """The series of the run under these controls."""
        return self._frame("with_control")

    @property
    def without_control(self) -> pandas.DataFrame | None:
        """The same with each control at its lowest, unless that run fails."""
        return self._frame("without_control") if "without_control" in self._tables else None

    @property
    def strategies(self) -> pandas.DataFrame | None:
        """A row for each subset of the controls, if they were compared."""
        import pandas
        return pandas.DataFrame(self["strategies"]) if "strategies" in self else None

    @cached_property
    def maps(self) -> xarray.Dataset | None:
        """Over t, y and x: the controls that vary in space, and the burden with and without them."""
        from . import datasets
        frames = self._read_frames()
        if frames is None:
            return None
        mesh, times = Mesh.of(frames["mesh"]), frames["times"]
        return datasets.on_mesh({name: values.reshape(len(times), *mesh.mask.shape)
                                 for name, values in frames["fields"].items()}, mesh, times)

    def _frame(self, name: str) -> pandas.DataFrame:
        import pandas
        columns, rows = self._tables[name]
        return pandas.DataFrame(rows, columns=list(columns))


def _stored_frames(folder: Path) -> Mapping[str, Any] | None:
    import numpy as np
    frames = _core.StoredFrames(os.fsencode(folder))
    if not frames.field_names():
        return None
    times = np.asarray(frames.times())
    return {"mesh": frames.mesh(), "times": times,
            "fields": {name: np.concatenate([frames.field(name, k) for k in range(len(times))])
                       for name in frames.field_names()}}


def read_optimum(folder: Path) -> Optimum:
    """That of an output folder."""
    findings = stored_files.read_json(folder / "control.json")
    names = ["controls", "with_control"]
    if findings["objective_without"] is not None:
        names.append("without_control")
    return Optimum(findings, stored_files.read_tables(folder, names), lambda: _stored_frames(folder))
