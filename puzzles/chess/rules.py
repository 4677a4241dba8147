"""Whether a board answers a question, judged by walking each piece's moves."""

from __future__ import annotations

from collections.abc import Iterator

from puzzles.chess.question import Question
from puzzles.common.chess import pieces_on
from puzzles.common.drawing.picture import HOLE
from puzzles.common.geometry import Board, Cell, cells_of
from puzzles.common.puzzle import require


def standing_on(board: Board) -> dict[Cell, str]:
    return {cell: text for cell, text in pieces_on(board).items() if text != HOLE}


def attacks(question: Question, board: Board) -> dict[Cell, set[Cell]]:
    """The squares that each piece attacks, whether empty or not."""
    surface, standing = question.surface, standing_on(board)
    kinds = {piece.symbol: piece for piece in question.numbers}

    def attacked_from(square: Cell) -> Iterator[Cell]:
        piece = kinds[standing[square]]
        yield from surface.leaps(square, piece.leap_moves)
        for move in piece.ride_moves:
            for target in surface.ray(square, move):
                yield target
                if target in standing:
                    break

    return {square: set(attacked_from(square)) for square in standing}


def free_squares(question: Question, board: Board) -> set[Cell]:
    """Those that are empty and not attacked."""
    attacked = attacks(question, board)
    return set(question.surface).difference(attacked, *attacked.values())


def tour_of(board: Board) -> list[Cell]:
    """The squares in the order of their move numbers."""
    numbered = standing_on(board)
    return sorted(numbered, key=lambda square: int(numbered[square]))


def check(question: Question, board: Board) -> None:
    rows, cols = question.size
    require([len(row) for row in board] == [cols] * rows, f"it is {rows}x{cols}")
    holes = {cell for cell, text in cells_of(board).items() if text == HOLE}
    require(holes == question.surface.removed, f"{HOLE} marks just the removed squares")
    if question.tour:
        _check_tour(question, board)
    else:
        _check_pieces(question, standing_on(board))
        _check_attacks(question, board)


def _check_pieces(question: Question, standing: dict[Cell, str]) -> None:
    symbols, known = list(standing.values()), {piece.symbol for piece in question.numbers}
    require(known.issuperset(symbols), "it holds only the named pieces")
    for piece, number in question.numbers.items():
        if number is not None:
            require(symbols.count(piece.symbol) == number, f"it holds {piece.counted(number)}")
    for piece, square in question.standing:
        require(standing.get(square) == piece.symbol, "placed pieces stay")


def _check_attacks(question: Question, board: Board) -> None:
    attacked = attacks(question, board)
    if (wanted := question.targets) is not None:
        found = {len(squares & attacked.keys()) for squares in attacked.values()}
        require(found <= {wanted}, f"each piece attacks exactly {wanted} others")
    if question.cover_all:
        covered = set[Cell]().union(*attacked.values())
        require(covered == set(question.surface), "every square is attacked")
    if question.cover:
        require(not free_squares(question, board), "every empty square is attacked")
    if question.free is not None:
        is_right = len(free_squares(question, board)) == question.free
        require(is_right, f"exactly {question.free} empty squares are not attacked")


def _check_tour(question: Question, board: Board) -> None:
    surface, [piece] = question.surface, question.numbers
    numbers = [str(number) for number, _ in enumerate(surface, 1)]
    require(sorted(standing_on(board).values()) == sorted(numbers), "each square has its own move")
    tour, moves = tour_of(board), piece.leap_moves
    require(len(tour) > 2, "a closed tour does not go back the way it came")
    for square, following in zip(tour, tour[1:] + tour[:1]):
        require(following in surface.leaps(square, moves), f"each move is a {piece.name}'s")
