import logging
import pickle
import signal
import threading

import pysolvers
import pytest

from incsat import BACKENDS, Deadline, IncsatError, Solver, Status, count, maximize
from tests.support import escapable_pigeonhole, pigeonhole, solver_with, start

every_backend = pytest.mark.parametrize("backend", BACKENDS)


@every_backend
def test_pysat_private_calls_are_as_we_expect(backend):
    """If this fails after a PySAT upgrade, `incsat.backend` must follow its extension."""
    solver = solver_with(3, [[1, 2], [-1, -2]], backend=backend, seed=5)
    solver.prefer([3])
    assert list(solver.solve([1, 3]).model) == [1, -2, 3]
    assert solver.solve([3, 1, 2]).core == (1, 2)
    assert solver.stats.solver_calls == 2 and solver.stats.propagations >= 0
    solver.close()
    assert callable(pysolvers.flushpr)


@every_backend
def test_preferences_may_come_before_the_clauses(backend):
    solver = solver_with(20, backend=backend)
    wanted = [v if v % 3 else -v for v in range(1, 21)]
    solver.prefer(wanted)
    solver.add(range(1, 21))
    assert list(solver.solve().model) == wanted


@every_backend
def test_a_time_limit_gives_unknown_and_the_solver_goes_on(backend):
    solver, escape = escapable_pigeonhole(backend=backend)
    stopped = solver.solve([-escape], time_limit=0.1)
    assert (stopped.status, stopped.model, stopped.core) == (Status.UNKNOWN, None, None)
    assert solver.solve([escape]).status is Status.SAT
    assert solver.solve([escape, -escape]).status is Status.UNSAT


CTRL_C = """
import os, signal, threading, time
from incsat import BACKENDS
from tests.support import escapable_pigeonhole

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=time.sleep, args=[100], daemon=True).start()
for backend in BACKENDS:
    solver, escape = escapable_pigeonhole(backend=backend)
    for _ in range(2):
        try:
            threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
            solver.solve([-escape])
        except KeyboardInterrupt:
            print("interrupted")
    print(solver.solve([escape]).status)
"""


@pytest.mark.slow
def test_ctrl_c_twice_on_every_backend():
    out, err = start("-c", CTRL_C).communicate()
    assert (out.split(), err) == (["interrupted", "interrupted", "sat"] * len(BACKENDS), "")


@pytest.mark.parametrize("backend", ["cadical195", "glucose42"])
def test_another_thread_can_stop_a_call_but_not_disturb_it(backend):
    solver, escape = escapable_pigeonhole(backend=backend)
    deadline, refused = Deadline(), []

    def meddle():
        for action in (lambda: solver.add([1]), solver.close, solver.solve):
            try:
                action()
            except IncsatError as error:
                refused.append(str(error))
        deadline.expire()

    threading.Timer(0.2, meddle).start()
    assert solver.solve([-escape], deadline).status is Status.UNKNOWN
    assert len(refused) == 3 and "busy" in refused[0]


@every_backend
def test_results_outlive_changes_and_the_solver(backend):
    with solver_with(2, [[1]], backend=backend) as solver:
        first = solver.solve()
        solver.add([-1])
        second, third = solver.solve(), solver.solve([2])
    assert first.model[1] and not first.model[-1] and first.model[2] != first.model[-2]
    assert (second.model, second.core, third.core) == (None, (), ())
    for use in (solver.solve, solver.new_var, lambda: solver.add([1]), lambda: solver.stats):
        with pytest.raises(IncsatError, match="closed"):
            use()


@every_backend
def test_cores_hold_only_the_callers_assumptions(backend):
    solver = solver_with(2, [[-1, -2]], backend=backend)
    for limit in (None, 10):
        for kind in (tuple, list, iter):
            assert solver.solve(kind([1, 2, 1]), limit).core == (1, 2)
    solver = solver_with(5, [[-1, 3], [-5, 1], [5, -1]], backend=backend)
    with solver.scope():
        solver.add([-2, -3])
        core = solver.solve([5, 2, 4]).core
        assert set(core) <= {5, 2, 4} and solver.solve(core).status is Status.UNSAT


@every_backend
def test_repeated_assumptions(backend):
    solver, escape = escapable_pigeonhole(6, backend=backend)
    assert solver.solve([-escape] * 200_000).core == (-escape,)


class Index:
    """Like a NumPy integer."""

    def __index__(self):
        return 2


@every_backend
def test_any_iterable_is_a_clause_and_a_refusal_changes_nothing(backend):
    solver = solver_with(3, [(1, 3), frozenset({1, 2}), iter([2, 3]), [Index()]], backend=backend)
    for bad in (0, True, 1.0, "1", None, 4, -4, 2**32 + 1, 2**70):
        for use in (solver.add, solver.solve, solver.at_most_one, solver.counter, solver.prefer):
            with pytest.raises(IncsatError):
                use([1, bad])
    solver.add([-1])
    assert solver.solve([1]).status is Status.UNSAT
    assert list(solver.solve().model) == [-1, 2, 3]


def test_internal_variables_are_not_the_callers():
    solver = solver_with(4)
    solver.exactly([1, 2, 3, 4], 2, "totalizer")
    with pytest.raises(IncsatError, match="not allocated"):
        solver.add([5])


@pytest.mark.parametrize(
    "misuse",
    [
        lambda s: Solver("kissat404"),
        lambda s: Solver("nothing"),
        lambda s: Solver(seed="1"),
        lambda s: s.add(True),
        lambda s: s.add(None),
        lambda s: s.new_vars(-1),
        lambda s: s.new_vars(10**10),
        lambda s: s.solve(time_limit=-1),
        lambda s: s.solve(time_limit=float("nan")),
        lambda s: s.solve().model[99],
        lambda s: s.solve().model[0],
        lambda s: s.at_most([1], 1.5),
        lambda s: s.at_most_one([1], "sorter"),
        lambda s: s.counter([1], encoding="log"),
        lambda s: s.counter([1, 2], [1]),
        lambda s: s.counter([1], [0.5]),
        lambda s: s.counter([b"ab"]),
        lambda s: s.counter([1, 2], {1: 5, 2: 6}),
        lambda s: s.add_lazy([1]),
        lambda s: maximize(s, [1, 2]),
        lambda s: maximize(s, s.counter([1]), "best"),
        lambda s: maximize(s, solver_with(2).counter([1])),
        lambda s: count(s, limit=-1),
        lambda s: count(None),
    ],
)
def test_misuse_raises(misuse):
    with pytest.raises(IncsatError):
        misuse(solver_with(2))


def test_lazy_constraints_act_in_every_query_and_end_with_their_scope():
    solver = Solver()
    x = solver.new_vars(5)

    def even(model):
        if sum(model[v] for v in x) % 2:
            yield [-lit for lit in model]

    with solver.scope():
        solver.add_lazy(even)
        assert not solver.solve(x)
        assert maximize(solver, solver.counter(x)).value == 4
        assert count(solver).total == 16
    assert count(solver).total == 32
    solver.add_lazy(lambda model: [list(model)])
    with pytest.raises(IncsatError, match="satisfies"):
        solver.solve()


@pytest.mark.parametrize("backend", ["cadical195", "glucose42"])
def test_cases_change_no_verdict(backend):
    solver, escape = escapable_pigeonhole(7, backend=backend)
    solver.split_on([1, 2, -3])
    assert solver.solve([-escape]).core == (-escape,)
    assert all(solver.solve([literal]) for literal in (1, 2, 3, -3))
    variables, clauses = pigeonhole(7)
    solver = solver_with(variables, clauses[1:], backend=backend)
    solver.split_on([1, 2])
    with solver.scope():
        solver.add(clauses[0])
        assert solver.solve().core == ()
    assert solver.solve()


@pytest.mark.parametrize("backend", ["cadical195", "minicard"])
def test_a_pickled_solver_holds_the_same_problem(backend):
    solver = solver_with(6, [[1, 2]], backend=backend)
    solver.at_most_one([2, 3, 4])
    counter = solver.counter(range(1, 7))
    with solver.scope():
        solver.at_least([4, 5, 6], 2)
        copy, copied = pickle.loads(pickle.dumps((solver, counter)))
        assert count(copy) == count(solver)
        assert maximize(copy, copied).value == 4


def test_logging_is_silent_until_asked(caplog, capsys):
    solver, handler = solver_with(2), signal.getsignal(signal.SIGINT)
    maximize(solver, solver.counter([1, 2]))
    assert not caplog.records and capsys.readouterr() == ("", "")
    with caplog.at_level(logging.DEBUG, "incsat"):
        maximize(solver, solver.counter([1, 2]))
    assert "event=improved value=2" in caplog.text
    assert signal.getsignal(signal.SIGINT) is handler
