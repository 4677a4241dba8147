"""No argument of a query is passed over, whichever way the query takes."""

from inspect import signature

import pytest

import incsat
from incsat import Deadline, Symmetry, SymmetryError, UsageError, Workers
from tests.support import solver_with

FUNCTIONS = [
    "backbone", "break_symmetry", "chances", "count", "explain", "find_symmetry", "histogram",
    "maximize", "minimal_core", "minimize", "repair", "sample", "solutions",
    "conflicts", "deductions", "pareto", "ranked", "repairs",
]  # fmt: skip
METHODS = ["solve", "maximize", "minimize", "count"]
# Each leads to a shortcut, in the queries that take it.
WAYS = [{}, {"uniform": False}, {"n": 0}, {"limit": 0}, {"limit": 1}, {"time_limit": Deadline(0)}]
UNCHECKED = {"uniform", "checkpoint"}  # Any value is true or false, and `Path` refuses a non-path.


@pytest.fixture(scope="module")
def workers():
    with Workers(1) as pool:
        yield pool


def passed_over(query):
    """The parameters that may be given nonsense without a `UsageError`, each with the way."""
    parameters = signature(query).parameters
    for way in (way for way in WAYS if way.keys() <= parameters.keys()):
        for name in sorted(parameters.keys() - UNCHECKED):
            s = solver_with(2, [[1, 2]])
            known = {"solver": s, "n": 1, "counter": s.counter([1, 2]), "assumptions": [1]}
            known["symmetry"] = Symmetry([{1: 2, 2: 1}])
            known |= {"objective": known["counter"], "objectives": [known["counter"]]}
            needed = {p: known[p] for p, spec in parameters.items() if spec.default is spec.empty}
            try:
                query(**needed | way | {name: object()})
            except UsageError:
                continue
            except Exception as error:
                yield name, way, error
            else:
                yield name, way


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_query_refuses_nonsense(name):
    assert not list(passed_over(getattr(incsat, name)))


@pytest.mark.parametrize("name", METHODS)
def test_a_query_on_workers_refuses_nonsense(workers, name):
    assert not list(passed_over(getattr(workers, name)))


def test_a_varied_sample_refuses_a_symmetry_of_other_variables():
    with pytest.raises(SymmetryError, match="moves variable 3"):
        incsat.sample(solver_with(3), 1, [1, 2], Symmetry([{2: 3, 3: 2}]), uniform=False)
