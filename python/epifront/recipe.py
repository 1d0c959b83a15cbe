"""How a case was made, so that it can be made again in another process."""
from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from . import _core, yaml_text
from .errors import InputError
from .output import PathArgument, absolute_path

# Errors show this name. The results take "case" from it, and relative paths start from its folder.
_NAME_OF_A_DICT = "case.dict"


class Recipe(NamedTuple):
    source: bytes  #: A catalogue name or an absolute path.
    text: bytes | None = None  #: The case itself, which then only counts as lying at that path.
    changes: tuple[str, ...] = ()  #: Each is KEY=VALUE.

    @staticmethod
    def of(source: PathArgument | Mapping[str, Any]) -> Recipe:
        if isinstance(source, Mapping):
            return Recipe(os.fsencode(Path.cwd() / _NAME_OF_A_DICT), yaml_text.document(source).encode())
        if not isinstance(source, (str, os.PathLike)):
            raise InputError(f"a case is a path, a catalogue name or a dict, not a {type(source).__name__}")
        if isinstance(source, str) and _is_meant_as_catalogue_name(source):
            return Recipe(source.encode())
        return Recipe(os.fsencode(absolute_path(source)))

    def followed_by(self, changes: Iterable[str]) -> Recipe:
        return self._replace(changes=(*self.changes, *changes))

    def load(self, comm: Any) -> _core.Case:
        """Collective over an mpi4py communicator, or with None over all ranks."""
        if comm is not None and not hasattr(comm, "Get_rank"):
            raise InputError(f"comm must be a communicator of mpi4py, not a {type(comm).__name__}")
        return _core.load(self.source, text=self.text, changes=self.changes,
                          comm=None if comm is None else comm.py2f(), alone=False)

    def load_again(self, record: bytes) -> tuple[_core.Case, Recipe]:
        """The case whose full YAML was `record`, for this process alone, and a recipe that gives it.

        The record serves where the files have changed or gone. It is the second choice since its defaults are
        filled in, and would not follow later changes.
        """
        with contextlib.suppress(InputError):
            case = self._load_alone()
            if case.facts()["yaml"] == record:
                return case, self
        recorded = Recipe(self.source, record)
        return recorded._load_alone(), recorded

    def _load_alone(self) -> _core.Case:
        return _core.load(self.source, text=self.text, changes=self.changes, comm=None, alone=True)


def _is_meant_as_catalogue_name(source: str) -> bool:
    """A misspelt one counts, so that the library suggests the right one."""
    if not re.fullmatch(r"[\w -]+", source):
        return False
    return not os.path.exists(source) or source in dict(_core.models())
