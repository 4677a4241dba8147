"""DRAT refutations."""

import errno

from incsat.backend import open_backend
from incsat.core.literals import checked_literals
from incsat.core.results import Model, Result, Status
from incsat.core.store import MAX_VARIABLES
from incsat.deadline import TimeLimit, as_deadline, until
from incsat.errors import UsageError
from incsat.files import File, draft_of
from incsat.formats.formula import Formula


def prove(formula: Formula, path: File, time_limit: TimeLimit = None) -> Result:
    """Solve a CNF formula and, only if it is unsatisfiable, write a DRAT proof to `path`.

    It takes a solver of its own: a checker knows nothing of scopes or earlier calls.

    >>> import os, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = prove(Formula(1, [[1], [-1]]), os.path.join(folder, "both.drat"))
    ...     print(result.status, os.listdir(folder))
    unsat ['both.drat']
    """
    if formula.soft is not None or formula.queries is not None:
        raise UsageError("proofs are for plain CNF only")
    if formula.linear or formula.xors:
        raise UsageError(
            "a proof is checked against clauses, and this has linear constraints or XORs; "
            "write it as CNF with write_dimacs, and prove that file"
        )
    if not 0 <= formula.variables <= MAX_VARIABLES:
        raise UsageError(f"a solver holds at most {MAX_VARIABLES:,} variables")
    deadline = as_deadline(time_limit)
    issued = bytearray(b"\0" + b"\1" * formula.variables)  # Whether each number is a variable.
    with draft_of(path) as draft:
        with draft.open("w+b") as file:
            backend = open_backend("cadical195", 0, file)
            try:
                for clause in until(deadline, formula.clauses):
                    backend.add(checked_literals(clause, issued))
                # If time cut the clauses short, this gives no verdict.
                verdict, literals = backend.solve([], deadline, None)
            finally:
                backend.close()
        if verdict is False:
            if not all(formula.clauses):  # The solver sees no need to derive what it was given.
                draft.write_bytes(b"0\n")
            _check_ending(draft)
            return Result(Status.UNSAT, core=())
        draft.unlink()
    if verdict is None:
        return Result(Status.UNKNOWN)
    return Result(Status.SAT, Model(literals, formula.variables, range(1, formula.variables + 1)))


def _check_ending(proof: File) -> None:
    """The native solver does not report failed writes, so look for the empty clause."""
    with open(proof, "rb") as file:
        if not any(line in (b"0\n", b"0\r\n") for line in file):
            raise OSError(errno.EIO, "the proof was cut short; is the disk full?")
