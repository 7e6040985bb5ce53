"""Writes any text in ASCII that pdfLaTeX prints with no package, and estimates its width."""

import re
import unicodedata
from functools import cache

from sacgui.reports.text import printable

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega"
)
_GREEK_CAPITALS = (
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P S Sigma T Upsilon Phi X Psi Omega"
)
_CYRILLIC = "a b v g d e zh z i j k l m n o p r s t u f kh ts ch sh shch '' y ' e yu ya"
_MATHS = (
    "≥geq ≤leq ≠neq ×times ≈approx ±pm ÷div ·cdot ∞infty ∈in →to ←leftarrow ↔leftrightarrow "
    "⇒Rightarrow ⇔Leftrightarrow ∧wedge ∨vee ¬neg ⊕oplus ∑Sigma ∅emptyset ∪cup ∩cap µmu"
)
_LETTERS = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi"
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c",
        "`'^~=u.\"rHv",
        strict=True,
    )
) | {"\u0323": "d", "\u0326": "c", "\u0327": "c", "\u0328": "c"}
"""The default fonts have no ogonek, as in ą, so a cedilla stands in for it."""


def _alphabet(first: int, names: str) -> dict[str, str]:
    return {chr(code): name for code, name in enumerate(names.split(), first)}


_COMMANDS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    # After \\ or a rule, a bare [ or * would be read as an argument.
    **{sign: f"{{{sign}}}" for sign in "[]*`"},
    **{
        letter: f"$\\{name}$" if len(name) > 1 else name
        for letter, name in (_alphabet(0x3B1, _GREEK) | _alphabet(0x391, _GREEK_CAPITALS)).items()
    },
    **_alphabet(0x430, _CYRILLIC),
    **_alphabet(0x410, _CYRILLIC.title()),
    **{word[0]: f"$\\{word[1:]}$" for word in _MATHS.split()},
    **{word[0]: f"{{\\{word[1:]}}}" for word in _LETTERS.split()},
    **dict(zip("đĐðÐ‘’“”", ["d", "D", "d", "D", "{`}", "'", "{``}", "{''}"], strict=True)),
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "°": r"$^\circ$",
    "…": r"\dots{}",
    "\ufffd": "?",
}

_WIDTHS = {
    sign: width
    for signs, width in {
        "il.,:;!'[]|`": 0.28,
        "fj -": 0.34,
        "trsI()": 0.4,
        "cez": 0.45,
        "0123456789ago*/$\\{}~^?_–": 0.5,
        'bdhnpuSkqvxyJ"': 0.56,
        "BCEFLPZ": 0.73,
        "wADGHKNOQRTUVXY+=<>@&−": 0.79,
        "m#%": 0.84,
        "…": 1.35,
    }.items()
    for sign in signs
}
"""In ems, for Computer Modern at 10 pt, rounded up."""
_WIDEST = 1.03


def escaped(text: str) -> str:
    """One line. A character that the default fonts lack gets a stand-in, at worst its code."""
    parts = re.split("(?<=-)(?=-)", " ".join(unicodedata.normalize("NFC", printable(text)).split()))
    return "{}".join("".join(map(_character, part)) for part in parts)


def width(text: str) -> float:
    """In ems. It is never much below the truth."""
    return sum(map(_character_width, unicodedata.normalize("NFC", printable(text))))


@cache
def _character(sign: str) -> str:
    if sign in _COMMANDS or sign.isascii():
        return _COMMANDS.get(sign, sign)
    base, *marks = list(unicodedata.normalize("NFD", sign))
    if marks and base.isascii() and base.isalpha():
        accent = _ACCENTS.get(marks[0])
        dotless = base in "ij" and accent not in ("c", "d")
        return "\\" + accent + ("{\\%s}" if dotless else "{%s}") % base if accent else base
    if marks and base.isalpha():
        return _character(base)
    plain = unicodedata.normalize("NFKC", sign)
    if plain != sign and "U+" not in (written := "".join(map(_character, plain))):
        return written
    return f"(U+{ord(sign):04X})"


@cache
def _character_width(sign: str) -> float:
    if sign in _WIDTHS or sign.isascii():
        return _WIDTHS.get(sign, _WIDEST)
    written = _character(sign)
    if "\\" not in written:
        return sum(_WIDTHS.get(each, _WIDEST) for each in written)
    return width(plain) if len(plain := unicodedata.normalize("NFKC", sign)) > 1 else _WIDEST
