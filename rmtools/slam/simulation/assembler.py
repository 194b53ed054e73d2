"""Expressions to instructions. Each instruction reads places in memory and writes one."""

from collections.abc import Callable, Iterable

from rmtools.slam.expressions import SAMPLERS, Term, parse, parse_assignment
from rmtools.slam.kernel.state import II, IN_MEMORY, NONE, TNOW, Instruction, Op

_OPERATORS = {
    "+": Op.ADD,
    "-": Op.SUBTRACT,
    "*": Op.MULTIPLY,
    "/": Op.DIVIDE,
    "**": Op.POWER,
    ".lt.": Op.LT,
    ".le.": Op.LE,
    ".eq.": Op.EQ,
    ".ne.": Op.NE,
    ".and.": Op.AND,
    ".or.": Op.OR,
}
_MIRRORED = {".gt.": ".lt.", ".ge.": ".le."}
_ZERO = Term("number")


class Assembler:
    """`tally_of` gives the tally behind a function of the network's state, such as NNQ(1)."""

    def __init__(self, variables: int, attributes: int, tally_of: Callable[[Term], int]) -> None:
        self.instructions: list[Instruction] = []
        self.memory = [0.0] * (II + 1 + variables)
        self._highest = {"xx": variables, "atrib": attributes}
        self._tally_of = tally_of
        self.texts: list[str] = []
        """The expression or the assignment that each instruction came from."""
        self._codes: dict[str, int] = {}

    def expression(self, text: str | None) -> int:
        """Compile an expression, once, and return its code."""
        if text is None:
            return NONE
        if text not in self._codes:
            place = self.place(parse(text))
            self._codes[text] = self._program(text) if place is None or place < 0 else IN_MEMORY - place
        return self._codes[text]

    def _program(self, text: str) -> int:
        code = len(self.instructions)
        self._compute(parse(text), self.store([0.0]))
        self.instructions[-1].last = 1
        self._came_from(text)
        return code

    def assignments(self, texts: Iterable[str]) -> int:
        """Compile assignments to run in order, and return their code."""
        code = len(self.instructions)
        for text in texts:
            variable, value = parse_assignment(text)
            place = self.place(variable)
            if place is None:
                self._indirect("STORE", variable, self.store([0.0]), value)
            elif place == II:
                self._emit(Op.TRUNCATE, place, [value])
            else:
                self._compute(value, place)
            self._came_from(text)
        self.instructions[-1].last = 1
        return code

    def _came_from(self, text: str) -> None:
        self.texts += [text] * (len(self.instructions) - len(self.texts))

    def store(self, values: list[float]) -> int:
        """Put values in memory, and return the place of the first."""
        self.memory += values
        return len(self.memory) - len(values)

    def place(self, term: Term) -> int | None:
        """Return where a value already is, if it needs no instruction."""
        if term.head == "number":
            return self.store([term.value])
        if term.head in self._highest and (index := term.operands[0].constant):
            return II + int(index) if term.head == "xx" else -int(index)
        return {"tnow": TNOW, "ii": II}.get(term.head)

    def _operand(self, term: Term) -> int:
        place = self.place(term)
        if place is None:
            place = self.store([0.0])
            self._compute(term, place)
        return place

    def _emit(self, op: Op, target: int, operands: Iterable[Term] = (), subject: int = 0) -> None:
        places = [*map(self._operand, operands), 0, 0, 0]
        self.instructions.append(Instruction(op, target, places[0], places[1], places[2], subject))

    def _indirect(self, way: str, variable: Term, target: int, *value: Term) -> None:
        op = Op[f"{way}_{variable.head.upper()}"]
        self._emit(op, target, [*variable.operands, *value], self._highest[variable.head])

    def _compute(self, term: Term, target: int) -> None:
        head, operands = term.head, term.operands
        if head in _OPERATORS:
            self._emit(_OPERATORS[head], target, operands)
        elif head in _MIRRORED:
            self._emit(_OPERATORS[_MIRRORED[head]], target, operands[::-1])
        elif head == ".not.":
            self._emit(Op.EQ, target, [*operands, _ZERO])
        elif head in SAMPLERS:
            self._emit(
                Op["GAMA" if head == "erlng" else head.upper()],
                target,
                operands[:-1],
                int(operands[-1].value),
            )
        elif head == "nngat":
            # A gate's level is 1 when it is open, and NNGAT is 1 when it is closed.
            self._emit(Op.EQ, target, [term._replace(head="open"), _ZERO])
        elif head in ("nnq", "nnact", "nncnt", "nnrsc", "nruse", "open"):
            self._emit(Op.COUNT if head == "nncnt" else Op.LEVEL, target, subject=self._tally_of(term))
        elif head in self._highest and operands[0].constant is None:
            self._indirect("LOAD", term, target)
        else:
            self._emit(Op.MOVE, target, [term])
