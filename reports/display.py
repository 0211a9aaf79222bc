"""The result objects as users get them, able to show themselves in a notebook."""

import io
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ..experiments.analyses import elimination, tracing
from ..experiments.measures import results
from .csv_table import records
from .figures.plotting import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from rich.console import RenderableType


class Results(results.Results):
    """What `run` returns. Its fields are those of the JSON. `print` gives the command's text.

    In a notebook it shows as tables and plots.

    Attributes
    ----------
    points : list of Point
        One for each protocol on each setting of the problem. A point has its `problem` and `protocol`, its `trials`,
        `successes` and `success` with a 95% interval, its `bounds`, and the mean, min and max of `bits`,
        `player_bits`, `rounds` and each of its `metrics`. Under `keep_going`, one that a fault ended has its `error`,
        and its figures are None. A point also has its `label` and its `search`, or None for each.
    fits : list of Fit
        The exponents with which the cost grows, where a size of the problem is swept.
    title : str
        The config's title.
    config : dict
        The config, from which the run can be made again.
    regions : list of Region
        Proved bounds as curves, for the figures.
    version : str
        The version of commbits that made the run.
    target_success : float or None
        The config's target, if it has one.
    ranking : list of Standing
        With a target, the points in order of merit. Each has its `row` in `points`, its `rank` and its `verdict`.
    problem_summaries : dict of str to str
        What each problem is, for captions.

    Examples
    --------
    >>> import commbits
    >>> config = {"problem": {"name": "index", "n": 64}, "protocol": ["send-all", "ask"]}
    >>> results = commbits.run(config, trials=20, transport="local")
    >>> [(point.bits.max, point.rounds.max, point.success.rate) for point in results.points]
    [(64, 1, 1.0), (7, 2, 1.0)]
    >>> results.violated
    False
    >>> results.to_dict()["points"][1]["protocol"]
    {'name': 'ask'}
    """

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each point, and the columns of `summary.csv`. It needs pandas."""
        import pandas  # pyright: ignore[reportMissingImports]

        return pandas.DataFrame(records(self))

    def figures(self) -> dict[str, "Figure"]:
        """The report's Matplotlib figures, by name. Each one's `get_label()` is its caption.

        Raises RunError if Matplotlib cannot start.
        """
        return figures(self)

    def __str__(self) -> str:
        from .terminal.run_table import show_results

        return _plain_text(show_results(self)).rstrip()

    def _repr_html_(self) -> str:
        from .pages.report import pictures, results_html

        return results_html(self, pictures(self, ["svg"]))


class Trace(tracing.Trace):
    """What `trace` returns. In a notebook it shows as a sequence diagram."""

    def to_svg(self) -> str:
        """The inputs and the sequence diagram, as the text of an SVG file."""
        from .pages.trace_picture import trace_svg

        return trace_svg(self)

    def to_mermaid(self) -> str:
        """The sequence diagram, in Mermaid's language."""
        from .sequence import as_mermaid, diagram

        return as_mermaid(diagram(self))

    def _repr_svg_(self) -> str:
        return self.to_svg()


class Elimination(elimination.Elimination):
    """What `eliminate` returns. In a notebook it shows as the command's table."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from .terminal.proof_tables import show_elimination

        return {"text/plain": _plain_text(show_elimination(self))}


def _plain_text(parts: Iterable["RenderableType"]) -> str:
    """What a command would print, without colours."""
    from rich.console import Console

    out = io.StringIO()
    console = Console(file=out, width=110, force_jupyter=False, color_system=None)
    for part in parts:
        console.print(part, crop=False)
    return out.getvalue()
