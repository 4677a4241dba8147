"""`puzzles skyscrapers`."""

from puzzles.common.command import Kind, add_file
from puzzles.latin.command import latin_verbs
from puzzles.latin.model import BACKEND
from puzzles.skyscrapers.formats import read
from puzzles.skyscrapers.model import Skyscrapers, draw, generate

KIND = Kind(
    "skyscrapers",
    "a Latin square of towers, with how many are seen from its edges",
    "puzzles skyscrapers generate --size 6 --seed 1 > skyscrapers.txt\n"
    "puzzles skyscrapers solve skyscrapers.txt --svg solved.svg",
    add_file,
    lambda args, job: Skyscrapers(read(args.file), job.solver(BACKEND)),
    latin_verbs(generate, draw),
    is_symmetric=False,
)
