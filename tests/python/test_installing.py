"""The ways in which the package is installed."""
import ensurepip  # noqa: F401  (Without it there are no virtual environments, and these tests are skipped.)
import os
import shutil
import sys
import tarfile
from pathlib import Path

import pytest

import epifront
from support import BUILD, SOURCE, execute

VERSION = f"python{sys.version_info.major}.{sys.version_info.minor}"
USE = """import epifront
print(epifront.__file__, round(epifront.load("ross-macdonald").analyze()["R0_squared"], 9))"""
PIP = ["-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]

on_debian = pytest.mark.skipif(
    "CI" not in os.environ and not (sys.executable == "/usr/bin/python3" and shutil.which("dpkg-shlibdeps")),
    reason="needs Debian's Python and dpkg-dev")


@pytest.fixture(autouse=True)
def without_the_build_on_the_path(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


def new_environment():
    """It takes pip from the system too, which saves installing that."""
    execute(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    return Path("venv/bin/python").absolute()


def install(prefix, **variables):
    return execute("cmake", "--install", BUILD, "--component", "python", "--prefix", prefix,
                   variables=variables)


def assert_works(python, folder, **variables):
    package = Path(folder, "epifront").absolute()
    assert execute(python, "-c", USE, variables=variables).stdout == f"{package}/__init__.py 5.4\n"
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()


def test_cmake_installs_into_an_environment():
    python = new_environment()
    assert install("venv").stderr == ""
    assert_works(python, f"venv/lib/{VERSION}/site-packages")


@on_debian
def test_cmake_installs_into_a_home_folder():
    home = str(Path.cwd())
    assert install(f"{home}/.local", HOME=home).stderr == ""
    assert_works(sys.executable, f".local/lib/{VERSION}/site-packages", HOME=home)


@on_debian
@pytest.mark.parametrize("prefix, folder", [("/usr/local", f"/usr/local/lib/{VERSION}/dist-packages"),
                                            ("/usr", "/usr/lib/python3/dist-packages")])
def test_cmake_installs_where_debians_python_looks(prefix, folder):
    install(prefix, DESTDIR=str(Path("staged").absolute()))
    assert Path(f"staged{folder}/epifront/__init__.py").exists()


def test_cmake_tells_of_a_prefix_where_python_does_not_look():
    folder = Path(f"elsewhere/lib/{VERSION}/site-packages").absolute()
    assert f"add {folder} to PYTHONPATH" in install("elsewhere").stderr
    assert_works(sys.executable, folder, PYTHONPATH=str(folder))


def test_nothing_is_installed_before_the_extension_is_built():
    outcome = execute("cmake", "-Depifront_extension=not_built.so", f"-DCMAKE_INSTALL_PREFIX={Path.cwd()}",
                      "-P", BUILD / "python/install_package.cmake")
    assert "left out" in outcome.stdout
    assert os.listdir() == []


@on_debian
def test_the_debian_package_holds_it():
    execute("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", ".")
    package, = Path().glob("epifront_*.deb")
    execute("dpkg-deb", "-x", package, "root")
    depends = execute("dpkg-deb", "-f", package, "Depends").stdout
    for name in (f"python3 (>= 3.{sys.version_info.minor}~)", "python3-pandas", "python3-xarray", "libpetsc"):
        assert name in depends
    folder = Path("root/usr/lib/python3/dist-packages").absolute()
    assert_works(sys.executable, folder, PYTHONPATH=str(folder))


@pytest.mark.parametrize("options", [[], ["--no-build-isolation"]])
def test_pip_installs_and_removes_it_without_a_network(options):
    python = new_environment()
    execute(python, *PIP, "install", "--no-index", f"--config-settings=build-dir={BUILD}", *options, SOURCE)
    site = Path(f"venv/lib/{VERSION}/site-packages")
    assert_works(python, site)
    assert (site / f"epifront-{epifront.__version__}.dist-info/RECORD").exists()
    execute(python, *PIP, "uninstall", "--yes", "epifront")
    assert os.listdir(site) == []


def backend(call, status=0, **variables):
    return execute(sys.executable, "-c", f"import epifront_backend as backend; print(backend.{call})",
                   status=status, variables={"PYTHONPATH": str(SOURCE / "python/packaging")} | variables)


def test_a_missing_library_names_the_list_of_packages():
    os.mkdir("empty")
    without_petsc = {"PKG_CONFIG_LIBDIR": "empty", "PKG_CONFIG_PATH": "", "PETSC_DIR": "empty"}
    outcome = backend("build_wheel('.')", status=1, **without_petsc)
    assert "scripts/packages.txt" in outcome.stderr and "libpetsc-real-dev" in outcome.stderr


def test_a_source_archive_has_the_sources_and_no_build():
    with tarfile.open(backend("build_sdist('.')").stdout.strip()) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"PKG-INFO", "pyproject.toml", "CMakeLists.txt", "python/binding/built_case.cpp"} <= names
    assert not {"build", ".git"} & names
