"""Write a file whole or not at all."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from rmtools.files.errors import InputError, Place

_RETRIES: tuple[float, ...] = (0.05, 0.2, 0.5) if os.name == "nt" else ()
_refusal: ContextVar[str | None] = ContextVar("refusal", default=None)


@contextmanager
def writing_refused(reason: str) -> Iterator[None]:
    """Make `write_file` fail meanwhile, for this reason."""
    token = _refusal.set(reason)
    try:
        yield
    finally:
        _refusal.reset(token)


def write_file(path: Path, content: str | bytes) -> None:
    """Write a file, and any folder that it needs, so that a reader finds the old content or the new."""
    if reason := _refusal.get():
        raise InputError.of(f"cannot write the file: {reason}", place=Place(str(path)))
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe cannot be swapped for another file.
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        is_held = _RETRIES and isinstance(error, PermissionError)
        cure = "; if another program has it open, close it there" if is_held else ""
        blocker = next((folder for folder in path.parents if os.path.isfile(folder)), None)  # noqa: PTH113
        cause = f"{blocker} is a file, not a folder" if blocker else f"{error.strerror}{cure}"
        raise InputError.of(f"cannot write the file: {cause}", place=Place(str(path))) from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".rmtools-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        # Windows refuses while the file is open elsewhere, as it is for a moment under a virus scanner.
        for pause in _RETRIES:
            with suppress(PermissionError):
                draft.replace(path)
                return
            time.sleep(pause)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
