"""After Ctrl-C at any moment, Python lives and the solver answers rightly."""

import signal

import pytest

from tests.support import start

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")


def assert_survives(interrupts, way):
    child = start("-m", "tests.incsat_tests.interrupting", interrupts, 0, way)
    try:
        printed, complaints = child.communicate()
    finally:
        child.kill()
    assert (child.returncode, printed, complaints) == (0, f"{interrupts} interrupts\n", "")


def test_a_few_interrupts():
    assert_survives(200, "plain")


@pytest.mark.slow
@pytest.mark.timeout(1800)
@pytest.mark.parametrize(
    ("interrupts", "way"), [(15_000, "plain"), (5000, "hurried"), (500, "workers")]
)
def test_many_interrupts(interrupts, way):
    assert_survives(interrupts, way)
