"""Compiled kernels on disk. Whatever goes wrong with the cache costs a compilation, never the run.

Numba notices a change only in a kernel's own file, so each version of its parts gets a folder. Numba also
runs whatever machine code it finds there, so each file is checked first against a checksum, which is kept as
the name of an empty file beside it.
"""

import contextlib
import functools
import hashlib
import os
import sys
import types
from collections.abc import Iterator
from pathlib import Path

import numba
import numpy as np
from llvmlite import binding

PACKAGE = __name__.partition(".")[0]

_CHECKSUM = ".sha256"
# These change the machine code.
_SETTINGS = ("NUMBA_BOUNDSCHECK", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_OPT")


@functools.cache
def verified_folder(module: str) -> Path | None:
    """Return a writable folder for a module's kernels, cleared of damaged files, or None if there is none."""
    for root in _roots(module):
        with contextlib.suppress(OSError):
            folder = root / _fingerprint(module)
            folder.mkdir(parents=True, exist_ok=True)
            # On Windows, tempfile tries name after name in a folder that it may not write to.
            (folder / f"writable{_CHECKSUM}").write_bytes(b"")
            for file in _files(folder):
                with contextlib.suppress(FileNotFoundError):
                    if not _checksum_file(file).exists():
                        file.unlink()
            return folder
    return None


def record_checksums(folder: Path) -> None:
    """Mark the files that are in the folder now as sound."""
    for file in _files(folder):
        with contextlib.suppress(OSError):
            _checksum_file(file).touch()


def clear(folder: Path) -> None:
    """Delete the folder's compiled code."""
    for file in _files(folder):
        with contextlib.suppress(OSError):
            file.unlink()


def _files(folder: Path) -> list[Path]:
    found = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return [file for file in found if file.suffix != _CHECKSUM]


def _checksum_file(file: Path) -> Path:
    digest = hashlib.sha256(os.fsencode(file.name) + file.read_bytes())
    return file.with_name(digest.hexdigest()[:32] + _CHECKSUM)


def _roots(module: str) -> Iterator[Path]:
    """Yield the user's cache, and then a place beside the source for a user who has no home to write to."""
    variables = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", *(["LOCALAPPDATA"] if os.name == "nt" else []))
    chosen = next(filter(None, map(os.environ.get, variables)), None)
    with contextlib.suppress(RuntimeError):
        # A golden case runs in its own folder.
        yield Path(chosen or Path.home() / ".cache", PACKAGE).absolute()
    yield _source(module).with_name("__pycache__")


def _source(module: str) -> Path:
    return Path(str(sys.modules[module].__file__))


def _fingerprint(name: str) -> str:
    """Return a digest of a module, the compiled modules and constants that it draws on, and the machine."""
    # Machines that share a home folder must not race for one file: numba numbers its files in order.
    machine = [sys.version, numba.__version__, binding.get_host_cpu_name(), *map(os.environ.get, _SETTINGS)]
    digest = hashlib.sha256(ascii([_source(name), *machine]).encode())
    pending, seen = [name], {name, __name__}
    while pending:
        module = pending.pop()
        digest.update(_source(module).read_bytes())
        for value in list(vars(sys.modules[module]).values()):
            is_module = isinstance(value, types.ModuleType)
            home = value.__name__ if is_module else str(getattr(value, "__module__", ""))
            digest.update(_constant(value))
            if (
                home.partition(".")[0] == PACKAGE
                and home not in seen
                and (is_module or _reaches_kernel(value))
            ):
                seen.add(home)
                pending.append(home)
    return digest.hexdigest()[:16]


def _constant(value: object) -> bytes:
    """Return the bytes of a value that numba would freeze into the code, and none for any other."""
    if isinstance(value, tuple):
        return b"".join(map(_constant, value))
    if isinstance(value, np.ndarray | np.generic):
        return b"" if value.dtype.hasobject else value.tobytes()
    return repr(value).encode() if isinstance(value, int | float) else b""


def _reaches_kernel(value: object) -> bool:
    """Tell whether compiled code can use this: a function, a named tuple or an integer enumeration."""
    return issubclass(value, tuple | int) if isinstance(value, type) else callable(value)
