"""Text as LaTeX, and a run's main table for a paper."""

import logging
import unicodedata
from collections.abc import Iterable
from functools import cache

from ..experiments.measures.results import Results
from .comparisons import misses_target
from .grids import NOT_REACHED, measured
from .labels import labelled

_ESCAPES = str.maketrans(
    {
        "&": r"\&",
        "%": r"\%",
        "$": r"\$",
        "#": r"\#",
        "_": r"\_",
        "{": r"\{",
        "}": r"\}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "|": r"\textbar{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        # At the start of a row, [ and * would be read as part of the \\ before them.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "–": "--",
        "÷": r"$\div$",
        '"': "''",
        "√": r"$\surd$",
        "\n": " ",
    }
)


# Commands that pylatexenc offers, but that need a package or another font encoding.
_NEEDS_MORE = (r"\cyr", r"\CYR", r"\mathbb", r"\mathfrak", r"\mathscr", r"\ding", r"\k{")
_RAISED_OR_LOWERED = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_MOST_LETTERS_NAMED = 12
_LONGEST_UNWRAPPED = 36


def escaped(text: str) -> str:
    """A letter that pdfLaTeX has no command for stays as it is."""
    plain = unicodedata.normalize("NFC", text).translate(_ESCAPES)
    return "".join(letter if letter.isascii() else _command_for(letter) for letter in plain)


@cache
def _command_for(letter: str) -> str:
    from pylatexenc.latexencode import unicode_to_latex

    kind, _, _ = unicodedata.decomposition(letter).partition(" ")
    if kind in _RAISED_OR_LOWERED:
        return f"{_RAISED_OR_LOWERED[kind]}{{{escaped(unicodedata.normalize('NFKC', letter))}}}"
    command = unicode_to_latex(letter, unknown_char_policy="keep", unknown_char_warning=False)
    return letter if any(name in command for name in _NEEDS_MORE) else command


def warn_of_raw_letters(sources: Iterable[str]) -> None:
    raw = sorted({letter for source in sources if not source.isascii() for letter in source if not letter.isascii()})
    if raw:
        logging.getLogger("commbits").warning(
            f"The .tex files hold {' '.join(raw[:_MOST_LETTERS_NAMED])}, which plain pdfLaTeX cannot set. "
            "Use XeLaTeX or LuaLaTeX with a font that has them, or change the label."
        )


def as_latex(results: Results) -> str:
    grid = measured(labelled(results).points)
    # Elsewhere the table of searches says this, but here the main table stands alone.
    place = grid.headers.index("protocol")
    for point, row in zip(results.points, grid.rows, strict=True):
        if misses_target(point):
            row[place] += f" ({NOT_REACHED})"

    rows = [[escaped(cell) for cell in row] for row in grid.rows]
    alignments = ["r" if header in grid.numeric else "l" for header in grid.headers]

    # Long names would push the table off the page.
    # Their column is never the last, where \raggedright would break the row's end.
    if any(len(row[place]) > _LONGEST_UNWRAPPED for row in grid.rows):
        alignments[place] = r"p{0.45\linewidth}"
        for row in rows:
            row[place] = rf"\raggedright {row[place]}"

    lines = [
        r"\begin{tabular}{" + "".join(alignments) + "}",
        r"\hline",
        _row([escaped(header) for header in grid.headers]),
        r"\hline",
        *map(_row, rows),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
