"""A test mode: each core, bound, fixing and cut is proved again, where it is made.

The proofs use a fresh solver on the problem's plain CNF, with nothing learnt, fixed or remembered.
"""

from collections import Counter
from itertools import pairwise

from incsat.backend import open_backend
from incsat.core.engine import Engine
from incsat.core.results import Model
from incsat.deadline import Deadline
from incsat.encodings.cardinality import weighted_between
from incsat.enumeration import ranking
from incsat.explanation import repairs
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.relaxation.cuts import Separator
from incsat.relaxation.linear import Relaxation

SINKS = []


def has_model(problem, literals=(), at_most=None, scratch=()):
    """`at_most` pairs some terms with the most that they may weigh."""
    cnf, backend = problem.cnf(), open_backend("minisat22", 0)
    if at_most:
        weighted_between(cnf, at_most[0], 0, at_most[1], "auto")
    # A ranking assumes the selector of its own scratch.
    assumed = [s for s in SINKS if s._store._record is problem._record and s.scope.is_open]
    for sink in [*scratch, *(sink for sink in assumed if sink.scope.selector in literals)]:
        cnf.clauses += (clause for block in sink.scope.blocks.values() for clause in block.encoded)
    backend.add_all([*cnf.clauses, *([literal] for literal in literals)])
    rules = set(problem.rules.values())
    for block in (block for scope in problem.scopes for block in scope.blocks.values()):
        if rules.issuperset(block.rules):  # The selectors of a view's other rules are literals.
            off = [-rule for rule in block.rules]
            for clause in (*block.clauses, *block.encoded, *block.lazy_clauses):
                backend.add(clause + off)
    functions = [function for block in problem.blocks() for function in block.lazy]
    while (answer := backend.solve([], Deadline(), None))[0]:
        model = Model(answer[1], cnf.variables, problem.variables)
        if not (
            clauses := [list(c) for function in functions for c in function.violated(model) or ()]
        ):
            return True
        backend.add_all(clauses)
    return False


def beats(search, score, literals=(), scratch=()):
    """Whether a model with these literals scores more."""
    losses = [(-soft, weight) for soft, weight in search.softs.weights.items()]
    most = losses, search.ceiling - score - 1
    return has_model(search.problem, [*search.assumptions, *literals], most, scratch)


def reprove(monkeypatch):
    """Switch the mode on. It returns a tally of what has been proved again, by kind."""
    proved = Counter()

    def after(owner, name):
        def install(check):
            original = getattr(owner, name)

            def checked(*arguments, **options):
                result = original(*arguments, **options)
                for kind, is_refuted in check(result, *arguments, **options):
                    assert not is_refuted, f"a false {kind}"
                    proved[kind] += 1
                return result

            monkeypatch.setattr(owner, name, checked)
            return check

        return install

    @after(ranking, "successive_minima")
    @after(repairs, "successive_minima")
    def note_sink(minima, engine, problem, counter, assumptions, sink, deadline):
        SINKS[:] = [*SINKS[-5:], sink]
        return ()

    @after(Engine, "_call")
    def _(answer, engine, assumptions, deadline, conflicts, problem, scratch, fetch=True):
        if answer[0] is False:
            yield "core", has_model(problem, set(assumptions) & set(answer[1]), None, scratch)

    @after(CoreSearch, "_absorb")
    def _(nothing, cores, softs, premises, is_group=False):
        search = cores._search
        for together in pairwise(softs) if is_group else [softs]:
            yield "core", has_model(search.problem, [*premises, *together], None, search._sinks)

    @after(Search, "limit")
    def _(nothing, search, score):
        if score == search.bound:
            yield "bound", beats(search, score)

    @after(Search, "recall")
    def _(nothing, search):
        yield "bound", beats(search, search.bound)

    @after(CoreSearch, "require")
    def _(nothing, cores, literals):
        search = cores._search
        for literal in literals:  # The counters of cores may be true for no reason.
            if abs(literal) in search.problem.variables or literal in search.softs.weights:
                yield "fixing", beats(search, search.best, [-literal])

    @after(Separator, "cuts")
    def _(cuts, separator, *point):
        for terms, least in cuts:
            yield "cut", has_model(separator._problem, (), (terms, least - 1))

    @after(Relaxation, "exclude")
    def _(nothing, relaxation, core):
        if relaxation._variables.issuperset(map(abs, core)):
            yield "cut", has_model(relaxation._separator._problem, core)

    return proved
