"""Imports point down the layers, never up."""

import ast
import functools
import subprocess
import sys

from tests.support import ROOT

LAYERS = [
    {"__main__", "__init__"},
    {"cli"},
    {"api", "golden", "conversion"},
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


@functools.cache
def imports():
    found = []
    for path in sorted((ROOT / "rmtools").rglob("*.py")):
        part = path.relative_to(ROOT / "rmtools").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                found += [(path.name, part, prefix + alias.name) for alias in node.names]
    return found


def test_imports_point_down():
    upward = [
        (part, file, name)
        for file, part, name in imports()
        if name.startswith("rmtools.")
        and (target := name.split(".")[1]) not in (part, "__version__")
        and DEPTH[target] <= DEPTH[part]
    ]
    assert upward == []


def test_scipy_stats_is_never_imported():
    assert [(part, file) for file, part, name in imports() if name.startswith("scipy.stats")] == []


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "rmtools", "--help"]
    trace = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in trace.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "numba", "scipy", "pydantic"}
