"""No key can be ignored: every field of every model, through every engine and every deck writer."""

import pytest
from pydantic import create_model

import rmtools
from rmtools.files.model import Model, Spec
from rmtools.files.validation import nested_specs
from rmtools.programs import DECKS, KINDS, PROGRAMS, deck_keys, kind_of_deck
from rmtools.system.maintenance import Equipment
from tests.support import cli, load_text

ENGINES = [(name, kind) for name, program in PROGRAMS.items() for kind in program.kinds]
TAKERS = [*ENGINES, *((f"{name} deck", kind_of_deck(name)) for name in DECKS)]
PUMP = "model: system\ncomponents: {pump: {mtbf: 100, mttr: 1%s}}\nphases: [{duration: 10, diagram: pump}]"


def keys_of(name, kind):
    return PROGRAMS[name].keys(kind) if name in PROGRAMS else deck_keys(name.removesuffix(" deck"))


def fields(kind, follows=lambda spec, name: True):
    """Each mapping of a model with each of its own fields."""
    pending, seen = [KINDS[kind].model], {Spec}
    while pending:
        if (spec := pending.pop()) not in seen:
            seen.add(spec)
            for name, inner in zip(spec.model_fields, nested_specs(spec).values(), strict=True):
                if not (issubclass(spec, Model) and name in Model.model_fields):
                    yield spec, name
                    pending += inner if follows(spec, name) else []


@pytest.mark.parametrize(("taker", "kind"), TAKERS)
def test_each_field_is_declared_or_refused_by_name(taker, kind):
    keys = keys_of(taker, kind)
    for spec, name in fields(kind, lambda spec, name: name in keys.handled.get(spec, ())):
        shown = spec.model_fields[name].alias or name
        changed = spec.model_construct(**{name: object()})
        refused = [problem.key for problem in keys.refused(changed) if f"`{shown}`" in problem.message]
        declared = [name in some.get(spec, ()) for some in (keys.handled, keys.irrelevant)]
        assert [*declared, refused == [(shown,)]].count(True) == 1, (spec.__name__, name)


@pytest.mark.parametrize(("taker", "kind"), TAKERS)
def test_each_declared_key_exists(taker, kind):
    keys = keys_of(taker, kind)
    for spec, names in [*keys.handled.items(), *keys.irrelevant.items()]:
        assert names <= spec.model_fields.keys(), spec.__name__


@pytest.mark.parametrize("kind", KINDS)
def test_each_field_is_handled_by_some_engine(kind):
    takers = [keys_of(*engine) for engine in ENGINES]
    idle = [
        f"{spec.__name__}.{name}"
        for spec, name in fields(kind)
        if not any(name in keys.handled.get(spec, ()) for keys in takers)
    ]
    assert idle == []


@pytest.mark.parametrize("program", ["sim3", "gemjr"])
def test_a_key_that_an_engine_has_not_heard_of_is_refused(program, monkeypatch):
    extended = create_model("Extended", __base__=Equipment, lubricant=(str, "oil"))
    keys = PROGRAMS[program].keys("system")
    monkeypatch.setitem(keys.handled, extended, keys.handled[Equipment])
    model = load_text(PUMP % "")

    def run(lubricant):
        pump = extended(mtbf=100, mttr=1, lubricant=lubricant)
        return rmtools.run(model.model_copy(update={"components": {"pump": pump}}), program)

    assert run("oil").measures["reliability"].value == pytest.approx(0.9048, abs=0.012)
    with pytest.raises(rmtools.InputError, match=rf"components.pump.lubricant: {program} cannot"):
        run("grease")


def test_convert_names_the_key_that_cards_cannot_hold():
    outcome = cli("convert", "-", "--to", "deck", stdin=PUMP % ", failure_probability: 0.1")
    assert outcome.code == 2
    assert "components.pump.failure_probability: SIM3's cards cannot hold" in outcome.err
