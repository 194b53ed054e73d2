"""What can be wrong with a chain once each of its mappings is right."""

import math
from collections.abc import Iterator

from rmtools.files.errors import Key, Problem, suggestion
from rmtools.gemjr.schema import ChainSchema


def chain_problems(model: ChainSchema) -> Iterator[Problem]:
    """Yield the errors and warnings that take more than one mapping to see."""
    known = dict.fromkeys(model.names)
    unknown = [(key, name) for key, name in _references(model) if name not in known]
    for key, name in unknown[:_MOST_REPORTED]:
        yield Problem(f"{name!r} is not one of the states{suggestion(name, known)}", key)
    if len(known) < len(model.states):
        yield Problem("a state is listed twice", ("states",))
    loops = [index for index, each in enumerate(model.transitions) if each.source == each.to]
    for index in loops[:_MOST_REPORTED]:
        message = "a transition must change the state; the matrix's diagonal is worked out for you"
        yield Problem(message, ("transitions", index))
    if abs((total := math.fsum(model.start_shares.values())) - 1) > 1e-9:
        yield Problem(f"the probabilities add up to {total:.10g}, not 1", ("start",))
    entered = {*model.start_shares, *(transition.to for transition in model.transitions)}
    if not unknown and (idle := [name for name in known if name not in entered]):
        yield Problem(
            f"no transition enters {idle[0]!r}, nor is it the start", ("transitions",), warning=True
        )


def _references(model: ChainSchema) -> Iterator[tuple[Key, str]]:
    for index, transition in enumerate(model.transitions):
        yield from ((("transitions", index), name) for name in (transition.source, transition.to))
    yield from ((("start",), name) for name in model.start_shares)
    yield from ((("rewards", name), name) for name in model.rewards)
    yield from ((("down", index), name) for index, name in enumerate(model.down))


_MOST_REPORTED = 20
