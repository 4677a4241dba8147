"""A car configurator: after each click, the cars that remain and each option's share of them."""

from itertools import pairwise
from random import Random

from incsat import Solver, chances

PARTS = """body engine gearbox drive wheels brakes paint roof lights mirrors
    seats trim climate audio screen parking cruise towing security warranty""".split()  # noqa: SIM905
rng = Random(7)

# Each part has ten options. Some build on another of the part, and some clash with its neighbour's.
s = Solver()
has = s.new_map(((part, number) for part in PARTS for number in range(10)), "has")
for part, neighbour in pairwise(PARTS):
    s.exactly_one(has[part, number] for number in range(3))  # Basic, comfort or sport.
    for extra in rng.sample(range(3, 10), 5):
        s.add([-has[part, extra], has[part, rng.randrange(extra)]])
    for _ in range(3):
        s.add([-has[part, rng.randrange(1, 10)], -has[neighbour, rng.randrange(1, 10)]])

clicks: list[int] = []
for _ in range(21):
    odds = chances(s, assumptions=clicks)  # Only the first takes more than one pass.
    print(f"{s.name(clicks[-1]) if clicks else 'At the start'}: {odds.total:,} cars")
    for part in PARTS:
        print(f"  {part:<9}", *(f"{float(odds[has[part, n]]):4.0%}" for n in range(10)))
    clicks.append(rng.choice([option for option in has.values() if 0 < odds[option] < 1]))
