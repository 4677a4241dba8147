"""Lex-leader symmetry breaking."""

from collections.abc import Iterable
from itertools import islice

from incsat.core.constraints import Opaque
from incsat.core.engine import Engine
from incsat.core.solver import Solver, engine_of
from incsat.encodings.lex import not_below
from incsat.symmetry.group import Action, Element, Symmetry

EAGER_ELEMENTS = 48


def leader_literal(engine: Engine, action: Action, element: Element) -> int:
    """A literal that implies: the assignment is no less than its image under the element."""
    key = ("leader", tuple(action.moved), element)
    if key not in engine.memo:
        engine.memo[key] = not_below(engine, action.moved, action.images(element))
    literal: int = engine.memo[key]
    return literal


def break_symmetry(solver: Solver, symmetry: Symmetry, over: Iterable[int] | None = None) -> int:
    """A literal that, when assumed, rules out symmetric copies but keeps a model of each orbit.

    It keeps the greatest in the order of `over`, so list the most decisive variables first. Up to
    48 elements, that is the only one kept. The caller vouches that the symmetry keeps the
    constraints, and the assumptions and objective that the literal is used with.
    """
    engine = engine_of(solver)
    action = Action(symmetry, engine.projection(over))
    elements = islice(action.elements(), max(EAGER_ELEMENTS, len(action.generators)))
    broken = engine.new_var()
    for element in elements:
        engine.add([-broken, leader_literal(engine, action, element)])
    return engine.issue(broken, Opaque(f"leader of {action.moved} under {action.generators}"))
