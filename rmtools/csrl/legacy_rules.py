"""The faults of the CSRL model, each a switch that legacy rules turn on."""

FAULTS = {
    "late_launchers": "A launcher in repair or inspection at the call is never counted in the exercise.",
    "overlapping_exercises": "A call during an exercise starts the count and the clock again.",
    "empty_alert_posts": "An alert post stays empty if every stored launcher is soon due for inspection.",
    "inspection_limit": "No inspection is scheduled after the hundredth.",
    "swapped_start_times": "`time completed` is counted from the last exercise of the other kind.",
}
