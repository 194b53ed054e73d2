"""Imports point down the layers, never up, and form no circle inside a package."""

import ast
import functools
import graphlib
import subprocess
import sys

import pytest

from rmtools.programs import DECKS, KINDS, PROGRAMS, deck_reader, deck_writer
from tests.support import ROOT

LAYERS = [
    {"__main__", "__init__"},
    {"cli"},
    {"api", "golden", "conversion", "starters", "comparison"},
    {"study"},
    {"provisioning", "cross_check"},
    {"loading"},
    {"programs", "examples"},
    {"sim3", "gemjr", "tiger", "rtdm", "csrl", "allocation"},
    {"spares", "slam", "regression"},
    {"system"},
    {"supply"},
    {"markov"},
    {"report"},
    {"stochastic"},
    {"jit", "fortran"},
    {"files"},
    {"version"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
PACKAGE = ROOT / "rmtools"
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in sorted(PACKAGE.rglob("*.py"))
}


@functools.cache
def imports():
    """Each module with each name that it imports, under TYPE_CHECKING and inside functions too."""
    found = []
    for module, path in MODULES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                found += [(module, prefix + alias.name) for alias in node.names]
    return found


def home_of(name):
    """The module of ours that an imported name is, or is defined in."""
    parent = name.rpartition(".")[0]
    return next(m for m in (name, f"{name}.__init__", parent, f"{parent}.__init__") if m in MODULES)


def own_imports():
    return [(module, home_of(name)) for module, name in imports() if name.partition(".")[0] == "rmtools"]


def test_imports_point_down():
    layers = [(module, name, module.split(".")[1], name.split(".")[1]) for module, name in own_imports()]
    assert [pair for *pair, own, other in layers if own != other and DEPTH[other] <= DEPTH[own]] == []


@pytest.mark.parametrize("depth", [3, None], ids=["folders", "modules"])
def test_imports_form_no_circle(depth):
    graph = graphlib.TopologicalSorter()
    for pair in own_imports():
        importer, imported = (".".join(name.split(".")[:depth]) for name in pair)
        if importer != imported:
            graph.add(importer, imported)
    graph.prepare()
    assert graph.get_ready()


def test_a_kernel_imports_no_model():
    models = {"schema", "checks", "model"}
    assert [
        (module, name)
        for module, name in own_imports()
        if module.split(".")[1] in ("sim3", "tiger")
        and "kernel" in module.split(".")
        and name.rpartition(".")[2] in models
    ] == []


def test_every_entry_of_the_registry_resolves():
    assert all(callable(program.engine) for program in PROGRAMS.values())
    assert {name: kind.model.model_fields["model"].default for name, kind in KINDS.items()} == {
        name: name for name in KINDS
    }
    for name in DECKS:
        assert all(map(callable, (deck_reader(name).recognises, deck_reader(name).read)))
        assert callable(deck_writer(name).write)


def test_scipy_stats_is_never_imported():
    assert [module for module, name in imports() if name.startswith("scipy.stats")] == []


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "rmtools", "--help"]
    trace = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in trace.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "numba", "scipy", "pydantic"}
