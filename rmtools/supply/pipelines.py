"""Units that are in repair or on their way to a shelf. Each has a record, and a slot in the calendar.

A kernel cannot allocate, so the records come from a table of fixed size, and are used again.
"""

import math

from rmtools.jit.compiler import inlined
from rmtools.jit.records import Record, Table
from rmtools.stochastic.calendar import Calendar, book, cancel
from rmtools.supply.constants import NONE

PIPELINE_RANK = -(2**61)
"""At one time, shipments come before events that are ranked by their slots, and in the order of booking."""


class Pipeline(Record):
    """The keeper of a table of shipments. `first_slot` and `horizon` are inputs."""

    first_slot: int
    """The calendar's slot for shipment 0. The others follow it."""
    horizon: float
    """The end of a run. What is due then or later never arrives."""

    shipments_made: int
    free_shipment: int
    bookings: int


class Shipment(Record):
    """A unit in the pipeline."""

    shelf: int
    """Where it is bound."""
    next_free: int


@inlined
def open_pipeline(pipeline: Pipeline) -> None:
    """Empty the pipeline for a new run. The caller clears the calendar."""
    pipeline.shipments_made, pipeline.free_shipment, pipeline.bookings = 0, NONE, 0


@inlined
def new_shipment(pipeline: Pipeline, shipments: Table[Shipment], shelf: int) -> int:
    """Return the number of a free record, now bound for a shelf, or NONE if the table is full."""
    number = pipeline.free_shipment
    if number != NONE:
        pipeline.free_shipment = shipments[number].next_free
    elif pipeline.shipments_made < len(shipments):
        number = pipeline.shipments_made
        pipeline.shipments_made += 1
    else:
        return NONE
    shipments[number].shelf = shelf
    return number


@inlined
def book_shipment(
    pipeline: Pipeline, shipments: Table[Shipment], calendar: Calendar, number: int, due: float
) -> None:
    """Book a shipment's next event. One that is not due within the run gives up its record."""
    if due < pipeline.horizon:
        pipeline.bookings += 1
        book(calendar, pipeline.first_slot + number, due, PIPELINE_RANK + pipeline.bookings)
    else:
        cancel(calendar, pipeline.first_slot + number)
        release_shipment(pipeline, shipments, number)


@inlined
def release_shipment(pipeline: Pipeline, shipments: Table[Shipment], number: int) -> None:
    """Free the record of a shipment that is not in the calendar."""
    shipments[number].next_free, pipeline.free_shipment = pipeline.free_shipment, number


@inlined
def end_shipment(pipeline: Pipeline, shipments: Table[Shipment], calendar: Calendar, number: int) -> int:
    """Free the record and the slot of a shipment that has arrived, and return its shelf."""
    book_shipment(pipeline, shipments, calendar, number, math.inf)
    return shipments[number].shelf
