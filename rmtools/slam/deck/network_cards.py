"""Read the statements between NETWORK and ENDNETWORK."""

import re
from typing import Any, get_args

from rmtools.files.document import Located
from rmtools.slam.deck.statements import Field, Statement, given
from rmtools.slam.expressions import parse
from rmtools.slam.nodes import QueueRule, ServerRule

Data = dict[str, Any]

SAVINGS = {"first": "first", "last": "last", "low": "low", "high": "high", "sum": "sum", "mult": "product"}
_WEIBULL_DOUBT = (
    "WEIBL(beta,alpha) is read with survival exp(-(t/beta)**alpha), which is not checked against SLAM's own; "
    "if the deck means exp(-t**alpha/beta), give beta**(1/alpha)"
)
_GROUPING_DOUBT = (
    "A.OR.B.AND.C is read as in FORTRAN, as A.OR.(B.AND.C), which is not checked against SLAM's own order; "
    "brackets settle it"
)
_BRANCHING_DOUBT = (
    "this node takes its activities in the order listed, so an earlier one may shut out this one; SLAM may "
    "have chosen among those with probabilities first. List them first for that reading"
)


class NetworkCards:
    """Has a method for each statement, which gives the keys of its node."""

    def __init__(self) -> None:
        self.nodes: list[Located] = []
        self.resources: Data = {}
        self.gates: Data = {}
        self.equivalents: dict[str, str] = {}
        self._doubts: set[str] = set()
        self._statistics: set[float] = set()

    def read(self, statement: Statement) -> None:
        """Add a network statement to the nodes, the resources or the gates."""
        if statement.keyword in ("activity", "resource", "gate"):
            if statement.label:
                statement.label.refuse("no label; only nodes have labels")
            getattr(self, f"_{statement.keyword}")(statement)
            return
        node = given(name=statement.label.name(), activities=[])
        self.nodes.append(Located(node, statement.place))
        node |= given(**getattr(self, f"_{statement.keyword}")(statement))

    def expression(self, field: Field) -> Located | None:
        """Return a field's expression, with each name from EQUIVALENCE replaced by its meaning."""
        if not field:
            return None
        words = r"\.(?:[a-z]{2}|and|not)\.|\b[a-z]\w*"
        text = re.sub(words, lambda name: self.equivalents.get(name[0], name[0]), field.word)
        if "weibl" in text:
            self._doubt(_WEIBULL_DOUBT, field)
        if _has_or_before_and(text):
            self._doubt(_GROUPING_DOUBT, field)
        return field.at(text)

    def _doubt(self, doubt: str, field: Field) -> None:
        """Warn, once for each deck, of a point of the language that no source settles."""
        if doubt not in self._doubts:
            self._doubts.add(doubt)
            field.statement.deck.warn(doubt, field.place)

    def _activity(self, statement: Statement) -> None:
        servers, number = statement.bracket(), statement.after_slash()
        duration, test, end = statement.fields(3)
        if not self.nodes:
            statement.stop("an activity needs a node before it")
        activity = given(
            number=number.nonzero(), servers=servers.number(), duration=self.expression(duration)
        )
        if chance := self.expression(test):
            activity["condition" if _is_condition(chance.value) else "probability"] = chance
        node = self.nodes[-1].value
        if "probability" in activity and _may_be_shut_out(node):
            self._doubt(_BRANCHING_DOUBT, test)
        node["activities"].append(Located(activity | given(to=end.name()), statement.place))

    def _resource(self, statement: Statement) -> None:
        for heading, *files in _declarations(statement, self.resources):
            name, capacity = heading.call()
            self._declare(self.resources, name, given(capacity=capacity.number(), files=_numbers(files)))

    def _gate(self, statement: Statement) -> None:
        for name, *rest in _declarations(statement, self.gates):
            state = rest.pop(0).choice({"open": True, "closed": False}) if rest else None
            self._declare(self.gates, name, given(open=state, files=_numbers(rest)))

    def _declare(self, section: Data, name: Field, declaration: Data) -> None:
        if name.required("a name").text in section:
            name.refuse("a name that is not declared already")
        section[name.text] = name.at(declaration)

    def _create(self, statement: Statement) -> Data:
        every, first, mark, limit, take = statement.fields(5)
        part = given(
            every=self.expression(every), first=first.number(), mark=mark.nonzero(), limit=limit.number()
        )
        return {"create": part, "take": take.number()}

    def _queue(self, statement: Statement) -> Data:
        file = statement.bracket()
        feeds = statement.fields()[3:]
        initial, capacity, overflow = statement.fields(3 + len(feeds))[:3]
        part = given(file=file.number(), initial=initial.number(), capacity=capacity.number())
        return {"queue": part | _overflow(overflow) | {"feeds": _labels(feeds)}}

    def _select(self, statement: Statement) -> Data:
        queues = statement.fields()[3:]
        rules, server_rule, overflow = statement.fields(3 + len(queues))[:3]
        if not queues:
            statement.stop("expected SELECT,queue rule,server rule,BLOCK or BALK(label),queue labels")
        queue_rule, save = rules.split("/", 2)
        part = given(
            queues=_labels(queues),
            queue_rule=queue_rule.choice({rule: rule for rule in get_args(QueueRule)}),
            server_rule=server_rule.choice({rule: rule for rule in get_args(ServerRule)}),
            save=order(save, SAVINGS),
        )
        return {"select": part | _overflow(overflow)}

    def _match(self, statement: Statement) -> Data:
        attribute, *routes = statement.fields() or statement.fields(1)
        pairs = [(route, *route.split("/", 2)) for route in routes]
        read = [
            route.at(given(queue=queue.required("a queue").name(), to=to.name()))
            for route, queue, to in pairs
        ]
        return {"match": {"attribute": attribute.required("an attribute number").number(), "routes": read}}

    def _assign(self, statement: Statement) -> Data:
        fields = statement.fields()
        take = fields.pop().number() if fields and fields[-1].is_number else None
        return {"assign": [self.expression(field) for field in fields if field], "take": take}

    def _goon(self, statement: Statement) -> Data:
        return {"take": statement.fields(1)[0].number()}

    def _colct(self, statement: Statement) -> Data:
        if number := statement.bracket().nonzero():
            if number.value in self._statistics:
                statement.deck.warn(
                    "another COLCT node has this number; each is reported apart", number.place
                )
            self._statistics.add(number.value)
        kind, name, cells, take = statement.fields(4)
        word, attribute = kind.required("what to observe").call()
        part = given(name=name.name(), histogram=histogram(cells))
        if word.word in ("int", "intvl", "interval"):
            part["since"] = attribute.required("an attribute number").number()
        elif kind.word in ("first", "fir", "all", "between", "betw", "bet"):
            part["times"] = kind.choice({times: times for times in ("first", "all", "between")})
        else:
            part["value"] = self.expression(kind)
        return {"collect": part, "take": take.number()}

    def _accumulate(self, statement: Statement) -> Data:
        first, later, save, take = statement.fields(4)
        part = given(first=self.expression(first), later=self.expression(later), save=order(save, SAVINGS))
        return {"accumulate": part, "take": take.number()}

    def _await(self, statement: Statement) -> Data:
        file, capacity = statement.bracket().split("/", 2)
        need, overflow, take = statement.fields(3)
        # The first SLAM had no field for balking, so its branch count comes one field sooner.
        if overflow.is_number and not take:
            overflow, take = take, overflow
        name, units = self._units(need, "a resource or a gate")
        part = given(name=name, units=units, file=file.number(), capacity=capacity.number())
        return {"wait": part | _overflow(overflow), "take": take.number()}

    def _preempt(self, statement: Statement) -> Data:
        file, priority = statement.bracket(), statement.after_slash()
        resource, send_to, remaining, take = statement.fields(4)
        part = given(
            resource=resource.required("a resource").name(),
            file=file.number(),
            priority=order(priority, {"low": "low", "high": "high"}),
            send_to=send_to.name(),
            remaining=remaining.nonzero(),
        )
        return {"preempt": part, "take": take.number()}

    def _free(self, statement: Statement) -> Data:
        change, take = statement.fields(2)
        resource, units = self._units(change, "a resource")
        return {statement.keyword: given(resource=resource, units=units), "take": take.number()}

    def _open(self, statement: Statement) -> Data:
        gate, take = statement.fields(2)
        return {statement.keyword: gate.required("a gate").name(), "take": take.number()}

    _alter = _free
    _close = _open

    def _event(self, statement: Statement) -> Data:
        number, take = statement.fields(2)
        return {"event": number.required("an event number").number(), "take": take.number()}

    def _terminate(self, statement: Statement) -> Data:
        return {"terminate": given(count=statement.fields(1)[0].number())}

    def _units(self, field: Field, expected: str) -> tuple[Located | None, Located | None]:
        name = (field.split("/") or [field])[0].required(expected)
        if name.call()[1]:
            name.refuse(f"{expected} by name; one chosen by an attribute or by ALLOC is not supported")
        return name.name(), self.expression(Field(field.statement, min(name.end + 1, field.end), field.end))


def _has_or_before_and(text: str) -> bool:
    """Return whether reading a condition from left to right would group it otherwise than FORTRAN does."""
    seen_or = [False]
    for token in re.findall(r"[()]|\.or\.|\.and\.", text):
        if token == "(":
            seen_or.append(False)
        elif token == ")":
            seen_or = seen_or[:-1] or [False]
        elif token == ".or.":
            seen_or[-1] = True
        elif seen_or[-1]:
            return True
    return False


def _may_be_shut_out(node: Data) -> bool:
    """Return whether a node's activities so far that have no probability can use up all that it takes."""
    take = 1 if "queue" in node else node["take"].value if "take" in node else 0
    return 0 < take <= sum("probability" not in activity.value for activity in node["activities"])


def _is_condition(text: str) -> bool:
    try:
        return parse(text).is_condition
    except ValueError:
        return bool(re.search(r"\.[a-z]{2,3}\.", text))


def _declarations(statement: Statement, earlier: Data) -> list[list[Field]]:
    """Return the fields of each resource or gate, without the number that may come first."""
    declarations = [group.required("a name").split(",") or [group] for group in statement.groups()]
    for position, fields in enumerate(declarations, len(earlier) + 1):
        if fields[0].is_number and len(fields) > 1 and (number := fields.pop(0)).text != str(position):
            number.refuse(f"{position}; they are numbered in the order of their statements")
    return declarations


def _numbers(fields: list[Field]) -> list[Located | None]:
    return [field.number() for field in fields if field]


def _labels(fields: list[Field]) -> list[Located | None]:
    return [field.name() for field in fields if field]


def _overflow(field: Field) -> Data:
    word, label = field.call()
    if label and word.word == "balk":
        return {"balk": label.name()}
    if field and field.word != "block":
        field.refuse("BLOCK or BALK(label)")
    return {"block": True} if field else {}


def order(field: Field, rules: dict[str, str]) -> Located | None:
    """Return a rule, with the attribute that it may have in brackets."""
    rule, attribute = field.call()
    return (
        field.at(given(rule=rule.required("a rule").choice(rules), attribute=attribute.number()))
        if field
        else None
    )


def histogram(field: Field) -> Located | None:
    """Return the histogram that a field of cells, low limit and width describes."""
    cells, low, width = field.split("/", 3)
    return field.at(given(cells=cells.number(), low=low.number(), width=width.number())) if field else None
