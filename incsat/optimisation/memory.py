"""What earlier optimisations of an objective proved and found, and when that still holds.

A proof holds in any problem that extends the one it was made for, under assumptions that include
its own. A model is only ever a candidate.

Say that a query assumes p and q, and finds one core that needs neither and one that needs p. The
first rewrites the objective in both *frames*: that of no assumptions, and that of {p, q}. The
second rewrites only the latter. A query under {p, q, r} goes on from there, and one under {r} from
the first.
"""

from collections import deque
from collections.abc import Iterator, Set
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from incsat.core.constraints import Terms
from incsat.core.engine import Engine
from incsat.core.results import Model
from incsat.core.stated import StatedProblem, Version
from incsat.encodings.circuit import Circuit
from incsat.optimisation.lead import Lead
from incsat.optimisation.objective import Rewritten, Softs

if TYPE_CHECKING:
    from incsat.relaxation.linear import Relaxation
    from incsat.relaxation.tree import Tree

# More of each answers more questions at once, but takes memory and slows every other call.
_OBJECTIVES, _FLOORS, _MODELS, _FRAMES = 4, 32, 8, 6


class Premises(NamedTuple):
    version: Version
    assumptions: frozenset[int]

    def hold(self, problem: StatedProblem, assumptions: frozenset[int]) -> bool:
        return self.assumptions <= assumptions and problem.extends(self.version)


class Frame:
    """The objective as rewritten by the cores that rest on these premises alone.

    Its sink takes only definitions, so no core depends on whether it is switched on.
    """

    def __init__(self, engine: Engine, premises: Premises, objective: Rewritten) -> None:
        self.premises, self.objective = premises, objective
        self._life = ExitStack()
        self.sink = self._life.enter_context(engine.scratch())
        self.circuit = Circuit(self.sink, downward=False)
        self.probed_at: dict[int, int] = {}
        """By number of facts: the size of the problem when it was last probed."""

    def admits(self, version: Version, assumptions: Set[int]) -> bool:
        """Whether a core of that problem, under those assumptions, belongs here."""
        return self.premises.version == version and assumptions <= self.premises.assumptions

    def close(self) -> None:
        self._life.close()


class Memory:
    """Of one objective."""

    def __init__(self, engine: Engine, terms: Terms, sign: int) -> None:
        self._engine, self.terms, self.sign = engine, terms, sign
        self.softs = Softs(terms, sign)
        self.is_in_use = False
        self.frames: list[Frame] = []
        """Each has the premises of those before it, and more."""
        self.floors: deque[tuple[Premises, int]] = deque(maxlen=_FLOORS)
        """Under the premises, no model loses less."""
        self.models: list[tuple[Version, Model, int]] = []
        """The newest first, each with the problem that it was found for, and its loss."""
        self.relaxation: Relaxation | None = None
        self.lead = Lead.at_first(engine.stated().version.size)
        self.is_ranking = False
        """Whether each search is the last one again, with fewer models. None is then kept."""
        self.tree: Tree | None = None
        """That of the last search, if this is a ranking."""

    def for_ranking(self) -> "Memory":
        """An empty one for the same objective, which knows only what method suits it."""
        memory = Memory(self._engine, self.terms, self.sign)
        memory.is_ranking, memory.lead = True, self.lead
        return memory

    @contextmanager
    def in_use(self, problem: StatedProblem, assumptions: frozenset[int]) -> Iterator[None]:
        """Keep the frames that hold for a query. After an error, trust nothing."""
        version, is_sound = problem.version, False
        self.is_in_use = True
        try:
            while self.frames and not self.frames[-1].premises.hold(problem, assumptions):
                self.frames.pop().close()
            yield
            is_sound = problem.version == version  # A callback might have stated something.
        finally:
            self.is_in_use = False
            if not is_sound:
                self.forget()

    def open_frames(self, version: Version, assumptions: frozenset[int]) -> None:
        """Make room for the cores of a query: those that need no assumption, and the others."""
        for assumed in (frozenset[int](), assumptions):
            premises, top = Premises(version, assumed), self.frames[-1] if self.frames else None
            if top and not top.premises.assumptions <= assumed:
                continue
            if top and (len(self.frames) >= _FRAMES or _lasts_as_long(premises, top.premises)):
                top.premises = premises
            else:
                self.push(premises)

    def push(self, premises: Premises) -> None:
        top = self.frames[-1] if self.frames else None
        objective = top.objective.copy() if top else Rewritten(self.softs.weights.copy())
        frame = Frame(self._engine, premises, objective)
        frame.probed_at = dict(top.probed_at if top else {})
        self.frames.append(frame)

    def push_switch(self, version: Version, assumptions: frozenset[int]) -> int:
        """Add a frame that rests on a new variable as well, and return that."""
        self.push(Premises(version, assumptions))
        switch = self.frames[-1].sink.new_var()
        self.frames[-1].premises = Premises(version, assumptions | {switch})
        return switch

    def note(self, premises: Premises, floor: int, model: Model | None, loss: int) -> None:
        """Keep the outcome of a query. What is used again stays longest."""
        if (premises, floor) in self.floors:
            self.floors.remove((premises, floor))
        self.floors.append((premises, floor))
        if model and not self.is_ranking:
            others = [entry for entry in self.models if entry[1] is not model]
            self.models = [(premises.version, model, loss), *others][:_MODELS]

    def keep(self, relaxation: "Relaxation | None", tree: "Tree | None") -> None:
        self.relaxation = relaxation
        self.tree = tree if self.is_ranking else None

    def forget(self) -> None:
        while self.frames:
            self.frames.pop().close()
        self.floors.clear()
        self.models.clear()
        self.keep(None, None)


def _lasts_as_long(new: Premises, old: Premises) -> bool:
    """Whether they differ only by more constraints in the same scopes."""
    same_scopes = dict(new.version.extents).keys() == dict(old.version.extents).keys()
    same_rules = new.version.rules == old.version.rules
    return same_scopes and same_rules and new.assumptions == old.assumptions


class _Memories(list[Memory]):
    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return _Memories, ()  # A copy of a solver has no scratch clauses, so it starts afresh.


def recall(engine: Engine, terms: Terms, sign: int) -> Memory:
    """The memory of this objective, which is empty if it is new or has long been out of use."""
    memories = engine.state(_Memories)
    idle = [memory for memory in memories if not memory.is_in_use]
    for memory in idle:
        if memory.sign == sign and (memory.terms is terms or memory.terms == terms):
            memories.remove(memory)
            break
    else:
        if len(idle) >= _OBJECTIVES:
            memories.remove(idle[0])
            idle[0].forget()
        memory = Memory(engine, terms, sign)
    memories.append(memory)
    return memory
