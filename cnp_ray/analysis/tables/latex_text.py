"""Text for pdflatex with its default fonts: escaping it, and estimating its width."""

import re
import unicodedata

from cnp_ray._support.text import printable

_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row, these two would be read as part of the \\ before it
    "*": "{*}",
    "]": "{]}",
    "`": "{`}",  # after ! or ? it would turn that upside down
}
_ESCAPES |= {letter: letter for letter in "ßøØłŁæÆœŒ\u0131\u2013\u2014\u2018\u2019“”°±\u00d7µ"}
_ESCAPES |= {"\u2020": r"$\dagger$", "\u2021": r"$\ddagger$"}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"  # the others look like Latin ones, and have no command
# Upper bounds on the widths of Computer Modern's characters, in em.
_WIDTHS = [
    (".,:;!|'`il[]", 0.28),
    (" -()fjrst", 0.4),
    ("0123456789/acegoz_", 0.5),
    ("MW@", 1.03),
    ("m%", 0.84),
]
_WIDTH = {character: width for characters, width in _WIDTHS for character in characters}
_BOLD = 1.16


def latex_text(text: str) -> str:
    """The text as LaTeX. A character that pdflatex cannot set is spelled out, as in <U+4E2D>."""
    return re.sub("-(?=-)", "-{}", "".join(map(_character, _settable(text))))


def latex_paragraph(text: str) -> str:
    """Like `latex_text`, with places to break any word that may be longer than a line."""
    pieces = re.split(r"(?<=\S{20})(?=\S)", _settable(text))
    return r"\allowbreak{}".join(map(latex_text, pieces))


def width_em(text: str, is_bold: bool = False) -> float:
    widths = (
        _WIDTH.get(c, 0.56 if "a" <= c <= "z" else 0.8 if c.isascii() else 1)
        for c in _settable(text)
    )
    return sum(widths) * (_BOLD if is_bold else 1)


def wrapped(text: str, most_em: float) -> list[str]:
    """The text as lines of at most this width, broken after punctuation where that is possible."""
    lines = [""]
    for word in re.split(r"(?<=[ +:,_/-])", _settable(text)):
        for piece in [word] if width_em(word) <= most_em else word:
            if width_em(lines[-1] + piece.rstrip()) > most_em:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def _settable(text: str) -> str:
    text = unicodedata.normalize("NFC", printable(text))
    return "".join(c if _character(c) else f"<U+{ord(c):04X}>" for c in text)


def _character(character: str) -> str:
    """One character as LaTeX. Empty if the default fonts lack it."""
    if character.isascii() or character in _ESCAPES:
        return _ESCAPES.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    name = unicodedata.name(character, "").lower().replace("lamda", "lambda")
    greek = re.fullmatch(r"greek (small|capital) letter (?!omicron)(\w+)", name)
    if (
        greek
        and "\u0391" <= character <= "\u03c9"
        and (greek[1] == "small" or character in _GREEK_CAPITALS)
    ):
        return f"$\\{greek[2] if greek[1] == 'small' else greek[2].capitalize()}$"
    return ""
