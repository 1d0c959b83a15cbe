"""Arrays as xarray's Datasets. Importing this takes a while, so it is imported when first needed."""
from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from .result import Mesh, Table


def on_mesh(arrays: Mapping[str, Any], mesh: Mesh, times: NDArray[np.float64] | None = None) -> xr.Dataset:
    """A field that has the name of a coordinate, such as `mask`, gets an underscore after it."""
    space = ("y", "x")[-mesh.mask.ndim:]
    coordinates: dict[str, Any] = {} if times is None else {"t": times}
    axes = (*coordinates, *space)
    coordinates |= {axis: getattr(mesh, axis) for axis in space} | {"mask": (space, mesh.mask)}
    variables: dict[str, Any] = {}
    for name, values in arrays.items():
        label = name
        while label in coordinates or label in variables or (label != name and label in arrays):
            label += "_"
        variables[label] = (axes, values)
    return xr.Dataset(variables, coordinates)


def of_series(series: Table) -> xr.Dataset:
    return of_times(series).assign({name: ("t", series.column(name).copy()) for name in series.columns[1:]})


def of_times(series: Table) -> xr.Dataset:
    return xr.Dataset(coords={"t": series.column("t").copy()})


def read_on_demand(read: Callable[[int], NDArray[np.float64]], shape: tuple[int, ...]) -> Any:
    """An array over (frame, y, x), wrapped as xarray wraps those of the files that it opens itself."""
    wrappers: Any = indexing  # They have no types.
    lazy = wrappers.LazilyIndexedArray(_FrameArray(read, shape))
    return wrappers.MemoryCachedArray(wrappers.CopyOnWriteArray(lazy))


class _FrameArray(BackendArray):
    """Reads only the frames that are asked for, and holds one at a time beside the answer."""

    def __init__(self, read: Callable[[int], NDArray[np.float64]], shape: tuple[int, ...]) -> None:
        self._read = read
        self.shape = shape
        self.dtype = np.dtype(np.float64)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._take)

    def __deepcopy__(self, memo: object) -> _FrameArray:
        return self

    def _take(self, key: tuple[Any, ...]) -> NDArray[np.float64]:
        frames, *cells = (np.arange(size)[part] for size, part in zip(self.shape, key))
        values = np.empty(frames.shape + sum((along.shape for along in cells), ()))
        for place, frame in np.ndenumerate(frames):
            image: Any = self._read(int(frame)).reshape(self.shape[1:])
            # The last axis goes first, since a single index removes its axis.
            for axis in reversed(range(len(cells))):
                image = image[(slice(None),) * axis + (key[1 + axis],)]
            values[place] = image
        return values
