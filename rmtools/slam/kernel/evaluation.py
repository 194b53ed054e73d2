"""Run the instructions that expressions and assignments compile to."""

import math

import numpy as np

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.entities import stop
from rmtools.slam.kernel.state import II, IN_MEMORY, Instruction, Op, Simulation, Status
from rmtools.slam.kernel.variates import sample


@compiled
def _load(sim: Simulation, place: int, entity: int) -> float:
    return float(sim.memory[place] if place >= 0 else sim.attributes[entity, -place])


@compiled
def _store(sim: Simulation, place: int, entity: int, value: float) -> None:
    if place >= 0:
        sim.memory[place] = value
    else:
        sim.attributes[entity, -place] = value


@compiled
def evaluate(sim: Simulation, code: int, entity: int) -> float:
    """Return the value of an expression for an entity."""
    return float(sim.memory[IN_MEMORY - code]) if code <= IN_MEMORY else _execute(sim, code, entity)


@compiled
def _execute(sim: Simulation, code: int, entity: int) -> float:
    """Run some instructions and return the last one's value. An impossible value stops the run."""
    while True:
        step = sim.instructions[code]
        first, second = _load(sim, step.first, entity), _load(sim, step.second, entity)
        if step.op <= Op.OR:
            value = _calculate(step.op, first, second)
        elif step.op >= Op.DRAND:
            value = sample(sim, step.op, step.subject, first, second, _load(sim, step.third, entity))
        else:
            value = _look_up(sim, step, entity, first, second)
        if not abs(value) < math.inf:
            other = Status.NOT_A_NUMBER if step.op <= Op.OR else Status.BAD_INDEX
            stop(sim, Status.BAD_SAMPLE if step.op >= Op.DRAND else other, code)
            return 0.0
        _store(sim, step.target, entity, value)
        if step.last:
            return value
        code += 1


@compiled
def _calculate(op: int, first: float, second: float) -> float:
    if op >= Op.LT:
        return 1.0 if _holds(op, first, second) else 0.0
    if op == Op.MOVE:
        return first
    if op == Op.ADD:
        return first + second
    if op == Op.SUBTRACT:
        return first - second
    if op == Op.MULTIPLY:
        return first * second
    if op == Op.DIVIDE:
        return first / second
    return math.pow(first, second) if op == Op.POWER else float(np.trunc(first))


@compiled
def _holds(op: int, first: float, second: float) -> bool:
    if op == Op.LT:
        return first < second
    if op == Op.LE:
        return first <= second
    if op == Op.EQ:
        return first == second
    if op == Op.NE:
        return first != second
    return first + second > (1 if op == Op.AND else 0)


@compiled
def _look_up(sim: Simulation, step: Instruction, entity: int, index: float, value: float) -> float:
    if step.op == Op.LEVEL:
        return sim.tallies[step.subject].value
    if step.op == Op.COUNT:
        return sim.tallies[step.subject].count
    if not 1 <= index < step.subject + 1:
        return math.nan
    place = II + int(index) if step.op == Op.LOAD_XX or step.op == Op.STORE_XX else -int(index)
    if step.op >= Op.STORE_XX:
        _store(sim, place, entity, value)
    return _load(sim, place, entity)
