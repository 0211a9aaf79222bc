"""Search for the worst input."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from .._errors import InputError
from ..experiments.configs.config import Config
from ..experiments.paths import user_path
from ..experiments.running.executors import InlineExecutor
from ..experiments.running.runner import Progress
from ..players.dealing.player_pool import PlayerPool, TransportName
from .arguments import checked, execution_of, load_experiment, one_point, usable_points

if TYPE_CHECKING:
    from ..experiments.searches.worst_case import Stress


def stress(
    config: Config,
    *,
    aim: Literal["success", "bits"] = "success",
    seconds: float = 30,
    out: str | PathLike[str] | None = None,
    point: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    transport: TransportName = "zmq",
    timeout: float | None = None,
    progress: Progress | None = None,
) -> "Stress":
    """Search for the input on which each protocol does worst, and measure it there with fresh random choices.

    A protocol's promise, such as an error of at most δ, is made for every input, while `run` tries only random ones.
    If the inputs are few, this tries them all. Otherwise it starts from random inputs and from kinds that tend to be
    hard, and changes the worst a little at a time. It can show that a promise is broken, but never that it is kept.

    Parameters
    ----------
    config : str, path or dict
        A config file, the name of a bundled example, or a dict of the same form as a file. Its `inputs`, if it has
        any, are among those that the search starts from.
    aim : {"success", "bits"}, default "success"
        Look for the lowest success, or for the most bits on average. It is `--for` on the command line.
    seconds : float, default 30
        About how long to spend on each point, or row of the results, once its players have started.
    out : str or path, optional
        A folder for the input found, `worst.jsonl`, and for a config that runs it, `worst.toml`. Several points give
        `worst-1.toml` and so on.
    point : int, optional
        Which row of the table of `run` to use, counted from 1. The default is all.
    seed : int, optional
        Replaces the config's seed.
    overrides : dict, optional
        Values to change in the config. Dots lead into its tables, as in `{"problem.t": 64}`.
    transport : {"zmq", "local"}, default "zmq"
        With "zmq", the players run in processes of their own. With "local", they all run in this one.
    timeout : float, optional
        A trial that takes more seconds than this counts as an error in the protocol.
    progress : callable, optional
        Called with the number of points done and the number planned.

    Returns
    -------
    Stress
        Each of its `points` has the `worst` input with its figures, and the success that was `promised`. `exhaustive`
        says whether every input was tried, and `broken` whether a promise was broken. A broken promise raises nothing.
        Nor does an error in the protocol's code, whose text is the point's `error`.

    Raises
    ------
    InputError
        If the config or an argument cannot be used.
    RunError
        If the trials cannot go on, as when a player's process dies.

    Examples
    --------
    Alice sends the majority of her three bits, and Bob takes it for the bit that he wants. He is right three times in
    four on average, but never on the worst input.

    >>> import commbits
    >>> config = {"problem": {"name": "index", "n": 3}, "protocol": "majority"}
    >>> (point,) = commbits.stress(config, transport="local").points
    >>> point.exhaustive, point.inputs_tried, point.worst.success.rate
    (True, 24, 0.0)
    """
    from ..experiments.searches.saving import save_worst
    from ..experiments.searches.worst_case import Stress, stress_point

    if aim not in ("success", "bits"):
        raise InputError(f"--for: the search is for success or bits, not {aim!r}")
    seconds = checked(seconds=seconds).seconds
    how = execution_of(transport=transport, timeout=timeout)
    experiment = load_experiment(config, overrides, seed=seed)
    numbers = usable_points(experiment) if point is None else [point]
    point_specs = [one_point(experiment, number) for number in numbers]
    if out is not None:
        _make_folder(out)

    points = []
    with InlineExecutor(PlayerPool(how.pool_options)) as executor:
        for number, point_spec in zip(numbers, point_specs, strict=True):
            if progress:
                progress(len(points), len(point_specs))
            points.append(stress_point(point_spec, aim, seconds, executor))
            if out is not None:
                name = "worst.toml" if len(experiment.rows) == 1 else f"worst-{number}.toml"
                save_worst(experiment, point_spec, points[-1], user_path(out) / name)
    return Stress(aim, points)


def _make_folder(out: str | PathLike[str]) -> None:
    """Before the search, so that none of it is lost to a folder that cannot be made."""
    try:
        user_path(out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}.") from None
