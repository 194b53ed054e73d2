"""The shelf of one item at one site, and its queue of backorders, which are filled first come, first served.

A simulator keeps a table of shelves, by item and site. Its own records may extend those here by subclassing.
"""

from rmtools.jit.compiler import inlined
from rmtools.jit.records import Record, Table
from rmtools.supply.constants import NONE


class Shelf(Record):
    """The spares of one item at one site. Only `stock` is an input."""

    stock: int
    """The units on hand at the start, or `UNLIMITED`."""

    on_hand: int
    backorders: int
    first_waiting: int
    last_waiting: int
    empty_since: float
    short_since: float


class ShelfTotals(Record):
    """What has happened at a shelf."""

    demands: float
    filled: float
    """The demands that were met at once."""
    empty_time: float
    """The time with nothing on hand."""
    short_time: float
    """The time with at least one backorder."""


class Claimant(Record):
    """Whatever can wait for a spare, such as a position, a repair job or another site's order."""

    next_waiting: int


@inlined
def open_shelf(shelf: Shelf) -> None:
    """Set a shelf to its state at time 0."""
    shelf.on_hand, shelf.backorders, shelf.empty_since = shelf.stock, 0, 0.0


@inlined
def issue(shelf: Shelf, totals: ShelfTotals, now: float) -> bool:
    """Count a demand, and return whether a unit on hand met it."""
    totals.demands += 1
    if not shelf.on_hand:
        return False
    totals.filled += 1
    take(shelf, now)
    return True


@inlined
def take(shelf: Shelf, now: float) -> None:
    """Remove a unit that is on hand."""
    shelf.on_hand -= 1
    shelf.empty_since = now


@inlined
def backorder(shelf: Shelf, claimants: Table[Claimant], claimant: int, now: float) -> None:
    """Put a claimant at the end of the shelf's queue."""
    if shelf.backorders:
        claimants[shelf.last_waiting].next_waiting = claimant
    else:
        shelf.short_since, shelf.first_waiting = now, claimant
    shelf.last_waiting = claimant
    shelf.backorders += 1


@inlined
def receive(shelf: Shelf, totals: ShelfTotals, claimants: Table[Claimant], now: float) -> int:
    """Give an arriving unit to the oldest backorder and return its claimant, or shelve it and return NONE."""
    if not shelf.backorders:
        shelve(shelf, totals, now)
        return NONE
    claimant = shelf.first_waiting
    shelf.first_waiting = claimants[claimant].next_waiting
    clear_backorder(shelf, totals, now)
    return claimant


@inlined
def shelve(shelf: Shelf, totals: ShelfTotals, now: float) -> None:
    """Add a unit to those on hand."""
    if not shelf.on_hand:
        totals.empty_time += now - shelf.empty_since
    shelf.on_hand += 1


@inlined
def clear_backorder(shelf: Shelf, totals: ShelfTotals, now: float) -> None:
    """Count one backorder fewer. The caller sees to the queue."""
    shelf.backorders -= 1
    if not shelf.backorders:
        totals.short_time += now - shelf.short_since


@inlined
def replace_claimant(shelf: Shelf, claimants: Table[Claimant], old: int, new: int) -> None:
    """Give a claimant's place in the queue to another, as when a shortage is moved by cannibalisation."""
    claimants[new].next_waiting = claimants[old].next_waiting
    if shelf.last_waiting == old:
        shelf.last_waiting = new
    if shelf.first_waiting == old:
        shelf.first_waiting = new
        return
    ahead = claimants[shelf.first_waiting]
    while ahead.next_waiting != old:
        ahead = claimants[ahead.next_waiting]
    ahead.next_waiting = new


@inlined
def tally_shelf(shelf: Shelf, totals: ShelfTotals, now: float) -> None:
    """Bring the times empty and short up to date. Call it at least at the end of a run."""
    totals.empty_time += 0.0 if shelf.on_hand else now - shelf.empty_since
    totals.short_time += now - shelf.short_since if shelf.backorders else 0.0
    shelf.empty_since = shelf.short_since = now
