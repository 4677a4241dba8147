"""The public face of the solver. Each method says what it means, and hands its arguments on.

The work is in the modules beside this one: `gates`, `counter` and `integers` define, `bounds`,
`automata` and `graphs` constrain, and all constraints go in through the `writer`.
"""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import AbstractContextManager
from copy import deepcopy
from typing import Any, NoReturn, Self, overload

from attrs import evolve

from incsat.backend import BackendName
from incsat.core.engine import Engine
from incsat.core.kinds.function import Function, LazyConstraint
from incsat.core.literals import (
    ArgumentError,
    VariableMap,
    as_integer,
    checked_literals,
    is_number,
)
from incsat.core.results import Result, Stats
from incsat.deadline import TimeLimit, as_deadline
from incsat.encodings.at_most_one import AT_MOST_ONE, OneEncoding
from incsat.encodings.tree import COUNTER_ENCODINGS, BoundEncoding, CounterEncoding
from incsat.errors import UsageError, check_choice
from incsat.modelling import automata, bounds, gates, graphs, integers
from incsat.modelling.captions import Captions
from incsat.modelling.counter import Counter, Item, checked_all, counter_of, linear_form
from incsat.modelling.graphs import Pair
from incsat.modelling.names import Names, checked_keys, keyed
from incsat.modelling.writer import Writer
from incsat.solving import decide


class Solver:
    """One problem, encoded once, on a native solver that keeps what it learns from call to call.

    Now and then a fresh native solver takes over, where that is faster; `stats.reloads` counts it.
    Literals are DIMACS integers: `v` for a variable from `new_var`, `-v` for its negation.
    `backend` is one of `BACKENDS`. The same calls with the same `seed` give the same answers.

    >>> s = Solver()
    >>> rain, wet = s.new_var("rain"), s.new_var("wet")
    >>> s.add([-rain, wet])
    >>> s.solve([rain]).model
    Model([rain, wet])
    """

    def __init__(self, backend: BackendName | None = None, seed: int | None = None) -> None:
        self._writer = Writer(backend, 0 if seed is None else as_integer(seed, "a seed"))
        self._engine, self._issued = self._writer.engine, self._writer.record.issued
        self._names = Names(self._engine.stated().meanings)
        self._engine.legend = Captions(self._names)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._engine.legend = Captions(self._names)  # An engine travels without names.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __copy__(self) -> Self:
        return deepcopy(self)

    def __repr__(self) -> str:
        problem = self._engine.stated()
        size = f"{len(problem.variables):,} variables, {problem.version.size:,} constraints"
        return f"<{'Closed s' if self._engine.backend.closed else 'S'}olver {self.backend}: {size}>"

    def close(self) -> None:
        """Free the native solver. Results stay readable.

        >>> with Solver() as s:  # This closes it too.
        ...     model = s.solve([s.new_var("rain")]).model
        >>> model
        Model([rain])
        """
        self._engine.backend.close()

    @property
    def backend(self) -> BackendName:
        """The name of the native solver.

        >>> Solver("glucose4").backend
        'glucose4'
        """
        return self._engine.backend.name

    @property
    def seed(self) -> int:
        """The seed of its random choices.

        >>> Solver(seed=7).seed
        7
        """
        return self._engine.backend.seed

    @property
    def stats(self) -> Stats:
        """Size and effort so far.

        >>> s = Solver()
        >>> s.solve().status, s.stats.solver_calls
        (<Status.SAT: 'sat'>, 1)
        """
        engine, effort = self._engine, self._engine.effort()
        work = effort["conflicts"], effort["decisions"], effort["propagations"]
        size = engine.size, engine.backend.clauses
        return Stats(*size, engine.calls, *work, engine.seconds, engine.reloads)

    # Variables.

    def new_var(self, name: str | None = None) -> int:
        """A new variable, which messages and results call by its `name`.

        >>> s = Solver()
        >>> s.name(-s.new_var("rain"))
        'not rain'
        """
        if name is not None and not isinstance(name, str):
            cure = "; for several variables, write s.new_vars(n)" if is_number(name) else ""
            raise UsageError(f"a variable is named by a string, not {name!r:.60}{cure}")
        [variable] = self._writer.new_vars(1)
        if name:
            self._names.add(VariableMap({name: variable}, None))
        return variable

    def new_vars(self, count: int) -> list[int]:
        """`count` new variables, numbered consecutively.

        >>> Solver().new_vars(3)
        [1, 2, 3]
        """
        count = as_integer(count, "the number of variables")
        if count < 0:
            raise UsageError(f"cannot allocate {count} variables")
        return self._writer.new_vars(count)

    def new_map(self, keys: Iterable[Hashable], name: str | None = None) -> Mapping[Any, int]:
        """A read-only mapping from each key to a new variable, which `name` then has words for.

        Given where literals are expected, it stands for its variables.

        >>> s = Solver()
        >>> works = s.new_map(["Mon", "Tue"], "works")
        >>> s.exactly_one(works)
        >>> s.solve([-works["Mon"]]).model[works]
        {'Mon': False, 'Tue': True}
        """
        distinct = checked_keys(keys)
        variables = VariableMap(dict(zip(distinct, self.new_vars(len(distinct)))), name)
        self._names.add(variables)
        return variables

    def new_int(self, low: int, high: int, name: str | None = None) -> Counter:
        """An integer that may take each value from `low` to `high`, both included.

        >>> s = Solver()
        >>> floor = s.new_int(-2, 9, "floor")
        >>> s.solve([(3 * floor).exactly(-3)]).model
        Model([floor = -1])
        """
        low, high = as_integer(low, "a bound"), as_integer(high, "a bound")
        integer = integers.new_int(self._writer, low, high)
        self._names.add_integers([(name, *linear_form(integer, self._engine))])
        return integer

    def new_ints(
        self, keys: Iterable[Hashable], low: int, high: int, name: str | None = None
    ) -> Mapping[Any, Counter]:
        """A read-only mapping from each key to a new integer from `low` to `high`.

        Given where counters are expected, it stands for its integers.

        >>> s = Solver()
        >>> dice = s.new_ints(["red", "blue"], 1, 6)
        >>> s.solve([s.counter(dice).exactly(12)]).model[dice]
        {'red': 6, 'blue': 6}
        """
        distinct = checked_keys(keys)
        low, high = as_integer(low, "a bound"), as_integer(high, "a bound")
        made = dict(zip(distinct, integers.new_ints(self._writer, len(distinct), low, high)))
        self._names.add_integers(
            (keyed(name, key), *linear_form(integer, self._engine)) for key, integer in made.items()
        )
        return VariableMap(made, name)

    def name(self, literal: int) -> str:
        """Words for a literal in a message, such as "not works['ann', 'Mon']".

        >>> s = Solver()
        >>> s.name(s.new_int(0, 9, "age").at_most(4))
        'age is at most 4'
        """
        return self._names.of(*self._engine.check([literal]))

    # Definitions: they constrain nothing, and outlive the scope that they are made in.

    @property
    def true(self) -> int:
        """A literal that is always true.

        >>> s = Solver()
        >>> bool(s.solve([s.true])), bool(s.solve([-s.true]))
        (True, False)
        """
        return self._engine.true

    def any_of(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when one or more of these are.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> s.solve([s.any_of([a, b]), -a]).model[b]
        True
        """
        return gates.any_of(self._engine, self._engine.check(literals))

    def all_of(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when all of these are.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> s.solve([-s.all_of([a, b]), a]).model[b]
        False
        """
        return gates.all_of(self._engine, self._engine.check(literals))

    def xor(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when an odd number of these are.

        >>> s = Solver()
        >>> a, b, c = s.new_vars(3)
        >>> s.solve([s.xor([a, b, c]), a, b]).model[c]
        True
        """
        return gates.xor(self._engine, self._engine.check(literals))

    @overload
    def if_then_else(self, condition: int, then: int, otherwise: int) -> int: ...

    @overload
    def if_then_else(self, condition: int, then: Counter, otherwise: Counter | int) -> Counter: ...

    @overload
    def if_then_else(self, condition: int, then: int, otherwise: Counter) -> Counter: ...

    def if_then_else(
        self, condition: int, then: Counter | int, otherwise: Counter | int
    ) -> Counter | int:
        """What equals `then` when `condition` is true, and `otherwise` when it is not.

        Of two literals, it is a literal. Of two counters, or one and a constant, it is a counter.

        >>> s = Solver()
        >>> is_open, hours = s.new_var(), s.new_int(4, 9)
        >>> s.if_then_else(is_open, 10 * hours, 0)
        <Counter from 0 to 90>
        """
        [condition] = self._engine.check([condition])
        return integers.either(self._engine, condition, then, otherwise)

    def element(self, values: integers.Values, index: Counter) -> Counter:
        """The counter `values[index]`, of ints or counters. No index may fall outside them.

        >>> s = Solver()
        >>> shop = s.new_int(0, 2)
        >>> price = s.element([70, 30, 50], shop)
        >>> s.solve([price.at_most(40)]).model[shop]
        1
        """
        return integers.element(self._engine, values, index)

    def counter(
        self,
        literals: Iterable[Item],
        weights: Iterable[int] | None = None,
        encoding: CounterEncoding = "totalizer",
    ) -> Counter:
        """The sum of the true literals' weights (default 1). It costs nothing until it is bounded.

        An item may itself be a list or a counter, which becomes a subtree.

        >>> s = Solver()
        >>> coins = s.new_map([1, 2, 5])
        >>> paid = s.counter(coins, weights=coins.keys())
        >>> s.solve([paid.exactly(6)]).model.true_keys(coins)
        [1, 5]
        """
        check_choice("encoding", encoding, COUNTER_ENCODINGS)
        return counter_of(self._engine, literals, weights, encoding)

    def max_of(self, counters: Iterable[Counter]) -> Counter:
        """The greatest of one or more counters.

        >>> s = Solver()
        >>> s.max_of([s.new_int(0, 9), s.new_int(3, 5)])
        <Counter from 3 to 9>
        """
        return integers.greatest(self._engine, checked_all(counters, self._engine))

    def min_of(self, counters: Iterable[Counter]) -> Counter:
        """The least of one or more counters.

        >>> s = Solver()
        >>> s.min_of([s.new_int(0, 9), s.new_int(3, 5)])
        <Counter from 0 to 5>
        """
        return -integers.greatest(self._engine, [-c for c in checked_all(counters, self._engine)])

    # Constraints.

    def add(self, clause: Iterable[int] | int, *slip: NoReturn) -> None:
        """Require that a literal is true, or that at least one of several is.

        >>> s = Solver()
        >>> tea, coffee = s.new_var("tea"), s.new_var("coffee")
        >>> s.add([tea, coffee])
        >>> s.add(-tea)
        >>> s.solve().model
        Model([not tea, coffee])
        """
        if slip:
            raise ArgumentError("a clause is one argument: write s.add([a, b]), not s.add(a, b)")
        literals: Any = clause
        if type(clause) is not list and is_number(clause):
            literals = [clause]
        self._writer.clause(checked_literals(literals, self._issued))

    def add_lazy(self, constraint: LazyConstraint) -> None:
        """Let `constraint(model)` vet every candidate model, in all queries.

        It accepts by returning no clauses. It rejects by returning clauses that hold in every
        model it would accept, one of which the candidate breaks; they are added to the problem.

        >>> from incsat import count
        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> s.add_lazy(lambda model: [[-a, -b]] if model[a] and model[b] else [])
        >>> count(s).total
        3
        """
        if not callable(constraint):
            raise UsageError(f"a lazy constraint is a function of a model, not {constraint!r}")
        self._writer.state(Function(constraint))

    def at_most_one(self, literals: Iterable[int], encoding: OneEncoding = "auto") -> None:
        """Require at most one true literal.

        >>> from incsat import count
        >>> s = Solver()
        >>> s.at_most_one(s.new_vars(5))
        >>> count(s).total
        6
        """
        check_choice("encoding", encoding, AT_MOST_ONE)
        self._writer.one(self._engine.check(literals), 0, encoding)

    def exactly_one(self, literals: Iterable[int], encoding: OneEncoding = "auto") -> None:
        """Require exactly one true literal.

        >>> from incsat import count
        >>> s = Solver()
        >>> s.exactly_one(s.new_vars(5))
        >>> count(s).total
        5
        """
        check_choice("encoding", encoding, AT_MOST_ONE)
        self._writer.one(self._engine.check(literals), 1, encoding)

    def at_most(
        self,
        literals: Iterable[int],
        k: int,
        encoding: BoundEncoding = "auto",
        *,
        weights: Iterable[int] | None = None,
    ) -> None:
        """Require that the true literals number at most `k`, or weigh that much.

        >>> s = Solver()
        >>> packs = s.new_map(["tent", "stove"])
        >>> s.at_most(packs, 5, weights=[4, 2])
        >>> s.solve([packs["tent"]]).model
        Model([tent, not stove])
        """
        bounds.between(self._writer, literals, weights, None, as_integer(k, "a bound"), encoding)

    def at_least(
        self,
        literals: Iterable[int],
        k: int,
        encoding: BoundEncoding = "auto",
        *,
        weights: Iterable[int] | None = None,
    ) -> None:
        """Require that the true literals number at least `k`, or weigh that much.

        >>> from incsat import count
        >>> s = Solver()
        >>> s.at_least(s.new_vars(4), 3)
        >>> count(s).total
        5
        """
        bounds.between(self._writer, literals, weights, as_integer(k, "a bound"), None, encoding)

    def exactly(
        self,
        literals: Iterable[int],
        k: int,
        encoding: BoundEncoding = "auto",
        *,
        weights: Iterable[int] | None = None,
    ) -> None:
        """Require that the true literals number exactly `k`, or weigh that much.

        >>> from incsat import count
        >>> s = Solver()
        >>> s.exactly(s.new_vars(49), 6)
        >>> count(s).total
        13983816
        """
        k = as_integer(k, "a bound")
        bounds.between(self._writer, literals, weights, k, k, encoding)

    def all_different(self, counters: Iterable[Counter]) -> None:
        """Require that no two of the counters have the same value.

        >>> from incsat import count
        >>> s = Solver()
        >>> s.all_different(s.new_ints("abc", 1, 3))
        >>> count(s).total
        6
        """
        integers.all_different(self._writer, checked_all(counters, self._engine))

    def table(self, counters: Iterable[Counter], rows: Iterable[Iterable[int]]) -> None:
        """Require that the values of the counters are one of the rows.

        >>> s = Solver()
        >>> size, price = s.new_int(1, 3), s.new_int(0, 99)
        >>> s.table([size, price], [(1, 20), (2, 35), (3, 45)])
        >>> s.solve([price.at_least(40)]).model[size]
        3
        """
        integers.table(self._writer, checked_all(counters, self._engine), rows)

    def regular(
        self,
        items: Iterable[int | Counter],
        transitions: Mapping[tuple[Any, Any], Hashable],
        start: Hashable,
        accepting: Iterable[Hashable],
    ) -> None:
        """Require that an automaton accepts the values of the items, in order.

        An item is a counter, or a literal, whose value is False or True. `transitions` maps
        `(state, value)` to the next state, and a missing pair rejects.

        >>> from incsat import count
        >>> s = Solver()
        >>> no_two_running = {("off", False): "off", ("off", True): "on", ("on", False): "off"}
        >>> s.regular(s.new_vars(10), no_two_running, "off", ["off", "on"])
        >>> count(s).total
        144
        """
        automata.regular(self._writer, items, transitions, start, accepting)

    def connected(
        self, vertices: Mapping[Any, int], edges: Iterable[Pair] | Mapping[Pair, int]
    ) -> None:
        """Require that the true vertices form one piece, or none. Edges have no direction.

        An edge is a pair of keys of `vertices`, and joins them if both are true. If `edges` maps
        pairs to literals, its own literal must be true as well.

        >>> s = Solver()
        >>> is_in = s.new_map("abc")
        >>> s.connected(is_in, ["ab", "bc"])
        >>> s.solve([is_in["a"], is_in["c"]]).model
        Model([a, b, c])
        """
        graphs.connected(self._writer, vertices, edges)

    def circuit(
        self, edges: Mapping[Pair, int], through: Iterable[Hashable] = (), directed: bool = False
    ) -> None:
        """Require that the true edges form exactly one cycle, which visits each key of `through`.

        `edges` maps pairs of keys to literals. `(a, a)` is a cycle of one. `(a, b)` and `(b, a)`
        are two edges, directed or not, and together a cycle of two.

        >>> s = Solver()
        >>> roads = s.new_map(["ab", "bc", "cd", "da", "ac"])
        >>> s.circuit(roads, through="abcd")
        >>> s.solve().model.true_keys(roads)
        ['ab', 'bc', 'cd', 'da']
        """
        graphs.circuit(self._writer, edges, through, directed)

    def path(
        self,
        edges: Mapping[Pair, int],
        ends: Pair | None = None,
        through: Iterable[Hashable] = (),
        directed: bool = False,
    ) -> None:
        """Require that the true edges form one simple path, which visits each key of `through`.

        It has at least one edge. `ends` is a pair of different keys, in order if it is directed.

        >>> from incsat import count
        >>> s = Solver()
        >>> s.path(s.new_map(["ab", "bc", "cd", "ac", "bd"]), ends=("a", "d"))
        >>> count(s).total
        4
        """
        graphs.path(self._writer, edges, ends, through, directed)

    def linked(self, edges: Mapping[Pair, int], terminals: Iterable[Hashable]) -> None:
        """Require that the true edges, which have no direction, join all the terminals.

        >>> from incsat import count
        >>> s = Solver()
        >>> s.linked(s.new_map(["ab", "bc", "ac"]), ["a", "c"])
        >>> count(s).total
        5
        """
        graphs.linked(self._writer, edges, terminals)

    def scope(self) -> AbstractContextManager[None]:
        """Retract, on exit, the constraints added inside. Scopes nest.

        >>> s = Solver()
        >>> x = s.new_var()
        >>> with s.scope():
        ...     s.add(-x)
        ...     bool(s.solve([x]))
        False
        >>> bool(s.solve([x]))
        True
        """
        return self._writer.scope()

    def rule(self, words: str) -> AbstractContextManager[None]:
        """Name the constraints added inside, for `explain` and `repair`. They hold as usual.

        The same words again extend the rule. A rule in a scope ends with it.

        >>> from incsat import explain
        >>> s = Solver()
        >>> dog = s.new_var("a dog")
        >>> with s.rule("no pets"):
        ...     s.add(-dog)
        >>> print(explain(s, [dog]))
        These cannot all hold: no pets; a dog.
        """
        if not isinstance(words, str):
            raise UsageError(f"a rule is named by a string, not {words!r}")
        return self._writer.rule(words)

    @property
    def rules(self) -> tuple[str, ...]:
        """The names of the rules in force, oldest first.

        >>> s = Solver()
        >>> with s.rule("no rain"):
        ...     s.add(-s.new_var())
        >>> s.rules
        ('no rain',)
        """
        return tuple(self._engine.stated().rules)

    def only_if(self, literal: int) -> AbstractContextManager[None]:
        """Let the constraints added inside hold only where the literal is true. Blocks nest.

        >>> from incsat import count
        >>> s = Solver()
        >>> is_strict, *x = s.new_vars(4)
        >>> with s.only_if(is_strict):
        ...     s.exactly_one(x)
        >>> count(s, x, assumptions=[is_strict]).total, count(s, x).total
        (3, 8)
        """
        if isinstance(literal, list | tuple):
            raise UsageError("only_if takes one literal; for several, pass s.all_of(literals)")
        return self._writer.only_if(*self._engine.check([literal]))

    def without(self, *words: str) -> AbstractContextManager[None]:
        """Switch off the rules of these names, for every query inside the block.

        >>> s = Solver()
        >>> dog = s.new_var("a dog")
        >>> with s.rule("no pets"):
        ...     s.add(-dog)
        >>> with s.without("no pets"):
        ...     s.solve([dog]).model
        Model([a dog])
        """
        return self._writer.without(words)

    # Searching.

    def prefer(self, literals: Iterable[int]) -> None:
        """Hint that the search should try these literals first. No verdict depends on it.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> s.add([a, b])
        >>> s.prefer([-a, b])
        >>> s.solve().model
        Model([-1, 2])
        """
        self._engine.hints.prefer(self._engine.backend, self._engine.check(literals))

    def split_on(self, cases: Iterable[int]) -> None:
        """Hint that a hard call should try each of these literals in turn before the rest.

        A solver seldom finds such a case analysis by itself. No verdict depends on it.

        >>> s = Solver()
        >>> teams = s.new_int(2, 4)
        >>> s.split_on(teams.exactly(k) for k in (2, 3, 4))
        >>> s.solve([teams.at_least(4)]).model[teams]
        4
        """
        self._engine.hints.cases = self._engine.check(cases)

    def solve(self, assumptions: Iterable[int] = (), time_limit: TimeLimit = None) -> Result:
        """Find a model in which the assumptions are true, within `time_limit` seconds.

        >>> s = Solver()
        >>> a, b, c = s.new_vars(3)
        >>> s.add([-a, -c])
        >>> s.solve([a]).model[c], s.solve([a, b, c]).core
        (False, (1, 3))
        """
        assumed = checked_literals(assumptions, self._issued)
        result = decide(self._engine, assumed, as_deadline(time_limit))
        return evolve(result, legend=self._engine.legend) if result.core else result


def engine_of(solver: Solver) -> Engine:
    return writer_of(solver).engine


def writer_of(solver: Solver) -> Writer:
    if not isinstance(solver, Solver):
        raise UsageError(f"expected a Solver, not {type(solver).__name__}")
    return solver._writer
