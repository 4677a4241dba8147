"""`puzzles chess` beside the same questions modelled by hand, in the plain way, on the library."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from harness import agreed, call, table

from incsat import Solver, Symmetry, count, maximize, minimize
from puzzles import Grid
from puzzles.chess import Chess, Question
from puzzles.chess.surface import Surface
from puzzles.common.pieces import piece_named

# The verb, the side, the piece, its number, and the keywords of a `Question`.
Row = tuple[str, int, str, int | None, dict[str, Any]]

_QUICK: list[Row] = [
    ("minimize", 8, "queen", None, {"cover": True}),
    ("count", 8, "queen", 5, {"cover": True}),
    ("minimize", 11, "knight", None, {"cover": True}),
    ("minimize", 8, "knight", None, {"cover_all": True}),
    ("count", 8, "bishop", 14, {}),
    ("maximize", 8, "nightrider", None, {}),
    ("count", 13, "queen", 13, {"torus": True}),
    ("count", 8, "queen", 10, {"attacks": 1}),
    ("maximize", 8, "queen", None, {"attacks": 1}),
    ("maximize", 8, "queen", 8, {"goal": "free"}),
]
_LONG: list[Row] = [
    ("count", 11, "knight", 21, {"cover": True}),
    ("count", 8, "queen", 8, {"free": 11}),
    *(("maximize", 8, "queen", None, {"attacks": k}) for k in (2, 3, 4)),
]


def by_command(verb: str, n: int, name: str, number: int | None, rules: dict[str, Any]) -> Any:
    found = getattr(Chess(Question(n, {name: number}, **rules)), verb)()
    return [found.total, found.distinct] if verb == "count" else found.value


def by_hand(verb: str, n: int, name: str, number: int | None, rules: dict[str, Any]) -> Any:
    s, piece = Solver(), piece_named(name)
    board = Surface(Grid(n, n), torus=rules.get("torus", False))
    on, free = s.new_map(board), []
    for square in board:
        rays = [[on[c] for c in board.ray(square, move)] for move in piece.ride_moves]
        rays += [[on[c]] for c in board.leaps(square, piece.leap_moves)]
        seen = sorted({literal for ray in rays for literal in ray})
        if "cover" in rules or "cover_all" in rules:
            s.add(seen + [on[square]] * ("cover" in rules))
        elif "attacks" in rules:
            victims = s.counter(s.any_of(ray) for ray in rays if ray)
            s.add([-on[square], victims.exactly(rules["attacks"])])
        elif "goal" in rules or "free" in rules:
            free.append(-s.any_of([on[square], *seen]))
    if set(rules) <= {"torus"}:
        for line in (line for m in piece.ride_moves if m > (0, 0) for line in board.lines(m)):
            s.at_most_one(on[square] for square in line)
    if number is not None:
        s.exactly(on, number)
    if "free" in rules:
        s.exactly(free, rules["free"])
    if verb == "count":
        found = count(s, on, Symmetry.of(on, *board.transforms()))
        return [found.total, found.distinct]
    return (maximize if verb == "maximize" else minimize)(s, s.counter(free or on)).value


def chess(args: Namespace) -> None:
    cap = 60 if args.full else 20

    def rows() -> "Iterator[list[object]]":
        for row in _QUICK + _LONG * args.full:
            ours, plain = call(by_command, *row, cap=cap), call(by_hand, *row, cap=cap)
            verb, n, name, number, rules = row
            words = [verb, str(n), name if number is None else f"{name}={number}"]
            words += [f"--{k.replace('_', '-')} {'' if v is True else v}" for k, v in rules.items()]
            answer = agreed([ours.answer, plain.answer])
            yield [f"`{' '.join(words).strip()}`", answer, ours, plain, plain.times(ours)]

    header = ["question", "answer", "command, s", "by hand, s", "ratio"]
    table("Chessboards", header, rows())
