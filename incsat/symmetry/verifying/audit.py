"""Watches an enumeration modulo symmetry, for what no proof in advance can settle.

A false symmetry spoils a count in two ways: an orbit holds a non-solution, or a solution is skipped
because its leader is none. A lazy constraint is a black box, so in a small group both are ruled
out as the count goes. Every image of every leader is tried. And the solver skips a solution only
if its leader breaks a clause that a lazy constraint has returned, so those solutions are sought.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress

from incsat.core.engine import Engine
from incsat.core.results import Model, bits_of
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.deadline import Deadline, OutOfTime
from incsat.symmetry.groups.group import SMALL_ORDER
from incsat.symmetry.structure.forms import Forms
from incsat.symmetry.structure.images import Disjunction, FormWriter, clauses_under, literals_of
from incsat.symmetry.verifying.proof import CONFLICTS
from incsat.symmetry.verifying.subgroup import Subgroup

_SAMPLE = 256  # Models tried at the end, when nothing else has proved the symmetry.


class Audit:
    """Raises `SymmetryError` on finding a model whose image is not one.

    `verified` says whether the symmetry is proved so far. Where `OutOfTime` is raised, the step
    must be repeated.
    """

    def __init__(
        self,
        engine: Engine,
        problem: StatedProblem,
        variables: Sequence[int],
        group: Subgroup,
        deadline: Deadline,
    ) -> None:
        self._engine, self._problem, self._variables = engine, problem, variables
        self._prover = group.prover
        self._is_thorough = problem.has_functions and group.order <= SMALL_ORDER
        self._conflicts = None if self._is_thorough else CONFLICTS
        elements = group.elements() if self._is_thorough else group.chain.generators()
        generators = list(map(group.action.generator, elements))
        unproved = self._prover.unproved(generators, deadline)
        self._tried = generators if problem.has_functions else unproved
        self._is_proved_by_the_end = self._is_thorough and not unproved
        self._lazy_clauses: set[tuple[int, ...]] = set()  # Those already dealt with.
        self._cleared: list[bytes] = []  # Models whose images are all models.
        self.verified = not self._tried

    def check(self, model: Model, deadline: Deadline) -> list[Model | None]:
        """The images of a model, each None if a limit left it open."""
        images = [self._prover.image(model, g, deadline, self._conflicts) for g in self._tried]
        if self._is_thorough and not all(images):
            raise OutOfTime
        return images

    def check_lazy_clauses(
        self, block: Callable[[ScopeSink, bytes], None], deadline: Deadline
    ) -> None:
        """Before a cube counts as done, check the models that break an image of a lazy clause."""
        if not self._problem.has_functions:
            return
        returned = set(map(tuple, self._problem.lazy_clauses()))
        if not (new := sorted(returned - self._lazy_clauses)):
            return
        with self._engine.scratch() as sink:
            for bits in self._cleared:
                block(sink, bits)
            for clause, doubts in self._doubts(new, returned, sink):
                for literals in doubts:
                    while model := self._model(literals, sink, deadline):
                        for cleared in filter(None, [model, *self.check(model, deadline)]):
                            self._cleared.append(bits_of(cleared, self._variables))
                            block(sink, self._cleared[-1])
                        if not self._is_thorough:
                            break
                self._lazy_clauses.add(clause)

    def finish(self, block: Callable[[ScopeSink, bytes], None], deadline: Deadline) -> None:
        """Call it when all cubes are done. It tries a sample, which is a proof if it is all."""
        self.verified |= self._is_proved_by_the_end
        if self.verified:
            return
        allowed, is_settled = self._engine.effort()["conflicts"] + CONFLICTS, True
        with self._engine.scratch() as sink:
            for _ in range(_SAMPLE + 1):
                left = max(1, allowed - self._engine.effort()["conflicts"])
                result = self._prover.solve((), deadline, left, [sink])
                if result.model is None:
                    self.verified = is_settled and result.core is not None
                    return
                is_settled &= all(self.check(result.model, deadline))
                block(sink, bits_of(result.model, self._variables))

    def _model(self, literals: list[int], sink: ScopeSink, deadline: Deadline) -> Model | None:
        result = self._prover.solve(literals, deadline, self._conflicts, [sink])
        if result.core is None and result.model is None and (self._is_thorough or deadline.expired):
            raise OutOfTime
        model: Model | None = result.model
        return model

    def _doubts(
        self, new: list[tuple[int, ...]], returned: set[tuple[int, ...]], sink: ScopeSink
    ) -> Iterator[tuple[tuple[int, ...], list[list[int]]]]:
        """Each new clause, with the assumptions that break each image not known to hold."""
        problem, stay = self._problem, {variable: variable for variable in self._variables}
        definitions = problem.definitions(lit for clause in returned for lit in clause)
        # The leader has its own values for helpers, so the rest of a clause must hold alone.
        shown = set(self._variables)
        for literal, meaning in definitions.items():
            if meaning.inputs and shown.issuperset(map(abs, meaning.inputs)):
                shown.add(abs(literal))
        forms = Forms()
        own = forms.under(stay, definitions.items())
        known: set[Disjunction] = clauses_under(own, returned)
        writer = FormWriter(forms, literals_of(own, definitions), sink)
        moves = [forms.under(stay | generator, definitions.items()) for generator in self._tried]
        for clause in new:
            part = list(compress(clause, (abs(literal) in shown for literal in clause)))
            images = (
                set[Disjunction]().union(*(clauses_under(move, [part]) for move in moves)) - known
            )
            known |= images
            yield clause, [writer.negation(image) for image in sorted(images, key=sorted)]
