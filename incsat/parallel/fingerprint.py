"""A digest of a question that is the same whatever numbers the library's own variables have.

If a counter was built before `g = any_of([a, b])`, then g may be variable 40, and else 3. Either
way its name here is the digest of "at least 1 of the caller's first and second variables". Gates of
gates are named in the same way, as in a Merkle tree. Stored checkpoints depend on every detail.
"""

import hashlib
import json
from itertools import chain

from incsat.core.kinds.base import Gate
from incsat.core.kinds.leader import described_map
from incsat.core.kinds.threshold import described_terms, subset_sums
from incsat.errors import UsageError
from incsat.modelling.counter import linear_form
from incsat.parallel.tasks import Problem


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def fingerprint(problem: Problem) -> str:
    stated = problem.engine.stated()
    if stated.has_functions:
        raise UsageError("a checkpoint cannot tell whether lazy constraints have changed")
    goal = linear_form(problem.objective, problem.engine)[0] if problem.objective else []
    asked = [problem.assumptions, problem.split, problem.projection or (), [x for x, _ in goal]]
    names = _Digests()
    for number, variable in enumerate(stated.variables, 1):
        names[variable], names[-variable] = number, -number
    for literal, meaning in stated.definitions(chain(*asked)).items():
        names.define(literal, meaning)
    subset_sums.cache_clear()  # They can be large.

    name = names.__getitem__
    clauses = [list(map(name, clause)) for clause in stated.clauses()]
    sections: dict[str, list[object]] = {"bounds": [], "graphs": []}
    for constraint in stated.constraints():
        sections.setdefault(constraint.SECTION, []).append(constraint.description(name))
    bounds, graphs, *others = sections.values()
    group = problem.symmetry and [described_map(g, name) for g in problem.symmetry.generators]
    lists = [list(map(name, literals)) for literals in asked]
    question = [lists, described_terms(goal, name), problem.sign, problem.projection is None, group]
    return digest([len(stated.variables), clauses, bounds, graphs, question, *others])


class _Digests(dict[int, int]):
    """The caller's variables count from 1. A defined literal's name is a digest of its meaning."""

    def __missing__(self, literal: int) -> int:
        return literal  # A variable that a symmetry moves by mistake.

    def define(self, literal: int, meaning: Gate) -> None:
        sign, words = meaning.description(self.__getitem__)
        name = sign * int(digest(words)[:32], 16)
        self[literal], self[-literal] = name, -name
