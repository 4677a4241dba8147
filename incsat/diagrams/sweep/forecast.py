"""A guess at the work that a pass over some layers still needs, from those that are done."""

from collections import deque

_FIRST_GUESS = 20  # The work of a step, before there is any.


class _Peak:
    """The greatest in a window that only ever moves forward."""

    def __init__(self) -> None:
        self._falling: deque[tuple[int, int]] = deque()  # Steps, and their works.

    def add(self, step: int, work: int) -> None:
        while self._falling and self._falling[-1][1] <= work:
            self._falling.pop()
        self._falling.append((step, work))

    def since(self, step: int) -> int:
        while len(self._falling) > 1 and self._falling[0][0] < step:
            self._falling.popleft()
        return self._falling[0][1]


class Forecast:
    """Layers that have lately grown will grow on for a while, and shrink towards the end."""

    def __init__(self, steps: int) -> None:
        self._steps, self._works = steps, list[int]()
        self._latest, self._earlier = _Peak(), _Peak()  # The last quarter, and the one before.
        self._in_latest = self._in_earlier = 0  # How many of the works each has been shown.
        self.steps_left, self.spent = steps, 0

    def note(self, work: int) -> None:
        self._works.append(work)
        self.steps_left -= 1
        self.spent += work

    @property
    def progress(self) -> float:
        return len(self._works) / self._steps

    @property
    def remaining(self) -> float:
        if not (done := len(self._works)):
            return _FIRST_GUESS * self._steps
        quarter = 1 + done // 4
        for step in range(self._in_latest, done):
            self._latest.add(step, self._works[step])
        for step in range(self._in_earlier, max(1, done - quarter)):
            self._earlier.add(step, self._works[step])
        self._in_latest, self._in_earlier = done, max(1, done - quarter)
        latest, earlier = (
            self._latest.since(done - quarter),
            self._earlier.since(done - 2 * quarter),
        )
        growth = max(1, latest / max(1, earlier)) ** (2 - 3 * self.progress)
        return float(latest * growth * self.steps_left)
