"""The one place where files become text."""

import codecs
import io
import os
import sys
from importlib import import_module
from typing import BinaryIO

from incsat.errors import InputError
from incsat.files import File

MAX_BYTES = 2**30
_CHUNK_BYTES = 2**20  # Read between two looks at the limit.
_SNIFFED_BYTES = 4096  # Enough to tell UTF-16.

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"BZh": "bz2"}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Before UTF-16, whose mark it starts with.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def source_name(source: File) -> str:
    """What messages call a source."""
    return "standard input" if source == "-" else printable(os.fsdecode(source))


def printable(text: str) -> str:
    """With escapes for whatever could break a line or steer a terminal."""
    return "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in text)


def as_word(name: str) -> str:
    """A variable's name for a list that spaces part, in quotes if it needs them."""
    if name and name.isprintable() and " " not in name and '"' not in name and name[0] != "-":
        return name
    return '"' + printable(name.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def read_text(source: File, max_bytes: int = MAX_BYTES) -> str:
    """The text of a file, or of standard input for "-", with "\\n" line ends.

    Compression (gzip, xz, bzip2), UTF-8, UTF-16 and UTF-32 are recognised by content. Anything
    else is read as Windows-1252, which keeps the ASCII of any legacy code page. Raises
    `InputError` for a file that is unreadable, binary, or over `max_bytes` once unpacked.

    >>> import gzip, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "saved")
    ...     _ = path.write_bytes(gzip.compress("crème\\r\\n".encode("utf-16")))
    ...     read_text(path)
    'crème\\n'
    """
    name = source_name(source)
    try:
        if source == "-":
            data = _read(sys.stdin.buffer, name, max_bytes)
        elif os.path.isdir(source):
            raise InputError(name, None, "is a folder; name a file in it")
        else:
            with open(source, "rb") as file:
                data = _read(file, name, max_bytes)
    except FileNotFoundError:
        raise InputError(name, None, "no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(name, None, f"cannot be read: {error.strerror}") from None
    text = _decode(_unpack(data, name, max_bytes), name).replace("\ufeff", "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(name, line, "holds binary data; save it as plain text")
    return text.removesuffix("\x1a")  # The end-of-file mark of DOS.


def _read(file: BinaryIO, name: str, max_bytes: int) -> bytes:
    data = bytearray()
    while chunk := file.read(_CHUNK_BYTES):
        data += chunk
        if len(data) > max_bytes:
            raise InputError(name, None, f"is larger than the limit of {max_bytes:,} bytes")
    return bytes(data)


def _unpack(data: bytes, name: str, max_bytes: int) -> bytes:
    for magic, module in _COMPRESSIONS.items():
        if data.startswith(magic):
            try:
                return _read(import_module(module).open(io.BytesIO(data)), name, max_bytes)
            except InputError:
                raise
            except Exception as error:  # Each format has errors of its own.
                raise InputError(name, None, f"is a damaged {module} archive: {error}") from None
    return data


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero half of each ASCII character.
    even, odd = data[:_SNIFFED_BYTES:2], data[1:_SNIFFED_BYTES:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        characters = (len(high) + len(low)) / 2
        is_mostly_ascii = high.count(0) > characters / 2
        if is_mostly_ascii and 0 not in low:
            return encoding
    return None


def _decode(data: bytes, name: str) -> str:
    encoding = _evident_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding in (None, "utf-8"):
            return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        line = data[: error.start].decode(error.encoding, errors="replace").count("\n") + 1
        raise InputError(name, line, f"is damaged {encoding.upper()} text") from None
