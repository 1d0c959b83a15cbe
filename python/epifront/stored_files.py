"""The JSON and CSV files of an output folder. One that is lost or damaged raises RunError."""
from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .errors import InputError, RunError

_NEWEST_FORMAT = 1


def damaged(path: Path, cause: object) -> RunError:
    return RunError(f"{path} is damaged: {cause}")


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise RunError(f"{path} is missing") from None
    except OSError as error:
        raise RunError(f"{path} cannot be read: {error.strerror}") from None


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(read_bytes(path))
    except ValueError as error:
        raise damaged(path, error) from None
    if not isinstance(content, dict):
        raise damaged(path, "it holds no keys")
    if content.get("format", _NEWEST_FORMAT) != _NEWEST_FORMAT:
        raise InputError(f"{path} has format {content['format']}, which needs a later release of epifront")
    return content


def read_rows(path: Path) -> tuple[list[str], list[list[str]]]:
    """The header and the rows."""
    return split_rows(read_bytes(path), path)


def split_rows(content: bytes, path: Path) -> tuple[list[str], list[list[str]]]:
    """A last line without its end is still being written, and is left out."""
    whole_lines = content[:content.rfind(b"\n") + 1].decode(errors="replace")
    try:
        rows = list(csv.reader(io.StringIO(whole_lines, newline="")))
    except csv.Error as error:
        raise damaged(path, error) from None
    if not rows:
        raise damaged(path, "it has no header")
    for number, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            raise damaged(path, f"row {number} has {len(row)} cells, and the header {len(rows[0])}")
    return rows[0], rows[1:]


def numbers_in(cells: Iterable[str], path: Path) -> list[float]:
    """Exactly as they were written, with NaN for an empty cell."""
    try:
        return [float(cell) if cell else math.nan for cell in cells]
    except ValueError as error:
        raise damaged(path, error) from None


def read_tables(folder: Path, names: list[str]) -> dict[str, tuple[list[str], list[list[float]]]]:
    """The columns and the rows of the CSV file of each name."""
    tables = {}
    for name in names:
        path = folder / f"{name}.csv"
        columns, rows = read_rows(path)
        tables[name] = (columns, [numbers_in(row, path) for row in rows])
    return tables
