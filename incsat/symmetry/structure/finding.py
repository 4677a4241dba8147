"""Finding the symmetry of the stated constraints."""

from collections.abc import Iterable

from incsat.core.kinds.base import all_functions
from incsat.core.literals import Projectable, as_list
from incsat.deadline import OutOfTime, TimeLimit, as_deadline
from incsat.errors import SymmetryError, UsageError
from incsat.modelling.counter import Counter, linear_form
from incsat.modelling.solver import Solver, engine_of
from incsat.symmetry.groups.group import Symmetry
from incsat.symmetry.structure.graph import ColouredGraph, has_bliss
from incsat.symmetry.structure.images import Statement


def find_symmetry(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    time_limit: TimeLimit = None,
    *,
    keep: Iterable[Counter] | Counter = (),
) -> Symmetry:
    """The symmetry of the stated constraints, on the variables `over` (default: all the caller's).

    Its elements map the set of constraints onto itself, and may move other variables to do so.
    They keep the value of each counter of `keep`, such as an objective. If the time runs out, the
    result is the subgroup found so far. It needs the extra `symmetry`.

    >>> from incsat import Solver, find_symmetry
    >>> s = Solver()
    >>> s.exactly_one(s.new_vars(3))
    >>> find_symmetry(s).order
    6
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    problem, variables = engine.stated(), engine.projection_in_time(over, deadline)
    counters = [keep] if isinstance(keep, Counter) else as_list(keep, "counters")
    sums = [linear_form(counter, engine)[0] for counter in counters]
    if not has_bliss():
        raise UsageError(
            "finding symmetry needs bliss: pip install bliss-bind (the extra `symmetry`)"
        )
    if problem.has_functions:
        raise SymmetryError(
            "the symmetry of a lazy constraint cannot be known; state it with Symmetry.of, "
            "or find that of the other constraints first"
        )
    if variables is None:
        return Symmetry([])
    kept = [literal for terms in sums for literal, _ in terms]
    if not all_functions(problem.definitions([*variables, *kept])):
        raise SymmetryError("the problem holds a literal of break_symmetry; find symmetry first")
    try:
        statement = Statement(problem, variables, [], deadline, kept)
        graph = ColouredGraph(statement, variables, deadline, sums)
    except OutOfTime:
        return Symmetry([])
    found = graph.automorphisms(lambda: deadline.expired)
    return Symmetry({tuple(g.items()): g for g in found if g}.values())
