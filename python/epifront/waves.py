"""A travelling wave, with its profile."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import stored_files

if TYPE_CHECKING:
    import pandas


class Wave(dict[str, Any]):
    """What `epifront wave --json` prints. `profile` has what profile.csv holds."""

    def __init__(self, findings: Mapping[str, Any], columns: Sequence[str],
                 rows: Sequence[Sequence[float]]) -> None:
        super().__init__(findings)
        self._columns = list(columns)
        self._rows = rows

    @cached_property
    def profile(self) -> pandas.DataFrame:
        """A column for z, the distance ahead of the front, and one for each species."""
        import pandas
        return pandas.DataFrame(self._rows, columns=self._columns)


def read_wave(folder: Path) -> Wave:
    """That of an output folder."""
    findings = stored_files.read_json(folder / "wave.json")
    path = folder / "profile.csv"
    columns, rows = stored_files.read_rows(path)
    return Wave(findings, columns, [stored_files.numbers_in(row, path) for row in rows])
