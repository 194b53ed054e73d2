"""The launcher fleet by named parameters: `model: launcher`. Times are hours; defaults are the baseline."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from rmtools.csrl import legacy_rules
from rmtools.csrl.times import Time, Times
from rmtools.files.errors import quoted
from rmtools.files.model import AlwaysHours, NonNegative, Positive, Probability, Quantity, Spec, Timed
from rmtools.slam.schema import Net, SlamModel

MISSILES = 8
KEPT_CLEAR = 50.0
"""The hours after an exercise or an inspection in which no other is booked."""
Units = Annotated[int, Field(ge=1, le=10_000)]
Mtbf = Annotated[float, Field(ge=1e-3, le=1e100)]
Factor = Annotated[float, Field(ge=1e-9, le=1e6)]


class Mtbfs(Spec):
    """The mean times between failures of a launcher's seven parts."""

    structure: Timed[Mtbf] = 120232.0
    """The structure."""
    drive_unit: Timed[Mtbf] = 28090.0
    """The power drive unit (PDU)."""
    controller: Timed[Mtbf] = 10674.0
    """The drive unit's controller, which is tested weekly even in storage."""
    interface_unit: Timed[Mtbf] = 48016.0
    """The missile interface unit (MIU)."""
    relay: Timed[Mtbf] = 83744.0
    """The relay assembly."""
    electrical: Timed[Mtbf] = 41971.0
    """Other electrical and electronic parts."""
    environmental_control: Timed[Mtbf] = 28034.0
    """The environmental control system (ECS)."""


PARTS = tuple(Mtbfs.model_fields)
MTBF_SETS = {
    "predicted": {part: field.default for part, field in Mtbfs.model_fields.items()},
    "allocated": dict(zip(PARTS, (50000.0, 2820.0, 5000.0, 21753.0, 37938.0, 41971.0, 5120.0), strict=True)),
}


def _named_set(value: object) -> object:
    if isinstance(value, str) and value not in MTBF_SETS:
        raise ValueError(f"found {quoted(value)}, expected predicted, allocated or an MTBF for each part")
    return MTBF_SETS[value] if isinstance(value, str) else value


def _aircraft(value: object) -> object:
    return value.lower().replace("-", "") if isinstance(value, str) else value


class Factors(Spec):
    """Multipliers of the failure rates, part by part."""

    structure: Factor = 1.0
    """For the structure."""
    drive_unit: Factor = 1.0
    """For the drive unit."""
    controller: Factor = 1.0
    """For the controller."""
    interface_unit: Factor = 1.0
    """For the interface unit."""
    relay: Factor = 1.0
    """For the relay assembly."""
    electrical: Factor = 1.0
    """For the other electrical parts."""
    environmental_control: Factor = 1.0
    """For the environmental control system."""
    missile: Factor = 1.0
    """For each missile."""


def _same_for_all(value: object) -> object:
    return dict.fromkeys(Factors.model_fields, value) if isinstance(value, int | float) else value


RateFactors = Annotated[Factors, BeforeValidator(_same_for_all, json_schema_input_type=Factors | float)]


class Spare(Spec):
    """The stock of one part, and its repair pipeline."""

    stock: Annotated[int, Field(ge=0, le=100_000)]
    """Spares on the shelf at the start."""
    depot_time: Timed[Time]
    """From removal until a unit repaired at the depot is back on the shelf."""
    shop_share: Probability = 0.0
    """The share of failed units that the base's own shop repairs."""
    shop_time: Timed[Time | None] = None
    """From removal until a unit repaired in the shop is back on the shelf."""


class Spares(Spec):
    """The parts that are stocked."""

    interface_unit: Spare | None = None
    """Spare interface units; unlimited unless given."""
    relay: Spare | None = None
    """Spare relay assemblies; unlimited unless given."""


class Capability(Spec):
    """What makes a launcher mission-capable."""

    within: Timed[Positive | None] = None
    """A launcher counts only if it is loaded within this time of the call."""
    missiles: Annotated[int, Field(ge=0, le=MISSILES)] = 5
    """The working missiles that make a launcher partly mission-capable."""


class LauncherSchema(SlamModel):
    """The keys of `Launcher`, without the checks that span several of them."""

    FAULTS: ClassVar[dict[str, str]] = legacy_rules.FAULTS

    model: Literal["launcher"] = "launcher"
    """The kind of model."""
    time_unit: AlwaysHours = "hour"
    """Every bare time is in hours. A value may have a unit of its own, as in `3 days`."""
    aircraft: Annotated[Literal["b52", "b1"], BeforeValidator(_aircraft)] = "b52"
    """On the B-1 the drive unit and its controller belong to the aircraft, and never fail here."""
    launchers: Units = 16
    """The size of the fleet."""
    on_alert: Quantity = 5
    """Launchers on alert aircraft. An exercise ends when all the others are loaded."""
    crews: Units = 4
    """Load crews on each of two shifts: the report's 8 crews are 4 here."""
    trailers: Units = 9
    """Munitions lift trailers (MLT)."""
    test_sets: Units = 1
    """Electronic systems test sets (ESTS)."""
    repair_levels: Literal[2, 3] = 2
    """With 3, interface units, relays and missiles are swapped on the flight line; with 2, in the shop."""
    inspection_gap: Timed[Positive] = 504.0
    """The time from one launcher's inspection to the next launcher's."""
    missile_inspection_gap: Timed[Positive | None] = None
    """The same for missiles, if they are inspected apart from their launchers."""
    mtbf: Annotated[
        Mtbfs, BeforeValidator(_named_set, json_schema_input_type=Mtbfs | Literal["predicted", "allocated"])
    ] = Mtbfs()
    """Each part's mean time between failures, or the report's `predicted` or `allocated` set."""
    launcher_mtbf: Timed[Mtbf | None] = None
    """Scales all seven MTBFs by one factor, so that they combine to this."""
    missile_mtbf: Timed[Mtbf] = 11300.0
    """The mean time between failures of each of a launcher's eight missiles."""
    storage_rate: RateFactors = Factors()
    """Multiplies failure rates in storage: one number, or one for each part."""
    operating_rate: RateFactors = Factors()
    """Multiplies failure rates on alert and in exercises, in the same way."""
    times: Times = Times()
    """The activity times: a law, a number, `[low, high]` or `[low, mode, high]`."""
    spares: Spares = Spares()
    """Stocks of the two parts that are swapped rather than repaired in place."""
    leave_missiles_after: Quantity = 8
    """Once this many launchers are loaded, failed missiles are left in place."""
    mission_capable: Capability = Capability()
    """What the mission-capable rates count."""
    horizon: Timed[Positive] = 20000.0
    """The length of a run."""
    warm_up: Timed[NonNegative] = 720.0
    """Availability is not checked, nor statistics kept, until this time."""
    longest_check_gap: Timed[Positive] = 1300.0
    """The gaps between availability checks are uniform from 0 to this."""
    network: Net | None = None
    """A network in place of the report's. The keys above fill in only what it leaves blank."""

    def plain(self) -> dict[str, Any]:
        """Return the YAML form, with the main parameters shown even at their defaults."""
        main = {"aircraft", "launchers", "on_alert", "crews", "trailers", "test_sets", "repair_levels"}
        main |= {"inspection_gap", "mtbf", "missile_mtbf", "times", "horizon"}
        shown = super().plain() | self.model_dump(mode="json", include=main, exclude_none=True)
        return {key: shown[key] for key in type(self).model_fields if key in shown}
