"""The build backend (PEP 517) that lets pip drive CMake. It needs only Python's standard library.

pip passes these with --config-settings KEY=VALUE:
    build-dir   A build folder to use and keep. One that is configured already is built as it stands.
    cmake-args  Further options with which to configure a new one.
"""
from __future__ import annotations

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

Settings = dict[str, str] | None

SOURCE = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((SOURCE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
VERSION = re.findall(r"project\(epifront VERSION ([\d.]+)", (SOURCE / "CMakeLists.txt").read_text())[0]
STEM = f"epifront-{VERSION}"
DIST_INFO = f"{STEM}.dist-info"

MOST_JOBS = 16
WHAT_IS_NEEDED = """epifront is built against the system's libraries. scripts/packages.txt names them, and on
Debian 12 this installs them:

    sudo apt-get install {packages}
"""


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: str | None = None) -> str:
    settings = config_settings or {}
    if unknown := settings.keys() - {"build-dir", "cmake-args"}:
        sys.exit(f"error: unknown setting {', '.join(sorted(unknown))}; there are build-dir and cmake-args")
    name = f"{STEM}-{_tag()}.whl"
    with tempfile.TemporaryDirectory() as scratch:
        build = SOURCE / settings.get("build-dir", Path(scratch, "build"))
        _build(build, shlex.split(settings.get("cmake-args", "")))
        tree = _install(build, Path(scratch, "prefix"))
        prepare_metadata_for_build_wheel(str(tree))
        _pack(tree, Path(wheel_directory, name))
    return name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """With this, pip finds a missing dependency before the long build."""
    folder = Path(metadata_directory, DIST_INFO)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "METADATA").write_text(_metadata(), encoding="utf-8")
    (folder / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: {__name__}\nRoot-Is-Purelib: false\nTag: {_tag()}\n")
    return DIST_INFO


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    def unless_made(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
        is_made = re.search(r"^[^/]+/(\.git|build[^/]*|dist)$|/(__pycache__|\.\w+_cache|[^/]+\.out)$",
                            member.name)
        return None if is_made or (SOURCE / member.name.partition("/")[2] / "pyvenv.cfg").exists() else member

    name = f"{STEM}.tar.gz"
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "PKG-INFO").write_text(_metadata(), encoding="utf-8")
        with tarfile.open(Path(scratch, name), "w:gz", format=tarfile.PAX_FORMAT) as archive:
            archive.add(SOURCE, STEM, filter=unless_made)
            archive.add(Path(scratch, "PKG-INFO"), f"{STEM}/PKG-INFO")
        shutil.move(Path(scratch, name), Path(sdist_directory, name))
    return name


def _build(build: Path, options: list[str]) -> None:
    if not (build / "cmake_install.cmake").exists():  # It is written once configuring has succeeded.
        is_new = not (build / "CMakeCache.txt").exists()
        generator = ["-G", "Ninja"] if is_new and shutil.which("ninja") else []
        _cmake("-S", SOURCE, "-B", build, *generator, "-DEPIFRONT_PYTHON=ON",
               f"-DPython3_EXECUTABLE={sys.executable}", *options, advice=_what_is_needed())
    jobs = os.environ.get("EPIFRONT_JOBS") or str(min(len(os.sched_getaffinity(0)), MOST_JOBS))
    _cmake("--build", build, "-j", jobs, "--target", "epifront_python",
           advice=f"The Python package could not be built in {build}. {_what_is_needed()}")


def _install(build: Path, prefix: Path) -> Path:
    """Returns the folder that holds the package."""
    _cmake("--install", build, "--component", "python", "--strip", "--prefix", prefix)
    for extension in prefix.glob(f"**/epifront/_core{sysconfig.get_config_var('EXT_SUFFIX')}"):
        return extension.parents[1]
    sys.exit(f"error: {build} is configured for another Python than {sys.executable}; give another build-dir")


def _cmake(*arguments: str | Path, advice: str = "") -> None:
    if not shutil.which("cmake"):
        sys.exit(f"error: cmake is not installed. {_what_is_needed()}")
    environment = {name: value for name, value in os.environ.items() if name != "DESTDIR"}
    if subprocess.run(["cmake", *arguments], env=environment).returncode != 0:
        sys.exit(f"error: CMake failed, as it says above. {advice}")


def _what_is_needed() -> str:
    text = (SOURCE / "scripts/packages.txt").read_text(encoding="utf-8")
    sections = "".join(re.findall(r"^\[(?:run|python)\]$([^\[]*)", text, re.MULTILINE))
    return WHAT_IS_NEEDED.format(packages=" ".join(re.findall(r"^[a-z]\S*", sections, re.MULTILINE)))


def _tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def _metadata() -> str:
    lines = ["Metadata-Version: 2.1", f"Name: {PROJECT['name']}", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"Requires-Python: {PROJECT['requires-python']}",
             "Description-Content-Type: text/markdown"]
    lines += [f"Requires-Dist: {requirement}" for requirement in PROJECT["dependencies"]]
    for extra, requirements in PROJECT["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {requirement}; extra == "{extra}"' for requirement in requirements]
    return "\n".join([*lines, "", (SOURCE / PROJECT["readme"]).read_text(encoding="utf-8")])


def _pack(tree: Path, wheel: Path) -> None:
    record = ""
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(filter(Path.is_file, tree.rglob("*"))):
            name, content = path.relative_to(tree).as_posix(), path.read_bytes()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            archive.write(path, name)
            record += f"{name},sha256={digest},{len(content)}\n"
        archive.writestr(f"{DIST_INFO}/RECORD", f"{record}{DIST_INFO}/RECORD,,\n")
