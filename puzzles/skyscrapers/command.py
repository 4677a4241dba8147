"""`puzzles skyscrapers`."""

from puzzles.common.command.kind import Kind, add_file
from puzzles.latin.command import latin_verbs
from puzzles.latin.model import BACKEND
from puzzles.skyscrapers.formats import read
from puzzles.skyscrapers.model import Skyscrapers, draw, generate

KIND = Kind(
    "skyscrapers",
    "a Latin square of towers, with how many are seen from its edges",
    add_file,
    lambda args, job: Skyscrapers(read(args.file), job.solver(BACKEND)),
    examples=[
        "puzzles skyscrapers generate --size 6 --seed 1 > skyscrapers.txt",
        "puzzles skyscrapers solve skyscrapers.txt --svg solved.svg",
    ],
    verbs=latin_verbs(generate, draw),
)
