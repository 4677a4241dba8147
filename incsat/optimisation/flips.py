"""Local search that flips one variable at a time, on problems stated as clauses.

A clause that stays false gains weight until it pulls the search out of its local optimum (Cai and
Lei, SATLike). A flip costs far less than a call to the solver, which only checks the improvements.
"""

from collections.abc import Sequence
from itertools import islice
from random import Random

from incsat.core.constraints import Threshold
from incsat.core.results import Model
from incsat.deadline import until
from incsat.optimisation.evident import extent
from incsat.optimisation.search import Search
from incsat.turns import Steps

_MAX_CLAUSES = 100_000  # On more, flips in Python are too few to matter.
_CLAUSE_WORK = 5  # To set one up, in microseconds.
_BURST = 5000  # Work between two checks by the solver.
_UNIT = 100  # The first weight of a soft clause of average worth.
_HARD_STEP = 40  # What a false hard clause gains. More returns sooner to models, but to worse.
_SOFT_CAP = 20  # A soft clause grows to this many times its first weight.
_EPOCH = 2000  # Local optima after which weights start afresh.
_CHOICES = 30  # Improving flips compared in a step.
_CHECK_CONFLICTS = 100  # All variables are assumed, so few are needed.


def flip(search: Search) -> Steps[None]:
    problem, softs = search.problem, search.softs.weights
    size = extent(problem.version) + len(softs)
    if size > _MAX_CLAUSES or problem.has_lazy or any(problem.bounds()):
        return
    yield _CLAUSE_WORK * size  # In advance: the others get their shares before it is spent.
    hard = [*until(search.deadline, problem.clauses()), *([x] for x in search.assumptions)]
    soft = [_as_clause(search, literal) for literal in softs]
    variables = {abs(literal) for clause in hard + soft for literal in clause}
    if any(v in problem.meanings or -v in problem.meanings for v in variables):
        return
    state = _State(hard, soft, list(softs.values()), Random(search.engine.backend.seed))
    while search.model:
        state.reset(search.model)
        while state.stalls < _EPOCH:
            found, work = state.run(search.loss)
            literals = [v if found[v] else -v for v in variables] if found else []
            if found and not search.ask(literals, _CHECK_CONFLICTS):
                return  # The clauses do not tell the whole story.
            yield work


def _as_clause(search: Search, literal: int) -> Sequence[int]:
    meaning = search.problem.meanings.get(literal)
    return meaning.inputs if isinstance(meaning, Threshold) and meaning.k == 1 else [literal]


class _State:
    """An assignment, and for each variable the weight that a flip would gain: its score."""

    def __init__(
        self, hard: list[list[int]], soft: list[Sequence[int]], worths: list[int], random: Random
    ) -> None:
        self._random, self._clauses = random, list[list[int]]()
        self._worths: list[int] = []  # By clause; 0 for a hard one.
        self._uses: dict[int, list[int]] = {}  # By literal, its clauses.
        for clause, worth in zip([*hard, *soft], [0] * len(hard) + worths):
            literals = dict.fromkeys(clause)
            if literals and not any(-literal in literals for literal in literals):
                for literal in literals:
                    self._uses.setdefault(literal, []).append(len(self._clauses))
                    self._uses.setdefault(-literal, [])
                self._clauses.append(list(map(abs, literals)))
                self._worths.append(worth)
        self._size = 1 + max(abs(literal) for clause in [*hard, *soft, [0]] for literal in clause)
        self._always_lost = sum(worth for clause, worth in zip(soft, worths) if not clause)
        total = sum(worths)
        self._steps = [
            max(1, _UNIT * len(worths) * worth // total) if worth else _HARD_STEP
            for worth in self._worths
        ]

    def reset(self, model: Model) -> None:
        self.stalls = self._flips = 0
        self._values, self._ages = bytearray(self._size), [0] * self._size
        self._weights, self._scores = self._steps.copy(), [0] * self._size
        # By clause: how many literals are true, and the xor of their variables.
        self._counts, self._sole = [0] * len(self._clauses), [0] * len(self._clauses)
        for literal, uses in self._uses.items():
            if model[literal]:
                self._values[abs(literal)] = literal > 0
                for c in uses:
                    self._counts[c] += 1
                    self._sole[c] ^= abs(literal)
        self._false: tuple[set[int], set[int]] = set(), set()  # Hard clauses, and soft ones.
        for c, count in enumerate(self._counts):
            if count == 1:
                self._scores[self._sole[c]] -= self._weights[c]
            elif not count:
                self._false[self._worths[c] > 0].add(c)
                for v in self._clauses[c]:
                    self._scores[v] += self._weights[c]
        self._loss = self._always_lost + sum(map(self._worths.__getitem__, self._false[1]))
        self._good = {v for v, score in enumerate(self._scores) if score > 0}

    def run(self, to_beat: int) -> tuple[bytes | None, int]:
        """The values of the best model of a burst, if it loses less than so much; and the work."""
        found, work, good, scores = None, 0, self._good, self._scores
        while work < _BURST:
            if good:
                variable = max(islice(good, _CHOICES), key=scores.__getitem__)
                if scores[variable] <= 0:
                    good.difference_update(list(islice(good, _CHOICES)))
                    continue
            elif false := self._false[0] or self._false[1]:
                work += len(false) // 2
                variable = self._escape(false)
            else:
                return found, _BURST
            work += 4 + self._flip(variable) // 4
            if self._loss < to_beat and not self._false[0]:
                found, to_beat = bytes(self._values), self._loss
        return found, work

    def _escape(self, false: set[int]) -> int:
        """Add weight to false clauses, and choose a variable that makes one of them true."""
        self.stalls += 1
        weights, steps, scores, is_hard = self._weights, self._steps, self._scores, self._false[0]
        for c in false:
            if is_hard or weights[c] < _SOFT_CAP * steps[c]:
                weights[c] += steps[c]
                for v in self._clauses[c]:
                    scores[v] += steps[c]
                    if scores[v] > 0:
                        self._good.add(v)
        clause = self._clauses[self._random.choice(list(false))]
        return max(clause, key=lambda v: (scores[v], -self._ages[v]))

    def _flip(self, variable: int) -> int:
        """Return the number of clauses visited."""
        counts, sole, weights, scores = self._counts, self._sole, self._weights, self._scores
        clauses, worths, good = self._clauses, self._worths, self._good
        literal = -variable if self._values[variable] else variable
        own, made, broken = scores[variable], self._uses[literal], self._uses[-literal]
        for c in made:
            if not counts[c]:
                self._false[worths[c] > 0].remove(c)
                self._loss -= worths[c]
                for v in clauses[c]:
                    scores[v] -= weights[c]
            elif counts[c] == 1:
                scores[v := sole[c]] += weights[c]
                if scores[v] > 0:
                    good.add(v)
            counts[c] += 1
            sole[c] ^= variable
        for c in broken:
            counts[c] -= 1
            sole[c] ^= variable
            if not counts[c]:
                self._false[worths[c] > 0].add(c)
                self._loss += worths[c]
                for v in clauses[c]:
                    scores[v] += weights[c]
                    if scores[v] > 0:
                        good.add(v)
            elif counts[c] == 1:
                scores[sole[c]] -= weights[c]
        self._flips += 1
        self._values[variable], self._ages[variable] = literal > 0, self._flips
        scores[variable] = -own
        good.discard(variable)  # Even if it would gain, so that no flip is undone at once.
        return len(made) + len(broken)
