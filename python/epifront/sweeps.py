"""The arguments of a sweep, and its table."""
from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Union

from . import stored_files, yaml_text
from .errors import InputError, RunError

#: The values of each name, or the words of --vary.
Variations = Union[Mapping[str, Any], Sequence[str], str]

_COLUMNS_OF_TEXT = 2  # The status and the note, which come last.


class Sweep(dict[str, list[Any]]):
    """The columns of sweep.csv, with NaN for what is unknown. `pandas.DataFrame` takes it.

    With samples, `correlations[RESULT][NAME]` is the partial rank correlation of a result with a varied name.
    """

    def __init__(self, columns: Mapping[str, Sequence[Any]],
                 correlations: Mapping[str, Mapping[str, float | None]] | None = None) -> None:
        super().__init__({name: list(map(_or_nan, column)) for name, column in columns.items()})
        self.correlations: dict[str, dict[str, float]] = {
            result: {name: _or_nan(value) for name, value in by_name.items()}
            for result, by_name in (correlations or {}).items()}


def vary_words(vary: Variations, *, is_sampled: bool) -> list[str]:
    """As --vary takes them."""
    if isinstance(vary, Mapping):
        words = [f"{name}={_values_text(name, vary[name], is_sampled=is_sampled)}" for name in vary]
    else:
        words = [vary] if isinstance(vary, str) else list(vary)
    if not words or not all(isinstance(word, str) for word in words):
        raise InputError("a sweep needs names with their values, as in {'b': [0.1, 0.2]}")
    return words


def whole_number(name: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not 0 <= int(value) < 2**64:
        raise InputError(f"{name} must be a whole number from 0, not {value!r}")
    return int(value)


def read_sweep(folder: Path) -> Sweep:
    """That of an output folder."""
    plan = stored_files.read_json(folder / "sweep.json")
    path = folder / "sweep.csv"
    names, rows = stored_files.read_rows(path)
    if len(rows) != plan["points"]:
        raise RunError(f"{path} has {len(rows)} of the {plan['points']} points; "
                       "finish the sweep with resume=True")
    columns: dict[str, Sequence[Any]] = dict(zip(names, zip(*rows)))
    for name in names[:-_COLUMNS_OF_TEXT]:
        columns[name] = stored_files.numbers_in(columns[name], path)
    return Sweep(columns, _read_correlations(folder / "correlations.csv") if plan["samples"] else None)


def _read_correlations(path: Path) -> dict[str, dict[str, float]]:
    (_, *results), rows = stored_files.read_rows(path)
    by_name = {name: stored_files.numbers_in(cells, path) for name, *cells in rows}
    return {result: {name: values[k] for name, values in by_name.items()} for k, result in enumerate(results)}


def _values_text(name: str, values: Any, *, is_sampled: bool) -> str:
    values = yaml_text.plain(values)
    if not yaml_text.is_list(values):
        return yaml_text.constant(values)
    if not values:
        raise InputError(f"'{name}' has no values to sweep over")
    separator = ":" if is_sampled and len(values) == 2 else ","
    return separator.join(map(yaml_text.constant, values))


def _or_nan(value: Any) -> Any:
    return math.nan if value is None else value
