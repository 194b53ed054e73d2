"""A run that can never end is refused early, and one that can is never taken for such."""

import pytest

from rmtools.files.errors import InputError
from rmtools.slam.expressions import parse
from rmtools.slam.simulation.intervals import Interval, bounds
from tests.slam.networks import run

FOR_EVER = "init,0,1e15;"
BACKGROUND = "create,expon(1);term;"


@pytest.fixture(autouse=True)
def _doubt_at_the_first_review(monkeypatch):
    monkeypatch.setattr("rmtools.slam.simulation.arrays._EVENTS_TO_DOUBT", 900_000)


@pytest.mark.parametrize(
    "network",
    [
        f"{BACKGROUND}out term,5;",
        "create,1;goon,1;act,,xx(1).gt.0,out;act;term;out term,5;",
        "create,1;assign,xx(1)=xx(1)+1;act,,xx(1).lt.0,out;out term,5;",
        "create,1;assign,atrib(1)=unfrm(0,1);act,,atrib(1).gt.2,out;out term,5;",
        "create,1;goon,1;act;act,,,out;term;out term,5;",
        f"create,1,,,4;term,5;{BACKGROUND}",
        f"gate/g,close,1;create,1,,,9;await(1),g;term,5;{BACKGROUND}",
        f"resource/r;create,1,,,9;await(1),r;term,5;{BACKGROUND}",
        "resource/r;create,0,,,3;up goon;act,expon(5);await,r;act,1;free,r;act,,,up;term,5;",
        "line queue(1),3;act,expon(1),,line;term,5;",
        f"create,1,,,5000;term;{BACKGROUND}",
    ],
)
def test_a_run_that_can_never_end_is_refused(network):
    with pytest.raises(InputError, match=r"the run can never end: .*limit of 1,000,000,000 events"):
        run(network, FOR_EVER)


@pytest.mark.parametrize(
    "network",
    [
        "create,1;goon,1;act,,tnow.gt.7e5,out;act;term;out term,1;",
        "create,1;assign,xx(1)=xx(1)+1;act,,xx(1).eq.7e5,out;out term,1;",
        "create,,7e5;assign,xx(1)=1;term;create,1;act,,xx(1).gt.0,out;out term,1;",
        f"gate/g,close,1;create;await(1),g;term,1;create,,7e5;open,g;term;{BACKGROUND}",
        # These have a count that is never reached, but they stop of themselves or slow down.
        "create;loop goon;act,1,tnow.lt.15e5,loop;term,5;",
        "create,1,,,400000;term;create,1e13;term;term,5;",
        "create,1,,,1500000;term;term,5;",
        "create,xx(1)+1;act,,tnow.gt.7e5;assign,xx(1)=1e14;term;term,5;",
    ],
)
def test_a_run_that_ends_at_last_is_left_to_do_so(network):
    assert run(network, FOR_EVER).runs == 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2-xx(1)*3", (-4, 5)),
        ("expon(2)*0", (0, 0)),
        ("triag(xx(1),3,4)", (-1, 4)),
        ("xx(1).le.2", (1, 1)),
        ("xx(1).lt.2", (0, 1)),
        ("xx(1).eq.3.or.drand.gt.1", (0, 0)),
        ("xx(1).ne.3.and..not.nnq(1).lt.0", (1, 1)),
    ],
)
def test_bounds_on_an_expression(text, expected):
    assert bounds(parse(text), lambda _: Interval(-1, 2)) == expected
