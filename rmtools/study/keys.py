"""The keys that a study takes."""

from rmtools.files.keys import Keys
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.study.factors import Factor, Record
from rmtools.study.model import Study
from rmtools.study.schema import Design, Factorial, Hypercube, NamedFit, Target

STUDY = Keys(
    "a study does not take {}",
    handled={
        Study: """
            base program options set factors design replications common_random_numbers seed runs precision
            rules measures baseline fits targets
        """,
        Factor: "set scale levels range law record unit crossed steps log whole times per",
        Record: "failures hours",
        **LAW_KEYS,
        Design: "grid factorial latin_hypercube cases",
        NamedFit: "formula half_width",
        Target: "measure at_most at_least fit hold map",
        Factorial: "generators resolution",
        Hypercube: "cases",
    },
)
