"""The cost model: the unit of work that all methods share, and the prices that several use.

One unit of *work* is about a microsecond of one core. It is never read from a clock. A method
reckons it from what it has counted, such as conflicts, pivots or states, each at a fixed price. So
a run makes the same choices on every machine and under any load, and gives the same answer.

A call of CaDiCaL with 10 assumptions, which refutes them after 100 conflicts and 7,000
propagations, costs 100 * 25 + 7,000 / 7 for its search and 25 + 10 / 5 for the call: 3,527 in all.

Only the ratios between methods matter, and no answer's truth rests on them. A method that states
half of its true cost gets twice its share of the time.

A price that one method alone uses stands at the head of its module, with `WORK` in its name; those
of the sweep are in `diagrams/sweep/work.py`. `python scripts/bench/run.py costs` measures how long
a unit takes in each method. If one is far from the rest, scale that method's prices.
"""

WORK_IN_A_SECOND = 1_000_000  # The charge for waiting on other processes.

# A method that works in Python ends its step after so much. Ctrl-C and limits wait no longer.
STEP_WORK = 2000
TURN_TAKING_WORK = 10  # For each step that may call the solver, so that none is free.

# An import is charged even if the module is loaded already, so that runs repeat.
NUMPY_IMPORT_WORK = 60_000
HIGHS_IMPORT_WORK = 120_000

# The native solvers. Each backend has its own price for a conflict, its `conflict_work`.
CLAUSE_LOADING_WORK = 2
SELECTORS_IN_A_WORK = 50  # Of ended scopes, each of which slows every later call.
_PROPAGATIONS_IN_A_WORK = 7
_CALL_WORK = 25
_ASSUMPTIONS_IN_A_WORK = 5
_ANSWER_LITERALS_IN_A_WORK = 8


def search_work(conflict_work: int, conflicts: int, propagations: int) -> int:
    """What a native solver has spent inside its calls."""
    return conflict_work * conflicts + propagations // _PROPAGATIONS_IN_A_WORK


def call_work(assumptions: int, answer_literals: int) -> int:
    """What it takes to hand over the assumptions, and to fetch the model or the core."""
    handing_over = assumptions // _ASSUMPTIONS_IN_A_WORK
    return _CALL_WORK + handing_over + answer_literals // _ANSWER_LITERALS_IN_A_WORK
