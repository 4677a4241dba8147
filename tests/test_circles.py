"""No module imports itself by way of others: not within a function, and not for its types."""

import ast
from graphlib import CycleError, TopologicalSorter

from tests.support import ROOT


def imported_names(source):
    """`from a import b` names both `a` and `a.b`, since `b` may be a module."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name,) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((f"{node.module}.{alias.name}", node.module) for alias in node.names)


def circle_in(sources):
    """Some modules of which each is imported by the next, or None."""
    needs = {
        module: {next((n for n in names if n in sources), None) for names in imported_names(source)}
        for module, source in sources.items()
    }
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_a_circle_is_seen_however_it_is_written():
    sources = {
        "p": "",
        "p.a": "from p import b",
        "p.b": "def late():\n    import p.c",
        "p.c": "if TYPE_CHECKING:\n    from p.a import Thing",
    }
    assert set(circle_in(sources)) == {"p.a", "p.b", "p.c"}
    assert circle_in(sources | {"p.c": "import os"}) is None


def test_there_is_no_circle_of_imports():
    sources = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): (
            path.read_text(encoding="utf-8")
        )
        for package in ("incsat", "puzzles")
        for path in (ROOT / package).rglob("*.py")
    }
    assert circle_in(sources) is None
