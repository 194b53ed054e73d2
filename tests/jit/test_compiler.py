"""The compiler's cache and notice, in real processes, with a tried release of numba and with any other."""

import os
import subprocess
import sys

import numpy as np
import pytest

from rmtools.jit import cache
from rmtools.jit.compiler import inlined, kernel
from tests.support import ROOT

# It uses each of our devices: both kinds of part, a record table, and a bundle passed by reference.
SCRIPT = """
import logging, sys, typing
import numba

if "untried" in sys.argv:
    numba.__version__ = "99.0.0"
    sys.modules["rmtools.jit.pipeline"] = None
from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.jit.records import Record, blank_table

class Item(Record):
    price: int

class Order(typing.NamedTuple):
    items: typing.Any

@inlined
def price(order, index):
    return order.items[index].price

@compiled
def pair(order):
    return price(order, 0) + price(order, 1)

@kernel
def total(order):
    return pair(by_reference(order))

logging.basicConfig(level=logging.INFO, stream=sys.stdout, format="%(message).9s")
if "own" in sys.argv:
    print(numba.njit(lambda: 7)())
print(total(Order(blank_table(Item, 2, price=[40, 2]))))
"""
COMPILED, LOADED = ["compiling", "42"], ["42"]


@pytest.fixture
def start(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}
    # Numba cannot find the classes of a main module again, so the script is imported.
    command = [sys.executable, "-c", "import script"]
    return lambda *words: subprocess.Popen(
        [*command, *words], cwd=tmp_path, env=environment, stdout=subprocess.PIPE
    )


def printed(process):
    return process.communicate()[0].decode().split()


@pytest.mark.parametrize("release", ["installed", "untried"])
def test_zeros_in_a_cached_kernel_cost_one_compilation(start, tmp_path, release):
    assert printed(start(release)) == COMPILED
    (code,) = (tmp_path / "cache").rglob("*.nbc")
    with code.open("r+b") as stream:
        # This lies within the machine code, so the file still unpickles.
        stream.seek(200)
        stream.write(bytes(4096))
    assert [printed(start(release)) for _ in range(2)] == [COMPILED, LOADED]


def test_simultaneous_first_runs_leave_a_sound_cache_and_other_code_gets_no_notice(start):
    assert [printed(process)[-1] for process in [start(), start()]] == ["42"] * 2
    assert printed(start("own")) == ["7", *LOADED]


def test_a_kernel_runs_with_nowhere_to_cache(start, tmp_path):
    # Files in the folders' places stop even root from writing there.
    (tmp_path / "cache").touch()
    (tmp_path / "__pycache__").touch()
    assert printed(start()) == COMPILED


@pytest.mark.parametrize("make", [int, np.uint64, lambda n: (0, (1, n)), lambda n: np.arange(n)])
def test_a_changed_constant_from_another_module_changes_the_fingerprint(monkeypatch, make):
    found = set()
    for number in (2, 3):
        monkeypatch.setitem(globals(), "IMPORTED", make(number))
        found.add(cache._fingerprint(__name__))
    assert len(found) == 2


@inlined
def entry(array, index):
    return array[index]


@pytest.mark.skipif(os.environ["NUMBA_BOUNDSCHECK"] != "1", reason="bounds checks were turned off")
def test_the_tests_run_kernels_and_their_parts_with_bounds_checks():
    @kernel
    def past_the_end(array):
        return entry(array, len(array))

    with pytest.raises(IndexError):
        past_the_end(np.zeros(3)[:2])
