"""Local search with clause weights, after NuMVC (Cai, Su, Luo and Sattar). It proves nothing.

It keeps an assignment that loses less than the best model, and so may break some clauses. A move
mends one of those by a flip, and flips lost soft literals back until the loss is low again. Each
clause that is still broken then gains weight, so that it cannot be neglected for long.

To cover `a or b` and `b or c` with fewer than {a, c}: dropping a breaks the first clause. Flipping
b mends it, and c can then go without harm. No clause is broken, so {b} is a better model.

The solver is asked only to confirm such a model. So a move is far cheaper than in the other local
searches, but it is of use only where the problem is plain clauses.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from random import Random

from incsat.core.constraints import Truth
from incsat.optimisation.search import Search
from incsat.turns import Steps

_MOST_LITERALS = 100_000  # In a larger problem, the moves that there is time for change little.
_SETUP_WORK, _FLIP_WORK = 3, 5  # For a literal, and for a flip.
_VISITS_IN_A_WORK = 3  # Of a variable or a clause.
_STEP_WORK = 5000
_SAMPLE = 50  # Lost soft literals, of which the least needed is won back.
_CHECK_CONFLICTS = 100
_LEAST_PRICE = 1e-9


def clause_weighting(search: Search) -> Steps[None]:
    problem, softs = search.problem, search.softs.weights
    size = sum(len(block.clauses.flat) for block in problem.blocks()) + len(softs)
    if size > _MOST_LITERALS or any(problem.constraints()):
        return
    yield _SETUP_WORK * size
    gates = problem.definitions([*softs, *search.assumptions])
    if any(gate.disjuncts is None for gate in gates.values()):
        return
    clauses = [*problem.clauses(), *(problem.defining(gates) if gates else ())]
    clauses += [[literal] for literal in search.assumptions]
    if search.model is None:
        return
    start = problem.truth(search.model, gates)
    walk = _Walk(clauses, softs, start, Random(search.engine.backend.seed))
    while True:
        walk.work = 0
        while walk.work < _STEP_WORK:
            if not walk.move(search.loss):
                return
            if not walk.broken:
                if not search.ask(walk.assignment(), _CHECK_CONFLICTS).model:
                    return  # The solver knows of more than these clauses.
                break
        yield walk.work


class _Walk:
    """It starts from a model. Clauses go by their indices."""

    def __init__(
        self, clauses: Iterable[Sequence[int]], softs: Mapping[int, int], start: Truth, rng: Random
    ) -> None:
        listed = [set(clause) for clause in clauses]
        fixed = {abs(x) for clause in listed if len(clause) == 1 for x in clause}
        variables = sorted({abs(x) for clause in [*listed, softs] for x in clause})
        self._true = {v: v if start(v) else -v for v in variables}  # Each variable's true literal.
        self._softs, self._rng = softs, rng
        self.loss = sum(weight for soft, weight in softs.items() if not start(soft))
        self._lost = {abs(x) for x in softs if self._saving(abs(x)) > 0} - fixed
        """The variables whose flip would lower the loss."""
        heaviest, lightest = max(softs.values()), min(softs.values())
        self._price = {
            v: max(_LEAST_PRICE, (abs(self._saving(v)) or lightest) / heaviest) for v in variables
        }
        self.broken: set[int] = set()
        self.work = self._moves = 0
        self._flipped_at = dict.fromkeys(variables, 0)
        self._resting: set[int] = set()  # Won back, and none of their clauses has changed since.
        self._gain = dict.fromkeys(variables, 0)
        """By variable: the weight of the clauses that its flip mends, less those that it breaks."""
        self._with: dict[int, list[int]] = defaultdict(list)  # By literal.
        self._variables: list[list[int]] = []
        self._weights: list[int] = []
        self._supporters: list[int] = []  # How many of its literals are true.
        self._supporter_sum: list[int] = []  # Of their variables: if there is one, it is that one.
        for clause in listed:
            is_idle = any(-x in clause or (abs(x) in fixed and start(x)) for x in clause)
            if not is_idle:
                self._add([x for x in clause if abs(x) not in fixed])

    def _add(self, clause: list[int]) -> None:
        for literal in clause:
            self._with[literal].append(len(self._weights))
        supporters = [abs(x) for x in clause if self._true[abs(x)] == x]
        self._variables.append(list(map(abs, clause)))
        self._weights.append(1)
        self._supporters.append(len(supporters))
        self._supporter_sum.append(sum(supporters))
        if len(supporters) == 1:
            self._gain[supporters[0]] -= 1

    def assignment(self) -> list[int]:
        return list(self._true.values())

    def move(self, best_loss: int) -> bool:
        """False if there is no way to lose less."""
        self._moves += 1
        mended = 0
        if self.broken:
            variables = self._variables[self._rng.choice(list(self.broken))]
            mended = self._best([v for v in variables if v not in self._resting] or variables)
            self._flip(mended)
        while self.loss >= best_loss:
            if not self._lost:
                return False
            lost = [variable for variable in self._lost if variable != mended] or [mended]
            won = self._best(self._rng.choices(lost, k=_SAMPLE) if len(lost) > _SAMPLE else lost)
            self._flip(won)
            self._resting.add(won)
            self.work += len(lost) // _VISITS_IN_A_WORK
        for clause in self.broken:
            self._weights[clause] += 1
            self._add_to_gains(clause, 1)
        return True

    def _best(self, variables: list[int]) -> int:
        """That which gains the most for its price, and has been left alone the longest."""
        gain, price, flipped_at = self._gain, self._price, self._flipped_at
        self.work += 1 + len(variables) // _VISITS_IN_A_WORK
        return max([(gain[v] / price[v], -flipped_at[v], v) for v in variables])[2]

    def _saving(self, variable: int) -> int:
        """By how much its flip would lower the loss."""
        true = self._true[variable]
        return self._softs.get(-true, 0) - self._softs.get(true, 0)

    def _flip(self, variable: int) -> None:
        gain, weights = self._gain, self._weights
        supporters, supporter_sum = self._supporters, self._supporter_sum
        saving, own_gain = self._saving(variable), gain[variable]
        literal = self._true[variable] = -self._true[variable]
        for clause in self._with[literal]:
            if supporters[clause] == 0:
                self.broken.remove(clause)
                self._add_to_gains(clause, -weights[clause])
                self._resting.difference_update(self._variables[clause])
            elif supporters[clause] == 1:
                gain[supporter_sum[clause]] += weights[clause]
            supporters[clause] += 1
            supporter_sum[clause] += variable
        for clause in self._with[-literal]:
            supporters[clause] -= 1
            supporter_sum[clause] -= variable
            if supporters[clause] == 0:
                self.broken.add(clause)
                self._add_to_gains(clause, weights[clause])
                self._resting.difference_update(self._variables[clause])
            elif supporters[clause] == 1:
                gain[supporter_sum[clause]] -= weights[clause]
        gain[variable], self._flipped_at[variable] = -own_gain, self._moves
        self.loss -= saving
        if saving < 0:
            self._lost.add(variable)
        else:
            self._lost.discard(variable)
        visits = len(self._with[literal]) + len(self._with[-literal])
        self.work += _FLIP_WORK + visits // _VISITS_IN_A_WORK

    def _add_to_gains(self, clause: int, weight: int) -> None:
        gain, variables = self._gain, self._variables[clause]
        for variable in variables:
            gain[variable] += weight
        self.work += len(variables) // _VISITS_IN_A_WORK
