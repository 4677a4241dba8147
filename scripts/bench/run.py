"""Runs the benchmarks and prints their tables as Markdown. Needs the `bench` extra."""

import argparse
from importlib import import_module

SECTIONS = {
    "bench_kings": ["kings", "premise", "boards", "knights", "workers"],
    "bench_queens": ["queens", "encodings"],
    "bench_chess": ["chess"],
    "bench_puzzles": ["latin", "mines", "loops"],
    "bench_games": ["games"],
    "bench_maxsat": ["maxsat", "what_if", "arithmetic"],
    "bench_files": ["statements", "programs", "plain", "start", "backbones", "conflicts"],
    "bench_counting": ["counting", "tight", "features", "sampling", "parts"],
    "bench_graphs": ["structures"],
    "bench_networks": ["networks"],
    "bench_sequences": ["sequences"],
    "bench_symmetry": ["graphs", "colouring"],
    "bench_modelling": ["horizon", "edits"],
    "bench_terms": ["offers", "nonograms", "automata"],
    "bench_answers": ["answers"],
    "bench_solver": ["overhead", "strain", "backends"],
    "bench_costs": ["costs"],
}


def main() -> None:
    modules = {section: module for module, sections in SECTIONS.items() for section in sections}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"default: all of {', '.join(modules)}")
    parser.add_argument("--full", action="store_true", help="the sizes that the docs report")
    parser.add_argument("--folder", help="files to use instead of generated ones")
    parser.add_argument("--plot", metavar="FILE", help="draw the kings comparison")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(modules):
        parser.error(f"unknown section {min(unknown)}; choose from {', '.join(modules)}")
    for section in args.sections or modules:
        getattr(import_module(modules[section]), section)(args)


if __name__ == "__main__":
    main()
