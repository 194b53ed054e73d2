"""What is measured: generation exercises, and the random checks of availability."""

from rmtools.csrl.kernel import state as at
from rmtools.csrl.kernel.launchers import first_in, move, set_operating
from rmtools.csrl.kernel.state import Event, Wing
from rmtools.csrl.schema import MISSILES
from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.state import NONE, Simulation
from rmtools.slam.kernel.tallies import observe

_READINESS, _QUARTERLY = 1.0, 2.0


@compiled
def call_exercise(sim: Simulation, wing: Wing, event: int) -> None:
    """Start an exercise, and send every stored launcher to it."""
    fleet = wing.fleet
    if sim.memory[at.IN_EXERCISE] > 0:
        sim.tallies[fleet.mishaps + at.OVERLAP].count += 1
        if not fleet.overlapping_exercises:
            return
    _score(sim, wing)
    fleet.exercises += 1
    fleet.scoring, fleet.fully_loaded, fleet.partly_loaded = 1, 0, 0
    fleet.exercise_kind = _READINESS if event == Event.READINESS else _QUARTERLY
    sim.memory[at.READINESS_CALL if event == Event.READINESS else at.QUARTERLY_CALL] = sim.clock.now
    sim.memory[at.IN_EXERCISE], sim.memory[at.LOADED] = 1.0, 0.0
    while first_in(sim, fleet.storage) != NONE:
        launcher = first_in(sim, fleet.storage)
        _enlist(sim, wing, launcher)
        move(sim, launcher, fleet.exercise)


@compiled
def _enlist(sim: Simulation, wing: Wing, launcher: int) -> None:
    fleet, values = wing.fleet, sim.attributes
    values[launcher, at.EXERCISE_KIND], values[launcher, at.DESTINATION] = fleet.exercise_kind, at.TO_EXERCISE
    values[launcher, fleet.extra + at.EXERCISE_JOINED] = fleet.exercises
    values[launcher, fleet.extra + at.LEFT_BEFORE] = values[launcher, at.MISSILES_LEFT]
    set_operating(sim, wing, launcher, 1)


@compiled
def receive(sim: Simulation, wing: Wing, launcher: int, event: int) -> None:
    """Take in a launcher at storage or at the exercise's queue. It is late if it missed the call."""
    fleet = wing.fleet
    late = (
        sim.memory[at.IN_EXERCISE] > 0
        and sim.attributes[launcher, fleet.extra + at.EXERCISE_JOINED] != fleet.exercises
    )
    sim.tallies[fleet.mishaps + at.LATE].count += late
    if late and not fleet.late_launchers:
        _enlist(sim, wing, launcher)
        sim.entities[launcher].node = fleet.exercise
    elif event == Event.STORED:
        set_operating(sim, wing, launcher, 0)


@compiled
def report_loaded(sim: Simulation, wing: Wing, launcher: int) -> None:
    """Record that a launcher is on its aircraft, and end the exercise with the last."""
    fleet, values, loaded = wing.fleet, sim.attributes, sim.memory[at.LOADED]
    readiness = values[launcher, at.EXERCISE_KIND] == _READINESS
    hours = sim.clock.now - sim.memory[at.READINESS_CALL if readiness else at.QUARTERLY_CALL]
    if not fleet.swapped_start_times:
        sim.memory[at.TIME_COMPLETED] = hours
    working = MISSILES - values[launcher, at.MISSILES_LEFT] + values[launcher, fleet.extra + at.LEFT_BEFORE]
    if hours <= fleet.capable_within:
        fleet.fully_loaded += working >= MISSILES
        fleet.partly_loaded += working >= fleet.capable_missiles
    wanted = fleet.launchers - fleet.on_alert
    if 1 <= loaded <= wanted and not fleet.closed:
        observe(sim, fleet.loading + int(loaded) - 1, hours)
    counted = loaded > wanted - 1 and not fleet.closed
    if counted:
        observe(sim, fleet.generation_time, hours)
        _score(sim, wing)
    _write(sim, wing, launcher, hours, counted)


@compiled
def _score(sim: Simulation, wing: Wing) -> None:
    """Observe an exercise's capable shares, once: when it ends or, if it stalls, at the next call."""
    fleet = wing.fleet
    if fleet.scoring and not fleet.closed:
        observe(sim, fleet.fully_capable, fleet.fully_loaded / (fleet.launchers - fleet.on_alert))
        observe(sim, fleet.partly_capable, fleet.partly_loaded / (fleet.launchers - fleet.on_alert))
    fleet.scoring = 0


@compiled
def check_availability(sim: Simulation, wing: Wing) -> None:
    """Observe the share of launchers in storage or on alert with no failed part, known or not."""
    fleet, causes = wing.fleet, wing.causes
    for cause in range(len(causes)):
        causes[cause] = 0.0
    sound = _count_sound(sim, wing, fleet.storage) + _count_sound(sim, wing, fleet.alert)
    present = (
        sim.chains[sim.nodes[fleet.storage].file].length + sim.chains[sim.nodes[fleet.alert].file].length
    )
    causes[len(causes) - 1] = fleet.launchers - present
    share = sound / fleet.launchers
    sim.memory[at.AVAILABLE], sim.memory[at.AVAILABILITY] = sound, share
    if not fleet.closed:
        observe(sim, fleet.availability, share)
        observe(
            sim, fleet.periods + min(int(at.PERIODS * sim.clock.now / fleet.horizon), at.PERIODS - 1), share
        )
        for cause in range(len(causes)):
            observe(sim, fleet.causes + cause, causes[cause] / fleet.launchers)
    _write(sim, wing, NONE, share, not fleet.closed)


@compiled
def _count_sound(sim: Simulation, wing: Wing, node: int) -> int:
    """Count a file's sound launchers, and charge each of the others equally to its failed parts."""
    launcher, sound, now = first_in(sim, node), 0, sim.clock.now
    while launcher != NONE:
        failed = 0
        for part in range(at.FIRST_PART, at.END_OF_PARTS):
            failed += sim.attributes[launcher, part] < now
        sound += failed == 0
        for part in range(at.FIRST_PART, at.END_OF_PARTS if failed else 0):
            wing.causes[part - at.FIRST_PART] += (sim.attributes[launcher, part] < now) / failed
        launcher = sim.entities[launcher].next
        sim.clock.searches += 1
    return sound


@compiled
def _write(sim: Simulation, wing: Wing, launcher: int, value: float, counted: bool) -> None:
    if wing.fleet.lines < len(wing.lines):
        line = wing.lines[wing.fleet.lines]
        line.time, line.value, line.counted, line.is_check = sim.clock.now, value, counted, launcher == NONE
        if launcher != NONE:
            line.launcher, line.loaded = sim.attributes[launcher, at.NUMBER], sim.memory[at.LOADED]
            line.missiles_left = sim.attributes[launcher, at.MISSILES_LEFT]
    wing.fleet.lines += 1
