"""The folder of an analysis."""
from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _core, stored_files
from .result import Mesh

if TYPE_CHECKING:
    import xarray


class Analysis(dict[str, Any]):
    """What `epifront analyze --json` prints, with the maps of its folder."""

    def __init__(self, folder: Path) -> None:
        super().__init__(stored_files.read_json(folder / "analysis.json"))
        self._folder = folder

    @cached_property
    def maps(self) -> xarray.Dataset | None:
        """Over y and x: infection_SPECIES and dR0_dPARAMETER. None without a landscape."""
        from . import datasets
        frames = _core.StoredFrames(os.fsencode(self._folder))
        if not frames.field_names():
            return None
        mesh = Mesh.of(frames.mesh())
        return datasets.on_mesh({name: frames.field(name, 0).reshape(mesh.mask.shape)
                                 for name in frames.field_names()}, mesh)
