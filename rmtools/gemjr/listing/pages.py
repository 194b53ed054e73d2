"""GEMJR's listing: a page for each stage, with the running products of reliability and availability."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rmtools.fortran.printer import Printer
from rmtools.gemjr.listing import formats
from rmtools.markov.expm import Series
from rmtools.markov.probability import Chance, all_of
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure


class Column(NamedTuple):
    """A stage's own reliability or availability at the end of each phase."""

    chance: Chance
    series: Sequence[Series | None]
    """None where a formula gave it."""
    truncations: Floats


class Page(NamedTuple):
    """One stage."""

    reliability: Column
    availability: Column
    copies: int = 1
    """How many stages it stands for."""


def write_listing(pages: Sequence[Page], measures: Mapping[str, Measure]) -> str:
    """Return the listing. A figure that could not be solved is left blank."""
    printer, number = Printer(widen=True), 0
    phases = len(pages[0].reliability.series)
    products = [Chance.blank(phases)] * 2
    for place, (*columns, copies) in enumerate(pages, 1):
        number += copies
        printer.write(formats.STAGE, number)
        if place == len(pages):
            printer.write(formats.LAST_STAGE)
            printer.write(formats.WHOLE_SYSTEM, phases)
        if steps := [series.step for column in columns for series in column.series if series]:
            fits = 0.005 <= min(steps) < 100
            printer.write(formats.MATRIX if fits else formats.MATRIX_WITH_ODD_STEP, number, min(steps))
        products = [
            all_of([(so_far, 1), (own.chance, copies)]) for so_far, own in zip(products, columns, strict=True)
        ]
        for leg in range(phases):
            printer.write(formats.PHASE, leg + 1)
            figures = [_known(product.up[leg]) for product in products]
            if not steps:
                printer.write(formats.WITHOUT_MATRIX, *figures)
                continue
            for statement, figure, own in zip(
                (formats.RELIABILITY, formats.AVAILABILITY), figures, columns, strict=True
            ):
                terms = series.terms if (series := own.series[leg]) else 0
                printer.write(statement, figure, terms, _known(own.truncations[leg]))
    if asked := measures.get("interval_reliability"):
        printer.write(formats.INTERVAL, _known(asked.value))
    return printer.text()


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
