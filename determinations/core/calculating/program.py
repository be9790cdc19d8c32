"""The versions of Gazettal, and of the libraries that its figures pass through."""

from functools import cache
from importlib.metadata import version
from platform import python_version

VERSION = version("gazettal")
LIBRARIES = ("highspy", "holidays", "numpy", "pandas", "pyarrow", "python-calamine", "scipy")


@cache
def library_versions() -> dict[str, str]:
    return {"python": python_version()} | {name: version(name) for name in LIBRARIES}
