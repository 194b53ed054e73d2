"""A network as SLAM statements."""

from collections.abc import Iterator

from rmtools.files.errors import InputError, Key, Problem, quoted
from rmtools.files.model import SimulatedModel
from rmtools.slam.deck.control_cards import RANKINGS, REPORTS
from rmtools.slam.deck.network_cards import SAVINGS
from rmtools.slam.expressions import spelt
from rmtools.slam.model import Network
from rmtools.slam.nodes import Activity, Histogram, Node, Order, Overflow
from rmtools.slam.schema import Controls, Net
from rmtools.slam.wiring import Wiring, highest_attribute

_WIDTH = 72
_MARGIN = 6
# SLAM needs a bound on the entities alive at once. Nothing here reads it.
_ENTITIES = 500

Value = str | float | None


def write(model: Network) -> str:
    """Return the deck for a network."""
    return write_deck(model, model)


def write_deck(net: Net, model: SimulatedModel) -> str:
    """Return the deck for a network. `model` gives the title and the number of runs."""
    if problems := list(_unwritable(net, model)):
        raise InputError(problems)
    which = {meaning: word[0] for word, meaning in REPORTS.items()}
    summary = {"every": None, "none": "no"}.get(net.reports, f"yes/{which.get(net.reports)}")
    files = max(Wiring(net).files.values(), default=0)
    lines = [
        _statement("gen", net.analyst, model.title, net.date, model.runs, None, None, None, None, summary),
        _statement("limits", files, highest_attribute(net), _ENTITIES),
        *_statistics(net),
        "network;",
        *_network(net),
        _statement("endnetwork", label=""),
        *_controls(net, net.cumulative),
    ]
    for later in net.later_runs:
        lines += ["simulate;", *_controls(later, cumulative=False)]
    return "\n".join([*lines, "fin;", ""])


def _unwritable(net: Net, model: SimulatedModel) -> Iterator[Problem]:
    for name in [*model.given("seed", "precision"), *(["faults"] if model.faults else [])]:
        yield Problem("a deck cannot hold this", (name,))
    texts: dict[Key, str] = {("title",): model.title, ("analyst",): net.analyst, ("date",): net.date}
    texts |= {("nodes", i, "collect"): node.collect.name for i, node in enumerate(net.nodes) if node.collect}
    texts |= {("time_averages", i): average.name for i, average in enumerate(net.time_averages)}
    for index, plot in enumerate(net.plots):
        texts["plots", index] = plot.name
        texts |= {
            ("plots", index, "curves", i): curve.symbol + curve.name for i, curve in enumerate(plot.curves)
        }
    for key, text in texts.items():
        if any(mark in text for mark in ",;\n") or text.count("(") != text.count(")"):
            yield Problem(
                f"a deck cannot hold {quoted(text)}: it has a comma, a semicolon or a lone bracket", key
            )


def _text(value: Value) -> str:
    return "" if value is None else value if isinstance(value, str) else spelt(value)


def _statement(head: str, *values: Value, label: str | None = None) -> str:
    """Return a statement's cards. One with a label, if only an empty one, starts in column 7."""
    fields = [head, *map(_text, values)]
    while not fields[-1]:
        fields.pop()
    lines = [("" if label is None else f"{label} ".ljust(_MARGIN)) + fields[0]]
    for field in fields[1:]:
        lines[-1] += ","
        if field and len(lines[-1] + field) >= _WIDTH:
            lines.append(" " * _MARGIN)
        lines[-1] += field
    return "\n".join(lines) + ";"


def _bracket(value: Value) -> str:
    return f"({_text(value)})" if _text(value) else ""


def _slash(value: Value) -> str:
    return f"/{_text(value)}" if _text(value) else ""


def _order(order: Order | None, words: dict[str, str]) -> str:
    spelling = {rule: word for word, rule in words.items()}
    return spelling[order.rule] + _bracket(order.attribute) if order else ""


def _histogram(histogram: Histogram | None) -> str:
    return f"{histogram.cells}{_slash(histogram.low)}{_slash(histogram.width)}" if histogram else ""


def _overflow(overflow: Overflow) -> str:
    return "block" if overflow.block else f"balk({overflow.balk})" if overflow.balk else ""


def _statistics(net: Net) -> Iterator[str]:
    for plot in net.plots:
        yield _statement("record", "tnow", plot.name, None, plot.style[0], plot.every, plot.first, plot.last)
        for curve in plot.curves:
            yield _statement("var", curve.value, curve.symbol, curve.name, curve.low, curve.high)
    for average in net.time_averages:
        yield _statement("timst", average.value, average.name, _histogram(average.histogram))


def _controls(controls: Controls, cumulative: bool) -> Iterator[str]:
    if controls.variables:
        yield _statement("intlc", *(f"{name}={spelt(value)}" for name, value in controls.variables.items()))
    for ranking in controls.rankings:
        yield _statement(f"priority/{ranking.file}", _order(ranking, RANKINGS))
    for entry in controls.entries:
        yield _statement(f"entry/{entry.file}", *entry.attributes)
    for seed in controls.seeds:
        yield _statement("seeds", f"{seed.seed or 0}({seed.stream}){'/yes' if seed.restart else ''}")
    if cumulative or controls.given("start", "end"):
        yield _statement("init", controls.start, controls.end, "no" if cumulative else None)
    for option, monitors in (("clear", controls.clear), ("sumry", controls.summaries)):
        yield from (_statement("montr", option, times.first, times.every) for times in monitors)
    if trace := controls.trace:
        yield _statement(
            "montr", "trace" + _bracket(",".join(trace.nodes)), trace.first, trace.last, *trace.values
        )


def _network(net: Net) -> Iterator[str]:
    for name, resource in net.resources.items():
        yield _statement(f"resource/{name}{_bracket(resource.capacity)}", *resource.files, label="")
    for name, gate in net.gates.items():
        yield _statement(f"gate/{name}", "open" if gate.open else "close", *gate.files, label="")
    for node in net.nodes:
        head, fields = _station(node) or _resource_node(node) or _plain_node(node)
        yield _statement(head, *fields, node.take, label=node.name or "")
        yield from map(_activity, node.activities)


def _activity(activity: Activity) -> str:
    head = f"act{_bracket(activity.servers)}{_slash(activity.number)}"
    return _statement(
        head, activity.duration, activity.probability or activity.condition, activity.to, label=""
    )


def _station(node: Node) -> tuple[str, list[Value]] | None:
    if queue := node.queue:
        return f"queue{_bracket(queue.file)}", [
            queue.initial or None,
            queue.capacity,
            _overflow(queue),
            *queue.feeds,
        ]
    if select := node.select:
        rules = select.queue_rule + _slash(_order(select.save, SAVINGS))
        return "select", [rules, select.server_rule, _overflow(select), *select.queues]
    if node.match:
        return "match", [
            node.match.attribute,
            *(route.queue + _slash(route.to) for route in node.match.routes),
        ]
    return None


def _resource_node(node: Node) -> tuple[str, list[Value]] | None:
    if wait := node.wait:
        head = f"await{_bracket(_text(wait.file) + _slash(wait.capacity))}"
        return head, [wait.name + _slash(None if wait.units == "1" else wait.units), _overflow(wait)]
    if preempt := node.preempt:
        head = f"preempt{_bracket(preempt.file)}{_slash(_order(preempt.priority, SAVINGS))}"
        return head, [preempt.resource, preempt.send_to, preempt.remaining]
    if change := node.free or node.alter:
        return node.kind, [f"{change.resource}/{change.units}"]
    return (node.kind, [node.open or node.close]) if node.open or node.close else None


def _plain_node(node: Node) -> tuple[str, list[Value]]:
    if create := node.create:
        return "create", [create.every, create.first, create.mark, create.limit]
    if collect := node.collect:
        observed = collect.value or collect.times or f"int({collect.since})"
        return "colct", [observed, collect.name, _histogram(collect.histogram)]
    if merge := node.accumulate:
        return "accumulate", [merge.first, merge.later, _order(merge.save, SAVINGS)]
    if node.terminate:
        return "term", [node.terminate.count]
    return node.kind, [node.event] if node.event else [*(node.assign or [])]
