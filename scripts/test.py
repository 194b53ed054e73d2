"""Lint, type-check and test. Arguments go to pytest."""

import os
import subprocess
import sys

import environment

environment.prepare("dev")
os.chdir(environment.ROOT)
for check in ("ruff check .", "ruff format --check .", "mypy"):
    code = subprocess.call([environment.PYTHON, "-m", *check.split()])
    if code:
        sys.exit(code)
environment.become(
    "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *sys.argv[1:]
)
