"""What the steps of a sweep cost, in the unit of `incsat.turns`."""

from incsat.diagrams.sweep.states import States
from incsat.diagrams.sweep.transition import Transition

_MERGE_CALLS_WORK, _BRANCH_CALLS_WORK, _ACTION_CALLS_WORK = 30, 12, 20  # NumPy's own overhead.
_BYTES_IN_A_WORK = 5000  # Of the edges' memory.
_TESTS_IN_A_WORK = 700  # Of a state against a branch.
_ACTIONS_IN_A_WORK = 150  # Of an event on a state.
_DEALT_IN_A_WORK = 100
_FEW_STEP_WORK, _FEW_TESTS_IN_A_WORK = 10, 3


def step_work(states: States, step: Transition, edges: int) -> int:
    actions = sum([len(branch.actions) for branch in step.branches])
    calls = _MERGE_CALLS_WORK + _BRANCH_CALLS_WORK * len(step.branches)
    tests = states.size * len(step.branches) // _TESTS_IN_A_WORK
    acting = actions * (_ACTION_CALLS_WORK + states.size // _ACTIONS_IN_A_WORK)
    return calls + tests + acting + edges * states.edge_bytes // _BYTES_IN_A_WORK


def few_work(states: int, step: Transition) -> int:
    tests = states * len(step.branches) * (1 + len(step.sums))
    return _FEW_STEP_WORK + 2 * len(step.branches) + tests // _FEW_TESTS_IN_A_WORK


def dealing_work(states: int) -> int:
    return states // _DEALT_IN_A_WORK
