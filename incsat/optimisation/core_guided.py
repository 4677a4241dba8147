"""Core-guided search: OLL (Andres et al.; Morgado, Dodaro and Marques-Silva).

Assume that every soft literal is true. A core shows that one of some fails. That raises the least
loss, and they give way to "no more than one of them fails". The first model in which all soft
literals are true is optimal.

Wish for a, b and c, at weights 5, 3 and 3, where any two exclude each other. The core {a, b} loses
3 for sure. It leaves a at 2, and adds d, "one of a and b holds", at 3. The core {c, d} loses 3
more, and adds e, "one of c and d holds". Now a and e have a model, so the least loss is 6.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain

from incsat.core.results import Model, knows
from incsat.deadline import until
from incsat.encodings.sums import Unary
from incsat.encodings.tree import count_tree
from incsat.optimisation.memory import Frame
from incsat.optimisation.objective import Rewritten
from incsat.optimisation.probing import groups, probe
from incsat.optimisation.search import Search
from incsat.turns import Steps

# Smaller cores give smaller, stronger counters: so much for one try, and for tries that all fail.
_SHRINK_CONFLICTS, _SHRINK_WORK = 200, 50_000
_STRATUM = 3  # The ratio of weights assumed together. Less gives heavier cores, but more calls.
_ROUND_WORK, _CORE_WORK, _CLAUSE_WORK = 20, 10, 8  # For a core, its literals and its counter.
_SORTED_IN_A_WORK, _SHRUNK_IN_A_WORK, _SIFTED_IN_A_WORK = 5, 10, 20  # Soft literals.
_REPROBING_GROWTH = 1.5


class _Odds:
    """Lets an optional step be tried about as often as it has lately been of use."""

    _START, _MOST, _REWARD, _RETRY = 40, 200, 10, 0.25  # In failed tries.

    def __init__(self) -> None:
        self._credit = float(self._START)

    def allow(self) -> bool:
        self._credit += self._RETRY
        return self._credit > 0

    def note(self, has_helped: bool) -> None:
        credit = self._credit + (self._REWARD if has_helped else -1)
        self._credit = max(-self._REWARD, min(credit, self._MOST))


class CoreSearch:
    """Rewrites the objective in the frames of the memory, where later queries find it."""

    def __init__(self, search: Search) -> None:
        self._search, self._frames = search, search.memory.frames
        self._assumed = frozenset(search.assumptions)
        self._shrinking = _Odds()
        self._may_harden = search.bound < search.ceiling and bool(self._frames)
        self._better: list[int] = []  # It switches on what only a better model than the best needs.
        self._own_frame: Frame | None = None  # That which rests on it.
        search.memory.open_frames(search.problem.version, self._assumed)

    @property
    def objective(self) -> Rewritten:
        return self._frames[-1].objective

    def definitions(self) -> Iterator[list[int]]:
        """The clauses that give the new soft literals their meanings."""
        blocks = (block for frame in self._frames for block in frame.sink.scope.blocks.values())
        return chain.from_iterable(block.encoded for block in blocks)

    def close(self) -> None:
        """After Ctrl-C this may run late, when the frames are gone or are a later query's."""
        if self._own_frame and self._own_frame in self._frames:
            self._frames.remove(self._own_frame)
            self._own_frame.close()

    def allow_hardening(self) -> None:
        """It is quicker, but later queries cannot use the cores after it.

        So it waits for this, unless the search has a bound and cores from an earlier one.
        """
        self._may_harden = True

    def require(self, literals: Iterable[int]) -> None:
        """Note that these are true in any model that is better than the best."""
        for literal in literals:
            if not self._better:
                version = self._frames[-1].premises.version
                self._better = [self._search.memory.push_switch(version, self._assumed)]
                self._own_frame = self._frames[-1]
            self._frames[-1].sink.add([-self._better[0], literal])

    def steps(self) -> Steps[None]:
        search = self._search
        for literal in until(search.deadline, search.assumptions):
            if -literal in self.objective.weights:
                self._absorb([-literal], {literal})
        threshold = max(self.objective.weights.values(), default=0) // _STRATUM
        while True:
            search.raise_floor(self.objective.lost)
            yield len(self.objective.weights) // _SORTED_IN_A_WORK
            model = yield from self._round(threshold)
            if model:
                threshold = min(threshold, self._heaviest_false(model) // _STRATUM)

    def _round(self, threshold: int) -> Steps[Model | None]:
        """Find cores among the heavy soft literals until the rest have a model; return that.

        New soft literals wait for the next round, so that cores stay small (Berg and Järvisalo,
        "Weight-aware core extraction").
        """
        search, weights = self._search, self.objective.weights
        softs = [soft for soft, weight in weights.items() if weight >= threshold]
        softs.sort(key=weights.__getitem__, reverse=True)  # For heavier cores.
        while True:
            if softs and self._harden(weights[softs[0]]):
                weights = self.objective.weights
                softs = list(filter(weights.__contains__, softs))
            result = yield from search.decide(self._better + softs)
            if result.model:
                return result.model
            core, premises = yield from self._shrunk(result.core)
            clauses = search.engine.backend.clauses
            if not core:
                search.conclude()
            elif (yield from self._absorb_groups()):
                return None
            else:
                self._absorb(core, premises)
                weights = self.objective.weights
                spent = {soft for soft in core if weights.get(soft, -1) < threshold}
                if len(spent) == 1:
                    softs.remove(*spent)
                else:
                    softs = [soft for soft in softs if soft not in spent]
                if len(spent) < len(core):
                    softs.sort(key=weights.__getitem__, reverse=True)
                search.raise_floor(self.objective.lost)
            written = max(0, search.engine.backend.clauses - clauses)
            sifting = len(softs) // _SIFTED_IN_A_WORK
            yield _ROUND_WORK + _CORE_WORK * len(core) + _CLAUSE_WORK * written + sifting

    def _heaviest_false(self, model: Model) -> int:
        weights = self.objective.weights
        for soft in sorted(weights, key=weights.__getitem__, reverse=True):
            if not knows(model, soft) or not model[soft]:
                return weights[soft]
        return 0

    def _harden(self, heaviest: int) -> bool:
        """Require the soft literals that a better model cannot lose; say whether there were any."""
        gap = self._search.loss - self.objective.lost
        if not self._may_harden or heaviest < gap:
            return False
        needed = [soft for soft, weight in self.objective.weights.items() if weight >= gap]
        self.require(needed)
        for soft in needed:
            del self.objective.weights[soft]
        return True

    def _parted(self, core: Sequence[int]) -> tuple[list[int], set[int]]:
        """The soft literals of a core, and its premises."""
        premises = {lit for lit in core if lit in self._assumed or lit in self._better}
        return [lit for lit in core if lit not in premises], premises

    def _shrunk(self, found: Sequence[int]) -> Steps[tuple[list[int], set[int]]]:
        """Drop soft literals from a core, lightest first, where that is cheap to prove."""
        core, premises = self._parted(found)
        if len(core) > 1 and self._shrinking.allow():
            wasted, engine = 0, self._search.engine
            for dropped in core[::-1]:
                if wasted > _SHRINK_WORK or len(core) < 2:
                    break
                if dropped in core:
                    others, before = [soft for soft in core if soft != dropped], engine.work
                    smaller = self._search.refute(self._better + others, _SHRINK_CONFLICTS)
                    self._shrinking.note(smaller is not None)
                    wasted += engine.work - before
                    if smaller is not None:
                        (core, premises), wasted = self._parted(smaller), 0
                    yield len(core) // _SHRUNK_IN_A_WORK
        return core, premises

    def _absorb(self, softs: list[int], premises: Set[int], is_group: bool = False) -> None:
        """Rewrite the objective wherever a core holds. Of a group, at most one is true."""
        version, failures = self._frames[-1].premises.version, None
        for frame in self._frames:
            weights = frame.objective.weights
            if frame.admits(version, premises) and all(map(weights.__contains__, softs)):
                with self._search.engine.building(self._search.deadline):
                    failures = failures or _failures(frame, softs, is_group)
                frame.objective.absorb(softs, len(softs) - 1 if is_group else 1, failures)

    def _absorb_groups(self) -> Steps[bool]:
        """Probe a problem that is new, or has grown by half; say whether that raised the bound."""
        search, top, lost = self._search, self._frames[-1], self.objective.lost
        facts, version = self._assumed & search.engine.facts, top.premises.version
        if version.size <= _REPROBING_GROWTH * top.probed_at.get(len(facts), -1):
            return False
        for frame in self._frames:
            if frame.admits(version, facts):
                frame.probed_at[len(facts)] = version.size
        weights = self.objective.weights
        false, rivals, work = probe(search, [s for s in search.softs.weights if s in weights])
        for soft in false:
            self._absorb([soft], facts)
        for group in until(search.deadline, groups(rivals, weights)):
            self._absorb(group, facts, is_group=True)
        yield work
        return self.objective.lost > lost


def _failures(frame: Frame, softs: list[int], is_group: bool) -> Unary | int | None:
    if len(softs) == 1:
        return None
    if is_group or len(softs) == 2:
        return -frame.circuit.gate([[-soft for soft in softs]], ())
    failures = count_tree(frame.circuit, [-soft for soft in softs])
    failures.at_least(2)  # Built before the objective changes, as the time may run out meanwhile.
    return failures
