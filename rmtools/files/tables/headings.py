"""A heading taken apart into its term, its unit and its site: `Base TAT (days)`."""

import difflib
import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from rmtools.files.tables.languages import HEADING_WORDS, unaccented
from rmtools.files.tables.scales import Scale, parse_scale
from rmtools.files.tables.terms import Ambiguous, Measure, Scope, Term

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_WORD = re.compile(r"[^\W_]+|[#%/&]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_PIECE = re.compile(r"[\s_:]+|,(?![0-9])|(?<=[^\W\d]{2})[-.](?=[^\W\d])|(?<=[^\W\d]{2})(?=[/$€£%])")
_SPELLINGS = {
    "number": "# no nr num nbr",
    "quantity": "qty qnty quant",
    "per": "/",
    "and": "&",
    "min": "minimum least",
    "max": "maximum most",
    "required": "req reqd rqd",
    "manufacturer": "mfr mfg",
    "equipment": "equip eqpt",
    "aircraft": "ac acft",
    "standard": "std",
    "cost": "costs",
    "price": "prices",
    "time": "times",
    "demand": "demands",
    "utilisation": "utilization",
}
_CANONICAL = {word: full for full, words in _SPELLINGS.items() for word in words.split()}
# These say where a figure comes from, and nothing of what it is.
_FILLER = re.compile(
    "of|the|at|to|mean|average|avg|est|estimated?|actual|predicted|demonstrated|observed|measured|field|current"
    "|latest|assumed|expected|nominal|typical|quoted|calculated|calc|fy|fy[0-9]{2,4}|20[0-9]{2}"
    # A limit on weight or volume is in the unit of its column.
    "|kgs?|lbs?|tonnes|m3|m³|ft3|ft³|cu|ft|cuft|litres|liters"
)
_FOREIGN = re.compile(
    r"\b(?:cycles?|cyc|fc|miles?|mi|km|landings?|rounds?|starts?|sorties?|flights?|missions?|shifts?|quarters?"
    r"|qtr|working|work|business|per|x|k|m|lakhs?|crores?|thousands?|millions?)\b|000|\^|/|%|[0-9]e-?[0-9]"
)
_BOUND = re.compile(
    r"(?<![(\[a-z])(?:min|minimum|max|maximum|low|lower|high|upper|sd|p10|p90)(?![a-z])\.?", re.IGNORECASE
)
_NAMED_RATE = re.compile(r"(fpmh|fits?)(?: rate)?(?: ?[(\[].*)?")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LONGEST = 120


class Heading(NamedTuple):
    """What a heading says."""

    term: Term
    scale: Scale | None = None
    site: str = ""
    rank: int = 0
    """0 for the term's own name, and more for each later one of its other names."""
    doubt: str = ""
    """Any words that are not understood."""


def words_of(text: str) -> list[str]:
    """Return a heading's words in their usual spellings, without those that add nothing."""
    text = re.sub("(?i)most likely", "", text)
    words = _WORD.findall(re.sub(r"\b([a-z])/([a-z])\b", r"\1\2", _CAMEL.sub(" ", text).casefold()))
    words = [english for word in map(unaccented, words) for english in HEADING_WORDS.get(word, word).split()]
    return [_CANONICAL.get(word, word) for word in words if not _FILLER.fullmatch(word)]


def without_bound(text: str) -> str | None:
    """Return a heading without the word that makes it a bound or a spread, or None if it has no such word."""
    rest, count = _BOUND.subn(" ", text)
    return rest if count else None


def _forms(words: Sequence[str]) -> tuple[str, str]:
    """Return the words in any order, and the words with any spacing."""
    return " ".join(sorted(words)), "".join(words)


def suits(scale: Scale, measure: Measure) -> bool:
    """Return whether a number of this measure can have this unit or scale."""
    if scale.unit:
        return measure == (Measure.RATE if scale.unit.is_rate else Measure.TIME)
    if scale.is_percent:
        return measure in (Measure.SHARE, Measure.NUMBER)
    if scale.is_money:
        return measure in (Measure.MONEY, Measure.NUMBER)
    return scale.factor == 1 or measure in (Measure.MONEY, Measure.TIME, Measure.NUMBER)


def _splits(text: str) -> Iterator[tuple[str, list[Scale]]]:
    """Yield the ways to part a heading into words and scales, starting with no scale at all."""
    yield text, []
    scales = [scale for inner in _BRACKETS.findall(text) if (scale := parse_scale(inner))]
    text = _BRACKETS.sub(lambda inner: " " if parse_scale(inner[1]) else f" {inner[1]} ", text)
    yield text, scales
    pieces = [piece for piece in _PIECE.split(_CAMEL.sub(" ", text)) if piece.strip("-")]
    for size in range(len(pieces) - 1, 0, -1):
        for unit, rest in ((pieces[-size:], pieces[:-size]), (pieces[:size], pieces[size:])):
            if scale := parse_scale(" ".join(unit)):
                yield " ".join(rest), [*scales, scale]


def names_a_unit(text: str) -> bool:
    """Return whether a heading has a unit of time or of rate in it."""
    return any(scale.unit and len(rest) + 2 < len(text) for rest, scales in _splits(text) for scale in scales)


def _combined(scales: Sequence[Scale]) -> Scale | None:
    """Return the one scale that several amount to, as in `Price $ (000)`, or None if they clash."""
    units = {scale.unit for scale in scales if scale.unit}
    factors = {scale.factor for scale in scales} - {Fraction(1)}
    if len(units) > 1 or len(factors) > 1 or any(unit.is_rate and factors for unit in units):
        return None
    is_money, is_percent = any(each.is_money for each in scales), any(each.is_percent for each in scales)
    return Scale(next(iter(factors), Fraction(1)), next(iter(units), None), is_money, is_percent)


def scale_in(text: str, measure: Measure) -> Scale | None:
    """Return the scale in a heading of unknown words, or None if they may hide another scale."""
    if measure != Measure.TEXT and len(text) > 1 and (whole := parse_scale(text)):
        return whole if suits(whole, measure) else None
    splits = list(_splits(text))
    # A lone letter, as in `Option D`, is a unit only in brackets.
    is_lettered = re.search(r"(?:^|\s)[a-gi-z](?:\s|$)", _BRACKETS.sub("", text), re.IGNORECASE)
    rest, scales = splits[2 if len(splits) > 2 and not is_lettered else 1]
    scale = _combined(scales)
    if measure in (Measure.TEXT, Measure.COUNT) and not scales:
        return scale
    return scale if scale and suits(scale, measure) and not _FOREIGN.search(rest.casefold()) else None


class Vocabulary:
    """The headings of one kind of list."""

    def __init__(
        self, terms: Iterable[Term], sites: Sequence[str] = (), ambiguous: Iterable[Ambiguous] = ()
    ) -> None:
        self.terms = {term.name: term for term in terms}
        self.sites = sites
        self._known: dict[str, tuple[Term, int, bool]] = {}
        spelt = [(term, 0, term.name) for term in self.terms.values()]
        for term in self.terms.values():
            spelt += [(term, rank, text) for rank, text in enumerate(term.headings.split(", "), 1) if text]
        for term, rank, text in spelt:
            for form in _forms(words_of(text)):
                self._known.setdefault(form, (term, rank, text.startswith("~")))
        self._sites = [(site, _WORD.findall(site.casefold())) for site in sites]
        self.read = functools.cache(self._read)
        self._ambiguous = [
            (Vocabulary([replace(self.terms[each.term], headings=each.headings)]), each.beside)
            for each in ambiguous
            if each.term in self.terms
        ]

    def alternatives(self, text: str) -> Iterator[tuple[Heading, tuple[str, ...]]]:
        """Yield each reading of an ambiguous heading, with the terms that would support it."""
        for vocabulary, beside in self._ambiguous:
            if (heading := vocabulary.read(text)) and not heading.doubt:
                yield heading, beside

    def meaning(self, text: str) -> str | None:
        """Return the name of a heading's term, with any site before it."""
        heading = self.read(text)
        return heading and f"{heading.site} {heading.term.name}".lstrip()

    def _read(self, text: str) -> Heading | None:
        text = " ".join(text.translate(_FULL_WIDTH).split())
        if len(text) > _LONGEST:
            return None
        if named := _NAMED_RATE.fullmatch(text.casefold()):
            text = f"failure rate ({named[1]})"
        if heading := self._unplaced(text):
            return heading
        for site, words in self._sites:
            if words and all(word in text.casefold() for word in words):
                name = r"[\W_]*".join(map(re.escape, words))
                rest = re.sub(rf"(?<![^\W_]){name}(?![^\W_])\.?", " ", text, count=1, flags=re.IGNORECASE)
                if (heading := self._unplaced(rest)) and Scope.SITE in heading.term.scope:
                    return heading._replace(site=site)
        unknown = [inner for inner in _BRACKETS.findall(text) if not parse_scale(inner)]
        bare = _BRACKETS.sub(lambda inner: inner[0] if parse_scale(inner[1]) else " ", text)
        heading = self._unplaced(bare) if unknown else None
        return heading and heading._replace(doubt=unknown[0])

    def _unplaced(self, text: str) -> Heading | None:
        unsuited = None
        for rest, scales in _splits(text):
            known = next(filter(None, map(self._known.get, _forms(words_of(rest)))), None)
            scale = _combined(scales)
            if known is None or (known[2] and not (scale and scale.unit)):
                continue
            if scale and suits(scale, known[0].measure):
                return Heading(known[0], scale if scales else None, rank=known[1])
            if known[0].measure != Measure.TEXT:
                unsuited = unsuited or Heading(known[0], doubt=text)
        return unsuited

    def nearest(self, text: str) -> Heading | None:
        """Return the term that a heading may be a misspelling of."""
        words = words_of(_BRACKETS.sub(" ", text))
        site, own = next(((site, own) for site, own in self._sites if own == words[: len(own)]), ("", []))
        spelt = "".join(words[len(own) :])
        forms = [form for form, known in self._known.items() if len(form) > 3 and not known[2]]
        close = [form for form in forms if sorted(form) == sorted(spelt) and form[0] == spelt[0]]
        close = close or difflib.get_close_matches(spelt, forms, n=1, cutoff=0.85)
        return Heading(self._known[close[0]][0], site=site) if close else None
