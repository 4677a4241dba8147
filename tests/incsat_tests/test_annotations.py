"""CPython 3.11 can crash if Ctrl-C arrives while it works out a type such as `Steps[T | None]`.

A nested function's annotations are worked out each time the function around it runs.
"""

import ast

from tests.support import ROOT

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def annotations_of(function):
    parameters = [node for node in ast.walk(function.args) if isinstance(node, ast.arg)]
    return [*(parameter.annotation for parameter in parameters), function.returns]


def evaluated_at_each_call(source):
    """The lines where a nested function's annotation has a subscript or a union to work out."""
    if "from __future__ import annotations" in source:
        return []
    outer = [node for node in ast.walk(ast.parse(source)) if isinstance(node, FUNCTIONS)]
    inside = {node for function in outer for line in function.body for node in ast.walk(line)}
    nested = [node for node in inside if isinstance(node, FUNCTIONS)]
    annotations = [annotation for function in nested for annotation in annotations_of(function)]
    return sorted(a.lineno for a in annotations if isinstance(a, ast.Subscript | ast.BinOp))


def test_such_annotations_are_recognised():
    source = "def f(a: list[int]):\n def g(b: int | None,\n c: 'set[int]', d: int\n) -> S[T]: ..."
    assert evaluated_at_each_call(source) == [2, 4]


def test_no_nested_function_evaluates_its_annotations():
    paths = [path for package in ("incsat", "puzzles") for path in (ROOT / package).rglob("*.py")]
    sources = {path.relative_to(ROOT).as_posix(): path.read_text("utf-8") for path in paths}
    found = {name for name, source in sources.items() if evaluated_at_each_call(source)}
    assert not found, "add `from __future__ import annotations` to these"
