"""The faults of ASO, RIMAIR and ACIM, each a switch that legacy rules turn on."""

from rmtools.spares.retail import aso, rimair

FAULTS = {
    **aso.FAULTS,
    **rimair.FAULTS,
    "acim_every_repair_waits": "ACIM charged every repair of an assembly with its parts' mean delay.",
}
