"""How kernels are compiled: with exact arithmetic, and cached where Python caches its own code."""

import os
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic

HERE = Path(__file__).parent
# No kernel allocates, so none needs Numba's reference counting, which is slow.
_compiler = partial(cast(Any, numba.njit), _nrt=False, error_model="numpy", no_cfunc_wrapper=True)


def inner(function: Callable[..., Any]) -> Any:
    """A function that only other kernels call."""
    return _compiler(no_cpython_wrapper=True, forceinline=True)(function)


def spliced(function: Callable[..., Any]) -> Any:
    """A function whose body is put in place of each call before anything is optimised."""
    return _compiler(inline="always")(function)


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls. It lets other threads run, such as a worker's heartbeat."""
    # Numba looks only at this function's own file to tell whether its cache is stale.
    sources = [*sorted(HERE.glob("*.py")), HERE.parent / "grid.py"]
    function.__qualname__ += f"_{zlib.crc32(b''.join(map(Path.read_bytes, sources))):08x}"
    if os.access(HERE, os.W_OK) or os.environ.get("NUMBA_CACHE_DIR"):
        try:
            return _compiler(nogil=True, cache=True)(function)
        except RuntimeError:
            pass  # Nowhere can be written to after all.
    return _compiler(nogil=True)(function)


def scratch(size: int) -> Any:
    """A function that points to `size` floats on the stack.

    The compiler can tell that no array overlaps them, and so need not check before each loop.
    """

    def typed(_: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return cgutils.alloca_once(builder, context.get_data_type(numba.float64), size=size)

        return numba.types.CPointer(numba.float64)(), build

    return intrinsic(typed)
