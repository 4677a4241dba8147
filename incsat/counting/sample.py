"""Models drawn at random, each exactly as likely as it should be.

A draw is a random rank among the models, each of which takes up as many ranks as it weighs. Say
that `a or b` is the problem, and `a` weighs 2. The models (not a, b), (a, not b) and (a, b) then
take the ranks 0, 1 to 2, and 3 to 4, so a rank of 2 draws the second.

Two methods compete. A diagram knows what the models below each branch weigh, and so finds a model
without listing any (the recursive method of Nijenhuis and Wilf). `_Lottery` lists them all.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter as Tally, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, islice
from random import Random
from zlib import crc32

from incsat.core.literals import Projectable, as_integer
from incsat.core.results import Model, bits_of, projected
from incsat.counting.question import Question
from incsat.counting.result import Samples
from incsat.counting.varied import varied
from incsat.counting.weights import Number, Weights, checked_weights
from incsat.deadline import OutOfTime, TimeLimit, as_deadline, timed, until
from incsat.diagrams.diagram import Diagram
from incsat.errors import IncsatError, SymmetryError, UsageError
from incsat.modelling.solver import Solver, engine_of
from incsat.symmetry.groups.group import Action, Symmetry, check_symmetry
from incsat.turns import Steps

# Work. Listing is quicker the second time, and a seed draws anew if the winner changes.
_LISTING_DELAY = 30_000
_BATCH = 10_000  # Draws in one pass over a diagram.
_VARIABLES_IN_A_WORK = 20  # Of a model that is drawn.
_BUCKETS = 2**14
_HELD_BYTES = 2**20  # Of listed models. With more, a second pass fetches those that were drawn.
_ENTRY_BYTES = 100  # To hold one, apart from its bits.

Assignment = Sequence[int]
"""The true literal of each variable of `over`."""


def sample(
    solver: Solver,
    n: int,
    over: Iterable[int | Projectable] | None = None,
    symmetry: Symmetry | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
    *,
    seed: int | None = None,
    weights: Mapping[int, Number] | None = None,
    uniform: bool = True,
) -> Samples:
    """`n` independent models, each as likely as any other or, with a symmetry, each orbit.

    With `weights`, a model is as likely as the product of its true literals' weights. A `seed`
    repeats the draw. `uniform=False` needs no count: it gives varied models, with no promise.

    >>> from incsat import Solver, sample
    >>> s = Solver()
    >>> x = s.new_vars(5)
    >>> s.exactly(x, 2)
    >>> [sum(model[v] for v in x) for model in sample(s, 3, seed=1)]
    [2, 2, 2]
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    if (n := as_integer(n, "the number of samples")) < 0:
        raise UsageError(f"the number of samples is 0 or more, not {n}")
    check_symmetry(symmetry)
    if weights is not None and symmetry is not None:
        raise UsageError("weights do not go with a symmetry: an orbit's models would differ")
    rng = Random(None if seed is None else str(as_integer(seed, "a seed")))
    variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
    if variables is None:
        return Samples((), not n)
    if symmetry is not None:
        Action(symmetry, variables)  # Checks it, even for a draw that makes no use of it.
    try:
        exact = checked_weights(engine, weights, variables, deadline)
    except OutOfTime:
        return Samples((), not n)
    if not uniform or not n:
        return varied(engine, n, variables, assumed, exact, rng, deadline)
    with Question(engine, variables, symmetry, assumed, deadline) as question:
        # Each method has its own generator, so that the loser does not disturb the winner's draw.
        compiled = _compiled(question, n, exact, Random(rng.getrandbits(256)))
        listed = _Lottery(question, exact).draw(n, rng)
        rows = question.answer(compiled, listed, listing_delay=_LISTING_DELAY)
        if rows is None:
            return Samples((), False)
        models = tuple(_completed(question, rows))
    return Samples(models, len(models) == len(rows))


def _picks(weights: Sequence[int], n: int, rng: Random) -> Iterator[tuple[int, int]]:
    """For each draw an index, as likely as its weight, and a rank below that weight."""
    starts = [0, *accumulate(weights)]
    for _ in range(n if starts[-1] else 0):
        rank = rng.randrange(starts[-1])
        index = bisect_right(starts, rank) - 1
        yield index, rank - starts[index]


def _compiled(
    question: Question, n: int, weights: Weights, rng: Random
) -> Steps[list[Assignment] | None]:
    """Draw a conjugacy class by its share of Burnside's sum, and then a model that it fixes.

    That makes each orbit as likely as any other (Dixon and Wilf, 1983).
    """

    def fixed_by(element: Mapping[int, int]) -> Steps[tuple[Diagram, int] | None]:
        if (diagram := (yield from question.compiler.diagram(element))) is None:
            return None
        return diagram, (yield from diagram.weigh(weights.scaled))

    if (terms := (yield from question.burnside.each(fixed_by))) is None:
        return None
    picks = _picks([total * size for (_, total), size in terms], n, rng)
    drawn: list[Assignment] = []
    while classes := [index for index, _ in islice(picks, _BATCH)]:
        rows = {}
        for index, number in sorted(Tally(classes).items()):
            (diagram, _), _ = terms[index]
            draws = yield from diagram.draw(weights.scaled, number, rng)
            rows[index] = _rows(draws, question.variables, number)
        for index in classes:
            drawn.append(next(rows[index]))
            yield 1 + len(question.variables) // _VARIABLES_IN_A_WORK
    return drawn


def _rows(draws: Mapping[int, int], variables: Sequence[int], number: int) -> Iterator[Assignment]:
    """Each variable has a bit for each draw. This turns those columns into rows of literals."""
    columns = []
    for variable in variables:
        literal_of = {"0": -variable, "1": variable}
        columns.append(map(literal_of.__getitem__, f"{draws[variable]:0{number}b}"))
    return zip(*columns) if columns else iter([()] * number)


def _bucket_of(bits: bytes) -> int:
    return crc32(bits) % _BUCKETS


class _Lottery:
    """Draws by rank among the listed orbits, in an order that does not depend on the solver's.

    That is by bucket, and then by value. So only the buckets that are drawn need be held.
    """

    def __init__(self, question: Question, weights: Weights) -> None:
        self._question, self._weights = question, weights
        self._masses = Tally[int]()
        self._held: dict[int, list[tuple[bytes, int]]] = defaultdict(list)
        self._room = _HELD_BYTES
        self._wanted: set[int] = set()

    def draw(self, n: int, rng: Random) -> Steps[list[Assignment] | None]:
        question = self._question
        if not (yield from question.listing.steps(self._weigh)):
            return None
        if not question.verified:
            raise SymmetryError(
                "a uniform sample of orbits needs a symmetry that is proved to keep the problem; "
                "drop the symmetry, or pass uniform=False"
            )
        buckets = sorted(self._masses)
        masses = [self._masses[bucket] for bucket in buckets]
        picks = [(buckets[i], rank) for i, rank in timed(question.deadline, _picks(masses, n, rng))]
        if self._room < 0:
            self._held.clear()
            self._wanted = {bucket for bucket, _ in picks}
            if not (yield from question.listing.steps(self._fetch)):
                return None
        return [self._row(bucket, rank) for bucket, rank in timed(question.deadline, picks)]

    def _weigh(self, model: Model, _: int) -> None:
        bits = bits_of(model, self._question.variables)
        weight = self._weights.of(model, self._question.deadline)
        self._masses[_bucket_of(bits)] += weight
        self._room -= _ENTRY_BYTES + len(bits)
        if self._room >= 0:
            self._held[_bucket_of(bits)].append((bits, weight))

    def _fetch(self, model: Model, _: int) -> None:
        bits = bits_of(model, self._question.variables)
        if (bucket := _bucket_of(bits)) in self._wanted:
            self._held[bucket].append((bits, self._weights.of(model, self._question.deadline)))

    def _row(self, bucket: int, rank: int) -> Assignment:
        for bits, weight in sorted(self._held[bucket]):
            if (rank := rank - weight) < 0:
                return [v if bit else -v for v, bit in zip(self._question.variables, bits)]
        raise UsageError("a lazy constraint gave another verdict when it was asked again")


def _completed(question: Question, rows: Sequence[Assignment]) -> Iterator[Model]:
    """Whole models, in which gates and other variables have their values too."""
    engine, variables, problem = question.engine, question.variables, question.problem
    if not problem.meanings and variables == tuple(range(1, len(problem.variables) + 1)):
        for row in until(question.deadline, rows):
            yield Model(row, engine.size, variables, engine.legend)
        return
    for row in until(question.deadline, rows):
        result = engine.solve([*question.assumptions, *row], question.deadline, None, problem)
        if result.core is not None:
            raise IncsatError("the solver refutes a model that was drawn; please report this")
        if result.model:
            yield projected(result.model, variables)
