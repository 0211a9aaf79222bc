"""Run a proof, or analyse a small case exactly."""

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from ..experiments.analyses import elimination
from ..experiments.configs.catalogue import PROBLEMS
from ..experiments.configs.config import Config
from ..experiments.configs.points import PointSpec
from ..experiments.paths import user_path
from ..experiments.running.execution import Execution
from ..experiments.running.executors import InlineExecutor
from ..experiments.running.runner import Progress
from ..experiments.storage.store import replace_file
from ..players.dealing.player_pool import PlayerPool, TransportName
from ..reports.display import Elimination
from .arguments import checked, execution_of, load_experiment, one_drawn_point

if TYPE_CHECKING:
    from ..experiments.analyses.compression import Compression
    from ..experiments.analyses.exact import Exact
    from ..reports.information_display import Information


def eliminate(
    config: Config,
    *,
    out: str | PathLike[str] | None = None,
    cap: int | None = None,
    point: int | None = None,
    trials: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    transport: TransportName = "zmq",
    workers: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Elimination:
    """Run round elimination: remove a protocol's messages one by one, as the proof of the lower bound does.

    The problem must be `indexed` or `ahm`, which are built in levels. In each step, the players guess the first
    message instead of sending it, which leaves a protocol for one level fewer. The success of that protocol is
    measured, and the success that was lost is set beside the loss that the proof allows.

    Parameters
    ----------
    config : str, path or dict
        A config file, the name of a bundled example, or a dict of the same form as a file.
    out : str or path, optional
        A folder for `elimination.json`, and for `lesson.html`, which has slides to step through.
    cap : int, optional
        How many times a player redraws her input to make it fit a guessed message of s bits, before she gives up.
        The default is 8·2^s.
    point : int, optional
        Which row of the table of `run` to use, counted from 1. The default is the first.
    trials, seed : int, optional
        Replace the config's values. Every step has the same number of trials.
    overrides : dict, optional
        Values to change in the config. Dots lead into its tables, as in `{"problem.t": 64}`.
    transport : {"zmq", "local"}, default "zmq"
        With "zmq", the players run in processes of their own. With "local", they all run in this one.
    workers : int, optional
        How many batches of trials run side by side, each with its own players.
    timeout : float, optional
        Stop if a trial takes more seconds than this.
    progress : callable, optional
        Called from time to time with the number of trials done and the number planned.

    Returns
    -------
    Elimination
        Its `steps` start with the protocol as given. Each has its `level`, its number of `messages`, its `success`,
        the `loss` since the step before, and the proof's `allowed_loss`. `violated` says whether a step contradicts
        the proof. `success_limit` is the best success that any protocol with messages this short can have, or None
        if that is not known.

    Raises
    ------
    InputError
        If the config or an argument cannot be used, the problem is neither `indexed` nor `ahm`, or the protocol's
        messages are too many or too long to guess.
    ProtocolError
        If a player's code raises an exception, breaks a rule of the game or gets stuck.

    Examples
    --------
    >>> import commbits
    >>> config = {"problem": {"name": "ahm", "b": [2, 2], "k": [1, 1]}, "protocol": "peek"}
    >>> chain = commbits.eliminate(config, trials=20, transport="local")
    >>> [(step.level, step.messages) for step in chain.steps]
    [(2, 2), (1, 1), (0, 0)]
    >>> chain.violated
    False
    """
    cap = checked(cap=cap).cap
    point_spec = one_drawn_point(load_experiment(config, overrides, trials=trials, seed=seed), point)
    how = execution_of(transport=transport, workers=workers, timeout=timeout)

    with how.executor([point_spec]) as executor:
        plain_chain, point_specs = elimination.eliminate(point_spec, cap, executor, progress)
    chain = Elimination(**vars(plain_chain))  # the same fields, in the class that a notebook can show

    if out is not None:
        folder = user_path(out)
        replace_file(folder / "elimination.json", json.dumps(chain.to_dict(), indent=1).encode())
        if len(chain.steps) > 1:  # with no levels there is nothing to teach
            _write_lesson(chain, point_specs, how, folder)
    return chain


def _write_lesson(chain: Elimination, point_specs: list[PointSpec], how: Execution, folder: Path) -> None:
    from ..experiments.analyses.walkthrough import walk_through
    from ..reports.pages.lesson import lesson_html

    with InlineExecutor(PlayerPool(how.pool_options)) as executor:
        walk = walk_through(point_specs, executor, chain.steps[1].guessed_bits, chain.trials)
    replace_file(folder / "lesson.html", lesson_html(chain, point_specs[0], walk).encode())


def compress(
    config: Config,
    *,
    point: int | None = None,
    trials: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> "Compression":
    """Run a compression argument on a protocol: encode each trial's input with its help, and decode it.

    A random input cannot be written down in fewer bits than its entropy. So if a protocol's message saves many bits
    in writing it down, the message must be long. There are such arguments for the problems `ur` and
    `maximal-matching`. All players run in this process.

    Parameters
    ----------
    config : str, path or dict
        A config file, the name of a bundled example, or a dict of the same form as a file.
    point : int, optional
        Which row of the table of `run` to use, counted from 1. The default is the first.
    trials, seed : int, optional
        Replace the config's values.
    overrides : dict, optional
        Values to change in the config. Dots lead into its tables, as in `{"problem.t": 64}`.
    progress : callable, optional
        Called from time to time with the number of trials done and the number planned.

    Returns
    -------
    Compression
        `decoded` counts the `trials` whose input was decoded correctly. On average, `recovered` elements or edges
        were learnt from the message alone, so it must have carried `certified_bits`. Its real mean length is
        `message_bits`, and that of the whole encoding is `written_bits`. `failed` says whether an input was not
        decoded or a bound was violated. For the protocol `via-direct-product`, `exact` has the exact values of the
        quantities in its proof.

    Raises
    ------
    InputError
        If the config or an argument cannot be used, or the problem has no compression argument.
    ProtocolError
        If a player's code raises an exception, breaks a rule of the game or gets stuck.

    Examples
    --------
    Every input is decoded, and the message is at least as long as the argument says that it must be.

    >>> import commbits
    >>> result = commbits.compress("ur-compress", trials=2, overrides={"problem.universe": 4096})
    >>> result.decoded
    2
    >>> 0 < result.certified_bits <= result.message_bits
    True
    """
    from ..experiments.analyses import compression

    point_spec = one_drawn_point(load_experiment(config, overrides, trials=trials, seed=seed), point)
    return compression.compress(point_spec, progress)


def exact(
    function: str | PathLike[str] | Sequence[Any] | Any,
    /,
    *,
    seconds: float = 60,
    bits: int | None = None,
    weights: str | PathLike[str] | None = None,
    labels: str | None = None,
    **parameters: Any,
) -> "Exact":
    """Find the fewest bits with which a deterministic protocol can compute a small function.

    It finds this both for players who may take turns, and for a one-way protocol, in which only Alice speaks.

    Parameters
    ----------
    function : str, path, sequence, array or DataFrame
        A matrix or its file, or the name of a textbook problem. Alice holds a row and Bob a column. An entry is 0, 1,
        or * where any output will do. 0 and 1 may also be floats or truth values.
    seconds : float, default 60
        After about this long the search stops, and gives the interval that it has proved.
    bits : int, optional
        Also find the best probability of a right answer that one message of this many bits can give.
    weights : str or path, optional
        A file with the inputs' distribution for `bits`, as a matrix of weights. The default is the problem's own
        distribution, or else the uniform one.
    labels : {"both", "columns", "rows", "none"}, optional
        Which of the rows and columns have labels in the matrix's file, where that is unclear.
    **parameters
        The parameters of the textbook problem, such as `n=3`. With `disjointness`, `size` keeps only the sets of that
        size. With `equality`, `referee` adds the field `simultaneous`, the bits that both players must send a
        referee. A `distribution` affects only the answer for `bits`.

    Returns
    -------
    Exact
        `deterministic` is the fewest bits after which the messages alone settle the output. `one_way` is the fewest
        that Alice must send for Bob to know it. If time ran out, such a figure is None, and `deterministic_interval`
        or `one_way_interval` has what was proved. `bounds` has the classical lower bounds, with the evidence for
        each. One is `optimal` if its method can give no more. `tree` is the best protocol found, `best_one_way` is
        the answer for `bits`, and `notes` says if an argument was not used.

    Raises
    ------
    InputError
        If the function or the weights cannot be read, a parameter does not apply, or the matrix is too large.

    Examples
    --------
    >>> import commbits
    >>> result = commbits.exact("equality", n=2)
    >>> result.matrix
    ['1000', '0100', '0010', '0001']
    >>> result.deterministic, result.one_way
    (3, 2)

    The AND of two bits, by its rows:

    >>> commbits.exact([[0, 0], [0, 1]]).deterministic
    2
    """
    from ..experiments.analyses.exact import solve

    limits = checked(seconds=seconds, bits=bits)

    if not isinstance(function, str | PathLike):
        spec: dict[str, Any] = {"name": "function", "rows": function}
    elif function in PROBLEMS and not Path(function).is_file():
        spec = {"name": function}
    else:
        spec = {"name": "function", "file": function}

    if labels is not None:
        spec["labels"] = labels

    for key in parameters:
        if key in spec:
            raise InputError(f"{key}: the first argument has already said which function it is")

    weights_file = None if weights is None else user_path(weights)
    return solve({**spec, **parameters}, limits.seconds, limits.bits, weights_file)


def information(
    config: Config,
    *,
    out: str | PathLike[str] | None = None,
    runs: int = 100_000,
    point: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> "Information":
    """Measure how many bits a protocol's messages reveal about the inputs, on a small instance.

    It runs the protocol on every input and, where they are few enough, on every value of the random coins. The
    problem `ahm` has too many inputs for that at two levels or more. There it measures a staircase instead: what
    one message reveals about each part of its sender's input, to someone who knows the earlier parts.

    Parameters
    ----------
    config : str, path or dict
        A config file, the name of a bundled example, or a dict of the same form as a file.
    out : str or path, optional
        A folder for `information.json`, and for the picture of a staircase: `staircase.svg`, `.pdf` and `.png`.
    runs : int, default 100000
        For a staircase, run the sender up to about this many times. More runs give narrower confidence intervals.
    point : int, optional
        Which row of the table of `run` to use, counted from 1. The default is the first.
    seed : int, optional
        Replaces the config's seed.
    overrides : dict, optional
        Values to change in the config. Dots lead into its tables, as in `{"problem.t": 64}`.
    progress : callable, optional
        Called from time to time with the number of a staircase's runs done and the number planned.

    Returns
    -------
    Information
        It has the `success`, the mean `bits` sent, and the `entropy` of the messages. `external` is what they tell an
        onlooker about the inputs. `internal` is what they tell the players about each other's, and is None unless
        there are two players. These last three are in bits, and take the public coins as known.

        If coins had to be sampled, `exact` is False and `method` says which. The figures are then estimates, with
        99% confidence `intervals`, and `bias_limits` says how far sampling may have raised the information.

        If there is a `staircase`, the other figures are None. Its `steps` are the bits revealed about each part, and
        `figures()` draws it.

    Raises
    ------
    InputError
        If the config or an argument cannot be used, the instance is too large to list, most of a sampled figure
        could be bias, or the runs are too few for a staircase.
    ProtocolError
        If a player's code raises an exception, breaks a rule of the game or gets stuck.

    Examples
    --------
    Alice sends the majority of her three bits. That tells a listener one bit, and Bob is right 3 times in 4.

    >>> import commbits
    >>> result = commbits.information({"problem": {"name": "index", "n": 3}, "protocol": "majority"})
    >>> result.exact
    True
    >>> print(f"{result.external:.2f} bits, success {result.success:.2f}")
    1.00 bits, success 0.75

    Here is a staircase. Bob sends four matrices of 9 bits. Alice already has 2 bits of each, so each tells her 7.

    >>> commbits.information("information-staircase", point=1, runs=2000).staircase.steps
    [7.0, 7.0, 7.0, 7.0]
    """
    from ..experiments.analyses.information import analyse
    from ..reports.figures.figure_files import FORMATS
    from ..reports.information_display import Information, picture_files

    runs = checked(runs=runs).runs
    point_spec = one_drawn_point(load_experiment(config, overrides, seed=seed), point)
    result = Information(**vars(analyse(point_spec, runs, progress)))  # in the class that a notebook can show

    if out is not None:
        files = {"information.json": json.dumps(result.to_dict(), indent=1).encode(), **picture_files(result, FORMATS)}
        for name, content in files.items():
            replace_file(user_path(out) / name, content)
    return result
