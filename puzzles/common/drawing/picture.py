"""What a board looks like, whatever it is drawn on."""

from collections.abc import Collection, Hashable, Mapping, Sequence

from attrs import field, frozen

from puzzles.common.geometry import Board, Cell

CHESS_SYMBOLS = dict(zip("QRBNK", "\u265b\u265c\u265d\u265e\u265a"))
HOLE = "#"  # On a chessboard, a square that is not part of it.


@frozen
class Picture:
    """A board and what is drawn on it.

    With `chess`, Q, R, B, N and K are pieces on named squares, joined by `arrows`, and "#" is a
    hole. Otherwise "*" is a mine, `given` cells stand out, `edges` are clues at cells outside the
    board, `less` pairs of neighbours of which the first is smaller, and `heat` chances from 0 to 1.

    `legend` pairs symbols with their meanings. `shaded` cells are filled, and a thick border parts
    cells that `regions` maps to different things. `lines` join the centres of cells. `marked`
    cells are framed, and `tinted` ones coloured, as a hint's cell and its reasons are.
    """

    board: Board
    chess: bool = False
    given: Collection[Cell] = ()
    edges: Mapping[Cell, str] = field(factory=dict)
    less: Sequence[tuple[Cell, Cell]] = ()
    arrows: Sequence[tuple[Cell, Cell]] = ()
    heat: Mapping[Cell, float] = field(factory=dict)
    legend: Sequence[tuple[str, str]] = ()
    shaded: Collection[Cell] = field(default=(), kw_only=True)
    regions: Mapping[Cell, Hashable] = field(factory=dict, kw_only=True)
    lines: Sequence[tuple[Cell, Cell]] = field(default=(), kw_only=True)
    marked: Collection[Cell] = field(default=(), kw_only=True)
    tinted: Collection[Cell] = field(default=(), kw_only=True)


def margins(picture: Picture) -> tuple[int, int, int, int]:
    """The rows and columns that `edges` need: above, below, to the left and to the right."""
    if not picture.edges:
        return 0, 0, 0, 0
    rows, cols = zip(*picture.edges)
    below, right = max(rows) + 1 - len(picture.board), max(cols) + 1 - len(picture.board[0])
    return max(1, -min(rows)), max(1, below), max(1, -min(cols)), max(1, right)


def borders(picture: Picture) -> list[tuple[Cell, Cell]]:
    """Pairs of a cell and the one below or right of it, with a region's border between them."""
    regions, nowhere = picture.regions, object()
    pairs = {
        pair
        for r, c in regions
        for a, b in ((1, 0), (0, 1))
        for pair in (((r, c), (r + a, c + b)), ((r - a, c - b), (r, c)))
    }
    return sorted((a, b) for a, b in pairs if regions.get(a, nowhere) != regions.get(b, nowhere))


def file_name(col: int) -> str:
    """a to z, then aa, ab and so on."""
    return (file_name(col // 26 - 1) if col >= 26 else "") + chr(ord("a") + col % 26)
