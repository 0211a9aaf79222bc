"""The ranking at the target success, or else the points that failed, as a table of text."""

import re
from collections import Counter

from ..experiments.batches.checking import WAS_REPLAYED
from ..experiments.measures.ranking import fewest_trials_to_reach
from ..experiments.measures.results import FailedPoint, Point, Results, Standing, with_figures
from . import wording
from .faults import short_reason, shortened
from .grids import Grid, settings_of, swept_keys

_VERDICTS = {"reaches": "reaches", "unsure": "too close to call", "misses": "misses", "error": "violates a bound"}
_FILE_AND_CLASS = re.compile(r"(?P<file>.+\.py)(:\w+)?")


def grids(results: Results, narrow: bool = False) -> dict[str, Grid]:
    """At most one table, by its title. A `narrow` ranking has short names, and leaves its sentences to `remarks`."""
    if _has_a_ranking_to_show(results):
        return {f"Ranking at success {results.target_success}": _ranking(results, narrow)}
    errors = _errors(results)
    return {"Errors": errors} if errors.rows else {}


def remarks(results: Results) -> list[str]:
    """The errors and notes that a narrow ranking has no room for."""
    if not _has_a_ranking_to_show(results):
        return []
    names = _short_names(results)
    return [
        f"Row {standing.row + 1}, {names[standing.row]}: {remark}"
        for standing in results.ranking
        for remark in _remarks_on(results.points[standing.row], results)
    ]


def rules(results: Results) -> list[str]:
    """How the ranking was made."""
    target = results.target_success
    if target is None or not _has_a_ranking_to_show(results):
        return []
    lines = ["The fewer bits in its longest run, the better a protocol ranks. = marks a tie."]
    if any(point.search for point in results.points):
        lines.append("A row with a search reaches the target if the search found a value that does.")
        if all(point.search for point in with_figures(results.points)):
            return lines
    if target == 1:
        return [*lines, "A protocol reaches the target if no trial failed. It may still fail on a rare input."]

    lines.append(f"A protocol reaches the target if its whole 95% interval is at or above {target}.")
    if any(standing.verdict == "unsure" for standing in results.ranking):
        lines.append("Too close to call: the interval contains the target. More trials narrow it.")
    needed = fewest_trials_to_reach(target)
    if any(point.successes == point.trials < needed for point in with_figures(results.points)):
        lines.append(f"Even a protocol that never fails needs {needed:,} trials to reach this target.")
    return lines


def _has_a_ranking_to_show(results: Results) -> bool:
    """One search on each setting of the problem has nothing to be ranked against."""
    problems = {str(point.problem) for point in results.points}
    are_lone_searches = len(problems) == len(results.points) and all(point.search for point in results.points)
    return bool(results.ranking) and not are_lone_searches


def _ranking(results: Results, narrow: bool) -> Grid:
    points, swept = results.points, swept_keys(results.points)

    def place_of(standing: Standing) -> tuple[str, int | None]:
        return str(points[standing.row].problem), standing.rank

    holders = Counter(map(place_of, results.ranking))
    rounds_differ = len({point.rounds.max for point in with_figures(points)}) > 1
    names = _short_names(results) if narrow else [wording.entry(point.protocol) for point in points]
    rows = []
    for standing in results.ranking:
        point = points[standing.row]
        tie = "=" if holders[place_of(standing)] > 1 else ""
        rank = "–" if standing.rank is None else f"{tie}{standing.rank}"
        if isinstance(point, FailedPoint):
            figures = ["", "", "", "error" if narrow else short_reason(point)]
        else:
            verdict = ". ".join([_VERDICTS[standing.verdict], *([] if narrow else _remarks_on(point, results))])
            rounds = wording.number(point.rounds.max) if rounds_differ else ""
            figures = [wording.number(point.bits.max), rounds, wording.rate(point.success), verdict]
        rows.append([*settings_of(point, swept), rank, standing.row + 1, names[standing.row], *figures])

    headers = [*swept, "rank", "row", "protocol", "longest run", "rounds", "success (95% interval)", "verdict"]
    numeric = [*swept, "rank", "row", "longest run", "rounds", "success (95% interval)"]
    return Grid.of(headers, rows, numeric, naming=[*swept, "protocol"])


def _short_names(results: Results) -> list[str]:
    """A user's file goes without the folder that all share, and without its class unless the file has several."""
    names = [str(point.protocol["name"]) for point in results.points]
    files = {name: match for name in names if (match := _FILE_AND_CLASS.fullmatch(name))}
    classes_in = Counter(match["file"] for match in files.values())
    folder = _shared_folder(list(classes_in))

    def short(name: str) -> str:
        if name not in files:
            return name
        file = files[name]["file"]
        return (file if classes_in[file] == 1 else name).removeprefix(folder)

    return [
        wording.entry(point.protocol | {"name": short(name)}) for point, name in zip(results.points, names, strict=True)
    ]


def _shared_folder(files: list[str]) -> str:
    """With its last slash, or "" if there is none."""
    starts = [file[: place + 1] for file in files[:1] for place, letter in enumerate(file) if letter == "/"]
    return max((start for start in starts if all(file.startswith(start) for file in files)), key=len, default="")


def _remarks_on(point: Point | FailedPoint, results: Results) -> list[str]:
    """Its error, or the notes about its code. A note about the problem is on every rival too."""
    if isinstance(point, FailedPoint):
        shared_memory = [shortened(line) for line in point.error.splitlines()[1:] if WAS_REPLAYED in line]
        return [short_reason(point), *shared_memory]
    rivals = [other for other in with_figures(results.points) if other.problem == point.problem]
    return [shortened(note) for note in point.notes if not all(note in rival.notes for rival in rivals)]


def _errors(results: Results) -> Grid:
    swept = swept_keys(results.points)
    rows = [
        [*settings_of(point, swept), row, wording.entry(point.protocol), short_reason(point)]
        for row, point in enumerate(results.points, 1)
        if isinstance(point, FailedPoint)
    ]
    return Grid.of([*swept, "row", "protocol", "error"], rows, numeric=[*swept, "row"])
