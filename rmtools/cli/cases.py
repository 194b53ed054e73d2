"""Run and record golden cases. A case may come from anyone, so it runs only rmtools, and writes nothing."""

import contextlib
import shutil
import tempfile
from collections.abc import Collection, Sequence
from pathlib import Path, PurePath
from typing import TypeVar

import click

from rmtools import examples
from rmtools.cli.capture import capture
from rmtools.cli.program import rmtools
from rmtools.files.atomic import write_file, writing_refused
from rmtools.files.errors import InputError, Place
from rmtools.files.text import read_bytes, recording_reads
from rmtools.files.yaml_text import write_yaml
from rmtools.golden.case import CASE_FILE, DIGITS, EXPECTED_JSON, EXPECTED_TEXT, Folder
from rmtools.golden.compare import Findings, compare_json, compare_text
from rmtools.golden.documents import as_text

File = TypeVar("File", bound=PurePath)

# A checkpoint is appended to, and the others reach outside the case.
_REFUSED_OPTIONS = ("--output", "-o", "--scheduler", "--checkpoint", "--interactive")


def check_case(path: Path, *, update: bool) -> tuple[str, Findings]:
    """Run a case, and return a verdict and what was found."""
    folder = Folder.read(path)
    case, target = folder.case, folder.expected_file
    code, output, errors = _run(case.arguments, path)
    if code != case.exit_code:
        return "FAILED", Findings([f"exit code {code}, expected {case.exit_code}", *errors.splitlines()])
    may_write = update and folder.may_be_rewritten
    if target.exists() or not may_write:
        if target.name == EXPECTED_JSON:
            findings = compare_json(folder.expected(), as_text(output), case)
        else:
            findings = compare_text(folder.expected(), output.decode(errors="replace"), case)
        if not (any(findings) and may_write):
            return "FAILED" if findings.differences else "ok", findings
    write_file(target, as_text(output))
    return "updated", Findings()


def _run(arguments: Sequence[str], folder: Path) -> tuple[int, bytes, str]:
    place = Place(str(folder / CASE_FILE))
    runnable = [name for name in rmtools.list_commands(click.Context(rmtools)) if name != "golden"]
    if arguments[0] not in runnable:
        message = (
            f"found {arguments[0]!r}; a case runs rmtools only, so expected one of {', '.join(runnable)}"
        )
        raise InputError.of(message, ("arguments", 0), place)
    for index, argument in enumerate(arguments):
        if (option := argument.partition("=")[0]) in _REFUSED_OPTIONS:
            raise InputError.of(
                f"a golden case only prints, so it cannot use {option}", ("arguments", index), place
            )
    with contextlib.chdir(folder), writing_refused("a golden case only prints"):
        return capture(arguments)


def record_case(path: Path, arguments: Sequence[str]) -> list[str]:
    """Record a command with copies of the files that it reads, and return warnings about the case."""
    if path.exists():
        raise InputError.of("this case is there already; --update rewrites it", place=Place(str(path)))
    arguments = arguments[arguments[0] == "rmtools" and len(arguments) > 1 :]
    with recording_reads() as read:
        code, output, errors = _run(arguments, Path())
    if code > 1:
        raise InputError.of(f"the command fails, so nothing is recorded: {_cause(errors)}")
    warnings = (
        [f"the command exits with code {code}, and the case expects that: {_cause(errors)}"] if code else []
    )
    files = {word: Path(word).resolve() for word in arguments if not word.startswith(examples.PREFIX)}
    copies = place_copies([file for file in read if file in files.values() or not _is_example(file)])
    local = [copies[files[word]].as_posix() if files.get(word) in copies else word for word in arguments]
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "case").resolve()
        for file, copy in copies.items():
            write_file(draft / copy, read_bytes(file))
        case = {
            "origin": "regression",
            "arguments": local,
            "exit_code": code,
            "tolerance": {"digits": DIGITS},
        }
        write_file(draft / CASE_FILE, write_yaml({"format_version": 1, **case}))
        if copies:
            # An output may name its input, whose path has changed.
            with recording_reads() as read:
                again, output, errors = _run(local, draft)
            if again != code:
                raise InputError.of(f"the command fails on the copies of its inputs: {_cause(errors)}")
            outside = sorted(file for file in read if not (file.is_relative_to(draft) or _is_example(file)))
            warnings += [f"{file} is named by its full path, so the case needs it there" for file in outside]
        text = as_text(output)
        write_file(draft / (EXPECTED_JSON if _is_one_object(text) else EXPECTED_TEXT), text)
        try:
            # The default way to copy needs a call of Windows that Wine lacks.
            shutil.copytree(draft, path, copy_function=shutil.copyfile)
        except OSError as error:
            shutil.rmtree(path, ignore_errors=True)
            raise InputError.of(f"cannot write the case: {error}", place=Place(str(path))) from None
    return warnings


def place_copies(files: Collection[File]) -> dict[File, PurePath]:
    """Return where each input goes in a case. Those of one drive keep their places relative to each other."""
    drives = sorted({file.drive for file in files})
    copies: dict[File, PurePath] = {}
    for number, drive in enumerate(drives, 1):
        group = [file for file in files if file.drive == drive]
        base = next(up for up in group[0].parents if all(file.is_relative_to(up) for file in group))
        folder = f"drive{number}" if len(drives) > 1 else ""
        copies |= {file: folder / file.relative_to(base) for file in group}
    if any(copy.as_posix().lower() in (CASE_FILE, EXPECTED_TEXT, EXPECTED_JSON) for copy in copies.values()):
        return {file: "inputs" / copy for file, copy in copies.items()}
    return copies


def _is_example(file: Path) -> bool:
    return file.is_relative_to(examples.FOLDER.resolve())


def _cause(errors: str) -> str:
    """Return the line of a command's stderr that says why it fails."""
    lines = errors.strip().splitlines() or ["it gives no reason"]
    return next((line for line in lines if line.lower().startswith(("error", "not met"))), lines[0])


def _is_one_object(output: str) -> bool:
    return output.startswith("{\n") and output.count("\n}\n") == 1
