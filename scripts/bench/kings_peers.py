"""Other ways to find the most kings. All get the implied constraints and a symmetry break."""

from collections.abc import Iterator
from itertools import combinations, count

from cp_sat import optimum
from ortools.sat.python import cp_model
from pysat.card import CardEnc, EncType
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

from puzzles.common.chess import MOVES, square_name
from puzzles.common.geometry import Grid
from puzzles.crowded import Crowded, Setup
from puzzles.crowded.groups import groups

RC2_BACKENDS = ["glucose4", "cadical195"]


class PlainModel:
    """One variable for each piece and square, and every rule but the numbers of N and K."""

    def __init__(self, instance: str) -> None:
        setup = Setup.named(instance)
        n, numbers = setup.size, count(1)
        self.grid, self.knights = Grid(n, n), setup.knights or 0
        self.on = on = {piece: dict(zip(self.grid, numbers)) for piece in "QRBNK"}
        self.variables = 5 * n * n
        self.at_most_one = [[layer[cell] for layer in on.values()] for cell in self.grid]
        self.clauses = [[on["B"][0, 0]], [on["B"][n - 1, 0]]]
        self.clauses += [[-on["B"][c]] for c in self.grid if min(c) > 0 and max(c) < n - 1]
        for c in range(n):
            self.clauses.append([-on["Q"][0, c], *(on["Q"][n - 1, d] for d in range(c + 1, n))])
        for piece, moves in MOVES.items():
            for move in (move for move in moves if move > (0, 0)):
                for line in self.grid.lines(move):
                    self._keep_apart(piece, [on[piece][cell] for cell in line], 0 in move)

    def _keep_apart(self, piece: str, line: list[int], is_straight: bool) -> None:
        if piece in "NK":
            self.at_most_one += [line[i : i + 2] for i in range(len(line) - 1)]
        elif len(line) > 1:
            self.at_most_one.append(line)
            if is_straight or piece == "B":
                self.clauses.append(line)

    def cnf(self, kings: int) -> Iterator[list[int]]:
        yield from self.clauses
        yield from ([-a, -b] for group in self.at_most_one for a, b in combinations(group, 2))
        top = self.variables
        for piece, least in (("N", self.knights), ("K", kings)):
            literals = list(self.on[piece].values())
            network = CardEnc.atleast(literals, least, top, encoding=EncType.sortnetwrk)
            top = max(top, network.nv)
            yield from network.clauses


def rebuilt_plain(instance: str) -> int:
    for kings in count(1):
        with Solver("cadical195", PlainModel(instance).cnf(kings)) as solver:
            if not solver.solve():
                break
    return kings - 1


def rebuilt_ours(instance: str) -> int:
    """Our model on a new solver for each k."""
    for kings in count(1):
        board = Crowded(Setup.named(instance))
        if not board.solve([board.at_least(kings, "kings")]):
            break
    return kings - 1


def rc2(instance: str, grouped: bool, backend: str) -> int:
    plain, wcnf = PlainModel(instance), WCNF()
    if grouped:
        board, grid = Crowded(Setup.named(instance)), plain.grid
        blocks = [[board.on("K", square_name(c, grid)) for c in g] for g in groups("K", grid)]
        wishes = [board.solver.any_of(block) for block in blocks]
        wcnf.extend(board.formula_for(0, "kings").clauses)
    else:
        wishes = list(plain.on["K"].values())
        wcnf.extend(plain.cnf(0))
    wcnf.extend([[wish] for wish in wishes], [1] * len(wishes))
    with RC2(wcnf, solver=backend, adapt=True, exhaust=True, minz=True) as solver:
        solver.compute()
        return len(wishes) - int(solver.cost)


def cp_sat(instance: str, grouped: bool, setting: str) -> int | None:
    plain, model = PlainModel(instance), cp_model.CpModel()
    x = {v: model.new_bool_var("") for v in range(1, plain.variables + 1)}
    for clause in plain.clauses:
        model.add_bool_or(x[lit] if lit > 0 else ~x[-lit] for lit in clause)
    for group in plain.at_most_one:
        model.add_at_most_one(x[v] for v in group)
    numbers = {}
    for piece in "NK":
        terms = [x[v] for v in plain.on[piece].values()]
        if grouped:
            terms = []
            for cells in groups(piece, plain.grid):
                terms.append(model.new_bool_var(""))
                model.add_exactly_one([~terms[-1], *(x[plain.on[piece][c]] for c in cells)])
        numbers[piece] = sum(terms)
    model.add(numbers["N"] >= plain.knights)
    model.maximize(numbers["K"])
    return optimum(model, setting)
