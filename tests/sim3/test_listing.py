"""The optional lines are a replay of the run, so they must agree with its totals and with each other."""

import re
from collections import Counter

import pytest

import rmtools
from rmtools.sim3.listing import messages
from tests.sim3.helpers import system
from tests.support import EXAMPLES

SHIP = rmtools.load(EXAMPLES / "sim3/ship.deck")


def run_ship(*switches, runs=400, **settings):
    chosen = dict.fromkeys(switches, True) | settings
    return rmtools.run(SHIP, runs=runs, settings={f"listing.{name}": value for name, value in chosen.items()})


@pytest.mark.parametrize(
    ("switch", "mark"),
    [
        ("abort_messages", "ABORTED AT"),
        ("states_at_abort", "TABLE OF EQUIPMENT STATES"),
        ("states_at_phase_end", "TABLE OF EQUIPMENT STATES"),
        ("outages", "SYSTEM DOWN AT"),
        ("events", "     MISSION  "),
        ("internal_tables", "\n       7 "),
    ],
)
def test_a_switch_adds_its_lines_and_changes_nothing_else(switch, mark):
    # Only one mission in some hundreds is down, and not aborted, at the end of a phase.
    runs = 5000 if switch == "states_at_phase_end" else 100
    plain, switched = run_ship(runs=runs).render(), run_ship(switch, runs=runs).render()
    assert mark not in plain
    assert mark in switched
    lines = iter(switched.splitlines())
    assert all(line in lines for line in plain.splitlines())


def test_abort_messages_add_up_to_the_summary_and_the_failure_table():
    result = run_ship("abort_messages")
    found = re.findall(
        r"PHASE +(\d) MISSION.*BECAUSE (\w+) +EXCEEDED T(\d).*\n +EQUIPMENT +(\d+)", result.render()
    )
    by_limit = Counter((int(phase), name, limit) for phase, name, limit, _ in found)
    for row in result.tables["subsystems"]:
        counts = [by_limit[row["phase"], row["subsystem"], limit] for limit in "23"]
        assert counts == [row["sustained_aborts"], row["cumulative_aborts"]]
    lowest_down = Counter((int(phase), int(number)) for phase, _, _, number in found)
    assert lowest_down == {
        (row["phase"], row["equipment"]): row["aborts"] for row in result.tables["failure_table"]
    }
    assert len(found) > 50


def test_the_long_outage_counter():
    listing = run_ship("outages").render()
    outages = re.findall(r"PHASE +(\d) SYSTEM DOWN.*UNTIL +(\S+) FOR +(\S+) HRS IN MISSION +(\d+)", listing)
    totals = re.findall(
        r"PHASE +(\d) TOTAL SYS DOWNTIME IN MISSION +(\d+) WAS +(\S+) HRS\n.* 2\. HRS WAS +(\S+)", listing
    )
    for phase, mission, total, long in totals:
        lengths = [
            float(length)
            for when, end, length, whose in outages
            if (when, whose) == (phase, mission) and float(end) not in (240, 360)
        ]
        assert float(total) == pytest.approx(sum(lengths), rel=1e-3, abs=1e-3)
        assert float(long) == pytest.approx(sum(length for length in lengths if length > 2), abs=1e-3)
    assert 0 < sum(float(long) > 0 for *_, long in totals) < len(totals)


def test_the_clock_may_start_late():
    early, late = (
        [
            float(time)
            for time in re.findall(
                r"ABORTED AT +(\S+)", run_ship("abort_messages", start_time=start).render()
            )
        ]
        for start in (0, 1000)
    )
    assert late == pytest.approx([time + 1000 for time in early], abs=1e-3)


def test_counts_do_not_overflow_the_old_fields():
    assert "*" not in run_ship(runs=1_100_000).render()


def test_optional_output_is_bounded(monkeypatch):
    monkeypatch.setattr(messages, "MOST_LINES", 100)
    listing = run_ship("events", runs=100_000).render()
    assert "TOO MUCH OPTIONAL OUTPUT" in listing
    assert len(listing.splitlines()) < 250


def test_a_model_beyond_the_cards_has_a_summary_and_says_that_switches_do_nothing():
    model = system("components: {a: {mtbf: 1}}\nphases: [{duration: 1, diagram: a}]\nlisting: {events: true}")
    result = rmtools.run(model, runs=10)
    assert result.render() == result.render("summary")
    assert "no listing: SIM3's cards cannot hold any repair but" in result.warnings[0]
