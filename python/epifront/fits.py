"""A fit, with its tables."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import stored_files

if TYPE_CHECKING:
    import pandas

#: The columns and the rows of each table, by its name.
Tables = Mapping[str, tuple[Sequence[str], Sequence[Sequence[float]]]]


class Fit(dict[str, Any]):
    """What `epifront fit --json` prints. Its tables are those of the CSV files of the same names."""

    def __init__(self, findings: Mapping[str, Any], tables: Tables, yaml: str) -> None:
        super().__init__(findings)
        self._tables = tables
        #: The case with the fitted values, as fitted.yaml.
        self.yaml = yaml

    @property
    def best(self) -> dict[str, float]:
        """The estimates by name, as `Case.set` takes them."""
        return {name: estimate["value"] for name, estimate in self["estimates"].items()}

    @property
    def residuals(self) -> pandas.DataFrame:
        """Each row of the data, with the model's value for it."""
        return self._frame("residuals")

    @property
    def curves(self) -> pandas.DataFrame:
        """The model's values up to the end of the run, and after sampling their bands."""
        return self._frame("curves")

    @property
    def samples(self) -> pandas.DataFrame | None:
        """The draws from the posterior, if there are any."""
        return self._frame("samples") if "samples" in self._tables else None

    def _frame(self, name: str) -> pandas.DataFrame:
        import pandas
        columns, rows = self._tables[name]
        return pandas.DataFrame(rows, columns=list(columns))


def read_fit(folder: Path) -> Fit:
    """That of an output folder."""
    findings = stored_files.read_json(folder / "fit.json")
    names = ["residuals", "curves"] + (["samples"] if "posterior" in findings else [])
    tables = stored_files.read_tables(folder, names)
    return Fit(findings, tables, (folder / "fitted.yaml").read_text(encoding="utf-8"))
