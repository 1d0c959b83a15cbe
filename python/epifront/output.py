"""The arguments that choose the folder of a study."""
from __future__ import annotations

import os
from pathlib import Path
from typing import NamedTuple, Union

from .errors import InputError

PathArgument = Union[str, "os.PathLike[str]"]


class Output(NamedTuple):
    """In the form that the extension takes."""

    folder: bytes
    earlier: str  #: What to do with the results that it may hold: "refuse", "overwrite" or "resume".


def absolute_path(path: PathArgument) -> Path:
    """One that means the same after os.chdir."""
    text = os.fsdecode(path)
    if not text or "\0" in text:
        raise InputError(f"{text!r} is not a path")
    return Path(os.path.expanduser(text)).absolute()


def output_of(folder: PathArgument | None, *, overwrite: bool, resume: bool = False) -> Output | None:
    if overwrite and resume:
        raise InputError("give either overwrite=True or resume=True")
    if folder is None:
        if resume:
            raise InputError("resume=True needs the folder to go on from; give it with output=")
        return None
    earlier = "overwrite" if overwrite else "resume" if resume else "refuse"
    return Output(os.fsencode(absolute_path(folder)), earlier)
