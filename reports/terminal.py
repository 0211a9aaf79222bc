"""Rich tables in which a user's text stays text."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from .wording import printable


def text(content: object, style: str = "") -> Text:
    return content if isinstance(content, Text) else Text(printable(content), style=style)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: Iterable[str] = ()) -> Table:
    """Columns that are empty in every row are left out."""
    cells = [[text(cell) for cell in row] for row in rows]
    kept = [place for place in range(len(headers)) if any(row[place] for row in cells)]
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for place in kept:
        longest_word = max(len(word) for row in cells for word in [*row[place].plain.split(), ""])
        justify = "right" if headers[place] in numeric else "left"
        grid.add_column(text(headers[place]), justify=justify, overflow="fold", min_width=min(longest_word, 14))
    for row in cells:
        grid.add_row(*(row[place] for place in kept))
    return grid
