import warnings

import pytest

import rmtools
from tests.files.dressing import save_workbook

SPARES = {
    "model": "spares",
    "time_unit": "hour",
    "sites": {"base": {"systems": 2, "ship_time": 9, "repair_time": 5}},
}


@pytest.fixture
def read(tmp_path):
    """A function that loads CSV text, or rows as a workbook. It notes the warnings as `read.said`."""

    def load(table, change=None, *, model=SPARES, **keys):
        if isinstance(table, str):
            path = tmp_path / "list.csv"
            path.write_text(table, encoding="utf-8")
        else:
            path = save_workbook(tmp_path / "list.xlsx", table, change)
        key = "items" if model["model"] == "spares" else "components"
        with warnings.catch_warnings(record=True, action="always") as caught:
            loaded = rmtools.load(model | {key: {"file": path, **keys}})
        load.said, load.model = "\n".join(str(each.message) for each in caught), loaded
        return getattr(loaded, key)

    return load
