"""A fractional factorial in words: its defining relation, and the effects that it cannot tell apart."""

import math
from collections.abc import Sequence

from rmtools.report.contents import Table
from rmtools.study.fractions import Effect, Fraction, letters

_ROMAN = {3: "III", 4: "IV", 5: "V", 6: "VI", 7: "VII", 8: "VIII"}
_MOST_GENERATORS_EXPANDED = 4
_MOST_TRIPLES = 500


def design_notes(fraction: Fraction, names: Sequence[str]) -> list[str]:
    """Return the sentences that give a fraction's resolution, generators and defining relation."""
    if (resolution := fraction.resolution) is None:
        return [f"A full 2^{len(names)} factorial: no effects are aliased."]
    symbols, generators = letters(names), fraction.generators()

    def word(effect: Effect, sign: int) -> str:
        return "-" * (sign < 0) + "".join(symbols[factor] for factor in effect)

    equations = [f"{symbols[each[-1]]} = {word(each[:-1], fraction.product(each)[1])}" for each in generators]
    notes = [
        f"A 2^({len(names)}-{len(generators)}) factorial of resolution {_ROMAN.get(resolution, resolution)},"
        f" with {', '.join(equations)}."
    ]
    if len(generators) <= _MOST_GENERATORS_EXPANDED:
        words = (word(each, fraction.product(each)[1]) for each in fraction.words())
        notes.append(f"Defining relation: I = {' = '.join(words)}.")
    if symbols != list(names):
        notes.append(
            f"Factors: {', '.join(f'{symbol} {name}' for symbol, name in zip(symbols, names, strict=True))}."
        )
    return notes


def alias_table(fraction: Fraction, names: Sequence[str]) -> Table:
    """Return each main effect and pair that has aliases, of up to three factors if those are few."""

    def term(effect: Effect) -> str:
        return ":".join(names[factor] for factor in effect)

    rows: Table = []
    for first, *others in fraction.aliases(3 if math.comb(len(names), 3) <= _MOST_TRIPLES else 2):
        if others and len(first) <= 2:
            signs = [fraction.product(first)[1] * fraction.product(other)[1] for other in others]
            chain = " ".join(
                f"{'+' if sign > 0 else '-'} {term(other)}" for sign, other in zip(signs, others, strict=True)
            )
            rows.append({"term": term(first), "estimates": f"{term(first)} {chain}"})
    return rows
