"""All minimal conflicts, by MARCO (Liffiton, Previti, Malik and Marques-Silva).

A *map* holds the sets of members that are still unexplored. Take a largest one. If it has a model,
so have all its subsets, and they are struck off. If not, it is shrunk to a minimal conflict, and
all supersets of that are struck off.

With the members a, b and c, of which a conflicts with each other one: {a, b, c} shrinks to {a, b}.
That leaves {a, c}, another conflict, and {b, c}, which has a model, as has {a}. The map is empty.

The map is clauses over the members alone, so it is a small solver of its own.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing

from incsat.backend import QUICK_BACKEND, open_backend
from incsat.core.results import Status
from incsat.deadline import Deadline, OutOfTime, TimeLimit, as_deadline
from incsat.enumeration.answers import Answers
from incsat.explanation.rules import Explanation, explanation
from incsat.explanation.switchboard import Switchboard
from incsat.modelling.solver import Solver, engine_of


def conflicts(
    solver: Solver, assumptions: Iterable[int] = (), time_limit: TimeLimit = None
) -> Answers[Explanation]:
    """Lazily yield every minimal set of rules and assumptions that conflict, as `explain` does one.

    There is none if the problem has a model.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> age = s.new_int(0, 99)
    >>> for words, holds in [("child", age.at_most(12)), ("voter", age.at_least(18)),
    ...                      ("retired", age.at_least(65))]:
    ...     with s.rule(words):
    ...         s.add(holds)
    >>> sorted(conflict.rules for conflict in conflicts(s))
    [('child', 'retired'), ('child', 'voter')]
    """
    engine = engine_of(solver)
    board = Switchboard(engine, engine.check(assumptions), as_deadline(time_limit))
    return Answers(board.whole, _conflicts(solver, board), board.deadline)


def _conflicts(solver: Solver, board: Switchboard) -> Iterator[Explanation]:
    board.engine.expect_short_calls()
    members = list(dict.fromkeys([*board.assumed, *board.words]))
    with closing(_Map(members)) as unexplored:
        while (chosen := unexplored.largest(board.deadline)) is not None:
            conflict = board.conflict(chosen)
            if not conflict.complete:
                raise OutOfTime
            if conflict.status is Status.SAT:
                unexplored.strike_subsets(chosen)
            else:
                unexplored.strike_supersets(conflict)
                yield explanation(solver, board, conflict)


class _Map:
    """Its variable for a member is true if a set has that member."""

    def __init__(self, members: list[int]) -> None:
        self._variables = {member: variable for variable, member in enumerate(members, 1)}
        self._backend = open_backend(QUICK_BACKEND, 0)
        self._backend.add_all([[v, -v] for v in self._variables.values()])

    def close(self) -> None:
        self._backend.close()

    def largest(self, deadline: Deadline) -> list[int] | None:
        """An unexplored set to which few members, if any, can be added. None if there is none."""
        self._backend.set_phases(list(self._variables.values()))
        verdict, model = self._backend.solve([], deadline, None)
        if verdict is None:
            raise OutOfTime
        return [m for m, v in self._variables.items() if model[v - 1] > 0] if verdict else None

    def strike_subsets(self, members: Iterable[int]) -> None:
        inside = set(members)
        self._backend.add([v for member, v in self._variables.items() if member not in inside])

    def strike_supersets(self, members: Iterable[int]) -> None:
        self._backend.add([-self._variables[member] for member in members])
