"""Checkpoints of format 1 whose models repeat a gate, or break a large group."""

import json
import shutil
from pathlib import Path

import pytest

from incsat import InputError, Workers
from tests.incsat_tests.parallel.checkpoints import repeated_gates

STORED = Path(__file__).with_name("checkpoints")


def test_they_resume_and_become_format_2(tmp_path):
    counting, search, broken = (
        Path(shutil.copy(STORED / f"repeated-{name}-1.json", tmp_path))
        for name in ("count", "minimize", "maximize")
    )
    assert json.loads(counting.read_text())["total"] > 0
    with Workers(1) as workers:
        with pytest.raises(InputError, match="another problem"):
            repeated_gates.minimize(workers, counting)
        for _ in range(2):
            assert repeated_gates.count(workers, counting).total == 15125
            best = repeated_gates.minimize(workers, search)
            assert (best.value, best.optimal) == (9, True)
            assert repeated_gates.maximize(workers, broken).value == 16
            assert json.loads(search.read_text())["version"] == 2
