import bz2
import gzip
import io
import lzma
from contextlib import suppress

import dratify
import pytest
from hypothesis import given, strategies as st

from incsat import (
    Formula,
    IncsatError,
    InputError,
    Solver,
    Status,
    count,
    prove,
    read_dimacs,
    read_text,
    write_dimacs,
)
from incsat.formats.reader import parse_dimacs
from tests.support import pigeonhole, solver_with, start


def text_of(formula):
    write_dimacs(formula, file := io.StringIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("p cnf 2 1 / 1 / 2 / 0", 3),
        ("p cnf 2 1 / 1 2 0 / % / 0", 3),
        ("p cnf 2 1 / 1 2 0 / 0", 3),
        ("p cnf 2 2 / 1 2 0 / 0", 0),
        ("cfirst / p  cnf\t2 2 / 1\t0 2 0", 1),
        ("p cnf 3 1 / 3 0", 4),
        ("p cnf 200 1 / 3 0", 2**199),
        ("c ind 1 0 / p cnf 3 1 / c p show 2 / 1 2 3 0", 4),
        ("p cnf 3 1 / c p show 0 / 1 2 3 0", 1),
    ],
)
def test_counts(run, text, total):
    assert run("count", text, "--json").data == {"total": total, "complete": True, "verified": True}


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("hello / world", 2, "line 1: expected an integer"),
        ("p cnf 2 1 / 1 x 0", 2, "line 2: expected an integer"),
        ("p cnf 3000000000 1 / 1 0", 2, "line 1: 3,000,000,000 variables"),
        ("p inccnf / 3000000000 0", 2, "line 2: 3,000,000,000 variables"),
        ("p dnf 2 1", 2, "line 1: expected 'p cnf"),
        ("p cnf 1 1 / p cnf 1 1", 2, "line 2: a header must come once"),
        ("1 2 0", 2, "line 1: no header"),
        ("p cnf 1 0 / c ind 5 0", 2, "line 2: projects on variable 5"),
        ("", 2, "neither"),
        ("p cnf 10 1 / 1_0 0", 2, "line 2: expected an integer"),
        ("h 1 0 / % note / h -1 0", 2, "line 2: a % ends the formula"),
        ("p cnf 2 1 / c ind / 1 2 0", 10, "line 2: this looks like a projection"),
        ("p cnf 2 5 / 1 2 0", 10, "line 1: 5 clauses declared, 1 found"),
        ("p cnf 1 1 / 7 0", 10, "line 2: a variable above"),
        ("p cnf 2 1 / 1 2", 10, "line 2: the last clause has no closing 0"),
    ],
)
def test_faults_name_their_line(run, text, code, message):
    done = run("solve", text)
    assert done.code == code and message in done.err and len(done.err.splitlines()) == 1


def test_competition_output(run):
    for text, out, code in [
        ("p cnf 2 2 / 1 0 / -2 0", "s SATISFIABLE\nv 1 -2 0\n", 10),
        ("p cnf 1 2 / 1 0 / -1 0", "s UNSATISFIABLE\n", 20),
        ("h 1 0 / h -2 0 / 3 -1 0", "o 3\ns OPTIMUM FOUND\nv 10\n", 30),
        ("p inccnf / 1 2 0 / a -1 0 / -2 0 / a -1 0", "s SATISFIABLE\ns UNSATISFIABLE\n", 20),
    ]:
        done = run("solve", text)
        assert (done.out, done.code) == (out, code)
    hard = text_of(Formula(*pigeonhole(13)))
    done = run("solve", hard, "--time-limit", 0.1)
    assert (done.out, done.code) == ("s UNKNOWN\n", 0)


@pytest.mark.parametrize("strategy", ["auto", "linear", "binary", "core"])
@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("p wcnf 1 2 / 5 1 0 / 3 -1 0", 3),
        ("h 1 0 / 3 -1 0", 3),
        ("p wcnf 2 3 9 / 9 1 2 0 / 1 -1 0 / 3 -2 0", 1),
        ("p wcnf 1 1 / -1 1 0", -1),
        ("p wcnf 2 5 / 0 1 0 / 4 0 / 2 1 2 0 / 2 1 2 0 / 3 -1 0", 4),
    ],
)
def test_weighted_files_before_and_after_writing(run, text, cost, strategy):
    formula = parse_dimacs(text.replace(" / ", "\n"), "input")
    assert parse_dimacs(text_of(formula), "input") == formula
    answer = run("solve", text, "--json", "--strategy", strategy).data
    assert (answer["status"], answer["cost"], answer["bound"]) == ("optimal", cost, cost)
    assert sum(soft["weight"] for soft in answer["falsified"]) == cost
    assert not any(set(soft["clause"]) & set(answer["model"]) for soft in answer["falsified"])


def test_queries_and_projections_survive_writing():
    for text in ("p inccnf\n1 2 0\na 1 0\na 0\n-2 0\n", "p cnf 3 1\nc p show 1 3 0\n1 2 0\n"):
        assert text_of(parse_dimacs(text, "input")) == text


TEXT = "c caf\u00e9\np cnf 2 1\n1 -2 0\n"
SAVED = {
    **{
        name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    **{m.__name__: m.compress(TEXT.encode()) for m in (gzip, lzma, bz2)},
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved(tmp_path, way):
    (tmp_path / "f").write_bytes(SAVED[way])
    assert read_text(tmp_path / "f") == TEXT
    assert read_dimacs(tmp_path / "f") == Formula(2, [[1, -2]])


def test_unreadable_files(tmp_path):
    for name, data in {"cut": SAVED["gzip"][:20], "binary": b"a\n\0\0\1"}.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "bomb").write_bytes(gzip.compress(b" " * 10**6))
    causes = {"cut": "damaged", "binary": "line 2", "bomb": "limit", "": "folder", "no": "no such"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, max_bytes=10_000)


def test_standard_input():
    process = start("-m", "incsat", "count", "-", stdin=-1)
    assert process.communicate("p cnf 2 1\n1 2 0\n") == ("3\n", "")


WORDS = [
    "p",
    "cnf",
    "wcnf",
    "inccnf",
    "c",
    "ind",
    "show",
    "h",
    "a",
    "%",
    "0",
    "0",
    "0",
    "1",
    "-1",
    "2",
    "3",
    "9999999999",
    "1_0",
    "٣",
    "x",
]


@given(
    st.lists(st.lists(st.sampled_from(WORDS) | st.text(max_size=2), max_size=6), max_size=6),
    st.sampled_from(["", "p cnf 3 2", "p wcnf 3 2 3", "p inccnf"]),
)
def test_any_text_is_read_or_refused(lines, header):
    with suppress(InputError):
        formula = parse_dimacs("\n".join([header, *map(" ".join, lines)]), "input")
        assert all(0 < abs(x) <= formula.variables for clause in formula.clauses for x in clause)


@pytest.mark.parametrize("backend", ["cadical195", "minicard"])
def test_a_solver_as_a_formula(backend):
    solver = solver_with(25, [[1, 2, 3]], backend=backend)
    solver.at_most_one(range(2, 26))
    with solver.scope():
        solver.add([-3])
        assumed = [solver.counter(range(1, 26)).at_least(2)]
        formula = Formula.from_solver(solver, assumed)
    formula.load(copy := Solver())
    assert count(copy, formula.projection).total == 23
    solver.add_lazy(lambda model: None)
    with pytest.raises(IncsatError, match="lazy"):
        Formula.from_solver(solver)


def refuted_bound():
    solver = Solver()
    x = solver.new_vars(9)
    for a, b in zip(x, [*x[1:], x[0]]):
        solver.add([-a, -b])
    counter = solver.counter(x)
    assert [bool(solver.solve([counter.at_least(k)])) for k in (3, 4, 5)] == [True, True, False]
    return Formula.from_solver(solver, [counter.at_least(5)])


def is_proof(cnf, proof):
    return dratify.check_proof(dratify.parse_dimacs(cnf), proof).ok


@pytest.mark.parametrize(
    "formula", [Formula(1, [[1], [-1]]), Formula(0, [[]]), Formula(*pigeonhole(4)), refuted_bound()]
)
def test_an_independent_checker_accepts_the_proof(run, tmp_path, formula):
    assert run("solve", text_of(formula), "--proof", tmp_path / "proof").code == 20
    assert is_proof(text_of(formula), (tmp_path / "proof").read_text())


def test_only_whole_refutations_are_written_or_accepted(tmp_path):
    path, formula = tmp_path / "proof", Formula(*pigeonhole(5))
    assert list(prove(Formula(1, [[-1]]), path).model) == [-1]
    assert prove(Formula(*pigeonhole(13)), path, 0.1).status is Status.UNKNOWN
    assert not list(tmp_path.iterdir())
    prove(formula, path)
    lines = path.read_text().splitlines(keepends=True)
    assert not is_proof(text_of(formula), "".join(lines[: len(lines) // 4]) + "0\n")
