"""The one way that puzzle files are read: numbered lines, without titles and comments."""

import re
import string
import unicodedata
import warnings

from attrs import evolve, frozen

from incsat import InputError, read_text
from puzzles.common.puzzle import File

MAX_BYTES = 16 * 2**20
FILLER = " \t,;"

# What word processors and spreadsheets put in place of plain characters.
_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys('"\u201c\u201d\u200b', "")
    | dict.fromkeys("\ufe0f\u20e3", "")  # They make an emoji of the character before.
    | {"\u00b7": ".", "\u2227": "^", "\u2228": "v"}
)
_FENCE = "```"
_LANGUAGES = r"(?i)te?xt|plain(text)?|none|[ct]sv|json|py(thon)?|md|markdown"  # After a fence.
_SHOWN_CHARACTERS = 20  # Of a faulty value.


@frozen
class Line:
    """`cure` follows any error that has none of its own after a semicolon."""

    source: str
    number: int
    text: str
    cure: str = ""

    def error(self, cause: str) -> InputError:
        if self.cure and "; " not in cause:
            cause += f"; {self.cure}"
        return InputError(self.source, self.number, cause)

    def warn(self, cause: str) -> None:
        """Say what was decided about this line, where the file itself did not settle it."""
        warnings.warn(str(InputError(self.source, self.number, cause)), stacklevel=2)

    def fields(self) -> list[str]:
        """The values, parted by commas, semicolons or white space."""
        text = self.text.strip(FILLER)
        if re.search(r"[,;]\s*[,;]", text):
            raise self.error("a value is missing between two separators")
        return re.split(r"[\s,;]+", text)

    def cells(self) -> list[str]:
        """The fields or, if nothing parts them, the characters."""
        fields = self.fields()
        return list(fields[0]) if len(fields) == 1 else fields

    def integer(self, field: str, low: int, high: int, what: str) -> int:
        if not re.fullmatch(r"-?[0-9]{1,12}", field) or not low <= int(field) <= high:
            raise self.error(f"{what} is from {low} to {high}, not {field[:_SHOWN_CHARACTERS]!r}")
        return int(field)


def plain(text: str) -> str:
    """The text without typographic stand-ins, and with only the usual white space."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return re.sub(r"[^\S \t\n]", " ", text.translate(_PLAIN))


def raw_lines(source: File) -> list[Line]:
    """All lines of a file, or of standard input for "-"."""
    name = "standard input" if source == "-" else str(source)
    name = "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in name)
    texts = plain(read_text(source, MAX_BYTES)).split("\n")
    return [Line(name, number, text) for number, text in enumerate(texts, 1)]


def unfenced(raw: list[Line]) -> list[Line]:
    """Without the fences of a Markdown code block, and with the words around it as comments."""
    if not any(_FENCE in line.text for line in raw):
        return raw
    lines, fences = [], 0
    for line in raw:
        inside = outside = ""
        for index, part in enumerate(re.split(f"{_FENCE}+", line.text)):
            is_after_fence = index > 0
            fences += is_after_fence
            if fences != 1:
                outside += part
            elif not (is_after_fence and re.fullmatch(_LANGUAGES, part.strip(FILLER))):
                inside += part
        if fences > 2:
            raise line.error("this is a second code block; give one puzzle at a time")
        if has_words(outside, set()):
            text = inside if inside.strip(FILLER) else f"// {outside}"
        else:
            text = outside + inside
        is_bare_fence = _FENCE in line.text and not text.strip(FILLER)
        lines.append(evolve(line, text="" if is_bare_fence else text))
    if fences == 1:
        opening = next(line for line in raw if _FENCE in line.text)
        opening.warn("this code block is not closed; is the file cut short?")
    return lines


def filled_lines(raw: list[Line]) -> list[Line]:
    """Those that hold something, or else one blank line."""
    filled = [evolve(line, text=line.text.rstrip()) for line in raw if line.text.strip(FILLER)]
    return filled or [evolve(raw[0], text="")]


def read_lines(source: File) -> list[Line]:
    """The filled lines of a file."""
    return filled_lines(unfenced(raw_lines(source)))


def data_lines(filled: list[Line], puzzle: str, forms: str, alphabet: str = "") -> list[Line]:
    """The lines, at least one, that are no title or comment. Their errors show the `forms`.

    `alphabet` has the format's letters and marks, so that no row is taken for a comment or title.
    """
    known, cure = set(alphabet.lower() + string.digits + FILLER), f"write it as {forms}"
    lines = [line for line in filled if not _is_comment(line.text.strip(FILLER).lower(), known)]
    if len(lines) < len(filled) and any(len(line.text.strip(FILLER)) > 1 for line in lines):
        lines = [line for line in lines if line.text.strip(FILLER) != "#"]  # Blank comments.
    first = next((i for i, line in enumerate(lines) if not _is_title(line.text, known)), None)
    if first is None:
        raise filled[0].error(f"holds no puzzle, only words or blank lines; {cure}")
    if first and _resembles(title := lines[first - 1], row=lines[first]):
        raise title.error("this is either a damaged row or a title; start a title with //")
    # A fault in the opening lines most often means that the file is another puzzle's.
    doubt = f"is this a {puzzle} file? If so, {cure}"
    return [evolve(line, cure=cure if i > 1 else doubt) for i, line in enumerate(lines[first:])]


def check_columns(lines: list[Line]) -> None:
    """In a table, an empty cell would let those after it slip into the wrong columns."""
    columns = [
        [i for i, cell in enumerate(re.split("[\t,;]", line.text)) if cell.strip()]
        for line in lines
    ]
    width = max(map(len, columns), default=0)
    full = [(line, used) for line, used in zip(lines, columns) if len(used) == width > 1]
    for line, used in full:
        if used != full[0][1]:
            raise line.error("these cells are not under those above; fill in the empty ones")


def has_words(text: str, known: set[str]) -> bool:
    """Real words, not a row with a slip in it."""
    return any(len(set(word) - known) >= 2 for word in re.findall(r"[^\W\d_]{2,}", text))


def _resembles(title: Line, row: Line) -> bool:
    """Whether it is one word as long as the row, with a cell in it."""
    text = title.text.strip()
    return len(text) == len(row.text.strip()) and bool(re.fullmatch(r"\S*[\d.?]\S*", text))


def _is_comment(text: str, known: set[str]) -> bool:
    return text.startswith(("#", "//")) and (text[0] not in known or has_words(text, known))


def _is_title(text: str, known: set[str]) -> bool:
    text = text.strip(FILLER).lower()
    is_game_id = re.match(r"[0-9]+[a-z]*[:#][0-9/]", text)
    is_underline = set(text) - known == set(text) == {"="}
    return not text or is_underline or (not is_game_id and has_words(text, known))
