"""Elements, products and automata, against the same models in CP-SAT."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import groupby, product
from random import Random
from typing import Any

import highspy  # noqa: F401  Neither side is timed on its imports.
from cp_sat import SETTINGS, optimum
from harness import agreed, call, fastest, median, table
from ortools.sat.python.cp_model import CpModel

from incsat import Solver, count, maximize

_MOST_UNITS = 20
# A seed, the numbers of items and of suppliers, and the budget.
_TUNED, _UNTUNED = (1, 6, 5, 3000), [(31, 6, 5, 3000), (32, 6, 5, 3000), (23, 9, 7, 4500)]
_SIDE, _SHADED = 25, 0.55  # Of a Nonogram.
_DIVISOR = 101


def _offers(seed: int, items: int, suppliers: int) -> list[list[list[int]]]:
    """For each item and supplier, the price of a unit; and then its worth."""
    rng = Random(seed)
    return [
        [[rng.randint(*span) for _ in range(suppliers)] for _ in range(items)]
        for span in ((20, 90), (2, 9))
    ]


def offers_ours(seed: int, items: int, suppliers: int, budget: int) -> int:
    """The most worth for the budget. No supplier has two of the first items."""
    s, (prices, worths) = Solver(), _offers(seed, items, suppliers)
    supplier = [s.new_int(0, suppliers - 1) for _ in range(items)]
    units = [s.new_int(0, _MOST_UNITS) for _ in range(items)]
    s.all_different(supplier[:suppliers])
    cost, worth = (
        s.counter(s.element(row, who) * n for row, who, n in zip(rows, supplier, units))
        for rows in (prices, worths)
    )
    s.add(cost.at_most(budget))
    best = maximize(s, worth)
    assert best.optimal
    return best.value


def offers_cp_sat(seed: int, items: int, suppliers: int, budget: int, setting: str) -> int | None:
    model, (prices, worths) = CpModel(), _offers(seed, items, suppliers)
    supplier = [model.new_int_var(0, suppliers - 1, "") for _ in range(items)]
    units = [model.new_int_var(0, _MOST_UNITS, "") for _ in range(items)]
    model.add_all_different(supplier[:suppliers])
    costs, gains = list[Any](), list[Any]()
    for rows, products in ((prices, costs), (worths, gains)):
        for row, who, n in zip(rows, supplier, units):
            each = model.new_int_var(min(row), max(row), "")
            model.add_element(who, row, each)
            products.append(model.new_int_var(0, _MOST_UNITS * max(row), ""))
            model.add_multiplication_equality(products[-1], [each, n])
    model.add(sum(costs) <= budget)
    model.maximize(sum(gains))
    return optimum(model, setting)


def _offer_rows() -> Iterator[list[object]]:
    for case in [_TUNED, *_UNTUNED]:
        mine = median(call(offers_ours, *case, cap=60) for _ in range(3))
        theirs = fastest(offers_cp_sat, *case, settings=SETTINGS, cap=60)
        seed, items, suppliers, _ = case
        instance = f"{items} items, {suppliers} suppliers, seed {seed}"
        instance += " (tuned on)" * (case == _TUNED)
        yield [instance, agreed([mine.answer, theirs.answer]), mine, theirs, mine.times(theirs)]


def offers(args: Namespace) -> None:
    header = ["instance", "worth", "seconds, incsat", "seconds, CP-SAT", "times CP-SAT's"]
    table("Offers: an element times an integer", header, _offer_rows())


def _lines(seed: int) -> Iterator[tuple[list[int], dict[tuple[int, int], int], list[int]]]:
    """For each line of a random picture: its cells, and the moves and ends of its automaton."""
    rng, cells = Random(seed), list(range(_SIDE * _SIDE))
    picture = [rng.random() < _SHADED for _ in cells]
    for i, is_row in product(range(_SIDE), (True, False)):
        line = cells[i * _SIDE : (i + 1) * _SIDE] if is_row else cells[i::_SIDE]
        runs = [len(list(run)) for is_on, run in groupby(line, picture.__getitem__) if is_on]
        pattern = [cell for k in runs for cell in [0] + [1] * k] + [0]
        moves = {(state, cell): state + 1 for state, cell in enumerate(pattern[1:])}
        moves |= {(state, 0): state for state, cell in enumerate(pattern) if not cell}
        yield line, moves, [len(pattern) - 1, max(0, len(pattern) - 2)]


def nonogram_ours(seed: int) -> bool:
    s = Solver()
    shaded = s.new_vars(_SIDE * _SIDE)
    for line, moves, ends in _lines(seed):
        s.regular([shaded[cell] for cell in line], moves, 0, ends)
    return bool(s.solve())


def nonogram_cp_sat(seed: int, setting: str) -> bool:
    model = CpModel()
    shaded = [model.new_bool_var("") for _ in range(_SIDE * _SIDE)]
    for line, moves, ends in _lines(seed):
        triples = [(*pair, head) for pair, head in moves.items()]
        model.add_automaton([shaded[cell] for cell in line], 0, ends, triples)
    return optimum(model, setting) is not None


def _nonogram_rows() -> Iterator[list[object]]:
    for seed in (1, 2):
        mine = median(call(nonogram_ours, seed, cap=60) for _ in range(3))
        theirs = fastest(nonogram_cp_sat, seed, settings=SETTINGS, cap=60)
        agreed([True, mine.answer, theirs.answer])
        yield [seed, mine, theirs, mine.times(theirs)]


def nonograms(args: Namespace) -> None:
    header = ["seed", "seconds, incsat", "seconds, CP-SAT", "times CP-SAT's"]
    table(f"A random Nonogram of {_SIDE}x{_SIDE}", header, _nonogram_rows())


def multiples_ours(base: int, length: int, is_shuffled: bool) -> int:
    s = Solver()
    digits = s.new_vars(length) if base == 2 else [s.new_int(0, base - 1) for _ in range(length)]
    if is_shuffled:
        Random(1).shuffle(digits)
    moves = {(r, d): (base * r + d) % _DIVISOR for r in range(_DIVISOR) for d in range(base)}
    s.regular(digits, moves, 0, [0])
    return count(s).total


def _multiple_rows() -> Iterator[list[object]]:
    for base, length in ((2, 400), (10, 100)):
        runs = [call(multiples_ours, base, length, mixed, cap=60) for mixed in (False, True)]
        agreed([(base**length - 1) // _DIVISOR + 1, *(run.answer for run in runs)])
        yield [f"{length} in base {base}", *runs]


def automata(args: Namespace) -> None:
    header = ["digits", "seconds, made in order", "seconds, made in any order"]
    table(f"Counting the numbers that {_DIVISOR} divides", header, _multiple_rows())
