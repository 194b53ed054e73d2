"""How many threads the linear algebra libraries may start."""

import os

from rmtools.stochastic.threads import ONE_THREAD


def use_one_thread() -> None:
    """Limit the libraries that this process has yet to load, whatever its environment asked for."""
    os.environ.update(ONE_THREAD)
