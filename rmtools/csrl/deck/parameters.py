"""Between a deck and the named parameters.

Reading lifts every value that has a name out of the deck's network. If what is left is the report's network,
the names are the whole model; otherwise the model keeps the rest as its own `network`.
"""

import re
from collections import Counter
from typing import Any

from rmtools.csrl.model import Launcher
from rmtools.csrl.schema import MTBF_SETS, PARTS
from rmtools.csrl.sites import (
    AIRCRAFT_PARTS,
    LEAVE_MISSILES,
    NEVER,
    POLICIES,
    POLICY,
    RESOURCES,
    VARIABLES,
    Site,
    settings,
    values_in,
    with_values,
)
from rmtools.csrl.standard import standard_network
from rmtools.csrl.times import USES, Times, law_of
from rmtools.files.document import Document, Located
from rmtools.files.errors import InputError, Key
from rmtools.files.validation import validate
from rmtools.fortran.cards import Deck
from rmtools.slam.deck import reader as slam
from rmtools.slam.expressions import parse, spelt
from rmtools.slam.schema import Net
from rmtools.slam.wiring import expressions

# What a blank means to SLAM. It is written out, since to a launcher model a blank means a named parameter.
_BLANKS = {"capacity": 1, "variable": 0.0, "duration": "0", "condition": "0.eq.0", "clear": 0.0}
_SWAP_TIME = Site("duration", USES["missile_swap"].activities[0])
_SWAP_VARIABLES = ("xx(33)", "xx(34)", "xx(35)")


def read_launcher(deck: Deck) -> dict[str, Any]:
    """Return the YAML form of a deck, with its values lifted out under their names."""
    tree = slam.read(deck)
    if deck.failed:
        return {}
    model: dict[str, Any] = {key: tree.pop(key) for key in ("title", "runs") if key in tree}
    document = Document.of(deck.source, tree)
    with document.locating():
        net, _ = validate(Net, _lower_case(document.data))
    if net.end is None:
        deck.stop("the run would never end; give an end time (INIT)")
    sites = [site for _, site, _ in settings(Launcher())]
    found = values_in(net)
    net = with_values(net, {site: _BLANKS[site.kind] for site in sites if found.get(site, 0) is None})
    with document.locating():
        net = _with_plain_swap_time(net)
    found = values_in(net)
    model |= _numbers(found, document) | {"times": _times(found)}
    parameters = Document.of(deck.source, model)
    with parameters.locating():
        named, _ = validate(Launcher, parameters.data)
    net = with_values(
        net, {site: None for _, site, value in settings(named) if _same(site, found.get(site), value)}
    )
    if net != standard_network():
        model["network"] = _located(net.model_dump(mode="json", exclude_defaults=True), document)
    return model


def _lower_case(data: Any) -> Any:
    if isinstance(data, dict):
        return {key.lower(): _lower_case(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_lower_case(value) for value in data]
    return data.lower() if isinstance(data, str) else data


def _located(data: Any, document: Document, key: Key = ()) -> Any:
    """Return the data with the places that the document has for it."""
    if isinstance(data, dict):
        data = {name: _located(value, document, (*key, name)) for name, value in data.items()}
    elif isinstance(data, list):
        data = [_located(value, document, (*key, index)) for index, value in enumerate(data)]
    return Located(data, document.places[key]) if key in document.places else data


def _same(site: Site, found: Any, value: Any) -> bool:
    if found is not None and site.kind in ("duration", "condition"):
        return parse(found) == parse(value)
    return bool(found == value)


def _with_plain_swap_time(net: Net) -> Net:
    """Return the network with the swap time as a plain law, if nothing else uses its variables."""
    duration = values_in(net).get(_SWAP_TIME) or ""
    texts = " ".join(text for _, text in expressions(net))
    if not all(
        name in duration and name in net.variables and texts.count(name) == 2 for name in _SWAP_VARIABLES
    ):
        return net
    for name in _SWAP_VARIABLES:
        duration = duration.replace(name, f"({spelt(net.variables[name])})")
    try:
        parse(duration)
    except ValueError as error:
        raise InputError.of(str(error), ("variables", _SWAP_VARIABLES[0])) from None
    return with_values(
        net, {_SWAP_TIME: duration} | {Site("variable", name): None for name in _SWAP_VARIABLES}
    )


def _numbers(found: dict[Site, Any], document: Document) -> dict[str, Any]:
    model: dict[str, Any] = {"mtbf": {}}
    for key, name in RESOURCES.items():
        if capacity := found.get(Site("capacity", name)):
            model[key] = Located(capacity, document.place(("resources", name, "capacity")))
    for (*holder, last), name in VARIABLES.items():
        value = Located(found[Site("variable", name)], document.place(("variables", name)))
        (model["mtbf"] if holder else model)[str(last)] = value
    for levels, policy in POLICIES.items():
        if found[Site("variable", POLICY)] == policy:
            model["repair_levels"] = levels
    if count := re.fullmatch(
        r"xx\(3\)\.ge\.([0-9]{1,9})\.?0*", found.get(Site("condition", LEAVE_MISSILES)) or ""
    ):
        model["leave_missiles_after"] = int(count[1])
    mtbfs = model["mtbf"]
    if all(mtbfs[part].value == NEVER for part in AIRCRAFT_PARTS):
        # The cards no longer say what these were, so they come from the set that the other parts belong to.
        others = [part for part in PARTS if part not in AIRCRAFT_PARTS]
        allocated = all(mtbfs[part].value == MTBF_SETS["allocated"][part] for part in others)
        mtbfs |= {part: MTBF_SETS["allocated" if allocated else "predicted"][part] for part in AIRCRAFT_PARTS}
        model["aircraft"] = "b1"
    return model


def _times(found: dict[Site, Any]) -> dict[str, Any]:
    """Return each named time: what most of its activities say, where they have been edited apart."""
    times, usual = {}, Times()
    for name, use in USES.items():
        durations = (found.get(Site("duration", number)) for number in use.activities)
        laws = Counter(law for text in durations if text and (law := law_of(text, use.stream)))
        if laws:
            law = max(laws, key=lambda law: (laws[law], law == getattr(usual, name)))
            times[name] = law.model_dump(exclude_none=True)
    return times
