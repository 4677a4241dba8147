"""`incsat sample`, `incsat count --chances` and the weighted count."""

from collections import Counter
from fractions import Fraction
from math import log10, prod
from random import Random

import pytest

from incsat import Chances, Count, Job
from tests.support import models_of, pigeonhole, random_literals

EITHER = "p cnf 2 1 / c w 1 0.2 / c w 2 1/3 / 1 2 0"


def as_file(variables, clauses, comments=()):
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return " / ".join([f"p cnf {variables} {len(clauses)}", *comments, *lines])


@pytest.mark.parametrize("seed", range(60))
def test_against_brute_force(run, seed):
    rng, variables = Random(seed), range(1, 7)
    clauses = [random_literals(rng, variables, rng.randint(1, 3)) for _ in range(rng.randint(0, 5))]
    shown, factor = rng.sample(variables, rng.choice([0, 3, 6])), rng.choice([1, 1, 3])
    weighed = rng.sample(variables, rng.randint(0, 4))
    weights = {x: Fraction(rng.randint(0, 6), 3) for v in weighed for x in (v, -v)}
    comments = [f"c p weight {x} {weight} 0" for x, weight in weights.items()]
    comments += [f"c p show {' '.join(map(str, shown))} 0", f"c MUST MULTIPLY BY {factor} 0"]
    text = as_file(6, clauses, comments)
    models = {
        tuple(v if v in model else -v for v in sorted(shown))
        for model in models_of(clauses, variables)
    }
    mass = {model: Fraction(prod(weights.get(x, 1) for x in model)) for model in models}
    whole = sum(mass.values())

    done = run("count", text, "--chances", "--json")
    assert (done.code, done.data["total"]) == (0, factor * len(models))
    assert done.data.get("weighted") == (str(factor * whole) if weights else None)
    assert ("outside the projection" in done.err) == bool({*weighed} - {*shown})
    shares = (sum(mass[m] for m in models if v in m) / whole for v in sorted(shown))
    assert done.data["chances"] == (list(map(str, shares)) if whole else None)

    done = run("sample", text, "-n", 20, "--json", "--seed", seed)
    assert (done.code, len(done.data["models"])) == ((0, 20) if whole else (1, 0))
    assert all(mass[tuple(model)] for model in done.data["models"])


def test_the_lines_of_a_count(run):
    assert run("count", EITHER).out == "3\nweighted 7/15\n"
    assert run("count", EITHER, "--chances").out == "3\nweighted 7/15\n1 3/7\n2 5/7\n"
    named = 'tea + "oat milk" >= 1 ;'
    assert run("count", named, "--chances").out == '3\ntea 2/3\n"oat milk" 2/3\n'
    assert "No chances" in run("count", "p cnf 1 2 / 1 0 / -1 0", "--chances").out
    assert not run("solve", EITHER).err


@pytest.mark.parametrize(
    ("more", "kind", "weight"), [("", "wmc", "7/15"), (" / c p show 1 0", "pwmc", "1/1")]
)
def test_the_competition_reads_the_weighted_count(run, more, kind, weight):
    *_, verdict, type_, estimate, exact = run(
        "count", EITHER + more, "--competition"
    ).out.splitlines()
    assert (verdict, type_) == ("s SATISFIABLE", f"c s type {kind}")
    assert float(estimate.split()[-1]) == pytest.approx(log10(Fraction(weight)))
    assert exact == f"c s exact arb frac {weight}"


def test_a_negative_weight_leaves_only_the_total(run):
    text = "p cnf 2 1 / c w 1 -2 / c w -1 3 / 1 2 0"
    done = run("count", text)
    assert (done.code, done.out) == (0, "3\n") and "there is no weighted count" in done.err
    for verb, *options in (["count", "--chances"], ["count", "--competition"], ["sample"]):
        done = run(verb, text, *options)
        assert (done.code, done.out) == (2, "") and "literal 1 has a negative weight" in done.err


def test_a_limit_that_stops_the_weighing_keeps_the_total(run, monkeypatch):
    monkeypatch.setattr("incsat.counting.chances.chances", lambda *_, **__: Chances(1, False))
    done = run("count", EITHER, "--chances", "--json")
    assert done.code == 3
    assert done.data.items() >= {"total": 3, "weighted": None, "chances": None}.items()
    assert run("count", EITHER).out == "3\nStopped before the models were weighed.\n"
    assert run("count", EITHER, "--competition").out.endswith("s UNKNOWN\n")


def test_samples_follow_the_weights(run):
    drawn = Counter(run("sample", EITHER, "-n", 7000, "--seed", 1).out.splitlines())
    wanted = {"v 1 2 0": 1000, "v 1 -2 0": 2000, "v -1 2 0": 4000}
    assert drawn == pytest.approx(wanted, abs=150)


def test_only_a_seed_repeats_a_draw(run):
    def drawn(*options):
        return run("sample", "p cnf 200 1 / 1 2 0", *options).out

    assert drawn("--seed", 0) == drawn("--seed", 0) != drawn("--seed", 1)
    assert drawn() != drawn() and len(drawn().splitlines()) == 1


@pytest.mark.parametrize(
    ("text", "options", "code", "said"),
    [
        ("p cnf 1 2 / 1 0 / -1 0", [], 1, "c there is no model"),
        (as_file(*pigeonhole(13)), ["--time-limit", 0.05], 3, "c stopped early"),
        ("tea - milk >= 1 ;", [], 0, "c variables tea milk\nv 1 -2 0\n"),
        ("h 1 0 / 2 -1 0", [], 2, "takes constraints alone"),
        (EITHER, ["-n", -1], 2, "0 or more"),
    ],
    ids=["none", "stopped", "names", "objective", "negative"],
)
def test_what_sample_says(run, text, options, code, said):
    done = run("sample", text, *options)
    assert done.code == code and said in done.out + done.err


def test_the_progress_line_shows_how_far_a_sweep_is(run, monkeypatch):
    shown = []

    def count(*_, on_progress, **__):
        on_progress(Count(5, 5, False))
        on_progress(Count(5, 5, False, progress=0.37))
        return Count(9, 9, True)

    monkeypatch.setattr("incsat.command.counting.count", count)
    spy = property(lambda job: "", lambda job, text: shown.append(text))
    monkeypatch.setattr(Job, "progress", spy, raising=False)
    assert run("count", "p cnf 1 1 / 1 0").out == "9\n"
    assert shown.index("5 listed") < shown.index("swept 37%")


def test_draws_are_printed_as_they_come(run, monkeypatch):
    emit, printed = Job.emit, []

    def emit_until_interrupted(job, text):
        emit(job, text)
        printed.append(text)
        if len(printed) == 25:
            raise KeyboardInterrupt

    monkeypatch.setattr(Job, "emit", emit_until_interrupted)
    done = run("sample", EITHER, "-n", 10**12)
    *draws, last = done.out.splitlines()
    assert done.code == 130 and last == "c stopped early, short of the 1,000,000,000,000 draws"
    assert len(draws) == 2500 and {*draws} == {"v 1 2 0", "v 1 -2 0", "v -1 2 0"}


def test_batches_of_draws_are_independent_and_repeatable(run):
    words = ["sample", "p cnf 60 1 / 1 2 0", "-n", 3500, "--seed", 4]
    lines, models = run(*words).out.splitlines(), run(*words, "--json").data["models"]
    assert [list(map(int, line.split()[1:-1])) for line in lines] == models
    assert len({*lines}) == len(lines) == 3500
