# CMake writes _version.py from the project's version.
__version__: str
