"""Huge numbers in messages, results and files."""

import json
from decimal import Decimal
from random import Random

import pytest

from incsat import Formula, Solver, Step, UsageError
from incsat.command.answers import json_text
from incsat.words import as_digits, brief, from_digits


@pytest.mark.parametrize("bits", [0, 1, 2000, 2001, 4001, 50_000])
def test_digits_of_any_length(bits):
    for number in (Random(bits).getrandbits(bits), 1 << bits, 10 ** (bits // 3)):
        assert as_digits(number) == str(Decimal(number))
        assert as_digits(-number) == str(Decimal(-number))
        assert from_digits(as_digits(number)) == number


def test_json_is_as_the_standard_librarys():
    data = {"total": 3**3000, "complete": True, "model": [1, -2], "names": ['"'], "cost": None}
    assert json_text(data) == json.dumps(data)


def test_huge_things_print_briefly():
    huge = 10**5000
    assert brief(huge) == "about 1.000000e+5000" and brief(huge) in repr(Step(huge, huge, 0.0))
    assert repr(Formula(2, [[1, 2]] * 5000)) == "<Formula: 2 variables, 5,000 constraints>"
    for slip in (lambda s: s.add([huge]), lambda s: s.new_int(huge, 0)):
        with pytest.raises(UsageError, match="about 1"):
            slip(Solver())


def test_endless_keys_are_refused(monkeypatch):
    monkeypatch.setattr("incsat.modelling.names.MAX_VARIABLES", 100)
    with pytest.raises(UsageError, match="at most 100 keys"):
        Solver().new_map(range(10**12))
