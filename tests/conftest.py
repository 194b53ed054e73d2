"""The settings of every test, and the check that a whole run has called every kernel."""

import ast
import contextlib
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from rmtools.cli.threads import use_one_thread

use_one_thread()
# A fault in rmtools must fail a test with its traceback, not pass as an error message.
os.environ["RMTOOLS_TRACEBACK"] = "1"
# Every test runs the kernels with bounds checks, so that none needs a second compilation for them.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

if os.name == "nt":
    # A test's own files are UTF-8 with the line ends that it gives. rmtools itself reads and writes bytes.
    def write_text(path, text, encoding="utf-8", errors="strict", newline=None):
        return path.write_bytes(text.replace("\n", newline or "\n").encode(encoding, errors))

    def read_text(path, encoding="utf-8", errors=None, *, usual=Path.read_text):
        return usual(path, encoding, errors)

    def symlink_to(path, target, *, usual=Path.symlink_to):
        with contextlib.suppress(OSError):
            usual(path, target)
        # Pytest itself links to its current folder, and can do without.
        if not (path.is_symlink() or path.name.endswith("current")):
            pytest.skip("this user may not make symbolic links")

    Path.write_text, Path.read_text, Path.symlink_to = write_text, read_text, symlink_to
    # Wine lacks this call, and shutil does without it.
    vars(sys.modules["_winapi"]).pop("CopyFile2", None)

called_kernels = set()


def declared_kernels(root):
    """The dotted name of each function in the source that is marked as a kernel."""
    for path in (root / "rmtools").rglob("*.py"):
        if b"@kernel" in (source := path.read_bytes()):
            for node in ast.parse(source).body:
                if "kernel" in map(ast.unparse, getattr(node, "decorator_list", ())):
                    yield ".".join([*path.relative_to(root).with_suffix("").parts, node.name])


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    called_kernels.update(getattr(node, "workeroutput", {}).get("kernels", ()))


def pytest_sessionfinish(session):
    config = session.config
    kernels = getattr(sys.modules.get("rmtools.jit.compiler"), "KERNELS", ())
    called_kernels.update(f"{each.__module__}.{each.__name__}" for each in kernels if each.signatures)
    narrowing = ("keyword", "markexpr", "deselect", "ignore", "ignore_glob", "lf", "collectonly")
    is_whole = config.args_source is config.ArgsSource.TESTPATHS and not any(
        getattr(config.option, name, None) for name in narrowing
    )
    if hasattr(config, "workeroutput"):
        config.workeroutput["kernels"] = sorted(called_kernels)
        return
    missed = set(declared_kernels(config.rootpath)) - called_kernels if is_whole else set()
    if missed and not session.exitstatus:
        config.get_terminal_writer().line(
            f"\nNo test calls the kernels {', '.join(sorted(missed))}", red=True
        )
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
