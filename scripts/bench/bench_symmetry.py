"""Listing up to large groups, and proofs that need a symmetry to be found and broken."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

import symmetry_ours as ours
import symmetry_peers as peers
from cp_sat import SETTINGS
from harness import agreed, call, fastest, table


def graphs(args: Namespace) -> None:
    cap = 60 if args.full else 10
    free, every, latin = ((9, 10), 8, 6) if args.full else ((8,), 7, 5)
    problems: list[tuple[str, Callable[..., int], Callable[..., int], list[Any]]] = [
        *(
            (f"triangle-free graphs, n = {n}", ours.graphs, peers.clingo_graphs, [n, True])
            for n in free
        ),
        (f"all graphs, n = {every}", ours.graphs, peers.clingo_graphs, [every, False]),
        (f"Latin squares, n = {latin}", ours.latin_squares, peers.clingo_latin_squares, [latin]),
    ]

    def rows() -> Iterator[list[object]]:
        for name, own, peer, arguments in problems:
            run = call(own, *arguments)
            other = fastest(peer, *arguments, settings=peers.CONFIGURATIONS, cap=cap)
            geng = (
                call(peers.geng_graphs, *arguments) if peers.GENG and own is ours.graphs else None
            )
            classes = agreed([run.answer, other.answer, geng and geng.answer])
            yield [name, classes, run, round(run.megabytes), other, other.times(run), geng or ""]

    header = ["problem", "classes", "incsat", "MB", "clingo and bliss", "times ours"]
    geng = "nauty's geng" + ("" if peers.GENG else " (not installed)")
    table("Listing up to isomorphism, in seconds", [*header, geng], rows())


def colouring(args: Namespace) -> None:
    cap, holes = (30, 29) if args.full else (3, 14)
    problems: list[tuple[str, Callable[..., Any], Callable[..., Any], Any]] = [
        *((name, ours.colours, peers.cp_sat_colours, name) for name in ours.COLOURING["GRAPHS"]),
        (f"{holes + 1} pigeons in {holes} holes", ours.pigeons, peers.cp_sat_pigeons, holes),
    ]

    def rows() -> Iterator[list[object]]:
        for name, own, peer, argument in problems:
            run, plain = call(own, argument, True), call(own, argument, False, cap=cap)
            other = fastest(peer, argument, settings=SETTINGS, cap=cap)
            answer = agreed([run.answer, plain.answer, other.answer])
            yield [name, answer or "unsat", run, plain, other, other.times(run)]

    header = ["problem", "answer", "found and broken", "not broken", "CP-SAT", "times ours"]
    table("Proofs with a symmetry that is found, in seconds", header, rows())
