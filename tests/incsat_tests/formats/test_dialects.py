"""Files as other programs write them, literal weights, and the competitions' output."""

import io
import json
import math
import signal
import sys
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from pysat.formula import CNF, WCNF, CNFPlus, WCNFPlus

from incsat import Formula, InputError, cli, read_dimacs, write_dimacs
from incsat.formats.reader import parse_dimacs
from incsat.optimisation.optimise import STRATEGIES
from tests.incsat_tests.formats.test_file_formats import RELATIONS, in_opb, random_sum, value
from tests.support import assignments, call, pigeonhole, random_literals, start

VARIABLES = range(1, 6)


def parsed(text):
    return parse_dimacs(text.replace(" / ", "\n"), "input")


def text_of(formula):
    write_dimacs(formula, file := io.StringIO())
    return file.getvalue()


def exactly(done):
    return json.loads(done.out, parse_float=Fraction)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("p cnf / -1 3 0", 6),
        ("p cnf 4 1 / cr 1 4 0 / 1 2 0", 4),
        ("credits: 1 2 0 / c r 1 0 / c index of 2 / c x >= 1; / p cnf 2 1 / 1 2 0", 3),
        ("p cnf 1 1 / 1 0 / c MUST MUTIPLY BY 2**5", 32),
        ("p knf 5 2 / k 2 1 2 3 -4 0 / 5 0", 11),
        ("p gcnf 3 3 2 / {0} 1 2 3 0 / {1} -1 0 {2} -2 / 3 0", 2),
        ("p cnf+ 3 1 / w 2*1 -1*2 1*-3 >= 1", 5),
        ("* xor x1 x2 x3 1 / * xor ~x3 x4 0 / +1 x1 >= 1;", 2),
        ("* #variable= 2 #constraint= 1 / * xor x1 x2 0", 2),
        ("* xor tea milk 1 / +1 tea +1 jam >= 1;", 3),
        ("* #variable= 4 #constraint= 1 / * p show 1 4 0 / +1 x1 +1 x2 >= 1;", 4),
        ("* ind 9 0 / * ind tea 0 / +1 x9 +1 tea +1 x1 >= 3;", 1),
        ("#variable= 3 #constraint= 1 / x1 + x2 - x3 >= 1;", 4),
        ("Car >= 1; / Car -Petrol -Cable = 0;", 2),
        ("Pump >= 1 / Pump - Cable >= 0", 2),
        ("h + w >= 1;", 3),
        ("c >= 1; / c + b = 1;", 1),
        ('"A; b" +1 * "2*c >= 1" + ~"A; b" = 2; / "d" +d >= 1;', 2),
        ("+1 crème +1 茶 +1 cafe\u0301 = 1;", 3),
        ("+1 x1 +1 x2 >= 1 / * note /  / +2 x2 +1 x3 != 2", 4),
    ],
)
def test_counts(run, text, total):
    for form in (text, text_of(parsed(text))):
        done = run("count", form)
        assert (done.out, done.err) == (f"{total}\n", "")


def random_pysat_formula(rng, kind):
    """The formula, its models, and its soft clauses."""
    formula, models, soft = kind(), assignments(VARIABLES), []
    formula.comments = ["c made at x >= 1;"] * rng.randint(0, 1)
    formula.append([5, -5])
    for _ in range(rng.randint(0, 3)):
        formula.append(clause := random_literals(rng, VARIABLES, rng.choice([0, *[2, 3] * 9])))
        models = [model for model in models if model.intersection(clause)]
    for _ in range(rng.randint(0, 2) if kind in (CNFPlus, WCNFPlus) else 0):
        literals, bound = random_literals(rng, VARIABLES, rng.randint(0, 4)), rng.randint(0, 4)
        weights = rng.choice([None, [rng.randint(1, 4) for _ in literals]])
        formula.append([literals, bound, weights] if weights else [literals, bound], is_atmost=True)
        terms = [(weight, [x]) for weight, x in zip(weights or [1] * 4, literals)]
        models = [model for model in models if value(terms, model) <= bound]
    choices = rng.choice([[1, 7, 10**20], [2.0, 0.1, 1e-07, 3], [Decimal("1.50"), Decimal("2E+3")]])
    for _ in range(rng.randint(0, 6) if kind in (WCNF, WCNFPlus) else 0):
        weight, clause = rng.choice(choices), random_literals(rng, VARIABLES, rng.randint(0, 2))
        formula.append(clause, weight=weight)
        soft.append((Fraction(str(weight)), clause))
    return formula, models, soft


@pytest.mark.parametrize("kind", [CNF, CNFPlus, WCNF, WCNFPlus])
def test_what_pysat_writes_has_the_same_answer(tmp_path, kind):
    rng, path = Random(kind.__name__), tmp_path / "written"
    for _ in range(30):
        formula, models, soft = random_pysat_formula(rng, kind)
        if kind in (CNF, CNFPlus):
            with path.open("w") as file:
                formula.to_fp(file)
            done = call(cli.main, "count", path)
            assert (done.out, done.err) == (f"{len(models)}\n", "")
            continue
        with path.open("w") as file:
            formula.to_fp(file, format=rng.choice(["mse22", "legacy"]))
        costs = [sum(w for w, clause in soft if not m.intersection(clause)) for m in models]
        for _ in ("as PySAT wrote it", "as we write it"):
            done = call(cli.main, "solve", path, "--json")
            answer, least = exactly(done), min(costs, default=None)
            assert (answer["cost"], done.err) == (least, "")
            if models:
                assert sum(given_up["weight"] for given_up in answer["falsified"]) == least
                assert answer["bound"] == least
            path.write_text(text_of(read_dimacs(path)))


def test_decimal_costs_are_exact(run):
    text = "1e2 -1 0 / 0.1 -2 0 / 0.20000000000000000001 -3 0 / h 2 0 / h 3 0"
    assert "o 0.30000000000000000001\ns OPTIMUM FOUND\n" in run("solve", text).out
    assert run("solve", "h 1 0 / 1/3 -1 0", "--json").data["cost"] == "1/3"
    formula = parsed("p wcnf 1 3 4.5 / 1.5 1 0 / -0.25 -1 0 / 4.5 1 0")
    assert (formula.soft, formula.scale, formula.clauses) == ([(6, [1]), (-1, [-1])], 4, [[1]])
    assert parsed(text_of(formula)) == formula


@pytest.mark.parametrize("seed", range(20))
def test_a_maximum_agrees_with_brute_force(run, seed):
    rng = Random(seed)
    objective, terms = random_sum(rng), random_sum(rng)
    text = f"* #variable= 5\nmax: {in_opb(rng, objective)};\n{in_opb(rng, terms)} != 1;"
    best = max(value(objective, m) for m in assignments(VARIABLES) if value(terms, m) != 1)
    answer = run("solve", text, "--json").data
    assert answer["cost"] == answer["bound"] == best == value(objective, {*answer["model"]})
    assert f"o {best}\ns OPTIMUM FOUND" in run("solve", text).out


@pytest.mark.parametrize("seed", range(30))
def test_wbo_agrees_with_brute_force(run, seed):
    rng = Random(seed)
    top, costs = rng.choice([math.inf, 2, 5]), dict.fromkeys(assignments(VARIABLES), 0)
    text = f"* #variable= 5 #constraint= 6\nsoft: {'' if top == math.inf else top} ;\n"
    for cost in [math.inf, *(rng.randint(1, 4) for _ in range(5))]:
        terms, relation = random_sum(rng), rng.choice(list(RELATIONS))
        bound = value(terms, rng.choice(list(costs)))
        text += f"{'' if cost == math.inf else [cost]} {in_opb(rng, terms)} {relation} {bound};\n"
        for model in costs:
            costs[model] += 0 if RELATIONS[relation](value(terms, model), bound) else cost
    least = min((cost for cost in costs.values() if cost < top), default=None)
    done = run("solve", text, "--json")
    assert (done.data["cost"], done.err) == (least, "")
    assert least is None or costs[frozenset(done.data["model"])] == least
    assert run("solve", text_of(parsed(text)), "--json").data["cost"] == least


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("p cnf 2 0 / c p weight 1 0.1 0 / c p weight -1 2.5e-3 0", {1: "1/10", -1: "1/400"}),
        ("c w -2 1/3 / p cnf 2 0", {-2: "1/3", 2: "2/3"}),
        ("p cnf 1 0 / c p weight 1 -4 0 / c p weight -1 0 0", {1: "-4", -1: "0"}),
        ("* w 7 .75 / +1 x7 +1 x3 >= 1;", {2: "3/4", -2: "1/4"}),
        ("* #variable= 3 / * w ~x3 1E1 / * w x3 2", {-3: "10", 3: "2"}),
    ],
)
def test_literal_weights_are_exact_and_survive_writing(text, weights):
    formula = parsed(text)
    assert formula.weights == {literal: Fraction(weight) for literal, weight in weights.items()}
    assert not formula.warnings and parsed(text_of(formula)).weights == formula.weights


def test_a_weight_without_its_opposite():
    formula = parsed("p cnf 1 0 / c p weight 1 3 0")
    assert formula.weights == {1: 3} and "line 2: the opposite" in formula.warnings[0]
    written = text_of(Formula(1, [], weights={1: Fraction(1, 4)}))
    assert parsed(written).weights == {1: Fraction(1, 4), -1: 1}


def test_the_limit_on_digits_is_named():
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(4300)  # A command that ran earlier has lifted it.
    try:
        with pytest.raises(InputError, match="line 2: a number is over the limit of 4,000 digits"):
            parsed(f"h 1 0 / {'7' * 5000} -1 0")
    finally:
        sys.set_int_max_str_digits(limit)


def test_names_stay_text(run):
    formula = Formula(4, [[1]], names=["tea\n-1 0", 'a "b"', "\r-1 0\x85", "crème"])
    lines = text_of(formula).splitlines()
    assert lines[1:] == [r'c variables "tea\n-1 0" "a \"b\"" "\r-1 0\x85" crème', "1 0"]
    assert 'c variables "\\x1b c"\n' in run("solve", '"\x1b c" >= 1;').out


@pytest.mark.parametrize("text", ["p cnf 1 2 / 1 0", "p cnf 1 1 / y"])
def test_a_file_name_cannot_steer_the_terminal(run, text):
    message = run("solve", text, name="a\x1b[2J\nb").err
    assert message.count("\n") == 1 and r"a\x1b[2J\nb, line" in message


@pytest.mark.parametrize(
    ("verb", "text", "lines", "code"),
    [
        ("solve", "p cnf 2 2 / 1 0 / -2 0", "s SATISFIABLE / v 1 -2 0", 10),
        ("solve", "h 1 0 / h -2 0 / 3 -1 0", "o 3 / s OPTIMUM FOUND / v 10", 30),
        ("solve", "+1 x1 -1 x2 >= 1;", "s SATISFIABLE / v x1 -x2", 10),
        ("solve", "+1 x1 >= 2;", "s UNSATISFIABLE", 20),
        ("solve", "min: 2 tea; / tea - x9 >= 1;", "o 2 / s OPTIMUM FOUND / v -x9 tea", 30),
        (
            "solve",
            "soft: ; / [2] x1 + x2 = 1; / x1 + x2 = 2;",
            "o 2 / s OPTIMUM FOUND / v x1 x2",
            30,
        ),
        (
            "count",
            "p cnf 1 0 / c MUST MULTIPLY BY 50",
            "s SATISFIABLE / c s type mc / c s log10-estimate 2.0 / c s exact arb int 100",
            0,
        ),
        (
            "count",
            "p cnf 1 2 / c p show 1 0 / 1 0 -1 0",
            "s UNSATISFIABLE / c s type pmc / c s log10-estimate -inf / c s exact arb int 0",
            0,
        ),
    ],
)
def test_competition_output(run, verb, text, lines, code):
    done = run(verb, text, "--competition")
    assert (done.out.splitlines(), done.code) == (lines.split(" / "), code)


def test_competition_lines_are_short_and_a_limit_is_unknown(run):
    verdict, *lines = run("solve", "p cnf 3000 1 / 1 0", "--competition").out.splitlines()
    assert verdict == "s SATISFIABLE" and all(line[:2] == "v " for line in lines)
    assert max(map(len, lines)) <= 4096
    assert [abs(int(word)) for line in lines for word in line.split()[1:]] == [*range(1, 3001), 0]
    hard = text_of(Formula(*pigeonhole(13)))
    done = run("count", hard, "--competition", "--method", "list", "--time-limit", 0.05)
    assert done.out.splitlines() == ["c o at least 0 (stopped early)", "s UNKNOWN"]
    assert run("solve", "h 1 0", "--competition", "--json").code == 2


@pytest.mark.parametrize(("flags", "code"), [([], 143), (["--competition"], 10)])
def test_sigterm_gives_the_best_so_far(tmp_path, flags, code):
    variables, clauses = pigeonhole(13)
    escape = variables + 1
    formula = Formula(escape, [[*clause, escape] for clause in clauses], [(5, [-escape])])
    (path := tmp_path / "hard.wcnf").write_text(text_of(formula))
    with start("-m", "incsat", "solve", path, "--strategy", "linear", *flags) as process:
        assert process.stdout.readline() == "o 5\n"
        process.send_signal(signal.SIGTERM)
        *_, verdict, values = process.stdout.read().splitlines()
        assert (verdict, values[:2], values[-1]) == ("s SATISFIABLE", "v ", "1")
        assert (process.wait(), process.stderr.read()) == (code, "")


def test_a_command_leaves_sigterm_as_it_was(run):
    handler = signal.getsignal(signal.SIGTERM)
    assert run("solve", "p cnf 1 0").code == 10 and signal.getsignal(signal.SIGTERM) == handler


def test_the_command_offers_every_strategy():
    assert cli._STRATEGIES == STRATEGIES


def test_solving_a_small_file_imports_only_what_it_needs():
    code = "import sys; from incsat.cli import main; main(['solve', '-']); print(*sys.modules)"
    loaded = start("-c", code, stdin=-1).communicate("p cnf 1 1\n1 0\n")[0].split()
    assert loaded[:2] == ["s", "SATISFIABLE"]
    parts = ["parallel", "symmetry", "optimisation", "counting.count", "formats.opb"]
    assert not {*loaded} & {"json", "fractions", *(f"incsat.{part}" for part in parts)}
