"""Pictures as SVG. One unit is one cell."""

import math
from collections.abc import Iterator
from html import escape
from itertools import cycle

from puzzles.common.drawing.picture import CHESS_SYMBOLS, HOLE, Picture, borders, file_name, margins
from puzzles.common.geometry import Cell, cells_of

_CELL_PIXELS, _MAX_PIXELS = 44, 4000
_INK, _BLUE, _RED = "#1f2430", "#1d5fb4", "#c0392b"
_HOLE, _TEAL = "#6b7280", "#0b7a75"
_SHADE, _TINT, _TINTED_SHADE, _ORANGE = "#3b4252", "#cfe6fb", "#3f6288", "#e67e00"
_PIECE_COLOURS = dict(zip("QRBNK", ("#6c2a8c", "#1d4f94", "#1c6b45", _INK, "#c4161c")))
_FAIRY_COLOURS = ("#0b6e6a", "#a8432a", "#4a4fb0", "#7a5c00", "#99306f")


def as_svg(picture: Picture, title: str = "") -> str:
    """A complete SVG document."""
    rows, cols = len(picture.board), len(picture.board[0])
    legend = "\u2003".join(f"{CHESS_SYMBOLS.get(k, k)} {text}" for k, text in picture.legend)
    plain = 0.6 if picture.chess else 0.2
    above, below, left, right = (margin or plain for margin in margins(picture))
    width, height = cols + left + right, rows + above + below + (0.6 if legend else 0)
    scale = min(_CELL_PIXELS, _MAX_PIXELS / max(width, height))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * scale:.0f}" '
        f'height="{height * scale:.0f}" viewBox="{-left:g} {-above:g} {width:g} {height:g}" '
        'font-family="DejaVu Sans, Segoe UI Symbol, sans-serif" text-anchor="middle">',
        f"<title>{escape(''.join(filter(str.isprintable, title)))}</title>",
        _box(-left, -above, width, height, "white"),
        *(_chessboard(picture) if picture.chess else _grid(picture)),
        *_outlines(picture),
        *(_arrow(*pair) for pair in picture.arrows),
        *_lines(picture),
        *_contents(picture),
        *(_sign(*pair) for pair in picture.less),
    ]
    if legend:
        size = min(0.3, 1.6 * width / len(legend))
        parts.append(_text(cols / 2, rows + below + 0.2, legend, size))
    return "\n".join([*parts, "</svg>\n"])


def _box(x: float, y: float, width: float, height: float, fill: str) -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{fill}"/>'


def _text(x: float, y: float, text: str, size: float, fill: str = _INK) -> str:
    # Scaled from a normal size, as renderers lay out tiny fonts badly.
    place = f"translate({x:g} {y + 0.35 * size:g}) scale({size / 20:.4g})"
    return f'<text transform="{place}" font-size="20" fill="{fill}">{escape(text)}</text>'


def _path(steps: str, colour: str, width: float) -> str:
    style = f'stroke="{colour}" stroke-width="{width}" stroke-linecap="round" fill="none"'
    return f'<path d="{steps}" {style}/>'


def _chessboard(picture: Picture) -> Iterator[str]:
    rows, cols = len(picture.board), len(picture.board[0])
    yield _box(0, 0, cols, rows, "#f4e4c6")
    for r in range(rows):  # A dashed line is a row's dark squares; a1 is one of them.
        dashes = 'stroke="#d3ad7f" stroke-width="1" stroke-dasharray="1"'
        yield f'<path d="M{(rows - 1 - r) % 2} {r + 0.5}H{cols}" {dashes}/>'
        yield _text(-0.3, r + 0.5, str(rows - r), 0.28)
    for c in range(cols):
        yield _text(c + 0.5, rows + 0.3, file_name(c), 0.28)
    yield from _fills(picture)


def _fills(picture: Picture) -> Iterator[str]:
    for r, c in sorted(picture.tinted):
        yield _box(c, r, 1, 1, _TINT)
    for r, c in sorted(picture.shaded):
        yield _box(c, r, 1, 1, _TINTED_SHADE if (r, c) in picture.tinted else _SHADE)


def _outlines(picture: Picture) -> Iterator[str]:
    walls = [f"M{c} {r}{'h' if r > cell[0] else 'v'}1" for cell, (r, c) in borders(picture)]
    if walls:
        yield _path("".join(walls), _INK, 0.08)
    for r, c in sorted(picture.marked):
        yield _path(f"M{c + 0.06:g} {r + 0.06:g}h0.88v0.88h-0.88z", _ORANGE, 0.09)


def _grid(picture: Picture) -> Iterator[str]:
    rows, cols = len(picture.board), len(picture.board[0])
    for (r, c), chance in picture.heat.items():
        shade = f"rgb(250,{240 - 150 * chance:.0f},{200 - 130 * chance:.0f})"
        yield _box(c, r, 1, 1, shade if chance else "#a9e2b0")
    yield from _fills(picture)
    lines = [f"M0 {r}H{cols}" for r in range(rows + 1)] + [
        f"M{c} 0V{rows}" for c in range(cols + 1)
    ]
    yield _path("".join(lines), "#c3c8d2", 0.025)


def _lines(picture: Picture) -> Iterator[str]:
    """Where a cell has a text, a disc keeps the lines off it."""
    if not picture.lines:
        return
    steps = (f"M{c + 0.5} {r + 0.5}L{d + 0.5} {s + 0.5}" for (r, c), (s, d) in picture.lines)
    yield _path("".join(steps), _TEAL, 0.045)
    for (r, c), text in cells_of(picture.board).items():
        if text.isalnum():
            yield f'<circle cx="{c + 0.5}" cy="{r + 0.5}" r="0.25" fill="white"/>'


def _contents(picture: Picture) -> Iterator[str]:
    for (r, c), text in picture.edges.items():
        yield _text(c + 0.5, r + 0.5, text.strip("."), 0.45, _RED)
    shaded, fairies = set(picture.shaded), _fairy_colours(picture)
    for (r, c), text in cells_of(picture.board).items():
        if text == "." or (text == HOLE and (r, c) in shaded):
            continue
        if picture.chess and text == HOLE:
            yield _box(c, r, 1, 1, _HOLE)
        elif text in fairies:
            yield f'<circle cx="{c + 0.5}" cy="{r + 0.5}" r="0.4" fill="{fairies[text]}"/>'
            yield _text(c + 0.5, r + 0.5, text, min(0.45, 0.72 / len(text)), "white")
        else:
            text, size, colour = _lettering(picture, (r, c), text)
            yield _text(c + 0.5, r + 0.5, text, size, "white" if (r, c) in shaded else colour)


def _fairy_colours(picture: Picture) -> dict[str, str]:
    """A piece of the legend that has no chess symbol is drawn as a disc with its letters."""
    symbols = [x for x, _ in picture.legend if x[:1].isupper() and x not in CHESS_SYMBOLS]
    return dict(zip(symbols, cycle(_FAIRY_COLOURS))) if picture.chess else {}


def _lettering(picture: Picture, cell: Cell, text: str) -> tuple[str, float, str]:
    """What to write for a cell's text, in which size and colour."""
    if picture.chess and text in CHESS_SYMBOLS:
        return CHESS_SYMBOLS[text], 0.85, _PIECE_COLOURS[text]
    if picture.lines:
        return text, min(0.3, 0.68 / max(1, len(text))), _INK
    if cell in picture.heat:
        return text, 0.3, _INK
    if text in ("*", "F"):
        return "\u25cf" if text == "*" else "\u2691", 0.5, _RED
    return text, min(0.5, 1.3 / max(1, len(text))), _INK if cell in picture.given else _BLUE


def _chevron(tip: complex, direction: complex, depth: float, spread: float) -> str:
    back = tip - depth * direction
    points = back + spread * 1j * direction, tip, back - spread * 1j * direction
    return "M" + "L".join(f"{point.real:.3f} {point.imag:.3f}" for point in points)


def _centre(cell: Cell) -> complex:
    return complex(cell[1] + 0.5, cell[0] + 0.5)


def _sign(small: Cell, large: Cell) -> str:
    direction = _centre(small) - _centre(large)
    return _path(_chevron(_centre(large) + 0.59 * direction, direction, 0.18, 0.13), _RED, 0.05)


def _arrow(source: Cell, target: Cell) -> str:
    direction = (_centre(target) - _centre(source)) / math.dist(source, target)
    tail, tip = _centre(source) + 0.33 * direction, _centre(target) - 0.38 * direction
    shaft = f"M{tail.real:.3f} {tail.imag:.3f}L{tip.real:.3f} {tip.imag:.3f}"
    return _path(shaft + _chevron(tip, direction, 0.16, 0.1), _TEAL, 0.055)
