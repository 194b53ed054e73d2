"""Which keys of a model a program takes, so that none is ever accepted and then ignored."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from rmtools.files.errors import InputError, Key, Problem
from rmtools.files.model import Model, Spec

Declared = Mapping[type[Spec], str]
"""For each kind of mapping, the names of some of its fields, with spaces between them."""

_MOST_REPORTED = 20
_CONTAINERS = (dict, list, tuple, Spec)
_PLAIN = frozenset((float, int, bool, str))
"""Ruled out first, because a test for a pydantic class is slow."""


class Keys:
    """The keys that an engine or a deck writer handles, and those that cannot matter to it.

    Any other key with a value that is not its default is refused, in the words of `refusal`, where `{}`
    stands for the key's name. What lies inside an irrelevant key is not looked at.
    """

    def __init__(self, refusal: str, *, handled: Declared, irrelevant: Declared | None = None) -> None:
        self.refusal = refusal
        self.handled = {kind: frozenset(names.split()) for kind, names in handled.items()}
        self.irrelevant = {kind: frozenset(names.split()) for kind, names in (irrelevant or {}).items()}

    def check(self, model: Model) -> None:
        """Raise an error that names each key of the model which is refused."""
        if problems := list(itertools.islice(self.refused(model), _MOST_REPORTED)):
            raise InputError(problems)

    def refused(self, spec: Spec, key: Key = ()) -> Iterator[Problem]:
        """Yield a problem for each refused key in a mapping, and in those inside it."""
        kind = type(spec)
        handled, irrelevant = self.handled.get(kind, ()), self.irrelevant.get(kind, ())
        for name, value in vars(spec).items():
            if name in handled:
                if value and type(value) not in _PLAIN and isinstance(value, _CONTAINERS):
                    yield from self._inside(value, (*key, name))
            elif name not in irrelevant and (field := kind.model_fields.get(name)):
                is_common = isinstance(spec, Model) and name in Model.model_fields
                if not is_common and value != field.get_default(call_default_factory=True):
                    shown = field.alias or name
                    yield Problem(self.refusal.format(f"`{shown}`"), (*key, shown))

    def _inside(self, value: Any, key: Key) -> Iterator[Problem]:
        if type(value) is not dict and isinstance(value, Spec):
            yield from self.refused(value, key)
            return
        entries: Iterable[tuple[Any, Any]] = value.items() if isinstance(value, dict) else enumerate(value)
        for name, entry in entries:
            if isinstance(entry, _CONTAINERS):
                yield from self._inside(entry, (*key, name))
