"""Which rules lie near a variable, and near each other. It guides a search, and proves nothing.

Variables that unnamed constraints tie together are one *part*: in a Latin square, perhaps the
values of one cell. A small part is one *site*. In a large one, each variable is a site of its own,
or else all rules would be neighbours.
"""

from collections import Counter as Tally, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain

from incsat.core.record import Block
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, timed

_LARGEST_SITE = 64  # In variables.


class Nearness:
    """`of_interest` are the literals that may be assumed or deduced."""

    def __init__(self, problem: StatedProblem, of_interest: Iterable[int], deadline: Deadline):
        self._problem = problem
        self._parents: dict[int, int] = {}
        spoken_of: dict[int, set[int]] = defaultdict(set)
        for block in problem.blocks():
            for literals in timed(deadline, _constraints(block)):
                if not block.rules:
                    self._tie(self._inputs(literals))
                for rule in block.rules:
                    spoken_of[rule].update(literals)
        for variables in problem.integers:
            self._tie(variables)
        for literal in timed(deadline, of_interest):
            self._tie([abs(literal), *self._inputs([literal])])
        self._sizes = Tally(map(self.part, list(self._parents)))
        self.sites: dict[int, set[int]] = {}
        """By a rule's selector: the sites that it speaks of."""
        self.rules: dict[int, list[int]] = defaultdict(list)
        """By site: the rules that speak of it."""
        for rule in timed(deadline, problem.rules.values()):
            self.sites[rule] = set(map(self.site, self._inputs(spoken_of[rule])))
            for site in self.sites[rule]:
                self.rules[site].append(rule)

    def part(self, literal: int) -> int:
        parents, variable = self._parents, abs(literal)
        while (parent := parents.get(variable, variable)) != variable:
            parents[variable] = parents[parent]
            variable = parent
        return variable

    def site(self, literal: int) -> int:
        part = self.part(literal)
        return part if self._sizes[part] <= _LARGEST_SITE else abs(literal)

    def outward(self, start: int, closed: Set[int]) -> list[int]:
        """All rules, nearest to a site first, by ways that avoid the `closed` sites."""
        order: dict[int, None] = {}
        queue, seen = [start], {start, *closed}
        for site in queue:
            for rule in self.rules[site]:
                if rule not in order:
                    order[rule] = None
                    queue += (new := self.sites[rule] - seen)
                    seen |= new
        return list(order | dict.fromkeys(self.sites))

    def _inputs(self, literals: Iterable[int]) -> set[int]:
        """The undefined variables on which these literals depend."""
        variables = set(map(abs, literals))
        gates = self._problem.cone(variables)
        inputs = chain.from_iterable(meaning.inputs for meaning in gates.values())
        return variables.union(map(abs, inputs)).difference(map(abs, gates))

    def _tie(self, variables: Iterable[int]) -> None:
        parts = list(map(self.part, variables))
        for part in parts:
            self._parents[part] = parts[0]


def _constraints(block: Block) -> Iterator[Sequence[int]]:
    """The literals of each constraint. Those of a caller's function are not known."""
    yield from block.clauses
    yield from (constraint.inputs for constraint in block.constraints)
