"""The `dask` command, with a clock that also works under Wine."""

import time

from dask.__main__ import main
from distributed import metrics


def steady_clock():
    """On Windows, Dask waits for the clock to repeat a reading, which Wine's finer clock never does."""

    def resync(self):
        self.delta = self.base_timer() - time.perf_counter()

    if hasattr(metrics, "_WindowsTime"):
        metrics._WindowsTime.resync = resync


if __name__ == "__main__":
    steady_clock()
    main()
