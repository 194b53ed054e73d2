"""The pages, on one mission whose every event is known."""

import pytest

from tests.tiger.models import day, example, fixed, run, sortie

SILENT = {"input": False, "spares_used": False, "critical_equipment": False}


def lines(**listing):
    """Part 1 fails at 2 and 14, and is back at 4 and 16. Part 2 fails at 13, and is never replaced."""
    model = sortie(
        components={
            "A": {"life": fixed(2), "repair": fixed(1), "stock": 5, "shop_time": 1, "parts": [1]},
            "B": {"life": fixed(4), "parts": [2]},
        },
        diagrams={"501": {"series": [1, 2]}},
        phase_types={kind: {"kind": kind, "name": "SYST"} for kind in ("flight", "deck")},
        day=day("flight", 3, "deck", 9),
        days=2,
        allowable_downtime=3,
        listing=SILENT | listing,
    )
    return [" ".join(line.split()) for line in run(model).render().splitlines()]


def test_the_statistics():
    assert lines()[-16:-1] == [
        "A GRAND TOTAL OF 1 MISSIONS HAVE BEEN RUN.",
        "THE RELIABILITY IS 0.0000",
        "THE LOWER CONF LIMIT IS 0.0000",
        "THE SPEC REQUIREMENT IS 1.0000",
        "THE READINESS IS 0.4583",
        "THE AVERAGE AVAILABILITY IS 0.4583",
        "THE INSTANT AVAILABILITY IS 0.0000",
        "THE MEAN TIME BETWEEN MISSION FAILURES IS 16.0",
        "THE LCL,90, MTBMF IS 16.0",
        "THE MTBMF VARIANCE IS 0.0",
        "",
        "THE SYSTEM MUT IS 5.5",
        "AVERAGE HOURS FLOWN IN DOWN STATUS 3.0",
        "PROBABILITY OF ALL A/C IN AN UP STATUS0.5000",
        "THE SYSTEM MDT IS 2.000",
    ]


@pytest.mark.parametrize(
    ("switch", "expected"),
    [
        ("missions", ["START OF MISSION 1********************"]),
        (
            "events",
            [f"EQUIP {event} MISSION 1" for event in ("1 2.0000", "1 -4.0000", "2 13.0000", "1 14.0000")],
        ),
        ("event_times", ["2.0000", "1 1 -4.0000", "2 2 13.0000"]),
        ("outages", ["DURING PHASE 1 SYSTEM WENT DOWN AT 2.0000 DOWNTIME IS 2.0000 MISSION 1"]),
        (
            "phase_ends",
            [
                f"SYSTEM DOWN AT END OF PHASE {end} MISSION 1"
                for end in ("1 FOR DURATION 1.0000", "2 FOR DURATION 9.0000")
            ],
        ),
        (
            "aborts",
            [
                "IN PHASE 2 SEQ 4 MISSION 1 ABORTED AT TIME 16.0000 BECAUSE SYST EXCEEDED MISSION "
                "ALLOWABLE DOWNTIME 3.000 HRS."
            ],
        ),
        ("failed_parts", ["EQUIPMENT 2 DOWN FOR THE REST OF THE MISSION"]),
        ("status", ["STATUS AT 2.0000 SYST DOWN", "STATUS AT 4.0000 SYST UP"]),
        ("groups", ["KK= 501 ETIME= -1.00000", "KK= 501 ETIME= 1.00000"]),
        (
            "spares_used",
            ["1 1 2 2.000 2.000", "2 2 1 1.000 0.000", "3 3.000 2.000", "1 5 2.00 0 0.00 0 0.00"],
        ),
        (
            "critical_equipment",
            ["B 10.0000 0.4167 76.92 2 2", "A 3.0000 0.1250 23.08 1 1", "B 1.0 1.0000 100.00 2 2"],
        ),
        ("input", ["1 A 2.0 1.00 1.000 1.0 0.0", "2 501 1 2 0 0 0 0 0"]),
    ],
)
def test_each_switch_prints_its_lines(switch, expected):
    printed = iter(lines(**{switch: True}))
    assert all(line in printed for line in expected)
    assert expected[-1] not in lines()


def test_numbers_past_the_old_limits_are_printed_in_full():
    listing = run(example("validate_series_100.deck", runs=1_000_000, seed=123456789)).render()
    assert "A GRAND TOTAL OF 1000000 MISSIONS" in listing
    assert "*" not in listing


def test_the_figures():
    result = run(example("squadron.yaml", runs=20))
    figures = result.figure_data()
    assert figures["availability"].series[0].y == [row["availability"] for row in result.tables["days"]]
    assert figures["availability"].marks == [40.5, 55.5, 70.5]
    assert [name for name, _ in figures["downtime"].bars] == [
        row["item"] for row in result.tables["downtime"]
    ]


def test_only_faults_that_can_matter_are_named():
    assert not run(example("validate_series_100.deck")).warnings
    (warning,) = run(example("series.deck", stock_policy="unlimited")).warnings
    assert "fitting_in_flight" in warning
    assert "phantom_spare" not in warning
