"""Reliability, availability and spares analysis.

    model = rmtools.load("series.deck")
    result = rmtools.run(model, runs=20_000)
    result.measures["availability"].value
    rmtools.run({"model": "system", "components": frame}, "gemjr")

The names in `__all__` are the whole public interface; every module of the package is private.
"""

from typing import TYPE_CHECKING, Any

from rmtools.version import __version__

if TYPE_CHECKING:
    from rmtools.api import InputError, InputWarning, Measure, Result, load, run

__all__ = ["InputError", "InputWarning", "Measure", "Result", "__version__", "load", "run"]


def __getattr__(name: str) -> Any:
    # Importing on first use keeps `rmtools --help` quick.
    if name not in __all__:
        raise AttributeError(f"module 'rmtools' has no attribute {name!r}")
    from rmtools import api

    return getattr(api, name)
