import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rmtools.conversion import write_deck
from rmtools.files.errors import InputError
from rmtools.files.text import decode
from rmtools.files.validation import validate
from rmtools.files.yaml_text import write_yaml
from rmtools.fortran.cards import Deck
from rmtools.loading import parse_input
from rmtools.rtdm.deck.layouts import ACTION_NAMES
from rmtools.rtdm.deck.reader import recognises
from rmtools.rtdm.model import RepairTime
from tests.rtdm.models import VERSION_1, VERSION_2, atf
from tests.support import EXAMPLES, load_text

SPELLINGS = {
    "one line": lambda text: " ".join(text.split()),
    "a value a line": lambda text: "\n".join(text.split()),
    "five values a line": lambda text: "".join(
        word + ("\n" if n % 5 == 4 else " ") for n, word in enumerate(text.split())
    ),
    "commas": lambda text: "\n".join(",".join(line.split()) for line in text.splitlines()),
    "closing commas": lambda text: "\n".join(f"{line}," for line in text.splitlines() if line),
    "tabs": lambda text: text.replace("  ", "\t"),
    "repeat counts": lambda text: text.replace("0.000 0.000 0.000", "3*0.").replace("2.00  2.00", "2*2"),
    "exponents": lambda text: text.replace("11000.000", "1.1d4").replace("133.000", "+1.33E+2"),
    "remarks after slashes": lambda text: text.replace("48.00", "48.00 / 2 days of 24 aircraft"),
    "sequence numbers": lambda text: "\n".join(
        f"{line:72}RTDM{n:04}" if 0 < len(line) < 60 else line for n, line in enumerate(text.splitlines())
    ),
}


def read(text):
    return parse_input(decode(text.encode(), "test"), "rtdm")


@pytest.mark.parametrize("text", [VERSION_1, VERSION_2], ids=["version 1", "version 2"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_a_deck_is_the_same_model(text, spelling):
    spelt = SPELLINGS[spelling](text)
    assert recognises(Deck(decode(spelt.encode(), "test")))
    assert (read(spelt).model, read(spelt).warnings) == (read(text).model, ())


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("0.004 3.130 0.910", "0.004 3.130 0.910  airframe", "'airframe' and the rest of this line are not"),
        ("48.00", "48.00/2", "'/' and the rest of this line are not read"),
        ("48.00", "48.00 96.00", "'96.00' and the rest of this line are not read"),
        ("0.620  0 0.000 0.000 0.000", "0.620 /", "the slash leaves it and the rest of the record as 0"),
        ("0.940  0 0.000 0.000 0.000", "0.940 0,,0,0", "probability: an empty value is read as 0"),
        ("0.940  0 0.000 0.000 0.000", "0.940 0 0 2.5 0", "mean and variance are not used"),
    ],
)
def test_what_fortran_would_pass_over_is_warned_of(old, new, doubt):
    loaded = read(VERSION_1.replace(old, new))
    assert loaded.model == read(VERSION_1).model
    assert [doubt in warning.message for warning in loaded.warnings] == [True]


@pytest.mark.parametrize(("variance", "warnings"), [("0", 0), ("1.613", 0), ("0.620", 0), ("0.370", 1)])
def test_an_exponential_action_does_not_use_its_variance(variance, warnings):
    loaded = read(VERSION_2.replace("1 0.030 1.270 0.370", f"2 0.030 1.270 {variance}"))
    assert loaded.model.subsystems["11"].actions["remove_and_replace"].law.exponential.mean == 1.27
    assert len(loaded.warnings) == warnings


def test_a_first_code_that_could_pass_for_version_1s_count_does_not():
    lines = VERSION_2.replace("\n 24\n", "\n 14\n").splitlines()
    model = read("\n".join([*lines[:18], lines[-1]])).model
    assert (model.program_version, len(model.subsystems)) == (2, 14)


def test_two_subsystems_may_share_a_code():
    loaded = read(VERSION_2.replace(" 12    241", " 11    241"))
    assert [each.msbf for each in loaded.model.subsystems.values()][:2] == [133, 241]
    assert "has code 11 too" in loaded.warnings[0].message
    assert read(write_deck(loaded.model)).model == loaded.model


def test_the_old_limit_of_thirty_subsystems_is_gone():
    rows = "".join(f"{code} 5000. 2 1. 1.5 0. 0 3*0. 0 3*0.\n" for code in range(500))
    assert len(read(f"0.2 8. 500\n{rows}24 2.4 .4 16. 2. 2. 48.\n").model.subsystems) == 500


def test_only_its_own_decks_are_recognised():
    for path in EXAMPLES.glob("*/*"):
        if path.is_file() and path.suffix not in (".yaml", ".xlsx"):
            assert recognises(Deck(decode(path.read_bytes(), "test"))) == (path.parent.name == "rtdm"), path
    for damaged in (VERSION_1[:12], VERSION_2[:150], VERSION_1.replace("0.20", "O.20", 1), VERSION_1[400:]):
        assert recognises(Deck(decode(damaged.encode(), "test")))


@st.composite
def subsystems(draw):
    names = [name for name in ACTION_NAMES if draw(st.booleans())] or ACTION_NAMES[:1]
    weights = [draw(st.integers(1, 99)) for _ in names]
    actions = {}
    for name, weight in zip(names, weights, strict=True):
        mean = draw(st.floats(0.01, 500))
        lognormal = {"mean": mean, "variance": draw(st.just(0.0) | st.floats(0.01, 50))}
        time = draw(st.sampled_from([lognormal, {"time": {"exponential": {"mean": mean}}}]))
        actions[name] = {"probability": weight / sum(weights), **time}
    return {"msbf": draw(st.floats(1e-6, 1e15)), "actions": actions}


@st.composite
def deck_models(draw):
    step = draw(st.sampled_from([0.05, 0.2, 1 / 3, 1.0]))
    times = ("sortie_time", "turn_time", "launch_window", "print_step")
    operations = {name: step * draw(st.integers(1, 20)) for name in times}
    operations |= {"aircraft": draw(st.integers(1, 999)), "launches_per_step": draw(st.floats(0, 99))}
    data = {
        "rules": "legacy",
        "step": step,
        "longest_repair": step * draw(st.integers(1, 500)),
        "subsystems": draw(
            st.dictionaries(st.integers(-9, 9999).map(str), subsystems(), min_size=1, max_size=4)
        ),
        "operations": operations | {"horizon": operations["print_step"] * draw(st.integers(1, 50))},
    }
    if draw(st.booleans()):
        seeds = {name: draw(st.integers(1, 2**31 - 2)) for name in ("failures", "repairs")}
        data |= {"program_version": 1, "msbf_scale": draw(st.floats(0.01, 3)), "original_seeds": seeds}
    return validate(RepairTime, data)[0]


@settings(max_examples=60)
@given(deck_models())
def test_deck_to_yaml_to_deck_keeps_the_model(model):
    cards = write_deck(model)
    twin = load_text(write_yaml(load_text(cards, "rtdm").plain()))
    assert (twin, write_deck(twin)) == (model, cards)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("repairs", "serial"),
        ("msbf_scale", 0.5),
        ("longest_repair", None),
        ("operations.attrition", 0.1),
        ("operations.launches_per_step", None),
        ("operations.turn_time", {"exponential": {"mean": 1}}),
        ("subsystems.gun", {"msbf": 9, "repair": {"fixed": 1}}),
        ("subsystems.11.actions.repair_in_place", {"probability": 0.966, "time": {"fixed": 1}}),
    ],
)
def test_what_cards_cannot_hold_is_refused_by_its_key(key, value):
    with pytest.raises(InputError, match=f"^{key}.*: a deck cannot hold"):
        write_deck(atf(improvement=2, **{key: value}))
