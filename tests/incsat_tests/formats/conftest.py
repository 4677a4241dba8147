import pytest

from incsat.cli import main
from tests.support import call


@pytest.fixture
def run(tmp_path):
    def run(verb, text, *options, name="input"):
        (tmp_path / name).write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return call(main, verb, tmp_path / name, *options)

    return run
