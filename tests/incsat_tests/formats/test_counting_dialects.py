"""Weights, factors and projections as counters write them, and OPB as provers write it."""

import io
from fractions import Fraction
from itertools import product

import pytest

from incsat import InputError, read_dimacs, write_dimacs
from incsat.formats.reader import parse_dimacs

# Their models are 1 2 3, 1 -2 3, 1 -2 -3 and -1 2 3.
CLAUSES = "1 2 0 / -2 3 0"


def parsed(text):
    return parse_dimacs(text.replace(" / ", "\n"), "input")


@pytest.mark.parametrize(
    ("text", "total", "weighted"),
    [
        ("p cnf 3 2 / w 1 0.2 / w 2 0.1 / w 3 0.4", 4, "11/50"),
        ("p cnf 3 2 / w\t1\t0.2 / W -2 0.9 0 / w 3 -1", 4, "23/50"),
        ("p cnf 3 2 / c ind 1 0 / w 1 0.2", 2, "1"),
        ("p wcnf 3 2 / w 1 2 0 / w -1 3 0 / w 2 0.5 0 / w -2 5 0", 4, "45/2"),
        ("c weights 0.2 0.8 .1 .9 1 1 / p cnf 3 2", 4, "23/50"),
        ("p cnf 3 2 / c w 1 0.2 / c MUST MULTIPLY BY 5/7 0", 4, "1"),
        ("p cnf 3 2 / c w 1 0.2 / c MUST MULTIPLY BY 2.5e-1", 4, "7/20"),
        ("p cnf 4 2 / c MUST MULTIPLY BY 1/3 0", 8, "8/3"),
        ("p cnf 3 2 / c MUST MULTIPLY BY 6/2 0", 12, None),
        ("p pcnf 3 2 2 / vp 1 2 0", 3, None),
        ("c t pmc / p cnf 3 2 2 / c p show 2 3 0", 3, None),
    ],
)
def test_a_count_as_its_writer_means_it(run, text, total, weighted):
    text += f" / {CLAUSES}"
    done = run("count", text, "--json")
    assert (done.data["total"], done.data.get("weighted"), done.err) == (total, weighted, "")
    write_dimacs(parsed(text), written := io.StringIO())
    assert run("count", written.getvalue(), "--json").data == done.data


def test_bare_weights_between_many_clauses():
    clauses = " / ".join(["1 -2 0"] * 100)
    formula = parsed(f"p wcnf 2 200 / {clauses} / w 1 0.5 0 / w -1 2 0 / {clauses}")
    assert formula.clauses == [[1, -2]] * 200 and formula.soft is None
    assert formula.weights == {1: Fraction(1, 2), -1: 2}


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("p cnf 2 0 / w 1 0.2", 0, "line 2: variable 2 has no weight"),
        ("p wcnf 1 0 / w 1 0.2 0", 0, "line 2: the opposite literal has no weight"),
        ("p cnf 2 0 / c weights 0.3 0.7", 0, "line 2: these weights are ignored"),
        ("p pcnf 3 0 2 / vp 1 0", 0, "line 1: 2 projected variables declared, 1 found"),
        ("p pcnf 3 0 2", 2, "line 1: no 'vp' line"),
        ("p pcnf 3 0 2 / vp 1 2", 2, "line 2: a projection takes one line"),
        ("p cnf 2 0 / w 1 half", 2, "line 2: expected a literal and its weight"),
        ("+1 p-2 +1 q >= 1;", 0, "line 1: 'p-2' is read as one name"),
        ("@a +1 p >= 0; / @b +1 p-2 >= 1;", 0, "line 2: 'p-2' is read as one name"),
        ("* #variable= 2 / x1-x2 >= 0;", 2, "line 2: found '-x2' within"),
        ("* #variable= 2 / x1-x2 + x3 >= 0;", 2, "line 2: found '-x2' within"),
        ("+1 x1^2 >= 1;", 2, "found '^2' within"),
        ("+1 x1 >= 1; / @alone", 2, "line 2: expected a coefficient"),
    ],
)
def test_what_is_in_doubt_is_named(run, text, code, message):
    done = run("count", text)
    assert done.code == code and message in done.err and done.err.count("\n") == 1


@pytest.mark.parametrize("factor", ["2**77777777777", "-1/2 0", "1/0", "3**4", "1e99999", ""])
def test_a_factor_that_cannot_be_applied_stops_only_a_count(run, tmp_path, factor):
    text = f"p cnf 1 0 / c MUST MULTIPLY BY {factor}"
    for verb, code in (("count", 2), ("solve", 10)):
        done = run(verb, text)
        assert done.code == code and "line 2: the factor" in done.err
    with pytest.raises(InputError, match="cannot be applied"):
        read_dimacs(tmp_path / "input")


@pytest.mark.parametrize(
    ("text", "kind", "exact"),
    [
        ("c t wmc / p cnf 3 2", "wmc", "frac 4/1"),
        ("c t pwmc / p cnf 3 2 1 / c p show 2 0", "pwmc", "frac 2/1"),
        ("p cnf 3 2 2 / c t pmc / c p show 1 2 0", "pmc", "int 3"),
        ("c t wmc / p cnf 3 2 / c MUST MULTIPLY BY 1/6 0", "wmc", "frac 2/3"),
    ],
)
def test_the_competition_gets_the_type_that_it_asks_for(run, text, kind, exact):
    done = run("count", f"{text} / {CLAUSES}", "--competition")
    assert f"c s type {kind}\n" in done.out and done.out.endswith(f"arb {exact}\n") and not done.err


@pytest.mark.parametrize("head", ["p cnf 3 1", "p cnf 2 2", "p cnf 3 2 / c p weight 1 2+3i 0"])
def test_the_competition_wants_a_faulty_file_refused(run, head):
    text = f"{head} / {CLAUSES}"
    done = run("count", text, "--competition")
    assert (done.code, done.out) == (2, "") and "input, line" in done.err
    assert run("count", text).out == "4\n" and run("solve", text, "--competition").code == 10


@pytest.mark.parametrize("form", ["* note / {};", "{} ;", "{}", "@first {};"])
@pytest.mark.parametrize(("sign", "wanted"), [("≥", {2, 3}), ("≤", {0, 1, 2}), ("≠", {0, 1, 3})])
def test_the_relations_of_mathematics(run, form, sign, wanted):
    total = sum(sum(bits) in wanted for bits in product((0, 1), repeat=3))
    for constraint in (f"+1 a +1 b +1 c {sign} 2", f"a+b+c{sign}2"):
        assert run("count", form.format(constraint)).out == f"{total}\n"


def test_labels_and_the_names_of_proofs():
    formula = parsed("@a1 +1 e{1,2} +1 ~e-3 >= 1 ; / @b[2] +2 e^x -1 in-out >= 2 ;")
    assert formula.names == ("e-3", "e^x", "e{1,2}", "in-out") and not formula.warnings
    assert formula.clauses == [[3, -1]] and formula.linear[0].terms == [(2, (2,)), (-1, (4,))]


@pytest.mark.parametrize("text", ["+1 x1-2 x2 >= 0;", "1x1-2x2>=0;", "1*x1-2*x2 >= 0;"])
def test_a_hyphen_before_a_term_is_a_minus(text):
    assert parsed(text) == parsed("+1 x1 -2 x2 >= 0;")
