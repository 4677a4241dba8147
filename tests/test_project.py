"""The layers, the public names, and the examples in the docs."""

import ast
import doctest
import inspect
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from puzzles.cli import MODULES
from tests.support import ROOT

# Each may import from itself and from those before it.
INCSAT = """errors words deadline log costs turns machine children files encodings backend core
    relaxation solving modelling symmetry optimisation enumeration diagrams counting explanation
    formats parallel command cli"""
LAYERS = [
    *(f"incsat.{name}" for name in INCSAT.split()),
    *(f"puzzles.{name}" for name in ["common", "latin", *MODULES, "cli"]),
]

# Each outside library is behind one module.
LIBRARIES = {
    "pysolvers": "backend/native.py",
    "highspy": "relaxation/simplex.py",
    "pyganak": "counting/ganak.py",
    "numpy": "diagrams/sweep",
    "bliss_bind": "symmetry/structure/bliss.py",
    "distributed": "parallel/cluster.py",
    "structlog": "log.py",
}

PUBLIC = {
    "incsat": """BACKENDS Count Counter Deadline Formula IncsatError InputError Job Literals Model
        Optimum Result Solutions Solver Stats Status Step Symmetry SymmetryError UsageError Workers
        backbone break_symmetry count maximize minimal_core minimize prove read_dimacs read_text
        solutions write_dimacs find_symmetry Baseline Explanation Repair explain repair
        Chances Histogram Samples chances histogram sample Answers Deduction deductions
        conflicts repairs ranked pareto""",
    "puzzles": """Answer Boards Conflict Generated Grid Hint Hints Kind Picture Puzzle RuleError
        require run_command""",
    "puzzles.chess": "Best Chess Question",
    "puzzles.chessloop": "ChessLoop Loop generate",
    "puzzles.crowded": "Best Crowded Setup",
    "puzzles.futoshiki": "Clues Futoshiki Given Less generate read",
    "puzzles.minesweeper": "Analysis Guess Minesweeper Position generate read",
    "puzzles.queens": "Queens",
    "puzzles.skyscrapers": "Clues Given Seen Skyscrapers generate read",
}
SOURCES = [*(ROOT / "incsat").rglob("*.py"), *(ROOT / "puzzles").rglob("*.py")]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def layer_of(module):
    return ".".join(module.split(".")[:2])


def test_imports_point_down():
    for path in SOURCES:
        own = layer_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        allowed = {*LAYERS[: LAYERS.index(own) + 1]} if own in LAYERS else {*LAYERS}
        if own.startswith("puzzles"):
            others = {f"puzzles.{name}" for name in MODULES} - {own}
            allowed = {"incsat"} | {name for name in allowed - others if "incsat" not in name}
            if own != "puzzles.common":
                allowed.add("puzzles")  # It exports only names of `common`.
        elif own == "incsat.encodings":
            allowed = {own}
        else:
            allowed = {name for name in allowed if "incsat" in name}
        assert own in LAYERS or path.stem in ("__init__", "__main__"), path
        for module in imports(path):
            if module.startswith(("incsat", "puzzles")):
                assert layer_of(module) in allowed, f"{path} imports {module}"
            elif (library := module.split(".")[0]) not in {*sys.stdlib_module_names, "attrs"}:
                home = ROOT / "incsat" / LIBRARIES[library]
                assert home in (path, path.parent), f"{path} imports {module}"


@pytest.mark.parametrize("name", PUBLIC)
def test_public_names_are_pinned_and_documented(name):
    module = import_module(name)
    assert sorted(module.__all__) == sorted(PUBLIC[name].split())
    manual = "".join(page.read_text() for page in PAGES)
    for word in module.__all__:
        thing = getattr(module, word)
        assert re.search(rf"\b{word}\b", manual), word
        assert not callable(thing) or thing.__doc__, word
        for method, value in vars(thing).items() if inspect.isclass(thing) else ():
            if inspect.isfunction(value) and not method.startswith("_"):
                assert inspect.getdoc(getattr(thing, method)), f"{word}.{method}"


def test_each_public_function_and_class_has_an_example():
    incsat = import_module("incsat")
    things = {name: getattr(incsat, name) for name in incsat.__all__ if name != "BACKENDS"}
    for kind in (incsat.Solver, incsat.Counter, incsat.Model, incsat.Baseline):
        members = (name for name in dir(kind) if not name.startswith("_"))
        things |= {f"{kind.__name__}.{name}": getattr(kind, name) for name in members}
    assert not [name for name, thing in things.items() if ">>>" not in (thing.__doc__ or "")]


def test_the_examples_in_docstrings_hold_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown = [path for path in SOURCES if ">>>" in path.read_text()]
    results = {name: doctest.testmod(import_module(name)) for name in map(module_of, shown)}
    assert results and not [name for name, r in results.items() if r.failed or not r.attempted]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_docs_hold_true(page, tmp_path, monkeypatch):
    """Python blocks run in order. So do `console` blocks, and print the lines shown."""
    for name in ("docs", "scripts"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    exec("\n".join(blocks(page, "python")), {"__name__": "example"})
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", block, re.MULTILINE):
            done = subprocess.run(command, shell=True, capture_output=True, text=True)
            assert done.returncode in (0, 1, 10, 20, 30) and not done.stderr, command
            assert shown.strip() in done.stdout, command
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)


def test_the_guide_passes_strict_mypy_but_misspelt_names_do_not(tmp_path):
    guide = "\n".join(blocks(ROOT / "docs/guide.md", "python"))
    slips = ['Solver("minisat2")', 'minimize(s, cost, "cores")', 's.at_most_one([1], "pairs")']
    (tmp_path / "guide.py").write_text("\n".join([guide, *slips]))
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "guide.py"]
    errors = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    first = guide.count("\n") + 2
    assert re.findall(r":(\d+): error", errors) == [str(first + i) for i in range(3)], errors


@pytest.mark.slow
def test_the_page_on_all_solutions_passes_strict_mypy(tmp_path):
    page = tmp_path / "page.py"
    page.write_text("\n".join(blocks(ROOT / "docs/all-solutions.md", "python")))
    command = [sys.executable, "-m", "mypy", "--strict", page]
    assert "Success" in subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout


def test_the_picture_of_the_average_kings_is_what_its_example_draws():
    command = [sys.executable, ROOT / "docs/examples/average_kings.py"]
    drawn = subprocess.run(command, capture_output=True, text=True).stdout
    assert drawn == (ROOT / "docs/images/average-kings.svg").read_text()


def test_importing_loads_no_library_but_the_solver():
    code = "import sys, incsat.cli, puzzles.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert set(loaded.split()) & {*LIBRARIES} == {"pysolvers"}


@pytest.mark.slow
def test_the_rota_example_is_short_and_proves_both_objectives():
    example = ROOT / "docs/examples/rota.py"
    printed = subprocess.run([sys.executable, example], capture_output=True, text=True).stdout
    assert "6, then 1 (proved optimal)" in printed
    assert "Drop, at cost 1 (proved cheapest)" in printed
    assert "These cannot all hold: day 5 needs 5 on the early shift" in printed
    assert len(example.read_text().splitlines()) <= 34
