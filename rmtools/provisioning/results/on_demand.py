"""Tables that are made one by one, when they are read. A stock table can have a million rows."""

from collections.abc import Callable, Iterator, Mapping
from typing import Self

from rmtools.report.contents import Table


class OnDemand(Mapping[str, Table]):
    """Named tables, each made when it is first read."""

    def __init__(self, **makers: Callable[[], Table]) -> None:
        self._makers = makers
        self._made: dict[str, Table] = {}

    def adding(self, **makers: Callable[[], Table]) -> Self:
        """Return these tables with some more, or with some replaced."""
        return type(self)(**self._makers | makers)

    def __getitem__(self, name: str) -> Table:
        if name not in self._made:
            self._made[name] = self._makers[name]()
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)

    def __repr__(self) -> str:
        return repr(dict(self))
