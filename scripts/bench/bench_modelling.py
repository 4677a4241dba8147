"""Users' own models: a growing horizon against z3, and edits of a rota against CP-SAT."""

from argparse import Namespace
from collections.abc import Iterator

import rota
import z3
from cp_sat import SETTINGS
from harness import agreed, call, fastest, median, table

from incsat import Solver

_TARGETS = [(16, 0xBEEF), (24, 0xC0FFEE), (32, 0xDEADBEEF)]


def steps_ours(width: int, target: int) -> int:
    """A step adds 1 to a register, or shifts it left and feeds in the top bit xor bit 2."""
    s = Solver()
    bits, steps = [-s.true] * width, 0
    while not s.solve(bit if target >> place & 1 else -bit for place, bit in enumerate(bits)):
        shift, carry, added = s.new_var(), s.true, []
        for bit in bits:
            added.append(s.xor([bit, carry]))
            carry = s.all_of([bit, carry])
        shifted = [s.xor([bits[-1], bits[2]]), *bits[:-1]]
        bits, steps = [s.if_then_else(shift, a, b) for a, b in zip(shifted, added)], steps + 1
    return steps


def steps_z3(width: int, target: int, logic: str) -> int:
    solver = z3.SolverFor(logic)
    state, steps = z3.BitVecVal(0, width), 0
    while solver.check(state == target) != z3.sat:
        feed = z3.Extract(width - 1, width - 1, state) ^ z3.Extract(2, 2, state)
        shifted = z3.Concat(z3.Extract(width - 2, 0, state), feed)
        following, steps = z3.BitVec(f"state {steps}", width), steps + 1
        solver.add(following == z3.If(z3.Bool(f"shift {steps}"), shifted, state + 1))
        state = following
    return steps


def _horizons() -> Iterator[list[object]]:
    for case in _TARGETS:
        mine = median(call(steps_ours, *case) for _ in range(3))
        runs = {
            logic: median(call(steps_z3, *case, logic, cap=30) for _ in range(3))
            for logic in ("QF_BV", "QF_FD")  # A plain z3.Solver() is a hundred times slower.
        }
        logic, best = min(runs.items(), key=lambda item: item[1].seconds)
        steps = agreed([mine.answer, best.answer])
        yield [f"{case[1]:#x}, {case[0]} bits", steps, mine, f"{best} ({logic})", best.times(mine)]


def horizon(args: Namespace) -> None:
    header = ["target", "steps", "seconds, incsat", "seconds, z3", "times ours"]
    table("A growing horizon", header, _horizons())


def _edits(seeds: list[int]) -> Iterator[list[object]]:
    for seed in seeds:
        mine = call(rota.ours, seed, "edits")
        theirs = fastest(rota.cp_sat, seed, "edits", settings=SETTINGS, cap=120)
        agreed([mine.answer, theirs.answer])
        yield [seed, mine, theirs, theirs.times(mine)]


def edits(args: Namespace) -> None:
    header = ["seed", "seconds, incsat", "seconds, CP-SAT rebuilding", "times ours"]
    table("30 edits of a rota", header, _edits([1, 2] if args.full else [1]))
