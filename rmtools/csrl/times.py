"""The launcher model's activity times, and the activities of the network that each one sets."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError

from rmtools.files.model import Spec, Timed
from rmtools.slam.expressions import parse, spelt
from rmtools.stochastic.laws import Law


def _law(value: object) -> object:
    match value:
        case int() | float():
            return {"fixed": value}
        case [low, high]:
            return {"uniform": {"low": low, "high": high}}
        case [low, mode, high]:
            return {"triangular": {"low": low, "mode": mode, "high": high}}
    return value


Time = Timed[Annotated[Law, BeforeValidator(_law, json_schema_input_type=Law | float | list[float])]]

Observations = tuple[float, ...]
"""The times of an empirical law."""

# The report gives each kind of work its own random stream.
REPAIR, LOADING, TRANSPORT, INSPECTION = 2, 3, 4, 6


class Use(NamedTuple):
    """The random stream of an activity time, and the activities that it sets."""

    stream: int
    activities: tuple[int, ...]


def _time(default: float | list[float], stream: int, *activities: int) -> Any:
    field: Any = Field(default=default)
    field.metadata.append(Use(stream, activities))
    return field


class Times(Spec):
    """The activity times, each of any law."""

    model_config = ConfigDict(validate_default=True)

    aircraft_release: Time = _time([1, 2, 4], TRANSPORT, 47)
    """In an exercise, from one aircraft's being ready for loading to the next."""
    launcher_load: Time = _time([0.75, 1, 1.25], LOADING, 48)
    """Loading a launcher on its aircraft."""
    pylon_load: Time = _time([1, 1.25, 1.5], LOADING, 51, 54)
    """Loading each of two pylons."""
    trailer_return: Time = _time([1.25, 1.5], TRANSPORT, 50, 53, 56)
    """A trailer's return after each load."""
    system_test: Time = _time(1.5, LOADING, 57)
    """The test of the loaded aircraft (SIT)."""
    postload: Time = _time([0.75, 1, 1.5], LOADING, 58)
    """The crew's work after the test."""
    test_set_recovery: Time = _time(84, INSPECTION, 67)
    """A test set's other work after an exercise. Fitted to the published utilisation; the scan reads 34."""
    transport: Time = _time([1.25, 1.5], TRANSPORT, 13, 22, 28, 31, 34, 44)
    """Taking a launcher to the shop."""
    missile_access: Time = _time([3, 6, 9], REPAIR, 20, 23, 26, 29, 32, 35)
    """Removing and replacing missiles to reach a part."""
    structure_access: Time = _time([6, 8, 10], REPAIR, 14)
    """Unloading and loading all missiles to reach the structure."""
    structure_repair: Time = _time([1.9, 2.4, 2.9], REPAIR, 15)
    """Repairing the structure."""
    drive_unit_repair: Time = _time([3.5, 4.5, 6], REPAIR, 16, 77)
    """Repairing the drive unit."""
    controller_repair: Time = _time([3.5, 4.5, 6], REPAIR, 17, 18, 78)
    """Repairing the controller."""
    interface_unit_swap: Time = _time([1, 1.5, 2], REPAIR, 21, 24)
    """Swapping the interface unit."""
    relay_swap: Time = _time([1.5, 2, 3], REPAIR, 27, 30)
    """Swapping the relay assembly."""
    electrical_repair: Time = _time([10.8, 13.8, 16.8], REPAIR, 33, 81)
    """Repairing other electrical parts."""
    environmental_control_repair: Time = _time([3.5, 4.5, 6], REPAIR, 36, 82)
    """Repairing the environmental control system."""
    missile_swap: Time = _time([2, 2.5, 3.5], LOADING, 40)
    """Swapping one missile on the flight line, with three repair levels."""
    shop_missile_swap: Time = _time([2.5, 3, 3.5], LOADING, 45)
    """Swapping one missile in the shop, with two repair levels."""
    inspection_mount: Time = _time([0.75, 1, 1.25], INSPECTION, 71)
    """In an inspection, mounting the launcher on the test set."""
    inspection_unload: Time = _time([6, 8, 10], INSPECTION, 72)
    """Unloading its missiles."""
    inspection_empty_test: Time = _time([12, 12.5, 13], INSPECTION, 73)
    """Testing it empty."""
    inspection_structure_repair: Time = _time([1.9, 2.4, 3.4], REPAIR, 76)
    """Repairing its structure."""
    inspection_interface_unit_repair: Time = _time([6.4, 7.4, 8.9], REPAIR, 79)
    """Repairing its interface unit."""
    inspection_relay_repair: Time = _time([5.2, 6.2, 7.7], REPAIR, 80)
    """Repairing its relay assembly."""
    inspection_reload: Time = _time([6, 8, 10], INSPECTION, 85)
    """Loading its missiles again."""
    inspection_loaded_test: Time = _time([2.5, 3, 3.5], INSPECTION, 86)
    """Testing it loaded."""
    inspection_warheads: Time = _time([6, 8, 10], INSPECTION, 87)
    """Loading the warheads."""
    inspection_dismount: Time = _time([2, 2.5, 3], INSPECTION, 88)
    """Taking it off the test set."""


TIME_KEYS = " ".join(Times.model_fields)
"""Each of them sets some activities, so the engine and the deck take them all."""
USES = {
    name: use for name, field in Times.model_fields.items() for use in field.metadata if isinstance(use, Use)
}

# Each law's SLAM function, and its parameters in that function's order.
_FUNCTIONS = {
    "exponential": ("expon", ("mean",)),
    "uniform": ("unfrm", ("low", "high")),
    "triangular": ("triag", ("low", "mode", "high")),
    "weibull": ("weibl", ("scale", "shape")),
    "lognormal": ("rlogn", ("mean", "sd")),
    "normal": ("cnorm", ("mean", "sd")),
    "gamma": ("gama", ("scale", "shape")),
}


def expression_of(law: Law, stream: int, tables: Mapping[Observations, int]) -> str:
    """Return the SLAM expression that samples a law. `tables` gives each empirical law's first variable."""
    if law.empirical:
        return f"xx({tables[law.empirical]}+{len(law.empirical)}*drand({stream}))"
    if law.weibull:
        _, scale, shape, location = law.row()
        return f"{spelt(location)}+" * bool(location) + f"weibl({spelt(scale)},{spelt(shape)},{stream})"
    if law.lognormal:
        mean, sd = law.lognormal.mean or law.mean, law.lognormal.sd or law.variance**0.5
        return f"rlogn({spelt(mean)},{spelt(sd)},{stream})"
    for family, (function, names) in _FUNCTIONS.items():
        if parameters := getattr(law, family):
            return f"{function}({','.join(spelt(getattr(parameters, name)) for name in names)},{stream})"
    return spelt(law.mean)


def law_of(duration: str, stream: int) -> Law | None:
    """Return the law that an expression stands for, if it is one and draws from this stream."""
    term = parse(duration)
    values = [operand.constant for operand in term.operands]
    data: dict[str, Any] = {"fixed": term.constant}
    for family, (function, names) in _FUNCTIONS.items():
        if term.head == function and values[-1] == stream:
            data = {family: dict(zip(names, values[:-1], strict=True))}
    try:
        return Law.model_validate(data)
    except ValidationError:
        return None
