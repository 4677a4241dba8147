"""The fewest steps that take a register from 0 to a target. The horizon grows on one solver.

A step adds 1, or shifts left and feeds in the top bit xor bit 1.
"""

from incsat import Solver


def fewest_steps(width: int, target: int) -> list[str]:
    s = Solver()
    bits, shifts = [-s.true] * width, list[int]()
    while True:
        goal = [bit if target >> place & 1 else -bit for place, bit in enumerate(bits)]
        if found := s.solve(goal):
            return ["shift" if found.model[shift] else "add" for shift in shifts]
        shifts.append(s.new_var())
        shifted = [s.xor([bits[-1], bits[1]]), *bits[:-1]]
        carry, added = s.true, []
        for bit in bits:
            added.append(s.xor([bit, carry]))
            carry = s.all_of([bit, carry])
        bits = [s.if_then_else(shifts[-1], a, b) for a, b in zip(shifted, added)]


if __name__ == "__main__":
    plan = fewest_steps(16, 0xCAFE)
    print(f"{len(plan)} steps:", *plan)
