"""What belongs to a baseline, and what its additions mean on their own."""

import pytest

from incsat import Baseline, count, explain
from tests.support import solver_with


@pytest.mark.parametrize("inner", ["rule", "scope"])
def test_an_extension_outlasts_the_scope_whatever_blocks_it_opens(inner):
    s = solver_with(3)
    base = Baseline(s)
    with s.scope(), s.rule("outer"), base.extend():
        with s.rule("first") if inner == "rule" else s.scope():
            s.add(1)
        s.add(2)
        s.new_int(0, 2)
    assert count(s, [1, 2, 3]).total == (2 if inner == "rule" else 4)
    assert not base.has_additions
    assert explain(s, [-1]).rules == (("first",) if inner == "rule" else ())


@pytest.mark.parametrize("is_defined_before", [True, False])
def test_a_lazy_addition_takes_its_definitions_along(is_defined_before):
    s = solver_with(2, [[-1]])
    base = Baseline(s)
    if is_defined_before:
        s.all_of([1, 2])
    s.add_lazy(lambda model: [] if model[1] and model[2] else [[s.all_of([1, 2])]])
    alone = base.additions_alone()
    own = alone.new_var()  # It has the number that the original gives its next gate.
    assert count(alone).total == 2 and not alone.solve([-2]) and alone.solve([-own])


def test_the_additions_alone_count_no_variable_of_an_encoding():
    s = solver_with(8)
    s.at_most(range(1, 9), 4, "totalizer")
    unused = s.xor([1, 2])
    base = Baseline(s)
    s.add([1, 2])
    alone = base.additions_alone()
    assert count(alone).total == 3 * 2**6 and not alone.solve([unused, 1, 2])


@pytest.mark.parametrize("high", [3, 300])
def test_integers_keep_their_ranges_among_the_additions(high):
    s = solver_with(0)
    n = s.new_int(0, high)
    base = Baseline(s)
    s.add(n.at_least(1))
    assert count(base.additions_alone()).total == high
