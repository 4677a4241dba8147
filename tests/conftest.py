import compileall
from pathlib import Path

from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, database=None, deadline=None)
settings.register_profile("long", database=None, deadline=None, max_examples=50_000)
settings.load_profile("repeatable")

# Where Python writes no bytecode by itself, each of the many child processes would compile anew.
for package in ("incsat", "puzzles"):
    compileall.compile_dir(Path(__file__).parents[1] / package, quiet=2)
