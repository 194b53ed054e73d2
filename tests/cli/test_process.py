"""What only a real process shows: signals, pipes and terminals."""

import os
import signal
import subprocess
import sys

import pytest

from tests.support import cli

RMTOOLS = [sys.executable, "-m", "rmtools"]
DECK = "example:sim3/system_a.deck"


def open_terminal():
    return pytest.importorskip("pty", reason="needs a POSIX terminal", exc_type=ImportError).openpty()


def read_until(terminal, text):
    seen = b""
    while text not in seen:
        seen += os.read(terminal, 4096)
    return seen


def test_ctrl_c_stops_a_compiled_run_that_shows_its_progress():
    terminal, side = open_terminal()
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
    terminal, side = open_terminal()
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
