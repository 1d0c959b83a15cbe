"""Prints the folder under a prefix in which this Python looks for packages.

Usage: site_folder.py PREFIX
"""
import site
import sys
from pathlib import Path

VERSION = f"python{sys.version_info.major}.{sys.version_info.minor}"
# That of a virtual environment, and of ~/.local.
USUAL_FOLDER = Path("lib", VERSION, "site-packages")


def searched_folder(prefix: Path) -> Path | None:
    """Debian's Python has one layout under /usr, another under /usr/local, and the usual one elsewhere."""
    for folder in map(Path, [*site.getsitepackages(), site.getusersitepackages()]):
        # It is PREFIX/lib/python3*/*-packages, which tells /usr from /usr/local.
        if len(folder.parents) > 2 and folder.parents[2].resolve() == prefix.resolve():
            return folder.relative_to(folder.parents[2])
    return None


def main(prefix: Path) -> None:
    folder = searched_folder(prefix)
    is_environment = (prefix / "pyvenv.cfg").exists() and (prefix / USUAL_FOLDER).is_dir()
    if folder is None and not is_environment:
        print(f"-- For {VERSION} to find epifront, add {prefix.resolve() / USUAL_FOLDER} to PYTHONPATH",
              file=sys.stderr)
    print(folder or USUAL_FOLDER)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
