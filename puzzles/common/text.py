"""The one way that puzzle files are read: numbered lines, without titles and comments."""

import re
import unicodedata

from attrs import frozen

from incsat import InputError, read_text
from puzzles.common.puzzle import File

MAX_BYTES = 16 * 2**20

# What word processors and spreadsheets put in place of plain characters.
_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys('"\u201c\u201d\u200b', "")
    | {"\u00b7": ".", "\u2227": "^", "\u2228": "v"}
)


@frozen
class Line:
    source: str
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(self.source, self.number, cause)

    def fields(self) -> list[str]:
        """The values, parted by commas, semicolons or white space."""
        text = self.text.strip(" \t,;")
        if re.search(r"[,;]\s*[,;]", text):
            raise self.error("a value is missing between two separators")
        return re.split(r"[\s,;]+", text)

    def cells(self) -> list[str]:
        """The fields or, if nothing parts them, the characters."""
        fields = self.fields()
        return list(fields[0]) if len(fields) == 1 else fields

    def integer(self, field: str, low: int, high: int, what: str) -> int:
        if not re.fullmatch(r"-?[0-9]{1,12}", field) or not low <= int(field) <= high:
            raise self.error(f"{what} is from {low} to {high}, not {field[:20]!r}")
        return int(field)


def read_lines(source: File, letters: str) -> list[Line]:
    """The data lines of a file, or of standard input for "-". See `data_lines`."""
    name = "standard input" if source == "-" else str(source)
    return data_lines(read_text(source, MAX_BYTES), name, letters)


def data_lines(text: str, name: str, letters: str) -> list[Line]:
    """At least one line. `letters` are those that the format's first line may hold.

    A title must have real words, so that a first row with a slip in it is never taken for one.
    """
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    texts = plain.translate(_PLAIN).split("\n")
    contents = [line.strip(" \t,;\f\v") for line in texts]
    comments = {
        content
        for content in contents
        if content.startswith("//")
        or (content.startswith("#") and ("#" not in letters or _is_prose(content, letters)))
    }
    ignored = {"", *comments, "#"} if comments else {""}
    lines: list[Line] = []
    for number, (line, content) in enumerate(zip(texts, contents), 1):
        if content not in ignored and (lines or not _is_heading(content, letters)):
            lines.append(Line(name, number, line.rstrip()))
    if not lines:
        raise InputError(name, 1, "holds no puzzle, only words or blank lines")
    return lines


def _is_prose(text: str, letters: str) -> bool:
    words = re.findall(r"[^\W\d_]{2,}", text.lower())
    return any(len(set(word) - set(letters)) >= 2 for word in words)


def _is_heading(text: str, letters: str) -> bool:
    is_game_id = re.match(r"[0-9]+[A-Za-z]*:[0-9/]", text)
    is_rule = set(text) == {"="}
    return (
        is_rule or text.lower().startswith("sep=") or (not is_game_id and _is_prose(text, letters))
    )
