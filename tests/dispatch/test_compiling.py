import os
import subprocess
import sys

from numba.core.caching import NullCache

from hedging.calculations.dispatch.kernels import compiling


def test_numba_is_not_loaded_until_a_market_is_cleared():
    script = "import sys, hedging.dispatch_kind; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_read_only_installation_compiles_without_a_cache(monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    doubled = compiling.kernel(lambda number: 2 * number)
    assert doubled(4) == 8 and isinstance(doubled._cache, NullCache)
