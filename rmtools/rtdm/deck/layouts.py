"""The fields of RTDM's list-directed records."""

ACTION_NAMES = ("remove_and_replace", "repair_in_place", "can_not_duplicate")
Fields = dict[str, type]
HEADERS: dict[int, Fields] = {
    1: {"step": float, "longest_repair": float, "msbf_scale": float, "subsystems": int},
    2: {"step": float, "longest_repair": float, "subsystems": int},
}
ACTION: Fields = {"law": int, "probability": float, "mean": float, "variance": float}
SUBSYSTEM: Fields = {"code": int, "msbf": float} | {
    f"{action} {name}": kind for action in ACTION_NAMES for name, kind in ACTION.items()
}
OPERATIONS: Fields = {"aircraft": int} | dict.fromkeys(
    ("sortie_time", "turn_time", "launch_window", "launches_per_step", "print_step", "horizon"), float
)
SEEDS = ("failures", "repairs")
