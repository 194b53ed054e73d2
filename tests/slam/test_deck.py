import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rmtools.files.errors import InputError
from rmtools.files.settings import changed
from rmtools.slam.deck import writer
from tests.slam.networks import deck, run
from tests.support import EXAMPLES, cli, load_text


def spelt(pattern):
    """Text in which each {a|b|c} is one of its choices."""
    pieces = re.split(r"\{(.*?)\}", pattern)
    choices = (st.sampled_from(piece.split("|") if odd % 2 else [piece]) for odd, piece in enumerate(pieces))
    return st.tuples(*choices).map("".join)


NODES = (
    "goon",
    "assign,atrib(2)=tnow{|,ii=nnq(1)|" + ",xx(ii)=nnrsc(Men)" * 6 + "}",
    "colct,{first|int(3)|bet|xx(4)},{|a/b (c)},{|5/-1/.5}",
    "accumulate,{|2},{|xx(2)},{|mult|high(2)}",
    "await{|(7)|(7/2)},{men|men/2|door},{|balk(out)}",
    "preempt(8){|/low(2)},one,{|out},{|5}",
    "{free,men/2|alter,men/-1|open,door|close,door}",
)
ACTIVITY = "act{|/4},{|2.50|expon(xx(1),3)|triag(1,2,atrib(4))+1e-7|0.30000000000000004},{|1|tnow.gt.1};"
STEPS = st.one_of(spelt(f"{node}{{|,1|,3}};{after}") for node in NODES for after in ("", ACTIVITY))
STATION = spelt(
    "a queue(1),{|2},{|5},{|balk(out)}{|,take};b queue(2);"
    "take {match,1,a/out,b;|select,asm/sum,lit,,a,b;act(2),1;act,2;|select,lnq,,,b,a;act;}"
)
CONTROLS = spelt(
    "{|intlc,xx(1)=1.25,ii=2;}{|priority/1,lvf(2)/2,lifo;}{|seeds,-5(2)/yes,0(3);}{|entry/2,1,,3;}"
    "{|montr,clear,5,7;}{|montr,sumry;}{|montr,trace(a,b),1,2,xx(1);}"
)


@settings(max_examples=60)
@given(st.lists(STEPS, max_size=5), STATION, CONTROLS, CONTROLS, spelt("{|no}"))
def test_a_deck_survives_being_written_again(steps, station, controls, later, clear):
    network = f"resource/Men(3)/one;gate/door,close;create,1;{''.join(steps)}{station}out term,9;"
    before = "timst,nnq(1),line,3/0/1;record,tnow,t,,b,2,1,9;var,xx(1),x,level,0,max;"
    model = load_text(deck(network, f"init,0,50,{clear};{controls}simulate;{later}", before))
    assert changed(model, {})[0] == model
    assert load_text(writer.write(model)) == model


def test_the_ways_that_old_decks_are_spelt():
    old = """\
GEN, A. N. ALYST , BANK , 6/26/79, 2, Y, N, Y/Y, N, Y/1, 72;
LIM,2,1,50;
EQUIVALENCE/ATRIB(1),ARRIVED/EXPON(3.),SERVICE;
NET;
;     A COMMENT
\tCRE,1.,
\t    0,1;             CUSTOMERS ARRIVE
TELLER QUE (1),0,5;
      ACTIVITY (2)/1, SERVICE;  SERVE
      COL,TNOW - ARRIVED,TIME
      ACT,,,TELL;
      END NETWORK;
INITIALIZE,0,1.E2;
FIN;
"""
    plain = deck(
        "create,1,0,1;teller queue(1),0,5;act(2)/1,expon(3.);colct,tnow-atrib(1),TIME;act,,,tell;",
    ).replace("gen,test,test", "gen,A. N. ALYST,BANK,6/26/79,2")
    assert load_text(old) == load_text(plain)


def test_spelling_out_a_default_changes_nothing():
    network = "resource/r;create,1,,{0};preempt(1),r,,{0};act{1},2;"
    spelt_out = deck(network.format(0, "/0"), "init,0,100;priority/nclnr,fifo;")
    assert load_text(spelt_out) == load_text(deck(network.format("", "")))


def test_a_trace_takes_variables_by_number():
    assert load_text(deck("create;", "montr,trace,0,9,2,-3;")).trace.values == ["atrib(2)", "xx(3)"]


def test_a_deck_cut_anywhere_is_called_truncated():
    text = deck("create,expon(1),\n0,1;line queue(1);act(2)/1,unfrm(1,2);colct,int(1),time;")
    for length in range(text.index("network"), len(text) - len("n;\n")):
        with pytest.raises(InputError, match="truncated") as refusal:
            load_text(text[:length], "slam")
        assert len(refusal.value.problems) == 1


@pytest.mark.parametrize("statement", ["queue(atrib(2)=1,2)", "act/atrib(2)=1,2", "await(1),alloc(1)"])
def test_choosing_by_an_attribute_is_refused_by_name(statement):
    with pytest.raises(InputError, match=r"chosen by an attribute.* not supported"):
        load_text(deck(f"create;{statement};"))


def test_the_twin_gives_the_same_bytes():
    listing = cli("slam", EXAMPLES / "slam/inspection.slam").out
    assert "time in system" in listing
    assert cli("slam", EXAMPLES / "slam/inspection.yaml").out == listing


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (deck("create;term;").replace("create;", "create; act,5;"), "line 3, columns 8-14: SLAM takes"),
        (deck("create;assign,atrib(9)=1;", before="limits,1,2,5;"), "attribute 9, above this limit of 2"),
        (deck("create;term;goon;"), "line 5 (GOON), columns 1-4: nodes.2: no entity can reach"),
        (deck("resource/idle;create;"), "no node uses it"),
        (deck("create;", "init,0,9;montr,clear,20;"), "time 20 is outside the run"),
        (deck("create,weibl(4,2);"), "is read with survival exp(-(t/beta)**alpha)"),
        (deck("create;colct(1),all;colct(1),first;"), "another COLCT node has this number"),
    ],
)
def test_doubts_are_warnings(text, doubt):
    outcome = cli("check", "-", stdin=text)
    assert outcome.code == 0
    assert doubt in outcome.err


def test_all_unreadable_statements_are_reported_at_once():
    with pytest.raises(InputError) as refusal:
        load_text(deck("create;batch,3;act,1;queue(1),x;detect;act,2;"))
    assert [problem.place.line for problem in refusal.value.problems] == [4, 6, 7]


@pytest.mark.parametrize("change", [{"seed": 4}, {"title": "one, two"}])
def test_what_cards_cannot_hold_is_refused(change):
    with pytest.raises(InputError, match="a deck cannot hold"):
        writer.write(changed(load_text(deck("create;")), change)[0])


@pytest.mark.parametrize(
    ("statements", "doubts"),
    [
        ("create;act,,ii.eq.0.or.ii.eq.1.and.tnow.gt.0;act,,ii.eq.0.or.ii.eq.1.and.tnow.gt.1;", 1),
        ("create;act,,ii.eq.0.or.(ii.eq.1.and.tnow.gt.0);act,,ii.eq.0.and.ii.eq.1.or.tnow.gt.1;", 0),
        ("create,,,,,1;act,,tnow.ge.0;act,,.5;act,,.5;", 1),
        ("create,,,,,1;act,,.5;act,,.5;act,,tnow.ge.0;", 0),
        ("create;act,,tnow.ge.0;act,,.5;act,,.5;", 0),
    ],
)
def test_a_point_that_no_source_settles_is_warned_of_once(statements, doubts):
    outcome = cli("check", "-", stdin=deck(f"{statements}term;"))
    assert (outcome.code, outcome.err.count("warning:")) == (0, doubts)


@pytest.mark.parametrize(
    ("shares", "code"),
    [
        (".333 .333 .333", 0),
        (".5 .167 .167 .167", 0),
        (".33 .33 .33", 0),
        (".332 .333 .333", 2),
        (".3 .3 .3", 2),
    ],
)
def test_probabilities_may_miss_1_by_their_rounding(shares, code):
    activities = "".join(f"act,,{share};" for share in shares.split())
    assert cli("slam", "-", stdin=deck(f"create,1;{activities}term;")).code == code


def test_rounded_probabilities_are_scaled_alike():
    result = run("create,1;act/1,,.33;act/2,,.33;act/3,,.33;term;", "init,0,599999;")
    # Four standard errors; giving the last the difference would put it 4,000 over.
    assert [row["count"] for row in result.tables["activities"]] == pytest.approx([200_000] * 3, abs=1460)
