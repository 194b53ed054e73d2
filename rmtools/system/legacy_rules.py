"""The faults of SIM3 and GEMJR, each a switch that legacy rules turn on."""

FAULTS = {
    "abort_ends_mission": "SIM3 dropped a mission at its abort, so it could give no availability.",
    "lowest_number_blamed": (
        "SIM3 charged each abort to the lowest-numbered equipment then down, whether or not it mattered."
    ),
    "late_limit_check": (
        "SIM3 looked at the downtime limits only at the next failure or repair, took the first subsystem "
        "that had by then passed one, T2 before T3, and counted a T3 abort under T2 as well."
    ),
    "unconditioned_phases": (
        "Where a stage's diagram changes, GEMJR multiplied the phases' interval reliabilities, each "
        "started from state probabilities that ignore whether the earlier phases were survived."
    ),
    "unrepaired_series": (
        "GEMJR gave the reliability of a one-equipment stage as its availability, as if it were never "
        "repaired."
    ),
    "estimated_truncation": (
        "GEMJR's listing gave the terms and the truncation error of one step of half an hour, by a formula "
        "that is no bound on the answer's error."
    ),
}
