"""`puzzles skyscrapers`."""

from argparse import ArgumentParser

from puzzles.common.command.kind import Kind, add_file
from puzzles.latin.command import latin_verbs
from puzzles.latin.model import BACKEND
from puzzles.skyscrapers.formats import ORDERS, read
from puzzles.skyscrapers.model import Skyscrapers, draw, generate


def _add_arguments(parser: ArgumentParser) -> None:
    add_file(parser, "a game ID, its link, or a list of clues")
    orders = "; or ".join(ORDERS.values())
    parser.add_argument("--order", choices=list(ORDERS), help=f"of bare clues: {orders}")


KIND = Kind(
    "skyscrapers",
    "a Latin square of towers, with how many are seen from its edges",
    _add_arguments,
    lambda args, job: Skyscrapers(read(args.file, args.order), job.solver(BACKEND)),
    examples=[
        "puzzles skyscrapers generate --size 6 --seed 1 > skyscrapers.txt",
        "puzzles skyscrapers solve skyscrapers.txt --svg solved.svg",
        "puzzles skyscrapers solve 3,2,1,1,2,2,2,2,1,1,2,3 --order clockwise",
    ],
    verbs=latin_verbs(generate, draw),
)
