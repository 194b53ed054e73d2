"""A study's finished runs, appended to a file as lines of JSON so that a killed study can resume.

The first line names the format and holds a digest of all that decides the runs' results.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from rmtools.files.errors import InputError, Place, Problem
from rmtools.stochastic.estimates import Measure
from rmtools.study.model import Study
from rmtools.study.plan import Outcome, Plan, base_model, plain_measure
from rmtools.version import __version__

CHECKPOINT_VERSION = 1
_FORMAT = "rmtools study checkpoint"
_LONGEST_HEADER = 1000
_DECIDING = {
    *("set", "options", "rules", "runs", "precision", "seed"),
    *("factors", "design", "replications", "common_random_numbers"),
}
_CURE = "delete it or name another file"


class Checkpoint:
    """An open checkpoint. `doubts` are warnings for the caller to pass on."""

    def __init__(self, stream: BinaryIO, name: str, digest: str) -> None:
        self._stream, self._name = stream, name
        self._header = {
            "format": _FORMAT,
            "format_version": CHECKPOINT_VERSION,
            "release": __version__,
            "study": digest,
        }
        self.doubts: list[Problem] = []

    def read(self) -> list[Outcome]:
        """Return the runs already made. A last line that a kill cut short is dropped."""
        self._stream.seek(0)
        header, own = self._stream.readline(_LONGEST_HEADER), _line(self._header)
        if header != own and own.startswith(header):
            self._stream.truncate(0)
            self._write(header := own)
        self._check_header(header)
        outcomes, size = [], len(header)
        for number, line in enumerate(self._stream, 2):
            if not line.endswith(b"\n"):
                self._stream.truncate(size)
                break
            size += len(line)
            try:
                outcomes.append(_outcome(line))
            except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
                raise self._refusal("the checkpoint is damaged here", number) from None
        return outcomes

    def add(self, outcomes: Iterable[Outcome]) -> None:
        """Append finished runs, and wait until they are on the disk."""
        self._write(b"".join(_line(vars(outcome)) for outcome in outcomes))

    def _write(self, lines: bytes) -> None:
        with _reporting(self._name):
            self._stream.write(lines)
            self._stream.flush()
            os.fsync(self._stream.fileno())

    def _check_header(self, line: bytes) -> None:
        try:
            header = json.loads(line) if line.endswith(b"\n") else None
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise self._refusal("this is not a study's checkpoint")
        if (version := header.get("format_version")) != CHECKPOINT_VERSION:
            known = f"this release reads {CHECKPOINT_VERSION}"
            raise self._refusal(f"the checkpoint has format version {version}, and {known}")
        if header.get("study") != self._header["study"]:
            raise self._refusal("the checkpoint is from another study, or the study has changed since")
        if (release := header.get("release")) != __version__:
            message = f"begun by release {release}; its runs are kept, though this release might correct them"
            self.doubts.append(Problem(message, place=Place(self._name), warning=True))

    def _refusal(self, cause: str, line: int | None = None) -> InputError:
        return InputError.of(f"{cause}; {_CURE}", place=Place(self._name, line))


def _line(record: object) -> bytes:
    return (
        json.dumps(record, default=lambda measure: [measure.value, measure.low, measure.high]).encode()
        + b"\n"
    )


def _outcome(line: bytes) -> Outcome:
    record = json.loads(line)
    return Outcome(
        int(record["case"]),
        int(record["replication"]),
        {name: plain_measure(Measure(*parts)) for name, parts in record["measures"].items()},
        None if record["seed"] is None else int(record["seed"]),
        tuple(map(str, record["warnings"])),
        None if record["error"] is None else str(record["error"]),
    )


def _digest(study: Study, plan: Plan) -> str:
    """Return a digest of all that decides the runs' results.

    Titles, fits and targets are left out, so that a finished study can be asked new questions. So are keys at
    their defaults, or a release that added a key would refuse every older checkpoint.
    """
    keys = study.model_dump(mode="json", include=_DECIDING, exclude_defaults=True)
    base = base_model(study.base).plain()
    # These keep only how a deck was punched, which earlier releases did not record.
    if listing := {k: v for k, v in base.pop("listing", {}).items() if k not in ("cards", "title_indent")}:
        base["listing"] = listing
    deciding = [plan.program, sorted(base.items()), sorted(keys.items())]
    return hashlib.sha256(json.dumps(deciding, default=str).encode()).hexdigest()


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError.of(f"cannot write the checkpoint: {error.strerror}", place=Place(name)) from None


@contextmanager
def open_checkpoint(path: Path, study: Study, plan: Plan) -> Iterator[Checkpoint]:
    """Open or begin a study's checkpoint, and keep other studies from it."""
    if path.exists() and not path.is_file():
        raise InputError.of("a checkpoint must be an ordinary file", place=Place(str(path)))
    held = ExitStack()
    try:
        with _reporting(str(path)):
            path.parent.mkdir(parents=True, exist_ok=True)
            stream = held.enter_context(path.open("a+b"))
            if not _lock(path, stream, held):
                raise InputError.of("another study is using this checkpoint", place=Place(str(path)))
        yield Checkpoint(stream, str(path), _digest(study, plan))
    finally:
        with _reporting(str(path)):
            held.close()


def _lock(path: Path, stream: BinaryIO, held: ExitStack) -> bool:
    """Lock the checkpoint if it is free. The system lifts the lock however this process ends."""
    import filelock

    if os.name != "nt":
        return filelock.lock_descriptor(stream.fileno(), blocking=False)
    # On Windows a lock would keep readers out too, so it is held on a file beside the checkpoint.
    try:
        held.enter_context(filelock.FileLock(f"{path.resolve()}.lock", timeout=0))
    except filelock.Timeout:
        return False
    return True
