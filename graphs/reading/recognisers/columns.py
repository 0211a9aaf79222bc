"""Recognisers of what the columns of a table of edges mean."""

import re
from collections.abc import Iterator
from itertools import combinations, pairwise
from math import comb

import numpy as np

from ....coding.arrays import Array, sorted_unique
from ..loaded import Loaded
from ..readings import Fit, Reading
from ..tables.fields import NOT_AN_END, Columns, as_id, as_number, is_number, names_two_kinds
from ..tables.operations import DELETIONS, INSERTIONS, OPERATION_NAME, SHORT_DELETIONS, SHORT_INSERTIONS
from .suspect import Suspect
from .vertex_rows import EDGE_WIDTH

_DATE_OR_TIME = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\w{1,3}[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?:\d\d)([T :.].*)?"
)
# The seconds from 1970 to 1990 and to 2040.
_EPOCH_TIMES = (631_152_000, 2_208_988_800)
# From this many rows on, what two columns share is no accident.
_MANY_ROWS = 30
_MANY_RATINGS = 100
_MOST_COMPARED = 100_000
_MOST_PAIRS_OFFERED = 6


def columns_flag(columns: Columns) -> dict[str, str]:
    return {"columns": f"{columns[0] + 1},{columns[1] + 1}"}


def edge_list(file: Suspect) -> Reading:
    """The plain reading, with the ends in the columns that the header names, or else in the first two."""
    layout, lines = file.layout, file.numbers
    source, target = layout.columns if layout else (0, 1)
    what = f"edges between the columns {source + 1} and {target + 1}"

    fit = Fit.FAIR if layout else Fit.SLIGHT
    if lines is not None and file.options.format is None and not file.options.columns:
        least, most = lines.sizes.min(), lines.sizes.max()
        only_the_top_differs = len(lines) > 2 and lines.sizes[0] != lines.sizes[1:].min() == lines.sizes[1:].max()
        is_under_counts = only_the_top_differs and file.reads_with(format="counted-edges")
        if least < 2 or most > max(least + 2, EDGE_WIDTH) or is_under_counts:
            fit = Fit.SLIGHT
    return Reading(what, {}, fit=fit)


def unclear_header(file: Suspect) -> Iterator[Reading]:
    """A header with unusual names, of which the first two need not be the ends."""
    layout = file.layout
    if layout is None or layout.header is None or layout.ends_are_named or len(layout.header) != layout.width:
        return
    names = layout.header
    if _are_a_numbered_pair(names, layout.columns):
        return
    plain = columns_flag(layout.columns)
    possible = [
        place
        for place, name in enumerate(names)
        if name and not (NOT_AN_END.fullmatch(name) if place in layout.columns else NOT_AN_END.search(name))
    ]
    pairs = sorted(combinations(possible, 2), key=lambda pair: pair[1] - pair[0])
    if _share_names(file, layout.columns):
        pairs = [pair for pair in pairs if _share_names(file, pair) or pair == layout.columns] or pairs
    for source, target in pairs[:_MOST_PAIRS_OFFERED]:
        if (source, target) != layout.columns:
            what = f"edges between {names[source]!r} and {names[target]!r}"
            yield Reading(
                what, columns_flag((source, target)), "the header does not say which are the ends", otherwise=plain
            )
    if not pairs:
        evidence = f"{names} has no two names for an edge's ends"
        yield Reading("a table of vertices", {"format": "nodes"}, evidence, otherwise=plain)


def _are_a_numbered_pair(names: list[str], columns: Columns) -> bool:
    """Such as city1 and city2, beside one more column that is not city3."""
    if len(names) != 3 or max(columns) > 2:
        return False
    stem = names[columns[0]].removesuffix("1")
    is_pair = [names[column] for column in columns] == [f"{stem}1", f"{stem}2"]
    return is_pair and f"{stem}3" not in names and not NOT_AN_END.search(stem)


def _share_names(file: Suspect, columns: Columns) -> bool:
    """Whether several words are in both columns, as vertices would be. Numbers are often shared by accident."""
    sources, targets = (set(file.words(column)) for column in columns)
    return sum(not is_number(word) for word in (sources & targets) - {"", "NA"}) > 1


def leading_column(file: Suspect) -> Iterator[Reading]:
    """A time, a date, a tag or a row's number, before the ends."""
    layout = file.layout
    if layout is None or layout.width < 3 or layout.header or layout.ends_are_named:
        return

    first, second, third = (file.integers(column) for column in range(3))
    if first is not None and second is not None and third is not None:
        found = _leading_number(first, second, third)
        if found:
            yield Reading("edges between the columns 2 and 3", columns_flag((1, 2)), *found)
        return

    # A date and a time of day may take a column each.
    kinds = [_kind(file.words(column)) for column in range(min(layout.width, 5))]
    start = 2 if kinds[:2] == ["a date or a time"] * 2 and len(kinds) > 3 else 1
    if kinds[start] != kinds[start + 1] or kinds[start] not in ("a whole number", "a word"):
        return
    lead, sources, targets = (set(file.words(column)) for column in (0, start, start + 1))
    shares_more = len(sources & targets) > 0 and lead.isdisjoint(sources | targets)
    is_tag = len(lead) == 1 and kinds[0] == "a word" and kinds[start] == "a whole number"
    is_not_an_id = kinds[0] != kinds[start] and (kinds[0] != "a word" or is_tag)
    if is_not_an_id or shares_more:
        evidence = f"the first column is {kinds[0]} that is unlike the next two"
        yield Reading(
            f"edges between the columns {start + 1} and {start + 2}", columns_flag((start, start + 1)), evidence
        )


def _kind(fields: list[str]) -> str:
    distinct = set(fields)
    if all(as_id(field) is not None or field.isdecimal() for field in distinct):
        return "a whole number"
    if all(map(_DATE_OR_TIME.fullmatch, distinct)):
        return "a date or a time"
    return "a fraction" if all(map(is_number, distinct)) else "a word"


def _leading_number(first: Array, second: Array, third: Array) -> tuple[str, Fit] | None:
    """Evidence that the second and third columns are the ends, and not an end and its weight."""
    if _are_epoch_times(first) and max(second.max(), third.max()) < _EPOCH_TIMES[0] // 10:
        return "the first column looks like times since 1970", Fit.FAIR
    # Real ends are seldom equal, but a weight often equals a small id.
    if 50 * (second == third).sum() > len(first):
        return None

    is_sorted = (first[1:] >= first[:-1]).all()
    reaches_far = first.max() > 2 * max(second.max(), third.max())
    numbers_the_rows = is_sorted and first[0] in (0, 1) and (np.diff(first) == 1).all()
    is_many_in_one_range = len(first) >= _MANY_ROWS and _have_one_range(second, third)
    if not (reaches_far or numbers_the_rows or is_many_in_one_range):
        return None

    is_several = len(first) > 3
    plain_overlap, shifted_overlap = _overlap(first, second), _overlap(second, third)
    evidence = "the columns 2 and 3 share their values, and the first is unlike them"
    if numbers_the_rows:
        # So does the first column of a path, a cycle, or a tree that lists each vertex's parent.
        is_tree_or_cycle = (second < first).all() or (second[:-1] == first[1:]).all()
        is_telling = shifted_overlap > plain_overlap or (first == second).any() or is_many_in_one_range
        return (
            "the first column numbers the rows",
            Fit.FAIR if is_telling and not is_tree_or_cycle and is_several else Fit.SLIGHT,
        )
    if is_many_in_one_range and not _have_one_range(first, second) and shifted_overlap >= 3 * plain_overlap:
        return evidence, Fit.FAIR if shifted_overlap > 0.1 else Fit.SLIGHT
    if reaches_far and is_sorted:
        is_telling = is_several and shifted_overlap >= 0.2 and shifted_overlap > plain_overlap
        return "the first column rises like a time, far past the other two", Fit.FAIR if is_telling else Fit.SLIGHT
    return None


def _are_epoch_times(values: Array) -> bool:
    """In seconds, or in thousandths, millionths or billionths of one."""
    low, high = int(values.min()), int(values.max())
    return any(_EPOCH_TIMES[0] * unit <= low and high <= _EPOCH_TIMES[1] * unit for unit in (1, 10**3, 10**6, 10**9))


def _have_one_range(one: Array, other: Array) -> bool:
    low, high = min(one.min(), other.min()), max(one.max(), other.max())
    shared = min(one.max(), other.max()) - max(one.min(), other.min())
    return shared >= 0.7 * (high - low) > 0


def _overlap(one: Array, other: Array) -> float:
    """The share of their distinct values that both have, in rows from all over the file."""
    step = len(one) // _MOST_COMPARED + 1
    one, other = sorted_unique(one[::step]), sorted_unique(other[::step])
    shared = len(np.intersect1d(one, other, assume_unique=True))
    return shared / (len(one) + len(other) - shared)


def operations(file: Suspect) -> Iterator[Reading]:
    """A column that says which rows insert their edge, and which delete it."""
    layout = file.layout
    if layout is None or layout.width < 3:
        return
    ends_are_known = layout.ends_are_named or file.options.columns is not None
    for column in range(layout.width):
        if ends_are_known and column in layout.columns:
            continue
        fit = _fit_of_operations(file, column)
        if fit is None:
            continue

        others = [place for place in range(layout.width) if place != column]
        pairs = [layout.columns] if ends_are_known else [(1, 2)] if column == 0 else list(pairwise(others))[:3]
        choices = [{"operations": column + 1, **({} if ends_are_known else columns_flag(pair))} for pair in pairs]
        streams = [flags for flags in choices if _has_deletions(file.attempt(**flags))]
        # Words leave no doubt. If they make no stream, the reader is to say what is wrong.
        for flags in streams or (choices[:1] if fit == Fit.STRONG else []):
            is_first_of_several = column == 0 and not ends_are_known
            evidence = f"column {column + 1} holds only operations"
            otherwise = {"operations": "none", **(columns_flag(layout.columns) if is_first_of_several else {})}
            yield Reading("a stream of updates", flags, evidence, fit, otherwise)


def _fit_of_operations(file: Suspect, column: int) -> Fit | None:
    """STRONG if the column can hardly be anything else, and less if it counts only where it makes a valid stream."""
    header = file.layout.header if file.layout else None
    is_named = header is not None and column < len(header) and OPERATION_NAME.fullmatch(header[column])
    numbers = file.integers(column)
    if numbers is not None:
        low, high = numbers.min(), numbers.max()
        is_signs = (low, high) == (-1, 1) and numbers[0] == 1 and numbers.all()
        # After the ends, 0 and 1 are usually weights or times.
        is_bits = (low, high) == (0, 1) and (bool(is_named) or column == 0)
        if is_bits and not is_named and len(numbers) < _MANY_ROWS:
            # A few edges may all start at the vertices 0 and 1. A stream would hardly give a simple graph so.
            plain = file.attempt()
            if isinstance(plain, Loaded) and len(plain.graph.edges) == len(numbers):
                return Fit.SLIGHT
        return Fit.FAIR if is_signs or is_bits else None

    words = {word.lower() for word in file.words(column)}
    if not words or not words <= INSERTIONS | DELETIONS | SHORT_INSERTIONS | SHORT_DELETIONS:
        # A stray value must not turn the deletions into edges.
        is_mostly_operations = 2 * sum(word.lower() in INSERTIONS | DELETIONS for word in file.words(column)) > len(
            file.sample
        )
        has_deletions = not words.isdisjoint(DELETIONS if is_named or column == 0 else DELETIONS - {"-"})
        return Fit.STRONG if has_deletions and (is_named or is_mostly_operations) else None
    # After the ends, + and - may be the signs of a network of friends and foes.
    is_plain = words <= INSERTIONS | DELETIONS and (column == 0 or not words <= {"+", "-"})
    return Fit.STRONG if is_plain or is_named else Fit.FAIR


def _has_deletions(outcome: Loaded | ValueError) -> bool:
    return isinstance(outcome, Loaded) and outcome.updates is not None


def two_sides(file: Suspect) -> Iterator[Reading]:
    """Users and items that are numbered separately, so that user 1 is not item 1."""
    layout = file.layout
    if layout is None:
        return
    left, right = (file.integers(column) for column in layout.columns)
    if left is None or right is None:
        return

    what, flags, otherwise = "two sides that are numbered separately", {"bipartite": True}, {"bipartite": False}
    names = [layout.header[column] for column in layout.columns if column < len(layout.header)] if layout.header else []
    if len(names) == 2 and names_two_kinds(*names):
        if np.isin(left, right).any():
            yield Reading(what, flags, f"{names[0]!r} and {names[1]!r} name different things", otherwise=otherwise)
        return
    if layout.ends_are_named or file.options.format or file.options.columns:
        return

    if _count_apart(left, right):
        # In one graph, a row such as "1 1" would be a self-loop.
        fit = Fit.FAIR if (left == right).any() or _are_ratings(file.words(2)) else Fit.SLIGHT
        evidence = f"each column counts up from the start, one to {left.max():,} and one to {right.max():,}"
        yield Reading(what, flags, evidence, fit, otherwise)
    elif _are_ratings(file.words(2)) and np.isin(left, right).any():
        # Members of one group also rate one another, but then both columns have much the same ids.
        fit = Fit.FAIR if _overlap(left, right) < 0.5 or not _have_one_range(left, right) else Fit.SLIGHT
        yield Reading(what, flags, "column 3 looks like ratings, such as users give to items", fit, otherwise)
    elif len(left) >= _MANY_RATINGS and right.max() > 2 * left.max() and np.isin(left, right).any():
        # The top of a long, sorted edge list looks the same.
        evidence = f"one column reaches {left.max():,}, and the other {right.max():,}"
        yield Reading(what, flags, evidence, Fit.SLIGHT, otherwise)


def _are_ratings(fields: list[str]) -> bool:
    """Whether they are stars or half stars, out of 4, 5 or 10. Ratings are mostly high, where weights are not."""
    stars = np.array([as_number(field) for field in fields], float)
    if len(stars) < _MANY_RATINGS or not np.isin(2 * stars, range(21)).all() or len(set(stars)) < 4:
        return False
    middle = (stars.min() + stars.max()) / 2
    return stars.max() in (4, 5, 10) and (stars > middle).sum() > 2 * (stars < middle).sum()


def _count_apart(left: Array, right: Array) -> bool:
    """Whether each column has most of the numbers up to its own largest, and those differ widely."""
    smaller, larger = sorted([left.max(), right.max()])
    if len(left) < _MANY_ROWS or 5 * smaller > 4 * larger or smaller < 2 or min(left.min(), right.min()) < 0:
        return False
    return larger <= len(left) and all(np.count_nonzero(np.bincount(ids)) > ids.max() / 2 for ids in (left, right))


def matrix_entries(file: Suspect) -> Iterator[Reading]:
    """A row for every pair of vertices, where a 0 says that the pair is no edge."""
    layout = file.layout
    if layout is None or layout.width <= max(layout.columns) + 1:
        return
    column = max(layout.columns) + 1
    entries = [as_number(word) for word in file.words(column)]
    # Among weights or times there may be a 0 or two.
    if None in entries or entries.count(0) < max(3, len(entries) / 10):
        return
    plain = file.attempt()
    if isinstance(plain, Loaded) and len(plain.graph.edges) == comb(plain.graph.vertices, 2):
        what, flags = "a matrix with a row for each entry", {"format": "matrix-entries"}
        evidence = f"it lists every pair, and a 0 in column {column + 1} may mean no edge"
        has_diagonal = any(u == v for u, v in zip(*map(file.words, layout.columns), strict=True))
        are_many_bits = len(entries) >= _MANY_ROWS and set(entries) == {0, 1}
        yield Reading(what, flags, evidence, Fit.FAIR if has_diagonal or are_many_bits else Fit.SLIGHT)


def numbered_header(file: Suspect) -> Iterator[Reading]:
    """pandas calls columns that have no names 0, 1, …, which looks like an edge."""
    layout = file.layout
    if layout is None or layout.header or layout.separator == " ":
        return
    if layout.first_row != [str(number) for number in range(layout.width)] or len(file.sample) < 2:
        return

    ends = [file.integers(column) for column in (0, 1)]
    ids_are_apart = any(ids is None for ids in ends) or all(ids is not None and ids[1:].min() > 2 for ids in ends)
    has_other_weights = layout.width > 2 and not any(word.isdecimal() for word in file.words(2)[1:])
    if ids_are_apart or has_other_weights:
        fit = Fit.FAIR
    elif layout.separator == ",":
        fit = Fit.SLIGHT
    else:
        return
    yield Reading("a header", {"header": True}, "the first row is how pandas numbers columns", fit, {"header": False})
