"""The measures of a safety function in low-demand mode, as IEC 61508 names them."""

import math

from rmtools.files.numerals import settled
from rmtools.stochastic.estimates import Measure
from rmtools.system.schema import SystemSchema


def sil_band(pfd: float) -> int:
    """Return the safety integrity level whose band holds this PFDavg; 0 for 0.1 and above."""
    return sum(settled(pfd) < limit for limit in (1e-1, 1e-2, 1e-3, 1e-4))


def is_safety_function(system: SystemSchema) -> bool:
    """Return whether PFDavg is the model's question: most components are tested, and it meets no demand."""
    tested = sum(component.inspection is not None for component in system.components.values())
    has_demand = system.demand or any(phase.demand for phase in system.phases)
    return 2 * tested >= len(system.components) and not has_demand


def safety_measures(system: SystemSchema, mean_unavailability: Measure) -> dict[str, Measure]:
    """Return `PFDavg` and its `SIL` band for a model with inspections, and nothing for any other."""
    pfd = mean_unavailability
    if math.isnan(pfd.value) or not any(component.inspection for component in system.components.values()):
        return {}
    ends = (None if end is None else float(sil_band(end)) for end in (pfd.high, pfd.low))
    return {"PFDavg": pfd, "SIL": Measure(float(sil_band(pfd.value)), *ends)}


def safety_note(measures: dict[str, Measure]) -> list[str]:
    """Return the caution that goes with a SIL band, if the measures hold one."""
    if "SIL" not in measures:
        return []
    return ["SIL is the band of PFDavg alone; a claim also needs fault tolerance and systematic capability."]
