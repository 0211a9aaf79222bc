"""Break lines at spaces alone, so that a name, a number or an interval always stays whole."""

import re

from rich.cells import cell_len

# The spaces inside these belong to one figure.
_INSIDE_A_FIGURE = re.compile(
    r"""
    (?<=\d)\ to\ (?=[-−]?\d)        # 0.48 to 0.52
    | (?<=\d)\ (?=\([-−≤\d])        # 0.750 (0.722–0.776)
    | (?<=[≤≥])\ (?=\d)             # ≤ 9
    | (?<=\d,)\ (?=≤)               # ≥ 7, ≤ 9
    | \ [=+−]\ (?=\d)               # t = 64, and n + 4
    | (?<=log₂)\                    # log₂ n
    | \(\d+,\ \d+\)                 # the edge (0, 5)
    | \(\d+%\ interval\)
    """,
    re.VERBOSE,
)
_GLUE = "\0"  # `printable` leaves none in a text


def words(line: str) -> list[str]:
    """The pieces that are never broken."""
    glued = _INSIDE_A_FIGURE.sub(lambda figure: figure[0].replace(" ", _GLUE), line)
    return [word.replace(_GLUE, " ") for word in glued.split(" ") if word]


def wrap(content: str, width: int, hanging: int = 0) -> list[str]:
    """A line that fits keeps its spaces. The rest of one that does not is indented by `hanging` more than its start.

    A word that is longer than the width sticks out, so that it can still be copied and searched for.
    """
    lines = []
    for line in content.split("\n"):
        line = line.rstrip(" ")
        lines += [line] if cell_len(line) <= width else _broken(line, width, hanging)
    return lines


def _broken(line: str, width: int, hanging: int) -> list[str]:
    indent = len(line) - len(line.lstrip(" "))
    first, *rest = words(line)
    lines = [" " * indent + first]
    for word in rest:
        if cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(" " * (indent + hanging) + word)
    return lines


def least_width(content: str, hanging: int = 0) -> int:
    """The narrowest that `wrap` can make it."""
    return max(map(cell_len, wrap(content, 0, hanging)))
