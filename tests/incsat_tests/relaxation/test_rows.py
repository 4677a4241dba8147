"""Every model keeps every row. Optima hide a false row well, so the rows are checked themselves."""

from itertools import product
from random import Random

import pytest

from incsat import Deadline, Solver, maximize
from incsat.modelling.counter import linear_form
from incsat.modelling.solver import engine_of
from incsat.relaxation.rows import Rows


@pytest.mark.parametrize("seed", range(12))
def test_every_model_keeps_every_row(seed):
    rng, s = Random(seed), Solver()
    x, wide = s.new_vars(4), s.new_int(0, 10**6)
    weights = [[rng.randint(seed % 3 - 1, 9) for _ in x] for _ in range(2)]
    sums = [s.counter(x, w) for w in weights * 2]  # Each is built twice.
    counters = [*sums, *(total + wide for total in sums)]
    for _ in range(6):
        a, b = rng.sample(counters, 2)
        counters.append(rng.choice([s.max_of, s.min_of])([a, b]))
    counters.append(abs(counters[-1] - counters[-2]))
    asked = [c.at_least(rng.randint(c.lowest, c.highest)) for c in counters * 3]
    asked += [s.xor(asked[:3]), s.xor(asked[:3][::-1]), s.if_then_else(*asked[3:6])]
    asked += [literal for c in counters for literal, _ in linear_form(c, engine_of(s))[0]]

    rows, problem = Rows(Deadline()), engine_of(s).stated()
    rows.used.update(asked, [-literal for literal in asked])
    rows.state(problem)
    rows.define(problem.cone(rows.used))
    finished = rows.finished()
    for signs in product((1, -1), repeat=len(x)):
        fixed = [sign * variable for sign, variable in zip(signs, x)]
        model = s.solve([*fixed, wide.exactly(rng.choice((0, 3, 654_321, 10**6)))]).model
        for terms, least in finished:
            assert sum(weight for literal, weight in terms if model[literal]) >= least


def test_a_sum_in_two_maxima():
    rng, s = Random(3), Solver()
    s.exactly(x := s.new_vars(rng.randint(14, 30)), 3)
    a, b, c = (s.counter(x, [rng.randint(1, most) for _ in x]) for most in (10**5, 10**4, 10**4))
    best = maximize(s, s.max_of([a, b]) + s.max_of([a, c]))
    assert (best.value, best.optimal) == (510_784, True)
