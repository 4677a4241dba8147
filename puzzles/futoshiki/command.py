"""`puzzles futoshiki`."""

from puzzles.common.command.kind import Kind, add_file
from puzzles.futoshiki.formats import read
from puzzles.futoshiki.model import Futoshiki, draw, generate
from puzzles.latin.command import latin_verbs
from puzzles.latin.model import BACKEND

KIND = Kind(
    "futoshiki",
    "a Latin square with inequalities",
    lambda parser: add_file(parser, "a game ID, its link, or one line of cells and signs"),
    lambda args, job: Futoshiki(read(args.file), job.solver(BACKEND)),
    examples=[
        "puzzles futoshiki generate --size 6 --seed 1 > futoshiki.txt",
        "puzzles futoshiki solve futoshiki.txt --svg solved.svg",
    ],
    verbs=latin_verbs(generate, draw),
)
