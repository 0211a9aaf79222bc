"""Test a sampler."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..experiments.configs.config import Config
from ..experiments.running.executors import InlineExecutor
from ..experiments.running.runner import Progress
from ..players.dealing.player_pool import PlayerPool, TransportName
from .arguments import execution_of, load_experiment, one_point, usable_points

if TYPE_CHECKING:
    from ..experiments.analyses.uniformity import Uniformity


def uniformity(
    config: Config,
    *,
    trials: int | None = None,
    point: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    transport: TransportName = "zmq",
    progress: Progress | None = None,
) -> "Uniformity":
    """Test whether a protocol for the problem `ur` picks uniformly at random among the right answers.

    In `ur`, Alice holds a set S, Bob holds a proper subset T, and he must name an element of S∖T. A protocol is an
    ℓ₀-sampler if it names each such element equally often. Each protocol of the config plays the input of trial 0 many
    times with new random choices, and its right answers are given to Pearson's chi-squared test.

    Parameters
    ----------
    config : str, path or dict
        A config file, the name of a bundled example, or a dict of the same form as a file.
    trials : int, optional
        Replaces the config's trials. If neither is given there are 20 for each element of S∖T, and at least 10,000.
    point : int, optional
        Which row of the table of `run` to use, counted from 1. The default is all.
    seed : int, optional
        Replaces the config's seed.
    overrides : dict, optional
        Values to change in the config. Dots lead into its tables, as in `{"problem.left": 5}`.
    transport : {"zmq", "local"}, default "zmq"
        With "zmq", the players run in processes of their own. With "local", they all run in this one.
    progress : callable, optional
        Called with the number of trials done and the number planned.

    Returns
    -------
    Uniformity
        Each of its `points` has the `counts` of the right answers, the test's `p_value`, and the verdict `uniform`.
        The last two are None if there were too few right answers to test.

    Raises
    ------
    InputError
        If the config or an argument cannot be used, or S∖T has only one element.
    ProtocolError
        If a player's code raises an exception, breaks a rule of the game or gets stuck.

    Examples
    --------
    A Bob who knows all of S always names the least element that is left. One with a sketch names any.

    >>> import commbits
    >>> config = {"problem": {"name": "ur", "left": 3}, "protocol": ["send-all", "l0-sampler"]}
    >>> [point.uniform for point in commbits.uniformity(config, trials=300, transport="local").points]
    [False, True]
    """
    from ..experiments.analyses.uniformity import uniformity as test_all

    how = execution_of(transport=transport)
    experiment = load_experiment(config, overrides, trials=trials, seed=seed)
    numbers = usable_points(experiment) if point is None else [point]
    point_specs = [one_point(experiment, number) for number in numbers]
    with InlineExecutor(PlayerPool(how.pool_options)) as executor:
        return test_all(point_specs, executor, progress)
