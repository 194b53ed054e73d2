"""The faults of TIGER, each a switch that legacy rules turn on."""

from rmtools.spares.retail import aso, rimair

FAULTS = {
    "own_carcass": "With no spare, a position waited for its own unit, though others came back first.",
    "phantom_spare": "That unit also went on the shelf, so each stock-out added a spare.",
    "fitting_in_flight": "Work began when the failure's phase ended, and went on in later flights.",
    "late_ageing": "A part that was fitted during a flight did not age until that flight ended.",
    "flight_written_off": "Once the system was down in a flight, the rest of it counted as down.",
    "stated_flight_hours": "Hours flown down were divided by a number on a card, not by the hours flown.",
    "no_repair_not_flown": "Phases under repair option 1 did not count as flying.",
    "short_day_ends_mission": "A day of fewer than four phases was flown only once.",
    "blurred_attrition": "Attrition was drawn at random for each failure, which lowers it above 0.5.",
    "war_trickle": "War set the mean resupply time to 99,999 hours, so a few replacements still came.",
    "lasting_war": "Every timeline kept the first one's war or peace, and its war factors.",
    "zero_duty_runs": "A phase's duty of 0 was taken as 0.001.",
    "unscaled_phase_mttr": "The MTTR multiplier left out the times given by phase.",
    **aso.FAULTS,
    **rimair.FAULTS,
}
