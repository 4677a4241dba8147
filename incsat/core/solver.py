"""The public face of the solver: it checks arguments and hands them to the engine."""

from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Self

from incsat.backend import DEFAULT_BACKEND
from incsat.core.counter import Counter, Item
from incsat.core.engine import Engine, ScopeSink
from incsat.core.literals import as_integer, checked_literals
from incsat.core.results import Result, Stats
from incsat.core.scope import Bound, LazyConstraint, Scope
from incsat.deadline import TimeLimit, as_deadline
from incsat.encodings.at_most_one import AT_MOST_ONE
from incsat.encodings.cardinality import between
from incsat.encodings.tree import COUNTER_ENCODINGS
from incsat.errors import UsageError, check_choice


class Solver:
    """One problem on one native solver, which keeps what it learns from call to call.

    Literals are DIMACS integers: `v` for a variable from `new_var`, `-v` for its negation.
    `backend` is one of `BACKENDS`. The same calls with the same `seed` give the same answers.
    """

    def __init__(self, backend: str | None = None, seed: int | None = None) -> None:
        name = DEFAULT_BACKEND if backend is None else backend
        self._engine = Engine(name, 0 if seed is None else as_integer(seed, "a seed"))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Free the native solver. Results stay readable."""
        self._engine.backend.close()

    @property
    def backend(self) -> str:
        """The name of the native solver."""
        return self._engine.backend.name

    @property
    def seed(self) -> int:
        """The seed of its random choices."""
        return self._engine.backend.seed

    @property
    def stats(self) -> Stats:
        """Size and effort so far."""
        engine = self._engine
        effort = engine.backend.effort()
        work = effort["conflicts"], effort["decisions"], effort["propagations"]
        return Stats(engine.size, engine.backend.clauses, engine.calls, *work, engine.seconds)

    def new_var(self) -> int:
        """A new variable."""
        return self.new_vars(1)[0]

    def new_vars(self, count: int) -> list[int]:
        """`count` new variables, numbered consecutively."""
        count = as_integer(count, "the number of variables")
        if count < 0:
            raise UsageError(f"cannot allocate {count} variables")
        variables = list(self._engine.allocate(count, issued=True))
        self._engine.variables += variables
        return variables

    def add(self, clause: Iterable[int]) -> None:
        """Require that at least one of the literals is true."""
        engine = self._engine
        literals = checked_literals(clause, engine.issued)
        scope = engine.scopes[-1]
        if scope.is_root:  # Inlined, as formulas are loaded through here.
            engine.backend.add(literals)
        else:
            engine.enforce(scope, literals)
        literals.append(0)
        scope.clauses.flat.fromlist(literals)

    def add_lazy(self, constraint: LazyConstraint) -> None:
        """Let `constraint(model)` vet every candidate model, in all queries.

        It accepts by returning no clauses. It rejects by returning clauses that hold in every
        model it would accept, one of which the candidate breaks; they are added to the problem.
        """
        if not callable(constraint):
            raise UsageError(f"a lazy constraint is a function of a model, not {constraint!r}")
        self._engine.scopes[-1].lazy.append(constraint)

    def at_most_one(self, literals: Iterable[int], encoding: str = "auto") -> None:
        """Require at most one true literal: "auto", "pairwise", "log", "sequential", "product"."""
        self._one(literals, 0, encoding)

    def exactly_one(self, literals: Iterable[int], encoding: str = "auto") -> None:
        """Require exactly one true literal. `encoding` is as for `at_most_one`."""
        self._one(literals, 1, encoding)

    def at_most(self, literals: Iterable[int], k: int, encoding: str = "auto") -> None:
        """Require at most `k` true literals: "auto", "totalizer" or "sorter"."""
        self._between(self._engine.check(literals), 0, k, encoding)

    def at_least(self, literals: Iterable[int], k: int, encoding: str = "auto") -> None:
        """Require at least `k` true literals. `encoding` is as for `at_most`."""
        checked = self._engine.check(literals)
        self._between(checked, k, len(checked), encoding)

    def exactly(self, literals: Iterable[int], k: int, encoding: str = "auto") -> None:
        """Require exactly `k` true literals. `encoding` is as for `at_most`."""
        self._between(self._engine.check(literals), k, k, encoding)

    def counter(
        self,
        literals: Iterable[Item],
        weights: Iterable[int] | None = None,
        encoding: str = "totalizer",
    ) -> Counter:
        """The sum of the true literals' weights (default 1), as a "totalizer" or a "sorter".

        An item may itself be a list or a counter, which becomes a subtree. A counter constrains
        nothing, costs nothing until a bound is asked, and outlives the scope it is made in.
        """
        check_choice("encoding", encoding, COUNTER_ENCODINGS)
        return Counter(self._engine, literals, weights, encoding)

    def any_of(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when one of these is. It outlives its scope."""
        return self._engine.any_of(self._engine.check(literals))

    def prefer(self, literals: Iterable[int]) -> None:
        """Hint that the search should try these literals first. No verdict depends on it."""
        self._engine.hints.prefer(self._engine.backend, self._engine.check(literals))

    def split_on(self, cases: Iterable[int]) -> None:
        """Hint that a hard call should try each of these literals in turn before the rest.

        A solver seldom finds such a case analysis by itself. No verdict depends on it.
        """
        self._engine.hints.cases = self._engine.check(cases)

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Retract, on exit, the constraints added inside. Scopes nest."""
        engine, scope = self._engine, Scope()
        try:
            engine.scopes = [*engine.scopes, scope]
            yield
        finally:
            engine.scopes = [other for other in engine.scopes if other is not scope]
            engine.retire(scope)

    def solve(self, assumptions: Iterable[int] = (), time_limit: TimeLimit = None) -> Result:
        """Find a model in which the assumptions are true, within `time_limit` seconds."""
        engine = self._engine
        return engine.solve(checked_literals(assumptions, engine.issued), as_deadline(time_limit))

    def _one(self, literals: Iterable[int], low: int, encoding: str) -> None:
        check_choice("encoding", encoding, AT_MOST_ONE)
        engine, scope = self._engine, self._engine.scopes[-1]
        checked = engine.check(literals)
        bound, sink = Bound(array("i", checked), low, 1), ScopeSink(engine, scope)
        native = encoding == "auto" and scope.is_root and engine.backend.has_native_at_most
        if native and len(set(map(abs, checked))) == len(checked) > 2:
            engine.backend.add_at_most(checked, 1)
            scope.native.append(bound)
        else:
            AT_MOST_ONE[encoding](sink, checked)
        if low:
            sink.add(checked)
        scope.bounds.append(bound)

    def _between(self, literals: list[int], low: int, high: int, encoding: str) -> None:
        check_choice("encoding", encoding, ("auto", *COUNTER_ENCODINGS))
        low, high = as_integer(low, "a bound"), as_integer(high, "a bound")
        scope = self._engine.scopes[-1]
        between(ScopeSink(self._engine, scope), literals, low, high, encoding)
        scope.bounds.append(Bound(array("i", literals), low, high))


def engine_of(solver: Solver) -> Engine:
    if not isinstance(solver, Solver):
        raise UsageError(f"expected a Solver, not {type(solver).__name__}")
    return solver._engine
