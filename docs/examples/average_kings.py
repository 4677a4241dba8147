"""Where 16 kings stand on average, over all the ways to place them on a chessboard."""

from itertools import product

from incsat import Solver, chances

s = Solver()
king = s.new_map(product(range(8), repeat=2))
for (r, c), (i, j) in product(king, [(0, 1), (1, -1), (1, 0), (1, 1)]):
    if (r + i, c + j) in king:
        s.add([-king[r, c], -king[r + i, c + j]])
odds = chances(s, king, [s.counter(king).exactly(16)])

print('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 320 320" font-family="sans-serif">')
for (r, c), square in king.items():
    chance, x, y = float(odds[square]), 40 * c, 40 * r
    colour = f"hsl(210, 70%, {100 - 65 * chance:.0f}%)"
    print(f'<rect x="{x}" y="{y}" width="40" height="40" fill="{colour}" stroke="white"/>')
    place = f'x="{x + 20}" y="{y + 25}" text-anchor="middle"'
    print(f'<text {place} font-size="13">{chance:.0%}</text>')
print("</svg>")
