"""Decks as archives and editors leave them."""

import pytest

import rmtools
from tests.support import EXAMPLES, ROOT, cli, load_text

DECKS = [
    *(EXAMPLES / name for name in ("tiger/series.deck", "rtdm/atf_v1.dat", "spares/e2c.deck")),
    *(EXAMPLES / name for name in ("slam/inspection.slam", "csrl/baseline.slam")),
    ROOT / "tests/sim3/decks/odd_order.deck",
]
pytestmark = pytest.mark.filterwarnings("ignore:.*no EQUI card")
each_deck = pytest.mark.parametrize("deck", DECKS, ids=lambda path: path.name)


@each_deck
@pytest.mark.parametrize(
    ("before", "after"),
    [("//RUN JOB (1,2),SMITH\n//GO.SYSIN DD *\n", "/*\n//\n"), ("", "*EOR\n\n*EOF\n"), ("$DATA\n", "")],
    ids=["ibm", "cdc", "ibsys"],
)
def test_job_control_around_a_deck_is_skipped_with_a_warning(deck, before, after):
    job = before + deck.read_text(encoding="utf-8") + after
    outcome = cli("convert", "-", "--to", "yaml", stdin=job)
    assert outcome.err.count("job control, and not read") == bool(before) + bool(after)
    assert load_text(outcome.out) == rmtools.load(deck)


def test_an_error_after_job_control_names_its_line_in_the_file():
    job = "//GO.SYSIN DD *\n" + DECKS[-1].read_text(encoding="utf-8").replace(" TYPE", " TIPE", 1)
    assert "error: <stdin>, line 4" in cli("check", "-", stdin=job).err


@each_deck
def test_marks_from_a_document_are_read_as_they_look(deck):
    text = deck.read_text(encoding="utf-8")
    pasted = "\f" + text.replace("\n", "\u200b\n").replace("-", "\u2212")
    assert load_text(pasted) == rmtools.load(deck)


def test_text_after_fin_is_not_taken_for_a_truncated_deck():
    outcome = cli("check", "-", stdin=DECKS[3].read_text(encoding="utf-8") + "SEEDS,7\n")
    assert "comes after FIN" in outcome.err
    assert "truncated" not in outcome.err
