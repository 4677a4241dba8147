"""Counting with default settings, beside listing alone and beside Ganak called directly."""

import os
from argparse import Namespace
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

from harness import agreed, call, command, table

from incsat import Formula, Solver, Symmetry, count, read_dimacs
from puzzles import Grid, Puzzle
from puzzles.crowded import Crowded, Setup
from puzzles.queens import Queens

Question = tuple[Solver, list[int], Symmetry | None]


def _kings(n: int, k: int | None) -> Question:
    """Summed by 2x2 blocks, which is the best model for Ganak on its own."""
    solver, grid = Solver(), Grid(n, n)
    king = dict(zip(grid, solver.new_vars(n * n)))
    for cell in grid:
        for other in grid.steps(cell, [(0, 1), (1, -1), (1, 0), (1, 1)]):
            solver.add([-king[cell], -king[other]])
    if k is not None:
        block = [(0, 0), (0, 1), (1, 0), (1, 1)]
        blocks = (grid.steps((r, c), block) for r, c in grid if r % 2 == c % 2 == 0)
        solver.exactly([solver.any_of(king[cell] for cell in cells) for cells in blocks], k)
    return solver, list(king.values()), grid.symmetry(king)


def _product_line(size: int) -> Question:
    """A tree of features, in which some exclude others near by."""
    solver, rng = Solver(), Random(size)
    features = solver.new_vars(size)
    for index in range(1, size):
        near = features[max(0, index - 12) : index]
        solver.add([-features[index], rng.choice(near) * (1 if index % 3 else -1)])
        if index % 4 == 0:
            solver.add([-features[index], -rng.choice(near)])
    return solver, features, None


def _question(kind: str, *arguments: Any) -> Question:
    if kind == "kings":
        return _kings(*arguments)
    if kind == "features":
        return _product_line(*arguments)
    if kind == "file":
        formula = read_dimacs(*arguments)
        formula.load(solver := Solver())
        every = range(1, formula.variables + 1)
        return solver, list(every if formula.projection is None else formula.projection), None
    if kind == "queens":
        puzzle: Puzzle = Queens(*arguments)
    else:
        puzzle = Crowded(Setup.named(arguments[0], kings=arguments[1]))
    return puzzle.solver, puzzle.variables(), puzzle.symmetry


def ours(method: Any, *problem: Any) -> list[int]:
    found = count(*_question(*problem), method=method)
    return [found.total, found.distinct]


def bare_ganak(*problem: Any) -> list[int]:
    """Burnside's lemma as one would write it: a count for each element, in this process."""
    solver, over, symmetry = _question(*problem)
    clauses, elements, fixed = Formula.from_solver(solver).clauses, [over], []
    stdout = os.dup(1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Ganak prints when there is no model.
    for images in elements:
        for generator in symmetry.generators if symmetry else ():
            if (product := [generator.get(v, v) for v in images]) not in elements:
                elements.append(product)
        counter = import_module("pyganak").Counter()
        counter.add_clauses(clauses)
        counter.add_clauses([v, -image] for v, image in zip(over, images) if v != image)
        counter.set_sampling_set(over)
        fixed.append(counter.count())
    os.dup2(stdout, 1)
    return [fixed[0], sum(fixed) // len(fixed)]


def counting(args: Namespace) -> None:
    problems: dict[str, tuple[Any, ...]] = {
        "16 kings on 8x8": ("kings", 8, 16),
        "25 kings on 10x10": ("kings", 10, 25),
        "10 kings on 8x8": ("kings", 8, 10),
        "any number of kings on 10x10": ("kings", 10, None),
        "a product line of 200 features": ("features", 200),
        "10 queens": ("queens", 10),
        "inst2 with 6 kings": ("crowded", "inst2", 6),
        "inst3 with 9 kings": ("crowded", "inst3", 9),
    }
    if not args.full:
        problems = {name: problems[name] for name in ("16 kings on 8x8", "10 queens")}
    if args.folder:
        problems |= {path.name: ("file", str(path)) for path in Path(args.folder).glob("*.cnf")}
    cap = 15 if args.full else 3

    def rows() -> Iterator[list[object]]:
        for name, problem in problems.items():
            default = call(ours, "auto", *problem, cap=4 * cap)
            alone = call(ours, "list", *problem, cap=cap), call(bare_ganak, *problem, cap=cap)
            numbers = agreed(run.answer for run in (default, *alone))
            better = min(alone, key=lambda run: run.seconds)
            cells = [f"{number:,}" for number in numbers] if numbers else ["?", "?"]
            yield [name, *cells, default, *alone, default.times(better)]

    header = ["problem", "total", "distinct", "default", "listing alone", "Ganak alone"]
    table("Counting: seconds", [*header, "default, times the better"], rows())

    example = Path(__file__).parents[2] / "docs" / "examples" / "kings.py"
    board = "--size 10 --queens 0 --rooks 0 --bishops 0 --knights 0 --kings 25"
    runs = {
        "docs/examples/kings.py": command(example, "count", 10, 25, "--json"),
        "puzzles crowded": command("-m", "puzzles", "crowded", "count", *board.split(), "--json"),
    }
    agreed((run.answer["total"], run.answer["distinct"]) for run in runs.values())
    table("Counting 25 kings on 10x10, whole commands", ["command", "seconds"], runs.items())
