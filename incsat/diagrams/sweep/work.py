"""What the steps of a sweep cost, in the unit of `incsat.costs`."""

from incsat.diagrams.sweep.transition import Transition

_MERGE_CALLS_WORK, _BRANCH_CALLS_WORK, _ACTION_CALLS_WORK = 30, 12, 20  # NumPy's own overhead.
_BYTES_IN_A_WORK = 6500  # Of the memory for the edges that are merged.
_TESTS_IN_A_WORK = 400  # Of a state against a branch, or against one of its sums.
_ACTIONS_IN_A_WORK = 200  # Of an event on a state.
_DEALT_IN_A_WORK = 100
_FEW_STEP_WORK, _FEW_TESTS_IN_A_WORK = 10, 3


def moving_work(states: int, sums: int, actions: int) -> int:
    """Of one branch."""
    testing = (1 + sums) * (_BRANCH_CALLS_WORK + states // _TESTS_IN_A_WORK)
    return testing + actions * (_ACTION_CALLS_WORK + states // _ACTIONS_IN_A_WORK)


def merging_work(edges: int, edge_bytes: int) -> int:
    return _MERGE_CALLS_WORK + edges * edge_bytes // _BYTES_IN_A_WORK


def few_work(states: int, step: Transition) -> int:
    tests = states * len(step.branches) * (1 + len(step.sums))
    return _FEW_STEP_WORK + 2 * len(step.branches) + tests // _FEW_TESTS_IN_A_WORK


def dealing_work(states: int) -> int:
    return states // _DEALT_IN_A_WORK
