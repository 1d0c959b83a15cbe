"""Python's values as the YAML that the library reads."""
from __future__ import annotations

import datetime
import decimal
import glob
import math
import numbers
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .errors import InputError

# The keys of a case whose value may name a file.
_FILE_KEYS = {"model", "extends", "raster", "series", "vector"}
_PLAIN_KEY = re.compile(r"(?!(?i:null)$)[A-Za-z_]\w*", re.ASCII)


def document(case: Mapping[str, Any]) -> str:
    """A whole case, with a line for each key, so that an error can quote the one that is wrong."""
    return "".join(_lines(case, indent=""))


def change(key: object, value: object) -> str:
    """KEY=VALUE, as for --set."""
    if not isinstance(key, str) or "=" in key:
        raise InputError(f"{key!r} is not a key; give a parameter's name, or a path such as 'time.end'")
    return _checked(key) + "=" + _inline(_with_absolute_files(key.rpartition(".")[2], value))


def constant(value: object) -> str:
    """A number at full precision, or the text of an expression as it is."""
    value = plain(value)
    if isinstance(value, str):
        return _checked(value)
    if isinstance(value, bool) or not isinstance(value, (numbers.Real, decimal.Decimal)):
        raise InputError(f"expected a number or the text of an expression, not {value!r}")
    if isinstance(value, numbers.Integral):
        return str(int(value))
    number = float(value)
    if math.isnan(number):
        raise InputError("expected a number, not NaN")
    return repr(number).replace("inf", ".inf")


def plain(value: Any) -> Any:
    """The scalars and arrays of NumPy, pandas and xarray, as Python's own numbers, dates and lists."""
    if not hasattr(value, "__array__"):
        return value
    array = value.__array__()
    if array.dtype.kind == "m":
        raise InputError("give a duration as a number, in the model's unit of time")
    if array.dtype.kind == "M":
        array = array.astype("datetime64[s]")
        if (array != array).any():
            raise InputError("expected a date, not NaT")
    return array.astype(float).tolist() if array.dtype.kind == "f" else array.tolist()


def is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, (str, bytes, bytearray))


def _lines(mapping: Mapping[Any, Any], indent: str) -> list[str]:
    lines = []
    for key, value in mapping.items():
        if isinstance(value, Mapping) and value:
            lines += [f"{indent}{_key(key)}:\n", *_lines(value, indent + "  ")]
        else:
            lines.append(f"{indent}{_key(key)}: {_inline(value)}\n")
    return lines


def _inline(value: Any) -> str:
    value = plain(value)
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, os.PathLike):
        return _quoted(str(Path(os.fsdecode(value)).absolute()))
    if isinstance(value, datetime.date):
        return _quoted(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_key(key)}: {_inline(item)}" for key, item in value.items()) + "}"
    if is_list(value):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return constant(value)
    raise InputError(f"a case cannot hold a {type(value).__name__}; give a number, the text of an "
                     "expression, a path, a date, a list or a dict")


def _key(key: object) -> str:
    text = constant(key)
    return text if _PLAIN_KEY.fullmatch(text) else _quoted(text)


def _quoted(text: str) -> str:
    """In quotes, text such as 'null', 'a: b' or 'max(a, b)' stays text."""
    def escaped(character: str) -> str:
        if character in '"\\':
            return "\\" + character
        return character if character.isprintable() else f"\\U{ord(character):08x}"
    return '"' + "".join(map(escaped, _checked(text))) + '"'


def _checked(text: str) -> str:
    if re.search("[\0\ud800-\udfff]", text):
        raise InputError(f"{text!r} cannot be written in a case, which is UTF-8 text")
    return text


def _with_absolute_files(key: object, value: Any) -> Any:
    """The library reads a change again with every later one, perhaps from another working folder.

    The names of models and of data have neither a dot nor a slash.
    """
    if isinstance(value, Mapping):  # A raster may be a file for each time.
        return {name: _with_absolute_files(key if key == "raster" else name, item)
                for name, item in value.items()}
    if key in _FILE_KEYS and isinstance(value, str) and re.search("[./]", value):
        if os.path.isfile(value) or (key == "raster" and glob.glob(value)):
            return Path(value)
    return value
