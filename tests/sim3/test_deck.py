"""Cards to a model and back."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rmtools
from rmtools.conversion import write_deck
from rmtools.files.text import decode
from rmtools.files.yaml_text import write_yaml
from rmtools.loading import parse_input
from rmtools.sim3.deck import layouts
from tests.sim3.helpers import system
from tests.support import EXAMPLES, load_text

SHIP = (EXAMPLES / "sim3/ship.deck").read_text()


def changed_ship(old, new):
    assert old in SHIP
    loaded = parse_input(decode(SHIP.replace(old, new, 1).encode(), "ship"))
    return loaded.model, [problem.message for problem in loaded.warnings]


def test_every_field_lands_in_the_model():
    model = load_text(SHIP)
    radar, second = model.components["RADAR"], model.phases[1]
    assert (radar.count, radar.mtbf, radar.mttr, radar.utilisation) == (2, 400, 3, 0.5)
    assert (model.runs, model.seed, model.listing.long_outage) == (500, None, 2)
    assert (second.duration, second.renew, second.limits()) == (120, ("RADAR",), (0.1, 2, 3))
    sensors = second.subsystems[1]
    assert (sensors.name, sensors.title, second.limits(sensors)) == ("SENS", "SENSORS", (0.1, 1, 2))
    propulsion = model.diagrams[second.subsystems[0].diagram]
    assert propulsion.model_dump(exclude_defaults=True) == {
        "series": ({"need": 2, "of": ("DIESEL",)}, "GEARBOX")
    }


def test_a_blank_switch_card_turns_everything_on():
    model, _ = changed_ship(SHIP[: SHIP.index(" TYPE")], "\n\n")
    assert all(getattr(model.listing, name) for name in ("abort_messages", *layouts.PRINT_SWITCHES))


def test_a_real_without_its_point_has_three_decimals():
    model, (warning, *_) = changed_ship("  900.", "   900")
    assert model.components["DIESEL"].mtbf == 0.9
    assert "implies 3 decimals" in warning


def test_a_renewal_may_take_every_other_equipment():
    model, _ = changed_ship(" RENE         2   5   6   1", " RENE         2   1   6   2")
    assert model.phases[1].renew == ("DIESEL.1", "DIESEL.3", "RADAR.1")


def test_a_blank_card_may_stand_for_stim():
    model, warnings = changed_ship(next(card for card in SHIP.splitlines() if "STIM" in card), "")
    assert (model.phases[0].limits(), warnings) == ((0, 0, 0), [])


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        (" RENE         1   1   7", " RENE         1   1   6", "phase 1 does not renew equipment 7"),
        (" RENE         2", " RENE         1", "it applies where it stands"),
        (" RENE         2   5   6", " RENE         2  50  60", "no equipment has a number in this range"),
        ("CONSOLE\n", "CONSOLE\n TYPE        9              1.        1.        1.\n", "so it is left out"),
        ("8.       12.", "8.        0.", "not in rising order"),
        ("900.       12.", "900.          ", "repairs take no time"),
    ],
)
def test_doubts(old, new, doubt):
    (warning,) = changed_ship(old, new)[1]
    assert doubt in warning


@st.composite
def decks(draw):
    """Cards as a user might punch them: scattered numbers, awkward names, and branches that need CONT."""

    def card(layout, **values):
        return layout.punch(word=layouts.word_of(layout), **values)

    def limits():
        return dict(
            zip(layouts.LIMITS, sorted(draw(st.tuples(*[st.sampled_from([0, 0, 0.5, 4])] * 3))), strict=True)
        )

    def parts(items):
        cuts = sorted(draw(st.sets(st.integers(0, len(items)), max_size=2)) | {0, len(items)})
        return [items[start:stop] for start, stop in itertools.pairwise(cuts)]

    def cardfuls(numbers, room):
        return [numbers[first : first + room] for first in range(0, len(numbers), room)]

    times, names = (
        st.sampled_from([0.1, 1, 37.25, 1e5]),
        st.sampled_from(["", "PUMP", "A.1", "A", "NO", "010", "type_1"]),
    )
    equipment = draw(st.permutations(range(3, 3 + 7 * draw(st.integers(1, 40)), 7)))
    types = dict(zip(draw(st.permutations([1, 2, 50])), parts(equipment), strict=False))
    cards = ["         2" * 6, "   1"]
    for number in types:
        cards.append(
            card(
                layouts.TYPE,
                type=number,
                mtbf=draw(times),
                mttr=draw(times),
                utilisation=0.5,
                name=draw(names),
            )
        )
    cards.append("")
    for number, members in types.items():
        cards += [card(layouts.EQUI, equipment=some, type=number) for some in cardfuls(members, 15)]
    ends = sorted(draw(st.lists(times, min_size=2, max_size=4)))
    cards.append(card(layouts.ENDT, missions=10, phases=len(ends) - 1, seed=draw(st.integers(0, 9999))))
    for phase in range(1, len(ends)):
        subsystems = parts(draw(st.permutations(equipment)))
        cards.append(
            card(
                layouts.SYST, phase=phase, subsystems=len(subsystems), start=ends[phase - 1], end=ends[phase]
            )
        )
        cards.append(card(layouts.STIM, **limits()))
        for blocks in map(parts, subsystems):
            cards.append(card(layouts.SUBS, title=draw(names)))
            cards.append(card(layouts.SSTI, blocks=len(blocks), name=draw(names), **limits()))
            for block, branches in enumerate(map(parts, blocks), 1):
                needed = draw(st.integers(1, len(branches)))
                cards.append(card(layouts.BLOC, block=block, branches=len(branches), needed=needed))
                for branch, members in enumerate(branches, 1):
                    for some in cardfuls(members, 14):
                        more = "" if some[-1] == members[-1] else "CONT"
                        cards.append(card(layouts.BRAN, branch=branch, equipment=some, continued=more))
        cards += [card(layouts.RENE, lowest=1, highest=draw(st.integers(1, 300)), step=2), card(layouts.SIMU)]
    return "\n".join([*cards, card(layouts.ENDS)])


@given(decks())
@settings(max_examples=60)
def test_deck_to_yaml_to_deck_keeps_the_model(cards):
    model = load_text(cards)
    twin = load_text(write_yaml(model.plain()))
    assert twin == model
    assert load_text(write_deck(twin)) == model


def test_yaml_in_another_spelling_converts_and_gives_the_same_answers():
    model = system("""
        runs: 2000
        components: {pump: {count: 3, failure_rate: 0.01, mttr: 5}, valve: {count: 2, mtbf: 900, mttr: 1}}
        diagrams: {pumps: {need: 2, of: [pump]}, main: {series: [{series: [pumps, valve.1]}, valve.2]}}
        phases: [{duration: 100, diagram: main, downtime: {cumulative: 2}}, {duration: 50, diagram: pumps}]
    """)
    again = rmtools.run(load_text(write_deck(model)), rules="corrected")
    assert again.measures == rmtools.run(model).measures


@pytest.mark.parametrize(
    ("settings", "refusal"),
    [
        ({"cycles": 2}, "`cycles`"),
        ({"components": "{a: {count: 3, mtbf: 1}}"}, "any repair but an exponential one"),
        ({"components": "{a: {count: 3, life: {fixed: 1}, mttr: 1}}"}, "any life but an exponential one"),
        (
            {"components": "{a: {count: 3, mtbf: 1, mttr: 1, failure_probability: 0.1}}"},
            "failure_probability",
        ),
        ({"components": "{a: {count: 3, failure_rate: 3, mttr: 1}}"}, "cannot be punched exactly"),
        ({"diagrams": "{main: {parallel: [a], standby: {}}}"}, "standby"),
        ({"diagrams": "{main: {series: [a.1, {parallel: [a]}]}}"}, "two places"),
        ({"diagrams": "{main: {parallel: [a.1, {parallel: [a.2, a.3]}]}}"}, "redundancy inside a branch"),
        ({"phases": "[{duration: 1, repair: false}]"}, "`repair`"),
        ({"phases": "[{duration: 1, rate_factor: 2}]"}, "`rate_factor`"),
        ({"phases": "[{duration: 1, name: climb}]"}, "'climb'"),
        ({"precision": 0.1}, "precision"),
    ],
)
def test_what_cards_cannot_hold_is_refused(settings, refusal):
    keys = {
        "components": "{a: {count: 3, mtbf: 1, mttr: 1}}",
        "diagrams": "{main: {parallel: [a]}}",
        "phases": "[{duration: 1}]",
    }
    model = system("".join(f"{key}: {value}\n" for key, value in (keys | settings).items()))
    with pytest.raises(rmtools.InputError, match=refusal):
        write_deck(model)


@pytest.mark.parametrize(
    ("card", "lines"),
    [
        (" BRAN         1   1\n", [18, 20]),
        (SHIP[SHIP.index(" EQUI") :].partition("\n")[0] + "\n", [17, 18, 19]),
    ],
)
def test_a_missing_card_is_not_reported_again_and_again(card, lines):
    with pytest.raises(rmtools.InputError) as caught:
        changed_ship(card, "")
    assert [problem.place.line for problem in caught.value.problems if not problem.warning] == lines
