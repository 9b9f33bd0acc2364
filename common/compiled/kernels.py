"""Compiling kernels with numba, cached on disk without ever running stale code.

numba checks only the file that defines a cached function. Here the cache's stamp also covers the files of the
kernels that it imports, and the numbers that it imports. Where no folder is writable, kernels compile each run.
A cache file that is damaged counts as missing.

Compiled code cannot allocate arrays: its caller passes them in. It then counts no references, which is faster.
"""

import functools
import hashlib
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

from .notices import announce_compiling

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_kernel_modules: set[str] = set()


@functools.cache
def _stamp(module_name: str) -> str:
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(module.__file__ or "").read_bytes() + Path(__file__).read_bytes())
    imported = set()
    for name, item in sorted(vars(module).items()):
        if isinstance(item, int | float):
            digest.update(f"{name}={item!r}".encode())
        elif isinstance(item, type(sys)):
            imported.add(item.__name__)
        elif callable(item):
            imported.add(getattr(item, "__module__", ""))
    for name in sorted((imported & _kernel_modules) - {module_name}):
        digest.update(_stamp(name).encode())
    return digest.hexdigest()


class _Files(IndexDataCacheFile):
    """Machine code is stored with a checksum and with its key, since damaged or misfiled code would still run."""

    def save(self, key: Any, data: Any) -> None:
        content = self._dump((key, data))
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # Unpickling damaged bytes may raise anything.
            checksum, content = super().load(key)
            if zlib.crc32(content) == checksum:
                own_key, data = pickle.loads(content)
                return data if own_key == key else None
        return None

    def _load_index(self) -> dict[Any, str]:
        try:
            return dict(super()._load_index())
        except Exception:
            return {}


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, _stamp(function.__module__))

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = super().load_overload(signature, context)
        if compiled is None:
            announce_compiling()
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # Such as a full disk. The kernel is compiled, and the run can go on.
            super().save_overload(signature, compiled)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It releases the interpreter's lock and is cached on disk."""
    _kernel_modules.add(function.__module__)
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _Cache(function)
    except (RuntimeError, OSError):
        announce_compiling()
    return compiled


def routine(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call."""
    _kernel_modules.add(function.__module__)
    return numba.njit(**_OPTIONS, no_cpython_wrapper=True)(function)


def inline(function: Callable[..., Any]) -> Any:
    """A small `routine` that is always inlined."""
    _kernel_modules.add(function.__module__)
    return numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)(function)
