"""Models for the tests, and short ways to run them."""

import functools

import rmtools
from rmtools.files.settings import changed
from rmtools.files.validation import validate
from rmtools.rtdm.analysis import analyse
from rmtools.rtdm.model import RepairTime
from rmtools.stochastic.execution import Execution
from tests.support import EXAMPLES

FOLDER = EXAMPLES / "rtdm"
VERSION_1 = (FOLDER / "atf_v1.dat").read_text()
VERSION_2 = (FOLDER / "atf_v2.dat").read_text()


@functools.cache
def _shipped(name):
    return rmtools.load(FOLDER / name)


def example(name, **settings):
    """With no ranking unless it is asked for. A double underscore in a keyword stands for a dot."""
    paths = {path.replace("__", "."): value for path, value in settings.items()}
    return changed(_shipped(name), {"improvement": None, **paths})[0]


def atf(**settings):
    return example("atf_v2.yaml", **{"rules": "corrected", **settings})


def small(subsystems, operations=None, **keys):
    """Each subsystem is an MSBF and a law."""
    data = {
        "subsystems": {f"s{n}": {"msbf": msbf, "repair": law} for n, (msbf, law) in enumerate(subsystems)},
        "operations": {"aircraft": 10, "sortie_time": 2, **(operations or {})},
        "improvement": None,
    }
    return validate(RepairTime, data | keys)[0]


def exponential(mean):
    return {"exponential": {"mean": mean}}


def run(model, jobs=1):
    return rmtools.run(model, jobs=jobs)


def values(model):
    return {name: measure.value for name, measure in run(model).measures.items()}


def analysis(model):
    return analyse(model, Execution(1))


def within_errors(estimate, expected, errors=4):
    return abs(estimate.value - expected) <= errors * estimate.half_width / 1.96
