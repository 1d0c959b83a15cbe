"""Checks which folder includes which, against the table in docs/architecture.md.

Usage: layers.py [ROOT]. It prints each offence, and exits with 1 if there is any.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

TABLE_ROW = re.compile(r"^\| `(\w+)/` \|[^|]*\|([^|]*)\|$", re.MULTILINE)
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')
PRINTING = re.compile(r"\b(stdout|stderr|std::(cout|cerr|clog)|f?printf|f?puts|fmt::print|PetscPrintf)\b")

PUBLIC = "epifront/"
PUBLIC_FOLDER = "studies/include/epifront/"
# What is installed beside the public headers.
INSTALLED = (PUBLIC, "text/errors.hpp", "text/json.hpp")
# Folders of C++ that may use anything.
UNLAYERED = ("tests", "benchmarks", "docs")
FACES = ("cli", "python")

# The folders that may include a library's headers, by how their names start.
LIBRARY_USERS = {
    "mpi.h": ("parallel", "meshes", "solver", "postprocess", "studies", "python"),
    "petsc": ("parallel", "meshes", "solver"),
    "slepc": ("solver",),
    "xbyak/": ("models",),
    "yaml-cpp/": ("text",),
    "vtk": ("postprocess",),
    "gdal": ("meshes", "postprocess"),
    "hdf5": ("solver",),
    "CLI/": ("cli",),
    "pybind11/": ("python",),
}


def read_layers(root: Path) -> dict[str, tuple[str, ...]]:
    """For each folder, how the paths that it may include start."""
    manual = (root / "docs" / "architecture.md").read_text(encoding="utf-8")
    return {
        folder: (f"{folder}/", *re.findall(r"`([^`]+)`", allowed))
        for folder, allowed in TABLE_ROW.findall(manual)
    }


def include_fault(file: str, included: str, layers: dict[str, tuple[str, ...]]) -> str | None:
    folder = file.split("/")[0]
    if ".." in included.split("/"):
        return "write an included path from the top of the project"
    if included.split("/")[0] in (*layers, *UNLAYERED) or included.startswith(PUBLIC):
        if file.startswith(PUBLIC_FOLDER) and not included.startswith(INSTALLED):
            return f"a public header may not include {included}, which is not installed"
        return None if included.startswith(layers[folder]) else f"{folder}/ may not include {included}"
    for start, users in LIBRARY_USERS.items():
        if included.startswith(start) and folder not in users:
            return f"{folder}/ may not use <{included}>"
    return None


def line_fault(file: str, line: str, layers: dict[str, tuple[str, ...]]) -> str | None:
    if include := INCLUDE.match(line):
        return include_fault(file, include[1], layers)
    if file.split("/")[0] not in FACES and PRINTING.search(line.split("//")[0]):
        return "the library prints nothing; tell the Listener"
    return None


def source_folders(root: Path) -> list[Path]:
    folders = sorted(path.parent for path in root.glob("*/CMakeLists.txt"))
    return [folder for folder in folders if folder.name not in UNLAYERED]


def offences(root: Path) -> Iterator[str]:
    layers = read_layers(root)
    if not source_folders(root):
        yield f"{root} has no folders of source"
    for folder in source_folders(root):
        if folder.name not in layers:
            yield f"{folder.name}/ has no row in docs/architecture.md"
            continue
        for path in sorted(folder.rglob("*.[ch]pp*")):
            file = path.relative_to(root).as_posix()
            for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
                if fault := line_fault(file, line, layers):
                    yield f"{file}:{number}: {fault}"


def main() -> int:
    found = list(offences(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]))
    for offence in found:
        print(offence, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
