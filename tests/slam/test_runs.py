"""Several runs, the listing, and runs that must be stopped."""

import pickle
import re

import pytest

import rmtools
from rmtools.files.errors import InputError
from rmtools.slam.kernel.network import drive
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.block import Simulator
from tests.slam.networks import deck, run
from tests.support import EXAMPLES, cli, load_text

QUEUE = "create,expon(1),,1;queue(1);act/1,expon(0.5);colct,int(1),time,4/0/1;"


def test_the_number_of_cores_changes_nothing():
    outputs = {
        cli("slam", "-", "--runs", 3000, "-j", jobs, "-f", "json", stdin=deck(QUEUE)).out for jobs in (1, 3)
    }
    assert len(outputs) == 1
    assert '"runs": 3000' in outputs.pop()


def test_a_simulator_can_be_sent_to_a_worker():
    model = load_text(deck(QUEUE))
    simulator = Simulator(Program(model, model), drive)
    sent = pickle.loads(pickle.dumps(simulator))
    assert sent.block(5, 2).pool.tallies.tolist() == simulator.block(5, 2).pool.tallies.tolist()


def test_precision_stops_the_runs():
    result = run(QUEUE, precision=0.02)
    assert 0.015 < result.measures["time"].half_width <= 0.02
    assert "was not reached in 12 runs" in run(QUEUE, precision=0.001, runs=12).warnings[0]


@pytest.mark.parametrize(
    ("reports", "printed"), [("every", range(1, 101)), ("first", [1]), ("ends", [1, 120]), ("none", [])]
)
def test_the_runs_that_are_reported(reports, printed):
    listing = run("create;colct,drand,x;", runs=120, reports=reports).render()
    assert re.findall(r"run number (\d+) of 120", listing) == [str(number) for number in printed]
    assert "averages over 120 runs" in listing


def counts(listing):
    return [int(count) for count in re.findall(r"^seen .* (\d+)$", listing, re.MULTILINE)]


def test_reports_can_be_cumulative():
    assert counts(run("create,10;colct,all,seen;", "init,0,95,no;", runs=2).render())[:2] == [10, 20]


def test_summaries_within_a_run_come_before_a_clearing():
    listing = run("create,10;colct,all,seen;", "init,0,95;montr,clear,35,30;montr,sumry,35,30;").render()
    assert counts(listing) == [4, 3, 3]


def test_the_trace_option():
    listing = cli("slam", "-", "--trace", stdin=deck("create;act/4,2.5;out term;")).out
    assert re.search(r"2\.5000 out +terminate +1 +4\n", listing)


def test_a_negative_time_counts_as_none():
    result = run("create,1;act/1,rnorm(0,1);term;")
    assert "were negative" in result.warnings[0]
    assert result.measures["activity_1_busy"].value == pytest.approx(0.4, abs=0.2)


def test_a_delivery_may_exceed_the_units_in_use_to_fill_backorders():
    # Five demands meet a stock of two, and four units arrive at time 50, which leaves one on the shelf.
    demands = "resource/stock(2);create,0,,,5;await(1),stock;colct,all,served;term;"
    result = run(f"{demands}create,,50;free,stock/4;")
    assert result.measures["served"].value == 30
    assert result.measures["stock_busy"].value == 1.5


def test_a_count_that_is_never_reached_stops_the_run(monkeypatch):
    monkeypatch.setattr("rmtools.slam.simulation.arrays._EVENTS_TO_COUNT", 1000)
    network = "create,1;goon,1;act,,tnow.gt.{},out;act;term;out term,400000;"
    with pytest.raises(InputError, match="reach no TERMINATE count") as refusal:
        run(network.format(1e99), "")
    assert refusal.value.problems[0].key == ("nodes", 3, "terminate", "count")
    assert not run(network.format(0), "").warnings


def test_a_deadlock_short_of_the_count_is_reported():
    result = run("resource/r(2);create,1,,,5;await(1),r;term,3;", "")
    assert result.warnings == ["run 1 had nothing left to do at time 4, short of its TERMINATE count"]


def test_figures():
    figures = rmtools.run(rmtools.load(EXAMPLES / "slam/assembly.slam")).figure_data()
    assert list(figures) == ["histogram_age_of_oldest_part", "plot_1", "queues", "busy"]
    assert sum(figures["histogram_age_of_oldest_part"].series[0].y) == pytest.approx(1)


@pytest.mark.parametrize(
    ("statements", "controls", "message"),
    [
        ("create,,7;spin goon;act,,,spin;", "", "line 4 .*at time 7 of run 1: a zero-time loop"),
        ("create;full queue(1),,0,balk(full);", "", "zero-time loop"),
        (
            "create;grow assign,atrib(900)=1;act,1,,grow;act,1,,grow;",
            "",
            "over the limit of .* entities",
        ),
        ("create,1e-3;term;", "init,0,1e300;", "line 6 .*limit of 1,000,000,000 events"),
        ("create,1;goon;goon;term,999999999;", "", "line 6 .*limit of 1,000,000,000 events"),
        ("create,1,,,2000000000;", "", "would never end"),
        ("create,1,,1;a queue(1);create,1;b queue(2);match,1,a,b;", "init,0,1e6;", "steps of search"),
        ("line queue(1),3;act,1,,line;", "", "seems never to end"),
        ("create;act,1/xx(1);term;", "", "line 4 .*'1/xx.1.' gives no finite number"),
        ("create;assign,xx(1)=1,xx(2)=triag(2,xx(1),3);", "", "columns 16-37.*impossible parameters"),
        ("create;assign,atrib(ii)=1;", "", "index out of range"),
        ("create;goon;act,,xx(1),out;act,,0.5;out term;", "", "line 4 .*do not sum to 1"),
        ("resource/r;create;free,r;", "", "line 5 .*more units than are in use"),
        ("resource/r;create;await,r/drand;", "", "line 5 .*not whole"),
        ("create;", "init,0,9;montr,clear,0,1e-9;", "repeats over the limit"),
    ],
)
def test_a_run_that_goes_wrong_says_where(statements, controls, message):
    outcome = cli("slam", "-", stdin=deck(statements, controls))
    assert outcome.code == 2
    assert re.search(message, outcome.err)
