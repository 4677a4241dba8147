"""Why a problem has no model, and what all its models share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from attrs import frozen

from incsat.core.literals import Projectable
from incsat.core.results import Result, Status
from incsat.deadline import TimeLimit, as_deadline
from incsat.modelling.solver import Solver, engine_of
from incsat.relaxation.deciding import decide
from incsat.words import abridged


@frozen(repr=False)
class Literals:
    """Literals that a query found, to iterate over. `status` is that of the problem.

    `complete` is false if a limit ended the query: a core then still conflicts but may not be
    minimal, and a backbone is right but may lack literals.
    """

    status: Status
    literals: Sequence[int]
    complete: bool

    def __iter__(self) -> Iterator[int]:
        return iter(self.literals)

    def __len__(self) -> int:
        return len(self.literals)

    def __repr__(self) -> str:
        proof = "complete" if self.complete else "stopped early"
        return f"<Literals: {self.status}, {proof}, [{abridged(self.literals)}]>"


def minimal_core(
    solver: Solver, assumptions: Iterable[int], time_limit: TimeLimit = None
) -> Literals:
    """A subset of the assumptions that conflicts, but would not with any one left out.

    It is empty if the clauses conflict on their own (status UNSAT) or nothing does (SAT).
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    return minimal_conflict(partial(decide, engine, deadline=deadline), engine.check(assumptions))


def minimal_conflict(solve: Callable[[list[int]], Result], assumptions: list[int]) -> Literals:
    """Leave out one assumption at a time, and with it all that the next core does not need."""
    first = solve(assumptions)
    untested = list(first.core or ())
    needed: list[int] = []
    while untested:
        result = solve(untested[:-1] + needed)
        if result.status is Status.UNKNOWN:
            break
        if result.core is None:
            needed.insert(0, untested.pop())
        else:
            untested = list(filter(set(result.core).__contains__, untested))
    complete = first.status is not Status.UNKNOWN and not untested
    return Literals(first.status, tuple(untested + needed), complete)


def backbone(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Literals:
    """The literals true in every model, among the variables `over` (default: all the caller's).

    It is empty if there is no model (status UNSAT).
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    variables, assumed = engine.projection(over), engine.check(assumptions)
    first = decide(engine, assumed, deadline)
    if first.model is None:
        return Literals(first.status, (), first.status is Status.UNSAT)
    candidates = [v if first.model[v] else -v for v in reversed(variables)]
    forced: list[int] = []
    while candidates:
        result = decide(engine, [*assumed, -candidates[-1]], deadline)
        if result.status is Status.UNKNOWN:
            break
        if result.model is None:
            forced.append(candidates.pop())
        else:
            candidates = list(filter(result.model.__getitem__, candidates))
    return Literals(Status.SAT, tuple(forced), not candidates)
