"""A month's rota for a ward: the fewest unmet requests, then the fairest loads."""

from itertools import product
from random import Random

from incsat import Solver, explain, minimize, repair

nurses, days, needs = range(20), range(28), {"early": 5, "late": 4, "night": 3}
rng = Random(7)
requests = {(rng.choice(nurses), rng.choice(days)): rng.choice([*needs, "off"]) for _ in range(170)}

s = Solver()
works = s.new_map(product(nurses, days, needs), "works")
busy = {(n, d): s.any_of(works[n, d, shift] for shift in needs) for n in nurses for d in days}
for d, (shift, need) in product(days, needs.items()):
    with s.rule(f"day {d} needs {need} on the {shift} shift"):
        s.exactly([works[n, d, shift] for n in nurses], need)
for n, d in busy:
    s.at_most_one(works[n, d, shift] for shift in needs)
    s.at_most([busy[n, e] for e in days[d : d + 6]], 5)
    for first, then in [("late", "early"), ("night", "early"), ("night", "late")] * (d > 0):
        s.add([-works[n, d - 1, first], -works[n, d, then]])
load = [s.counter(busy[n, d] for d in days) for n in nurses]
s.add(s.max_of(load).at_most(20))
wishes = [works.get((n, d, shift), -busy[n, d]) for (n, d), shift in requests.items()]

best = minimize(s, [s.counter(-wish for wish in wishes), s.max_of(load) - s.min_of(load)])
print(best, best.model.true_keys(works)[:3], sep="\n")
sick = [-works[n, 5, shift] for n in range(9) for shift in needs]
print(explain(s, sick), repair(s, assumptions=sick), sep="\n")
