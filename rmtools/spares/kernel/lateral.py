"""Lateral supply: peers lend one another units against backorders, and pay them back.

A loan only moves a unit from one shelf to another. Each site still repairs or reorders for its own demands.
"""

from rmtools.jit.compiler import compiled, inlined
from rmtools.spares.kernel.jobs import after_cuts, draw_time, new_job, ship
from rmtools.spares.kernel.state import LENT, World
from rmtools.supply.constants import NONE
from rmtools.supply.shelves import take


@inlined
def _next_peer(world: World, number: int) -> int:
    """Return the same item's stock point at the next site of the ring."""
    site = world.points[number].site
    return number - site + world.inputs.sites[site].next_peer


@inlined
def _is_reachable(world: World, number: int, now: float) -> bool:
    return after_cuts(world, world.inputs.sites[world.points[number].site], now) == now


@compiled
def borrow(world: World, number: int, now: float) -> None:
    """Get a unit from the peer that has the most on hand, if a backorder has no loan to cover it."""
    point, lender, peer = world.points[number], number, _next_peer(world, number)
    if point.backorders <= point.incoming or not _is_reachable(world, number, now):
        return
    while peer != number:
        if world.points[peer].on_hand > world.points[lender].on_hand:
            lender = peer
        peer = _next_peer(world, peer)
    if lender != number:
        _transfer(world, lender, number, now)


@compiled
def pass_on(world: World, number: int, now: float) -> None:
    """Send a unit just shelved to the peer with the most uncovered backorders, or else repay a debt."""
    taker, creditor, most, peer = NONE, NONE, 0, _next_peer(world, number)
    while peer != number:
        other = world.points[peer]
        if _is_reachable(world, peer, now):
            if other.backorders - other.incoming > most:
                taker, most = peer, other.backorders - other.incoming
            if creditor == NONE and other.debt < 0:
                creditor = peer
        peer = _next_peer(world, peer)
    if taker == NONE and world.points[number].debt > 0:
        taker = creditor
    if taker != NONE:
        _transfer(world, number, taker, now)


@compiled
def _transfer(world: World, sender: int, receiver: int, now: float) -> None:
    point = world.points[receiver]
    job = new_job(world, LENT, receiver, draw_time(world, world.inputs.sites[point.site].lateral, receiver))
    if job == NONE:
        return
    if point.backorders > point.incoming and now >= world.inputs.edges[0]:
        world.tallies.flows[receiver].borrowed += 1
        world.tallies.outcomes[world.control[0].run].borrowed += 1
    take(world.points[sender], now)
    world.points[sender].debt -= 1
    point.debt += 1
    point.incoming += 1
    ship(world, job, now)
