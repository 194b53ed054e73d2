"""Small sortie models, and the published decks with a card changed."""

import rmtools
from rmtools.files.settings import changed
from rmtools.files.validation import validate
from rmtools.jit.records import column
from rmtools.tiger.model import Sortie
from tests.support import EXAMPLES, load_text

SERIES = (EXAMPLES / "tiger/series.deck").read_text()


def day(*steps):
    """`day("flight", 3, "deck", 9)`."""
    return [{"phase": phase, "duration": hours} for phase, hours in zip(steps[::2], steps[1::2], strict=True)]


def fixed(hours):
    return {"fixed": hours}


def sortie(**keys):
    return validate(Sortie, {"model": "sortie", "day": day("flight", 3, "deck", 9), "runs": 1, **keys})[0]


def continuous(hours, **keys):
    """One long phase in which units both age and are replaced."""
    return sortie(phase_types={"on": {"kind": "continuous"}}, day=day("on", hours), days=1, **keys)


def example(name, **settings):
    return changed(rmtools.load(EXAMPLES / "tiger" / name), settings)[0]


def run(model, **settings):
    return rmtools.run(changed(model, settings)[0] if settings else model, jobs=1)


def availabilities(simulation, stock, first, count):
    """The availability, and the flight availability, of each mission."""
    outcomes = simulation.fly(stock, first, count).outcomes
    down, flown_down = column(outcomes, "down"), column(outcomes, "flown_down")
    return 1 - down / simulation.hours, 1 - flown_down / simulation.flight_divisor


def values(result):
    return {name: measure.value for name, measure in result.measures.items()}


def standard_errors(measure, expected):
    """How far an estimate is from a known value."""
    return abs(measure.value - expected) / (measure.half_width / 1.96)


def edited(deck, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in deck
        deck = deck.replace(old, new)
    return deck


def small_deck(**cards):
    """Two parts of MTBF 100 in series for one flight of 100 hours, with any cards replaced."""
    deck = {
        "policy": "   1 0.0  3000.0 0.0000000100001.0     0.0",
        "part": "   1000.    420.   2   0.100",
        "hours": "     100",
        "iteration": "   1 SMALL",
        "statistics": "99999999 1.01.282222   1",
        "day": "1. 100.0",
        "scenario": "   1   0   1   100  1.0  1.0",
        "printout": "   1",
        "repair": "   0",
        "repair_policy": "  1.    0.00  1.  1.",
        "types": "   1TEST PART           100.  2.  1.420.\n",
        "parts": "   1   1   2\n",
        "spares": "                    999.\n 0",
        "phases": phase_cards(1, "   2 555   1   2"),
        "output": "SPRSAPPL",
    }
    return "\n".join((deck | cards).values()) + "\n"


def phase_cards(number, groups, system_limit="100000.", subsystem_limit="100000."):
    return (
        f"SYST{number:4}   1 888{system_limit:>8}\nSS5 {number:4}     555{subsystem_limit:>8}\n"
        f"{groups}\n   1 888 555\n"
    )


def run_deck(deck, **settings):
    return run(load_text(deck, "tiger"), **settings)
