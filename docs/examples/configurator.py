"""A car configurator: after each click, the options that are forced and the cars that remain."""

from itertools import pairwise
from random import Random

from incsat import Solver, backbone, count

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
print(f"{count(s).total:,} cars")
undecided = list(has.values())
for _ in range(20):
    clicks.append(rng.choice(undecided))
    forced = set(backbone(s, assumptions=clicks))
    undecided = [option for option in undecided if not {option, -option} & forced]
    cars = count(s, assumptions=clicks).total
    print(f"{s.name(clicks[-1])}: {len(forced)} options are decided, {cars:,} cars are left")
