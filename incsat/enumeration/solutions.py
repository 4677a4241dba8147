"""Listing models, projected and modulo symmetry."""

from collections.abc import Iterable, Iterator
from typing import Self

from incsat.core.literals import Projectable, as_integer
from incsat.core.results import Model
from incsat.deadline import TimeLimit, as_deadline
from incsat.enumeration.enumerator import Cube, Enumerator
from incsat.errors import UsageError
from incsat.modelling.solver import Solver, engine_of
from incsat.symmetry.breaking.ordering import leader_order
from incsat.symmetry.groups.group import Symmetry
from incsat.words import brief


class Solutions(Iterator[Model]):
    """The iterator of `solutions`. `total` and `distinct` count the orbits yielded so far.

    `complete` turns true once it has run out with a proof that there are no more.

    >>> s = Solver()
    >>> s.add(s.new_vars(2))
    >>> found = solutions(s)
    >>> len(list(found)), found.total, found.complete
    (3, 3, True)
    """

    def __init__(self, enumerator: Enumerator, limit: int | None) -> None:
        self.total = self.distinct = 0
        self.complete = False
        self._limit = limit
        self._enumerator, self._cubes = enumerator, [Cube()]
        self._leaders = enumerator.explore(self._cubes)

    @property
    def verified(self) -> bool:
        """Whether the symmetry is proved to keep the problem, or there is none.

        With lazy constraints, the proof is finished only when the iterator is `complete`.
        """
        return self._enumerator.verified

    def __repr__(self) -> str:
        found = f"total={brief(self.total)}, distinct={self.distinct}"
        return f"<Solutions: {found}{', complete' if self.complete else ' so far'}>"

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Model:
        if self.distinct == self._limit:
            self._leaders.close()
        try:
            model, orbit_size = next(filter(None, self._leaders))
        except StopIteration:
            self._enumerator.close()
            if not self._cubes and not self.complete:
                self._enumerator.check_skipped_models()
                self.complete = True
            raise
        self.total += orbit_size
        self.distinct += 1
        return model


def solutions(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    symmetry: Symmetry | None = None,
    assumptions: Iterable[int] = (),
    limit: int | None = None,
    time_limit: TimeLimit = None,
) -> Solutions:
    """Lazily yield models that differ on the variables `over` (default: all the caller's).

    With a `symmetry`, yield one for each orbit of those elements that keep the assumptions. Stop
    after `limit` models, or `time_limit` seconds from now. The solver may be used between steps.
    Later models obey what is added then; with a symmetry, adding is an error.

    >>> from incsat import Solver, solutions
    >>> s = Solver()
    >>> s.exactly_one(s.new_vars(3))
    >>> sorted(list(model) for model in solutions(s))
    [[-1, -2, 3], [-1, 2, -3], [1, -2, -3]]
    """
    engine = engine_of(solver)
    if limit is not None and as_integer(limit, "a limit") < 0:
        raise UsageError(f"a limit is 0 or more, not {limit}")
    deadline = as_deadline(time_limit)
    variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
    if variables is None:
        variables, symmetry = (), None  # It will find that the time is up.
    order = leader_order(engine.stated(), variables, symmetry, deadline)
    return Solutions(Enumerator(engine, variables, symmetry, assumed, deadline, order), limit)
