"""What only a real process shows: signals, pipes, terminals and the compiler's cache."""

import os
import pty
import signal
import subprocess
import sys

import pytest

from tests.support import ROOT, cli

RMTOOLS = [sys.executable, "-m", "rmtools"]
DECK = "example:sim3/system_a.deck"


def read_until(terminal, text):
    seen = b""
    while text not in seen:
        seen += os.read(terminal, 4096)
    return seen


def test_ctrl_c_stops_a_compiled_run_that_shows_its_progress():
    terminal, side = pty.openpty()
    command = [*RMTOOLS, "sim3", DECK, "--runs", "900000000", "--format", "json", "--jobs", "1"]
    process = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=side,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(side)
    try:
        read_until(terminal, b"900000000")
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in read_until(terminal, b"interrupted")
        assert process.communicate(timeout=20) == (b"", None)
        assert process.returncode == 130
    finally:
        process.kill()
        os.close(terminal)


@pytest.mark.parametrize("arguments", [["example", "sim3/system_a.deck"], ["--help"]])
def test_a_closed_pipe_is_quiet(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*RMTOOLS, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")  # noqa: PTH110
def test_a_full_stdout_is_an_error():
    done = subprocess.run(
        " ".join([*RMTOOLS, "example", ">/dev/full"]), shell=True, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (2, "error: <stdout>: cannot write: No space left on device\n")


@pytest.mark.parametrize(("no_color", "is_coloured"), [("", True), ("1", False)])
def test_no_color(no_color, is_coloured):
    terminal, side = pty.openpty()
    subprocess.run([*RMTOOLS, "example", "absent"], stderr=side, env={**os.environ, "NO_COLOR": no_color})
    os.close(side)
    assert (b"\x1b[" in read_until(terminal, b"\n")) == is_coloured
    os.close(terminal)


def test_completion_offers_commands():
    assert "_RMTOOLS_COMPLETE" in cli("completion", "zsh").out
    environment = {
        **os.environ,
        "_RMTOOLS_COMPLETE": "bash_complete",
        "COMP_WORDS": "rmtools g",
        "COMP_CWORD": "1",
    }
    done = subprocess.run(RMTOOLS, env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["plain,gemjr", "plain,golden"]


KERNEL = """
from rmtools.jit.compiler import kernel

@kernel
def double(number):
    return 2 * number

print(double(21), bool(double.stats.cache_hits))
"""


def start_kernel(folder, cache):
    (folder / "script.py").exists() or (folder / "script.py").write_text(KERNEL)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(ROOT)}
    return subprocess.Popen([sys.executable, folder / "script.py"], env=environment, stdout=subprocess.PIPE)


def test_simultaneous_first_runs_leave_a_sound_cache(tmp_path):
    first = [start_kernel(tmp_path, tmp_path / "cache") for _ in range(2)]
    assert [process.communicate()[0].split()[0] for process in first] == [b"42"] * 2
    assert start_kernel(tmp_path, tmp_path / "cache").communicate()[0] == b"42 True\n"


def test_a_kernel_runs_with_nowhere_to_cache(tmp_path):
    # Files in the folders' places stop even root from writing there.
    (tmp_path / "cache").touch()
    (tmp_path / "__pycache__").touch()
    assert start_kernel(tmp_path, tmp_path / "cache").communicate()[0] == b"42 False\n"


def test_a_damaged_cache_mends_itself(tmp_path):
    start_kernel(tmp_path, tmp_path / "cache").communicate()
    for path in (tmp_path / "cache").rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    outputs = [start_kernel(tmp_path, tmp_path / "cache").communicate()[0] for _ in range(2)]
    assert outputs == [b"42 False\n", b"42 True\n"]
