"""The result of a run, whether it lies in memory or in a folder."""
from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import xarray as xr
    from numpy.typing import NDArray

    from . import _core


class Mesh(NamedTuple):
    """The cells of a case."""

    x: NDArray[np.float64]  #: The centres of the columns, in the model's length. Empty in 0-D.
    y: NDArray[np.float64]  #: The centres of the rows. Empty in 0-D and 1-D.
    mask: NDArray[np.bool_]  #: Over (y, x), or x in 1-D: whether the cell is in the domain.

    @staticmethod
    def of(parts: _core.MeshParts) -> Mesh:
        x, y, inside = parts
        shape = [len(centres) for centres in (y, x) if len(centres) > 0]
        return Mesh(x, y, inside.astype(bool).reshape(shape))


class Table(NamedTuple):
    columns: list[str]
    values: NDArray[np.float64]  #: Over (row, column).

    def column(self, name: str) -> NDArray[np.float64]:
        return self.values[:, self.columns.index(name)]


class Source(Protocol):
    """Where a result has its parts."""

    @property
    def folder(self) -> Path | None: ...

    @property
    def has_mesh(self) -> bool: ...

    def summary(self) -> dict[str, Any]: ...

    def status(self) -> str: ...

    def table(self, name: str) -> Table | None:
        """None where the case has no such table."""

    def fields(self) -> xr.Dataset | None:
        """None where the run has no frames."""

    def maps(self) -> xr.Dataset | None: ...


class Result:
    """What a run gave. `Case.run` and `epifront.open` make one. docs/outputs.md explains the keys."""

    def __init__(self, source: Source) -> None:
        self._source = source

    @property
    def folder(self) -> Path | None:
        """The output folder, if the run had one."""
        return self._source.folder

    @property
    def status(self) -> str:
        """completed, stopped or failed, as in the summary, or unfinished if it is going on or was killed."""
        return self._source.status()

    @property
    def summary(self) -> dict[str, Any]:
        """As summary.json. An unfinished run has none, and this then raises RunError."""
        return self._source.summary()

    @functools.cached_property
    def series(self) -> pd.DataFrame:
        """As series.csv: t, then the mean of each field over the domain."""
        return self._data_frame("series")

    @functools.cached_property
    def front(self) -> pd.DataFrame | None:
        """As front.csv: t, then the front's coordinate along each direction. None if the case has none."""
        return self._data_frame("front")

    @functools.cached_property
    def probes(self) -> pd.DataFrame | None:
        """As probes.csv: t, then PROBE.FIELD. None if the case has no probes."""
        return self._data_frame("probes")

    @functools.cached_property
    def regions(self) -> pd.DataFrame | None:
        """As regions.csv: t, then REGION.FIELD, the integral over each. None if the case has no regions."""
        return self._data_frame("regions")

    @functools.cached_property
    def fields(self) -> xr.Dataset:
        """The fields over t, y and x, with NaN where the coordinate `mask` is False.

        From a folder, values are read when they are used.
        """
        from . import datasets
        fields = self._source.fields()
        if fields is not None:
            return fields
        series = self._source.table("series")
        assert series is not None
        return datasets.of_times(series) if self._source.has_mesh else datasets.of_series(series)

    @functools.cached_property
    def maps(self) -> xr.Dataset:
        """The maps over y and x, such as arrival_time and R0. It is empty until the run is complete."""
        import xarray as xr
        maps = self._source.maps()
        return xr.Dataset() if maps is None else maps

    def _data_frame(self, name: str) -> Any:
        import pandas as pd
        table = self._source.table(name)
        return None if table is None else pd.DataFrame(table.values, columns=table.columns, copy=True)

    def __repr__(self) -> str:
        return f"<epifront.Result in {self.folder or 'memory'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._source,)
