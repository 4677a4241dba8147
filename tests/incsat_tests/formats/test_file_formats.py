"""OPB, cardinality and XOR lines, a count's factor, and reading in bulk."""

import io
import operator
import signal
import time
from contextlib import suppress
from random import Random

import pytest
from hypothesis import given, strategies as st

from incsat import Formula, InputError, Solver, UsageError, count, prove, write_dimacs
from incsat.formats import dimacs
from incsat.formats.reader import parse_dimacs
from tests.support import assignments, random_literals

RELATIONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
    "!=": operator.ne,
}
VARIABLES = range(1, 6)


def rewritten(text):
    write_dimacs(parse_dimacs(text, "input"), file := io.StringIO())
    return file.getvalue()


def random_sum(rng):
    scale = rng.choice([1, 1, 10**25])
    return [
        (scale * rng.randint(-3, 3), random_literals(rng, VARIABLES, rng.choice([1, 1, 1, 2, 3])))
        for _ in range(rng.randint(1, 4))
    ]


def value(terms, model):
    return sum(weight for weight, product in terms if model.issuperset(product))


def in_opb(rng, terms):
    glue = rng.choice([" ", "*", " * ", "\n"])
    return " ".join(
        glue.join([f"{weight:+}", *("~" * (x < 0) + f"x{abs(x)}" for x in product)])
        for weight, product in terms
    )


@pytest.mark.parametrize("seed", range(40))
def test_opb_agrees_with_brute_force(run, seed):
    rng, header, body = Random(seed), "* #variable= 5 #constraint= 2\n", ""
    models = assignments(VARIABLES)
    for _ in range(2):
        terms, relation = random_sum(rng), rng.choice(list(RELATIONS))
        bound = value(terms, rng.choice(assignments(VARIABLES)))
        models = [m for m in models if RELATIONS[relation](value(terms, m), bound)]
        body += f"{in_opb(rng, terms)} {relation}{bound};\n"
    for text in (header + body, rewritten(header + body)):
        done = run("count", text)
        assert (done.out, done.err) == (f"{len(models)}\n", "")
    objective = random_sum(rng)
    text = f"{header}min: {in_opb(rng, objective)} ;\n{body}"
    least = min((value(objective, model) for model in models), default=None)
    assert run("solve", rewritten(text), "--json").data["cost"] == least
    answer = run("solve", text, "--json").data
    assert (answer["status"], answer["cost"]) == ("optimal" if models else "unsat", least)
    assert not models or frozenset(answer["model"]) in models


@pytest.mark.parametrize("seed", range(25))
def test_cardinality_and_xor_lines_agree_with_brute_force(run, seed):
    rng = Random(seed)
    clause, odd, some = (random_literals(rng, VARIABLES, rng.randint(1, 4)) for _ in range(3))
    relation, bound = rng.choice(list(RELATIONS)), rng.randint(0, 3)
    lines = [[*clause, 0], [rng.choice(["x", "x "]) + str(odd[0]), *odd[1:], 0]]
    lines += [[*some, relation, bound]]
    rng.shuffle(lines)
    text = "p cnf+ 5 3\n" + "".join(" ".join(map(str, line)) + "\n" for line in lines)
    total = sum(
        bool(m.intersection(clause))
        and sum(x in m for x in odd) % 2
        and RELATIONS[relation](sum(x in m for x in some), bound)
        for m in assignments(VARIABLES)
    )
    for form in (text, rewritten(text)):
        done = run("count", form)
        assert (done.out, done.err) == (f"{total}\n", "")
    parse_dimacs(text, "input").load(solver := Solver())
    assert count(solver).total == total


def test_opb_variables_of_other_names_are_numbered_and_named(run):
    text = "min: 2 x0 +1 tea; / 1 x0 +1 tea +1 x10 >= 2 ;"
    assert run("solve", text).out.endswith("s OPTIMUM FOUND\nc variables x0 tea x10\nv 011\n")
    assert run("solve", text, "--json").data["names"] == ["x0", "tea", "x10"]
    assert run("count", "+1 x1 +1 x7 >= 1;").out == "3\n"
    assert run("count", "* #variable= 7 #constraint= 1 / +1 x1 +1 x7 >= 1;").out == "96\n"


@pytest.mark.parametrize(
    ("factor", "total"), [("8 0", 24), ("2**3", 24), ("2^3", 24), ("0 0", 0), ("2**70", 3 << 70)]
)
def test_a_preprocessors_factor_counts(run, factor, total):
    text = f"p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY {factor}\n"
    assert run("count", text).out == run("count", rewritten(text)).out == f"{total}\n"


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("* note / +1 x1 >= 1 / +1 x2 >= 1;", 2, "line 3: expected ';'"),
        ("min: +1 x1 / +1 x2 >= 1;", 2, "line 2: expected a coefficient, or ';'"),
        ("+1 x1 >= 1;\n\n+1 x1 +2 >= 1;", 2, "line 3: expected a variable"),
        ("+1 x1 >= 1; / 1.5 x1 >= 1;", 2, "line 2: expected a coefficient"),
        ("+1 x1 >= 1; / 1e3 x1 >= 1;", 2, "line 2: expected a coefficient"),
        ("+1 Wi-Fi >= 1;", 2, "found '-Fi'"),
        ("x1 x2 >= 1;", 2, "line 1: expected a coefficient"),
        ("+1 x1 => 1;", 2, "expected an integer after ="),
        ("+1 x1 >= 1 / +1 x2 / >= 1", 2, "line 2: expected a coefficient or a relation"),
        ("min: 1 x1; / max: 1 x1;", 2, "line 2: a second objective"),
        ("min: 1 x1; / min: 1 x2;", 2, "line 2: a second objective"),
        ("* note / [2] +1 x1 >= 1;", 2, "line 2: a soft constraint needs 'soft:"),
        ("+1 x1 >= 1; / Limits / +1 x2 >= 1;", 10, "line 2: this lone word is read as a term"),
        ("p cnf", 10, "line 1: holds no variables"),
        ("soft: x1;", 2, "line 1: expected the top cost"),
        ("* only a comment", 2, "neither an OPB header"),
        ("* #variable= 99999999999", 2, "over the limit"),
        ("* #variable= 1 #constraint= 2 / +1 x1 >= 1;", 10, "line 1: 2 constraints declared"),
        ("* #variable= 1 / +1 x1 +1 x2 >= 1;", 10, "1 variables declared, 2 found"),
        ("+1 x1 >= 1; / +1 x2 >= 1", 10, "line 2: the last statement has no closing"),
        ("p cnf 3 1 / x1 2", 2, "line 2: an XOR takes one line"),
        ("p cnf+ 3 1 / 1 2 3 <=", 2, "line 2: a cardinality constraint takes one line"),
        ("p cnf+ 3 1 / 1 2 / 3 <= 1", 2, "line 3: expected an integer"),
        ("p wcnf 3 1 / x1 2 0", 2, "line 2: expected an integer"),
        ("p cnf 2 1 / -0 1 0", 2, "line 2: -0 is no literal"),
        ("p cnf 2 1 9 / 1 0", 10, "line 1: the header's third number"),
        ("h 1 2 / 3 -1 0", 30, "line 1: this clause has no closing 0"),
        ("c t pmc / p cnf 2 1 / 1 0", 10, "line 1: no 'c p show'"),
        ("p cnf 2 1 / c w 1 half / 1 0", 10, "line 2: this weight is ignored"),
        ("p cnf 2 1 / c w 3 0.5 / 1 0", 10, "line 2: the weight of a variable that does not exist"),
        ("p cnf 2 1 / c weights 0.3 0.7 1 / 1 0", 10, "line 2: these weights are ignored"),
        ("p cnf 2 1 / c projection 1 0 / 1 0", 10, "line 2: this looks like a directive"),
        ("p cnf 2 1 / c xor 1 2 0 / 1 0", 10, "line 2: this looks like a directive"),
        ("+1 x1 >= 1; / * xor x1 x2", 10, "line 2: this looks like a directive"),
        ("+1 x1 >= 1; / * ind 2 0", 10, "line 2: this looks like a projection"),
        ("p wcnf+ 2 1 9 / 3 1 2 <= 1", 2, "line 2: a cardinality constraint must be hard"),
        ("p cnf+ 2 1 / w 3*1 2 <= 1", 2, "line 2: expected WEIGHT*LITERAL"),
        ("p knf 2 1 / k 1 1 2", 2, "line 2: a k line takes one line"),
        ("p cnf 2 1 / {1} 1 2 0", 2, "line 2: expected an integer"),
        ("h 1 0 / 1,5 -1 0", 2, "line 2: expected an integer"),
        ("h 1 0 / 1e9999 -1 0", 2, "line 2: a number is over the limit of 4,000 digits"),
        pytest.param(f"* / +{'7' * 4001} x1 >= 1;", 2, "line 2: a number is over the", id="long"),
    ],
)
def test_faults_name_their_line(run, text, code, message):
    done = run("solve", text)
    assert done.code == code and message in done.err and len(done.err.splitlines()) == 1


def test_an_empty_wcnf_file_gets_a_warning(run):
    assert "holds no clauses" in run("solve", "", name="failed.wcnf").err


@pytest.mark.parametrize("text", ["p cnf 2 1\nx1 2 0", "+1 x1 +1 x2 = 3;"])
def test_a_proof_never_leaves_constraints_out(tmp_path, text):
    with pytest.raises(UsageError, match="write_dimacs"):
        prove(parse_dimacs(text, "input"), tmp_path / "proof")


@pytest.fixture(params=[signal.default_int_handler, signal.SIG_IGN], ids=["heeded", "ignored"])
def ctrl_c(request):
    before = signal.signal(signal.SIGINT, request.param)
    yield
    signal.signal(signal.SIGINT, before)


def test_a_limit_that_falls_while_reading_keeps_the_keys(run, monkeypatch, ctrl_c):
    def read_for_ever(source):
        while True:
            time.sleep(0.01)

    monkeypatch.setattr("incsat.command.verb.read_text", read_for_ever)
    done = run("solve", "h 1 0", "--json", "--time-limit", 0)
    unknown = dict.fromkeys(["model", "cost", "bound", "falsified"]) | {"status": "unknown"}
    assert (done.code, done.data) == (3, unknown)


def outcome(text):
    try:
        return parse_dimacs(text, "input.wcnf")
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("header", ["p cnf 9 60", "p wcnf 9 60 5", "p wcnf 9 60", "p inccnf", ""])
def test_reading_in_bulk_is_reading_line_by_line(header, monkeypatch):
    rng, oddities = Random(header), [" ", "\t", "\n", " 0 ", "0", "-", "h ", "\nc 1\n", "1", "\na "]
    monkeypatch.setattr("incsat.formats.bulk._BLOCK_CHARACTERS", 60)
    monkeypatch.setattr("incsat.formats.bulk._LEAST_CHARACTERS", 10)
    starts = ["3", "7", "h", "0"] if header[2:3] in "w" else ["3"]
    read = 0
    for _ in range(100):
        lines = [[rng.choice(starts), *random_literals(rng, range(1, 10), 2), 0] for _ in range(60)]
        body = "\n".join(" ".join(map(str, line)) for line in lines)
        for place in rng.sample(range(len(body)), rng.randint(0, 3)):
            body = body[:place] + rng.choice(oddities) + body[place:]
        in_bulk = outcome(f"{header}\n{body}")
        with monkeypatch.context() as patch:
            patch.setattr(dimacs, "rows_of", lambda block: None)
            assert in_bulk == outcome(f"{header}\n{body}")
        read += isinstance(in_bulk, Formula)
    assert read > 30


WORDS = "* #variable= min: ; ; >= <= = + - ~ x x1 ~x2 x0 y 0 1 -2 +3 1.5 \n \n".split(" ")  # noqa: SIM905
WORDS += ["max:", "soft:", "[2]", "!=", '"', '"a b"', "* xor", "* ind", "* w", "c w", "1/3", "1e2"]
WORDS += ["w", "2*1", "k", "h", "{1}"]


@given(
    st.lists(st.sampled_from(WORDS) | st.text(max_size=2), max_size=20),
    st.sampled_from(["", "*\n", "min: ", "soft: 5;", "p cnf+ 3 2\n", "p wcnf+\n", "p gcnf\n"]),
    st.sampled_from(["", " "]),
)
def test_any_text_is_loaded_or_refused(words, opening, glue):
    with suppress(InputError):
        formula = parse_dimacs(opening + glue.join(words), "input")
        if formula.variables < 100:
            formula.load(Solver())
            write_dimacs(formula, io.StringIO())
