"""A failed write keeps the old file and names it. Links, pipes and permissions are respected."""

import errno
import os
import stat
import subprocess
from pathlib import Path

import pytest

from incsat import Formula, Status, prove, write_dimacs
from incsat.files import writing
from incsat.formats import proof
from tests.support import pigeonhole, start

resource = pytest.importorskip("resource")

FULL_AT = 300  # Bytes.


def small_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (FULL_AT, FULL_AT))


def finished(*words, **options):
    process = start(*words, **options)
    out, err = process.communicate()
    return process.returncode, out, err


def write(path, text):
    with writing(path) as file:
        file.write(text)


@pytest.fixture
def old(tmp_path):
    (folder := tmp_path / "kept").mkdir()
    (folder / "old").write_text("as it was")
    return folder / "old"


@pytest.fixture
def pigeons(tmp_path):
    with (tmp_path / "pigeons.cnf").open("w") as file:
        write_dimacs(Formula(*pigeonhole(5)), file)
    return tmp_path / "pigeons.cnf"


@pytest.fixture
def closed_folder(old, monkeypatch):
    """Simulated, since no folder is closed to the superuser."""
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path) != old.parent)


def assert_untouched(old):
    assert old.read_text() == "as it was" and os.listdir(old.parent) == ["old"]


def test_a_full_disk_keeps_an_old_proof(old, pigeons):
    code, _, err = finished("-m", "incsat", "solve", pigeons, "--proof", old, preexec_fn=small_disk)
    assert code == 2 and err.startswith(f"incsat: error: {old}: ") and err.count("\n") == 1
    assert_untouched(old)


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "full")])
def test_a_block_that_fails_keeps_the_old_file(old, failure):
    with pytest.raises(type(failure)) as caught, writing(old) as file:
        print("half", file=file, flush=True)
        raise failure
    assert getattr(caught.value, "filename", str(old)) == str(old)
    assert_untouched(old)


def test_an_error_names_the_file_that_it_is_about(old, tmp_path):
    for other in (tmp_path / "nowhere" / "new", tmp_path):
        with pytest.raises(OSError) as caught, writing(old):
            write(other, "text")
        assert caught.value.filename == str(other)
    assert_untouched(old)


def test_links_and_permissions_stay(old, tmp_path):
    old.chmod(0o640)
    (link := tmp_path / ("long" * 63)).symlink_to(old)
    write(link, "новый")
    assert link.is_symlink() and old.read_bytes() == "новый".encode()
    assert stat.S_IMODE(old.stat().st_mode) == 0o640
    write(new := tmp_path / ("name" * 63), "")
    (usual := tmp_path / "usual").touch()
    assert new.stat().st_mode == usual.stat().st_mode


def test_a_read_only_file_is_refused(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path) != old)
    with pytest.raises(PermissionError, match="old"):
        write(old, "new")
    assert_untouched(old)


@pytest.mark.parametrize("text", ["short", "longer than it was"])
def test_a_file_in_a_closed_folder_is_written_in_place(old, closed_folder, text):
    before = old.stat()
    write(old, text)
    assert old.read_text() == text and os.path.samestat(before, old.stat())


def test_a_full_disk_keeps_a_file_that_is_written_in_place(old, closed_folder):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(OSError, match="old"):
        try:
            with writing(old) as file:
                print("x" * 2 * FULL_AT, file=file, flush=True)
                resource.setrlimit(resource.RLIMIT_FSIZE, (FULL_AT, limits[1]))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert_untouched(old)


def test_a_named_pipe_stays_one(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write(pipe, "through")
        assert reader.read() == "through" and pipe.is_fifo()


def test_standard_output_keeps_its_other_lines(old, pigeons):
    words = ["-m", "incsat", "solve", pigeons, "--proof", "/dev/stdout"]
    code, piped, _ = finished(*words)
    assert code == 20 and piped.endswith("\ns UNSATISFIABLE\n") and "\n0\n" in piped
    with old.open("a") as file:
        finished(*words, stdout=file)
    assert old.read_text() == "as it was" + piped


def test_a_full_standard_output_is_named(tmp_path):
    words = ["-m", "puzzles", "minesweeper", "generate", "--rows", 4, "--cols", 4]
    (tmp_path / "full").write_text("x" * FULL_AT)
    with (tmp_path / "full").open("a") as file:
        code, _, err = finished(*words, stdout=file, preexec_fn=small_disk)
    assert (code, err) == (2, "puzzles: error: standard output: File too large\n")


def test_a_proof_with_the_line_ends_of_windows(tmp_path, monkeypatch):
    check = proof._check_ending

    def check_as_on_windows(draft):
        draft.write_bytes(draft.read_bytes().replace(b"\n", b"\r\n"))
        check(draft)

    monkeypatch.setattr(proof, "_check_ending", check_as_on_windows)
    for formula in (Formula(2, [[1, 2], []]), Formula(*pigeonhole(3))):
        assert prove(formula, tmp_path / "proof").status is Status.UNSAT


def test_names_that_the_code_page_lacks_are_escaped(tmp_path):
    (tmp_path / "tea.opb").write_text("+1 чай +1 café >= 2 ;", encoding="utf-8")
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "cp1252"}
    words = ["-m", "incsat", "solve", tmp_path / "tea.opb"]
    code, out, _ = finished(*words, stderr=subprocess.STDOUT, **options)
    assert code == 10 and "c variables \\u0447\\u0430\\u0439 café\n" in out


def test_a_full_disk_keeps_an_old_picture(old):
    words = ["-m", "puzzles", "queens", "solve", 6, "--svg", old]
    code, _, err = finished(*words, preexec_fn=small_disk)
    assert (code, err) == (2, f"puzzles: error: {old}: File too large\n")
    assert_untouched(old)


def test_a_full_disk_keeps_an_old_certificate_whole(tmp_path):
    names = ["board.txt", "one-more.cnf", "one-more.drat"]
    for name in names:
        (tmp_path / name).write_text(name)
    words = ["-m", "puzzles", "crowded", "maximize", "inst0", "--certificate", tmp_path]
    code, _, err = finished(*words, preexec_fn=small_disk)
    assert code == 2 and err.endswith(f"{tmp_path / 'one-more.cnf'}: File too large\n")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == dict(zip(names, names))
