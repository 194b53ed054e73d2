"""Read a deck's control statements, and through them the whole deck."""

import re

from rmtools.files.document import Located
from rmtools.files.errors import InputError
from rmtools.fortran.cards import Deck
from rmtools.slam.deck.network_cards import Data, NetworkCards, histogram, order
from rmtools.slam.deck.statements import NETWORK, Field, Statement, given, statements

RANKINGS = {"fifo": "fifo", "lifo": "lifo", "lvf": "low", "hvf": "high"}
REPORTS = {"every": "every", "first": "first", "last": "last", "s": "ends"}
_BETWEEN_RUNS = ("intlc", "initialize", "montr", "priority", "seeds", "entry", "simulate", "fin")


class ControlCards:
    """Has a method for each statement."""

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self.network = NetworkCards()
        self.network_text: list[str] = []
        self.data: Data = {}
        self.run = self.data
        """Where the control statements go: they are for a later run after each SIMULATE."""
        self.later_runs: list[Data] = []
        self.in_network = False
        self.seen: set[str] = set()
        self.limits: list[Located | None] = [None, None]

    def read(self) -> Data:
        """Read every statement, and return the YAML form of the deck."""
        for statement in statements(self.deck):
            if statement and "fin" in self.seen:
                self.deck.stop("this statement comes after FIN, and would never be read", statement.place)
            try:
                if statement:
                    self._read(statement)
                elif self.in_network:
                    # It may have been a node, and then its activities must not go to the node before it.
                    self.network.nodes.append(Located({"activities": []}, self.deck.here()))
            except InputError as error:
                self.deck.problems += error.problems
        if "fin" not in self.seen and not self.deck.failed:
            missing = "ENDNETWORK" if self.in_network else "FIN"
            self.deck.stop(f"the deck ends here, before its {missing} statement; it seems to be truncated")
        if not self.network.nodes and not self.deck.failed:
            self.deck.stop("the deck has no network")
        while self.later_runs and not self.later_runs[-1]:
            self.later_runs.pop()
        parts = {name: getattr(self.network, name) for name in ("resources", "gates", "nodes")}
        self._check_limits()
        return self.data | parts | {"later_runs": self.later_runs}

    def _check_limits(self) -> None:
        """Warn of a number beyond LIMITS, which sizes nothing but shows a likely slip."""
        text = " ".join(self.network_text).lower()
        patterns = {
            "file": r"\b(?:queue?|await|preempt) *\( *([0-9]{1,9})",
            "attribute": r"\batrib *\( *([0-9]{1,9})",
        }
        for (name, pattern), limit in zip(patterns.items(), self.limits, strict=True):
            highest = max(map(int, re.findall(pattern, text)), default=0)
            if limit and highest > limit.value:
                self.deck.warn(
                    f"the network uses {name} {highest}, above this limit of {limit.value}", limit.place
                )

    def _read(self, statement: Statement) -> None:
        keyword = statement.keyword
        if (keyword in NETWORK) != self.in_network:
            self.in_network = not self.in_network
            if not self.deck.failed:
                missing = "NETWORK" if self.in_network else "ENDNETWORK"
                self.deck.error(f"expected {missing} before this statement", statement.place)
        if self.in_network and keyword != "endnetwork":
            self.network_text.append(statement.text)
            self.network.read(statement)
            return
        if statement.label:
            statement.label.refuse("no label; only nodes have labels")
        if keyword in self.seen and keyword in ("gen", "limits", "network", "initialize"):
            statement.stop(f"this is a second {keyword.upper()} statement")
        if self.later_runs and keyword not in _BETWEEN_RUNS:
            statement.stop(f"{keyword.upper()} is not supported after SIMULATE")
        self.seen.add(keyword)
        getattr(self, f"_{keyword}")(statement)

    def _gen(self, statement: Statement) -> None:
        analyst, title, date, runs, listed, echo, execution, heading, summary, width = statement.fields(10)
        self.data |= given(analyst=analyst.name(), title=title.name(), date=date.name(), runs=runs.number())
        execute, warnings = execution.split("/", 2)
        for unused in (listed, echo, warnings, heading):
            unused.flag()
        width.number()
        if execute.flag() is False:
            execute.refuse("YES; `rmtools check` reads a deck without running it")
        wanted, which = summary.split("/", 2)
        reports = "every" if which.text == "1" else which.choice(REPORTS)
        self.data |= given(reports="none" if wanted.flag() is False else reports)

    def _limits(self, statement: Statement) -> None:
        self.limits = [field.number() for field in statement.fields(3)][:2]

    def _network(self, statement: Statement) -> None:
        self.in_network = statement.keyword == "network"
        statement.fields(0)

    _endnetwork = _network

    def _fin(self, statement: Statement) -> None:
        statement.fields(0)

    def _simulate(self, statement: Statement) -> None:
        statement.fields(0)
        self.run = {}
        self.later_runs.append(self.run)
        self.seen.discard("initialize")

    def _intlc(self, statement: Statement) -> None:
        for field in filter(None, statement.fields()):
            variable, value = field.split("=", 2)
            name = "".join(self._expression(variable, "a variable").value.split())
            if name in self.run.setdefault("variables", {}):
                self.deck.warn(f"{name.upper()} is set twice, and this value stands", field.place)
            self.run["variables"][name] = value.required("a value after =").number()

    def _initialize(self, statement: Statement) -> None:
        start, end, clear, variables, files = statement.fields(5)
        self.run |= given(start=start.number(), end=end.number())
        if clear.flag() is False:
            self.data["cumulative"] = True
        for field in (variables, files):
            if field.flag() is False:
                field.refuse("YES; a run that goes on from the state of the last is not supported")

    def _montr(self, statement: Statement) -> None:
        values = statement.fields()[3:]
        option, first, second = statement.fields(3 + len(values))[:3]
        word, nodes = option.required("an option").call()
        if word.word in ("files", "states", "interactive"):
            statement.stop(f"MONTR,{word.word.upper()} is not supported")
        key = word.required("an option").choice({"clear": "clear", "sumry": "summaries", "trace": "trace"})
        if key != "trace":
            for extra in filter(None, (nodes, *values)):
                extra.refuse("no more fields")
            self._add(key, option, given(first=first.number(), every=second.number()))
        elif "trace" in self.run:
            statement.stop("a second trace of one run is not supported")
        else:
            trace = given(first=first.number(), last=second.number())
            trace["nodes"] = [label.name() for label in nodes.split(",") if label]
            trace["values"] = [self._traced(value) for value in values]
            self.run["trace"] = option.at(trace)

    def _traced(self, field: Field) -> Located:
        """Return a traced value. Older decks give ATRIB(i) as i, and XX(i) as -i."""
        if not field.is_number:
            return self._expression(field, "a variable")
        return field.at(f"xx({field.word[1:]})" if field.word[0] == "-" else f"atrib({field.word})")

    def _priority(self, statement: Statement) -> None:
        for group in statement.groups():
            file, rule = group.split(",", 2)
            ranking = order(rule, RANKINGS)
            if file.word == "nclnr":
                if ranking and ranking.value["rule"] != "fifo":
                    rule.refuse("FIFO; no other ranking of the event calendar is supported")
                continue
            number = file.required("a file number").number()
            self._add("rankings", group, {"file": number, **(ranking.value if ranking else {})})

    def _seeds(self, statement: Statement) -> None:
        for position, field in enumerate(statement.fields(), 1):
            if field:
                start, restart = field.split("/", 2)
                seed, stream = start.call()
                number = stream.number() or field.at(position)
                self._add("seeds", field, given(stream=number, seed=seed.nonzero(), restart=restart.flag()))

    def _entry(self, statement: Statement) -> None:
        for group in statement.groups():
            file, *attributes = group.split(",") or [group]
            values = [attribute.number() or 0 for attribute in attributes]
            self._add(
                "entries", group, {"file": file.required("a file number").number(), "attributes": values}
            )

    def _equivalence(self, statement: Statement) -> None:
        for group in statement.groups():
            meaning, name = group.split(",", 2)
            if not re.fullmatch(r"[a-z]\w*", name.word) or name.word in self.network.equivalents:
                name.refuse("a new name")
            if not (meaning.is_number or re.fullmatch(r"ii|[a-z]+\([^()]*\)", meaning.word)):
                meaning.refuse("a variable, a function or a number")
            self.network.equivalents[name.word] = meaning.word

    def _timst(self, statement: Statement) -> None:
        value, name, cells = statement.fields(3)
        average = given(
            value=self._expression(value, "a variable"), name=name.name(), histogram=histogram(cells)
        )
        self._add("time_averages", value, average)

    def _record(self, statement: Statement) -> None:
        statement.bracket().number()
        axis, name, tape, style, every, first, last, at_events = statement.fields(8)
        if axis.word != "tnow":
            axis.refuse("TNOW; a plot against anything but time is not supported")
        tape.number()
        at_events.flag()
        plot = given(name=name.name(), style=style.choice({way: way for way in ("plot", "table", "both")}))
        plot |= given(every=every.number(), first=first.number(), last=last.number(), curves=[])
        self._add("plots", axis, plot)

    def _var(self, statement: Statement) -> None:
        value, symbol, name, low, high = statement.fields(5)
        if "record" not in self.seen:
            statement.stop("expected RECORD before this statement")
        curve = given(value=self._expression(value, "a variable"), symbol=symbol.name(), name=name.name())
        curve |= given(low=None if low.word == "min" else low.number())
        curve |= given(high=None if high.word == "max" else high.number())
        if "plots" in self.data:
            self.data["plots"][-1].value["curves"].append(value.at(curve))

    def _expression(self, field: Field, expected: str) -> Located:
        return self.network.expression(field) or field.refuse(expected)

    def _add(self, key: str, field: Field, entry: Data) -> None:
        self.run.setdefault(key, []).append(field.at(entry))
