"""Why a problem has no model, and what all its models share.

A minimal core is found by *deletion*. If a and c conflict, and {a, b, c} is the first core: without
c there is a model, so c is needed. Without b there is none, so b goes. Without a there is one.

A backbone is found by *iterative testing* (Janota, Lynce and Marques-Silva). Of a first model {a,
b, c}, ask for `not a`. If that has no model, a is forced. If it has {not a, not b, c}, neither a
nor b is, and only c is left to try.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from operator import neg

from attrs import evolve, field, frozen

from incsat.core.engine import Engine
from incsat.core.legend import NUMBERS, Legend
from incsat.core.literals import Projectable
from incsat.core.results import Result, Status, true_literals
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, TimeLimit, as_deadline
from incsat.explanation.rotation import Rotation
from incsat.modelling.solver import Solver, engine_of
from incsat.solving import decide

MANY = 50  # Calls that are worth a change of backend, or an index of the clauses.


@frozen(repr=False)
class Literals:
    """Literals that a query found, to iterate over. `status` is that of the problem.

    `complete` is false if a limit ended the query: a core then still conflicts but may not be
    minimal, and a backbone is right but may lack literals.

    >>> s = Solver()
    >>> s.add(-s.new_var())
    >>> backbone(s)
    <Literals: sat, complete, [-1]>
    """

    status: Status
    literals: Sequence[int]
    complete: bool
    _legend: Legend = field(default=NUMBERS, kw_only=True, eq=False)

    def __iter__(self) -> Iterator[int]:
        return iter(self.literals)

    def __len__(self) -> int:
        return len(self.literals)

    def __repr__(self) -> str:
        proof = "complete" if self.complete else "stopped early"
        return f"<Literals: {self.status}, {proof}, [{self._legend.literals(self.literals)}]>"


def minimal_core(
    solver: Solver, assumptions: Iterable[int], time_limit: TimeLimit = None
) -> Literals:
    """A subset of the assumptions that conflicts, but would not with any one left out.

    It is empty if the clauses conflict on their own (status UNSAT) or nothing does (SAT).

    >>> s = Solver()
    >>> a, b, c = s.new_vars(3)
    >>> s.add([-a, -c])
    >>> list(minimal_core(s, [a, b, c])) == [a, c]
    True
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    core = minimal_conflict(partial(decide, engine, deadline=deadline), engine.check(assumptions))
    return evolve(core, legend=engine.legend)


def minimal_conflict(
    solve: Callable[[list[int]], Result],
    assumptions: list[int],
    rotation: Callable[[list[int]], Rotation | None] = lambda _: None,
) -> Literals:
    """Leave out one assumption at a time, and with it all that the next core does not need."""
    first = solve(assumptions)
    untested = list(first.core or ())
    needed, rotating = set[int](), rotation(untested)
    while untested:
        result = solve([*needed, *untested[:-1]])
        if result.status is Status.UNKNOWN:
            break
        if result.model is None:
            untested = list(filter(set(result.core).__contains__, untested))
        elif rotating:
            needed |= rotating.needed(result.model, untested[-1], needed.union(untested), needed)
            untested = [literal for literal in untested if literal not in needed]
        else:
            needed.add(untested.pop())
    conflict = filter(needed.union(untested).__contains__, first.core or ())
    complete = first.status is not Status.UNKNOWN and not untested
    return Literals(first.status, tuple(conflict), complete)


def backbone(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Literals:
    """The literals true in every model, among the variables `over` (default: all the caller's).

    It is empty if there is no model (status UNSAT).

    >>> s = Solver()
    >>> a, b = s.new_vars(2)
    >>> s.add([a, b])
    >>> s.add([a, -b])
    >>> list(backbone(s)) == [a]
    True
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
    if variables is None:
        return Literals(Status.UNKNOWN, (), False)
    return forced_literals(engine, engine.stated(), variables, assumed, deadline)


def forced_literals(
    engine: Engine,
    problem: StatedProblem,
    variables: Sequence[int],
    assumed: list[int],
    deadline: Deadline,
) -> Literals:
    """Try to flip each literal of a first model. A new model rules out all in which it differs."""
    if len(variables) > MANY:
        engine.expect_short_calls(problem.selectors())
    first = decide(engine, assumed, deadline, problem)
    if first.model is None:
        return Literals(first.status, (), first.status is Status.UNSAT)
    candidates = [v if first.model[v] else -v for v in reversed(variables)]
    forced: list[int] = []
    with engine.holding(problem, assumed), engine.steering() as prefer:
        is_new = True
        while candidates:
            if is_new and len(variables) > MANY:  # So that a model rules out many at once.
                prefer(list(map(neg, candidates)))
            result = decide(engine, [*assumed, -candidates[-1]], deadline, problem)
            if result.status is Status.UNKNOWN:
                break
            if is_new := result.model is not None:
                candidates = list(filter(true_literals(result.model).__contains__, candidates))
            else:
                forced.append(candidates.pop())
    return Literals(Status.SAT, tuple(forced), not candidates, legend=engine.legend)
