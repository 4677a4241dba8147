"""The caller's advice on how to search. No verdict depends on it."""

from array import array

from incsat.backend import Backend, RawResult
from incsat.deadline import Deadline

_CONFLICTS_BEFORE_CASES = 1000


class Hints:
    def __init__(self) -> None:
        self.cases: list[int] = []
        self._hard: list[int] | None = None  # The last assumptions that needed the cases.
        self._phases = array("i")  # By variable: its preferred literal, or 0.

    @property
    def has_preferences(self) -> bool:
        return bool(self._phases)

    def prefer(self, backend: Backend, literals: list[int]) -> None:
        backend.set_phases(literals)
        missing = max(map(abs, literals), default=0) + 1 - len(self._phases)
        self._phases.extend(bytes(max(0, missing)))
        for lit in literals:
            self._phases[abs(lit)] = lit

    def restore(self, backend: Backend) -> None:
        """Give a new backend the preferences so far."""
        if self._phases:
            backend.set_phases(list(filter(None, self._phases)))

    def solve_by_cases(self, backend: Backend, assumed: list[int], deadline: Deadline) -> RawResult:
        if assumed != self._hard:
            answer = backend.solve(assumed, deadline, _CONFLICTS_BEFORE_CASES)
            if answer[0] is not None:
                return answer
            self._hard = assumed
        for case in self.cases:
            verdict, literals = backend.solve([*assumed, case], deadline, None)
            if verdict is not False or case not in literals:
                return verdict, literals
            backend.add([-lit for lit in literals])  # Implied, but backends forget it.
        return backend.solve(assumed, deadline, None)
