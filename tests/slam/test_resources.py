"""The order within an instant, pre-emption of one unit of several, and utilisation. All by inspection."""

from pathlib import Path

import numpy as np
import pytest

import rmtools
from tests.slam.networks import arrivals, is_near, row, run

THREE_JOBS = "resource/crew(3);create,1,,1,3;await(1),crew;act,10;done free,crew;term;"
URGENT = "create,{},4,2,{};assign,atrib(3)={};preempt(2){},crew;act,2;over free,crew;term;"


@pytest.mark.parametrize(("between", "first"), [("", "leaver"), ("act;", "arriver")])
def test_the_freeing_entity_goes_through_directly_connected_nodes_first(between, first):
    result = run(
        f"resource/bay,1;resource/tow,2,3;create;await(1),bay;await(3),tow;act,10;free,bay;{between}"
        "free,tow;term;create,,1;await(1),bay;await(2),tow;colct,first,arriver;term;"
        "create,,2;await(3),tow;colct,first,leaver;term;"
    )
    assert [row["name"] for row in result.tables["observations"] if row["count"]] == [first]


def test_the_port_problem_agrees_with_the_book():
    """Pritsker's one run is quoted at second hand (github.com/yjeff/helix). Each limit is 3 sd of a run."""
    runs = rmtools.run(rmtools.load(Path(__file__).parent / "port.slam"), runs=60, jobs=1).tables["runs"]
    for name, published in (("file_2_length", 0.0233), ("file_3_length", 0.0248)):
        lengths = np.array([one[name] for one in runs])
        assert abs(lengths.mean() - published) < 3 * lengths.std(ddof=1)


def test_the_last_to_take_a_unit_gives_way_and_resumes():
    network = THREE_JOBS + URGENT.format("", "", 0, "")
    assert arrivals(network, "over") == [6]
    assert arrivals(network, "done", "atrib(1)") == [(10, 0), (11, 1), (14, 2)]


def test_each_urgent_job_takes_another_unit_until_none_is_left():
    network = THREE_JOBS + URGENT.format(0.25, 4, 0, "")
    assert arrivals(network, "over") == [6, 6.25, 6.5, 8]


def test_among_those_that_preempted_the_worst_priority_gives_way():
    network = "resource/crew(2);create,1,,1,3;assign,atrib(2)=(tnow-1)**2+tnow;"
    network += "preempt(1)/high(2),crew;act,10;done free,crew;term;"
    # The priorities are 1, 1 and 3, and the later of the two equals gives way.
    assert arrivals(network, "done", "atrib(1)") == [(10, 0), (12, 2), (19, 1)]


def test_a_holder_of_several_units_loses_one_and_waits_for_it():
    network = "resource/crew(2);create;await(1),crew/2;act,10;done free,crew/2;term;"
    network += URGENT.format("", "", 0, "")
    assert arrivals(network, "done") == [12]
    assert row(run(network), "resources", "crew")["mean_busy"] == pytest.approx(0.24)


def test_urgent_work_sees_a_queue_of_its_own():
    """Under pre-emption it is an M/M/2 queue, whose mean wait at a load of 1 is a third of a service."""
    result = run(
        "resource/crew(2),2,1;create,expon(2,1);await(1),crew;act,expon(1,2);free,crew;term;"
        "create,expon(1,3),,1;preempt(2),crew;act,expon(1,4);free,crew;colct,int(1),stay;term;",
        "init,0,3000;",
        runs=40,
    )
    assert is_near(result.measures["stay"], 4 / 3)


def test_utilisation_is_of_the_units_on_duty():
    shifts = "resource/crew(2);create,,40;alter,crew/-2;act,50;alter,crew/2;term;"
    # The job that starts at 30 keeps its unit on duty for 10 hours after the cut.
    result = run(f"{shifts}create,,30;await(1),crew;act,20;free,crew;term;")
    assert result.measures["crew_utilisation"].value == pytest.approx(20 / 110)
    assert row(result, "utilisation", "crew")["mean_on_duty"] == pytest.approx(1.1)
    assert "utilisation" not in run(THREE_JOBS).tables
