"""Chessboard questions answered by trying every board, with no code of the package."""

from itertools import product

# By the name on the command line: the symbol, the leaps and the rides.
PIECES = {
    "king": ("K", [(0, 1), (1, 1)], []),
    "queen": ("Q", [], [(0, 1), (1, 1)]),
    "rook": ("R", [], [(0, 1)]),
    "bishop": ("B", [], [(1, 1)]),
    "knight": ("N", [(1, 2)], []),
    "wazir": ("W", [(0, 1)], []),
    "ferz": ("F", [(1, 1)], []),
    "camel": ("C", [(1, 3)], []),
    "zebra": ("Z", [(2, 3)], []),
    "giraffe": ("Gi", [(1, 4)], []),
    "nightrider": ("NN", [], [(1, 2)]),
    "amazon": ("QN", [(1, 2)], [(0, 1), (1, 1)]),
    "empress": ("RN", [(1, 2)], [(0, 1)]),
    "princess": ("BN", [(1, 2)], [(1, 1)]),
    "WNN": ("WNN", [(0, 1)], [(1, 2)]),
    "RD": ("RD", [(0, 2)], [(0, 1)]),
    "WDD": ("WDD", [(0, 1)], [(0, 2)]),
    "BAAH": ("BAAH", [(0, 3)], [(1, 1), (2, 2)]),
    "WNG": ("WNG", [(0, 1), (1, 2), (3, 3)], []),
}


class Board:
    def __init__(self, rows, cols, removed, torus):
        self.rows, self.cols, self.torus = rows, cols, torus
        self.squares = [c for c in product(range(rows), range(cols)) if c not in removed]

    def attacked(self, name, start, standing):
        _, leaps, rides = PIECES[name]
        found = set()
        for a, b in leaps + rides:
            steps = {(i * x, j * y) for x, y in ((a, b), (b, a)) for i in (1, -1) for j in (1, -1)}
            for i, j in steps:
                for k in range(1, 1 + (self.rows * self.cols if (a, b) in rides else 1)):
                    r, c = start[0] + k * i, start[1] + k * j
                    cell = (r % self.rows, c % self.cols) if self.torus else (r, c)
                    found.add(cell)
                    if cell in standing or not 0 <= cell[0] < self.rows:
                        break
        return found.intersection(self.squares) - {start}

    def placements(self, numbers, attacks, cover_all, placed):
        """Each lawful board, as a dict from squares to names, with its number of free squares."""
        for names in product([None, *numbers], repeat=len(self.squares)):
            if any(n not in (None, names.count(name)) for name, n in numbers.items()):
                continue
            standing = {square: name for square, name in zip(self.squares, names) if name}
            if not placed.items() <= standing.items():
                continue
            hit = [self.attacked(name, square, standing) for square, name in standing.items()]
            if attacks is not None and any(len(h & standing.keys()) != attacks for h in hit):
                continue
            if not cover_all or len(set().union(*hit)) == len(self.squares):
                yield standing, len(set(self.squares).difference(standing, *hit))

    def tours(self, name):
        """Each as the set of its moves."""
        near = {square: self.attacked(name, square, {}) for square in self.squares}
        paths = [self.squares[:1]]
        for _ in self.squares[1:]:
            paths = [[*p, square] for p in paths for square in near[p[-1]] if square not in p]
        closed = [path for path in paths if len(path) > 2 and path[0] in near[path[-1]]]
        return {frozenset(map(frozenset, zip(p, p[1:] + p[:1]))) for p in closed}

    def group(self, placed):
        """Every symmetry, as a dict from squares to squares."""
        rows, cols = self.rows, self.cols
        shifts = list(product(range(rows), range(cols))) if self.torus else [(0, 0)]
        for swap, up, left, (i, j) in product({False, rows == cols}, (0, 1), (0, 1), shifts):
            image = {}
            for square in self.squares:
                r, c = square[::-1] if swap else square
                r, c = rows - 1 - r if up else r, cols - 1 - c if left else c
                image[square] = (r + i) % rows, (c + j) % cols
            keeps_placed = {image[square]: name for square, name in placed.items()} == placed
            if keeps_placed and set(image.values()) == set(self.squares):
                yield image
