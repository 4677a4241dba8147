"""Pictures as SVG. One unit is one cell."""

import math
from collections.abc import Iterator
from html import escape

from puzzles.common.drawing.picture import CHESS_SYMBOLS, Picture, file_name
from puzzles.common.geometry import Cell

_CELL_PIXELS, _MAX_PIXELS = 44, 4000
_INK, _BLUE, _RED = "#1f2430", "#1d5fb4", "#c0392b"
_PIECE_COLOURS = dict(zip("QRBNK", ("#6c2a8c", "#1d4f94", "#1c6b45", _INK, "#c4161c")))


def as_svg(picture: Picture, title: str = "") -> str:
    """A complete SVG document."""
    rows, cols = len(picture.board), len(picture.board[0])
    legend = "\u2003".join(f"{CHESS_SYMBOLS.get(k, k)} {text}" for k, text in picture.legend)
    margin = 1.0 if picture.edges else 0.6 if picture.chess else 0.2
    width, height = cols + 2 * margin, rows + 2 * margin + (0.6 if legend else 0)
    scale = min(_CELL_PIXELS, _MAX_PIXELS / max(width, height))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * scale:.0f}" '
        f'height="{height * scale:.0f}" viewBox="{-margin} {-margin} {width:g} {height:g}" '
        'font-family="DejaVu Sans, Segoe UI Symbol, sans-serif" text-anchor="middle">',
        f"<title>{escape(''.join(filter(str.isprintable, title)))}</title>",
        _box(-margin, -margin, width, height, "white"),
        *(_chessboard(rows, cols) if picture.chess else _grid(picture)),
        *_contents(picture),
        *(_sign(*pair) for pair in picture.less),
        *(_arrow(*pair) for pair in picture.arrows),
    ]
    if legend:
        size = min(0.3, 1.6 * width / len(legend))
        parts.append(_text(cols / 2, rows + margin + 0.2, legend, size))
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


def _chessboard(rows: int, cols: int) -> Iterator[str]:
    yield _box(0, 0, cols, rows, "#f4e4c6")
    for r in range(rows):  # A dashed line is a row's dark squares; a1 is one of them.
        dashes = 'stroke="#d3ad7f" stroke-width="1" stroke-dasharray="1"'
        yield f'<path d="M{(rows - 1 - r) % 2} {r + 0.5}H{cols}" {dashes}/>'
        yield _text(-0.3, r + 0.5, str(rows - r), 0.28)
    for c in range(cols):
        yield _text(c + 0.5, rows + 0.3, file_name(c), 0.28)


def _grid(picture: Picture) -> Iterator[str]:
    rows, cols = len(picture.board), len(picture.board[0])
    for (r, c), chance in picture.heat.items():
        shade = f"rgb(250,{240 - 150 * chance:.0f},{200 - 130 * chance:.0f})"
        yield _box(c, r, 1, 1, shade if chance else "#a9e2b0")
    lines = [f"M0 {r}H{cols}" for r in range(rows + 1)] + [
        f"M{c} 0V{rows}" for c in range(cols + 1)
    ]
    yield _path("".join(lines), "#c3c8d2", 0.025)


def _contents(picture: Picture) -> Iterator[str]:
    for (r, c), text in picture.edges.items():
        yield _text(c + 0.5, r + 0.5, text.strip("."), 0.45, _RED)
    for r, row in enumerate(picture.board):
        for c, text in enumerate(row):
            if text == ".":
                continue
            size, colour = 0.5, _INK if (r, c) in picture.given else _BLUE
            if picture.chess and text in CHESS_SYMBOLS:
                text, size, colour = CHESS_SYMBOLS[text], 0.85, _PIECE_COLOURS[text]
            elif (r, c) in picture.heat:
                size, colour = 0.3, _INK
            elif text in ("*", "F"):
                text, colour = "\u25cf" if text == "*" else "\u2691", _RED
            yield _text(c + 0.5, r + 0.5, text, size, colour)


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
    return _path(shaft + _chevron(tip, direction, 0.16, 0.1), "#0b7a75", 0.055)
