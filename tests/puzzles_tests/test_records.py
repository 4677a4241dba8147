"""Both computations behind the new terms give the published ones, from oeis.org."""

import re

import pytest

from tests.support import ROOT, start

PUBLISHED = {
    "A279117": "1 0 2 14 273 7855 311552 14895797 831959075 52959962415",
    "A319096": """1 14 459 35312 4072108 638653285 128441726634 31872148398195 9490641145219266
        3321018871480028710""",
    "A201861": """1 4 38 661 16286 527654 21191208 1015335608 56484795166 3576188894116
        253756155257774 19937566770720487 1717714713900798962 160977153444563000938
        16300053518916522372836 1773133639291617644092637 206197950879511078156507433""",
    "A244284": "1 6 84 1168 20502 525796 18939708 802444170 38934305898 2170312156170",
    "A268311": "1 2 24 1051 238048 195284973 577169894573 6200686124225191",
    "A268371": """1 1 2 1 6 24 1 12 181 1051 1 30 941 21992 238048 1 65 4662 228013 9735647
        195284973 1 158 23691 2337694 195616247""",  # We differ from the next: see docs/results.md.
}


@pytest.mark.timeout(600)
@pytest.mark.slow
@pytest.mark.parametrize("entry", PUBLISHED)
def test_every_published_term(entry):
    terms = PUBLISHED[entry].split()
    printed, errors = start(ROOT / "scripts/records.py", entry, 1, len(terms)).communicate()
    assert re.findall(r"^\d+ (\d+) in .* confirmed", printed, re.MULTILINE) == terms, errors


@pytest.mark.slow
@pytest.mark.parametrize("entry", ["A279117", "A319096", "A201861", "A244284", "A268311"])
def test_the_first_new_term_in_the_docs(entry):
    page = (ROOT / "docs/results.md").read_text()
    [(n, term)] = re.findall(rf"^{entry} +(\d+) +(\d+)$", page, re.MULTILINE)
    printed, errors = start(ROOT / "scripts/records.py", entry, n).communicate()
    assert int(n) == len(PUBLISHED[entry].split()) + 1
    assert re.fullmatch(f"{n} {term} in .* confirmed .*\n", printed), errors
