"""GEMJR's listing: a page for each stage, with the running products of reliability and availability."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rmtools.fortran.printer import Printer
from rmtools.markov.expm import Series
from rmtools.markov.probability import Chance, all_of
from rmtools.stochastic.estimates import Measure


class Column(NamedTuple):
    """A stage's own reliability or availability at the end of each phase."""

    chance: Chance
    series: Sequence[Series | None]
    """None where a formula gave it."""


class Page(NamedTuple):
    reliability: Column
    availability: Column
    copies: int = 1
    """How many stages it stands for."""


def write_listing(pages: Sequence[Page], measures: Mapping[str, Measure]) -> str:
    printer, number = Printer(widen=True), 0
    phases = len(pages[0].reliability.series)
    products = [Chance.blank(phases)] * 2
    for place, (*columns, copies) in enumerate(pages, 1):
        number += copies
        printer.write("'1', 20X, 'OUTPUT UP TO STAGE', I3", number)
        if place == len(pages):
            printer.write("'0', 15X, 'THIS IS THE LAST STAGE.'")
            printer.write(
                "11X, 'THE OUTPUT AT PHASE', I3 / 11X, 'REPRESENTS THE RESULTS FOR THE ENTIRE CONFIGURATION'",
                phases,
            )
        steps = [series.step for column in columns for series in column.series if series]
        if steps:
            edit = "F5.2" if 0.005 <= min(steps) < 100 else "E10.3"
            printer.write("'0', 9X, 'A STOCHASTIC MATRIX WAS USED IN STAGE', I3", number)
            printer.write(f"10X, 'STEP SIZE =', {edit}, ' IN ITERATION PROCEDURE'", min(steps))
        products = [
            all_of([(so_far, 1), (own.chance, copies)]) for so_far, own in zip(products, columns, strict=True)
        ]
        for leg in range(phases):
            printer.write("'0', 20X, 'PHASE', I2, ' OUTPUT'", leg + 1)
            if not steps:
                statement = "'0', 20X, 'RELIABILITY =', F8.5 / 21X, 'AVAILABILITY =', F8.5"
                printer.write(statement, *(product.up[leg] for product in products))
                continue
            for label, product, own in zip(
                ("RELIABILITY =", "AVAILABILITY="), products, columns, strict=True
            ):
                printer.write(f"'0', 20X, '{label}', F8.5", product.up[leg])
                if series := own.series[leg]:
                    printer.write("21X, 'NUMBER OF TERMS IN INFINITE SERIES =', I3", series.terms)
                    printer.write("21X, 'TRUNCATION ERROR =', E14.6", own.chance.error[leg])
    if asked := measures.get("interval_reliability"):
        printer.write("'0', 20X, 'INTERVAL RELIABILITY =', F8.5", asked.value)
    return printer.text()
