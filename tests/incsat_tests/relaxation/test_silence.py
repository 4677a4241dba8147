"""HiGHS writes from native code, so only another process sees all that it prints."""

import subprocess
import sys


def test_highs_prints_nothing():
    program = "from incsat.relaxation.simplex import Simplex; Simplex([1.0]).estimate(1)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
