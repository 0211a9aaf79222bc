"""Look around before a run: the catalogue, a config to start from, a problem's bounds and a graph's file."""

from os import PathLike
from pathlib import Path
from typing import Any

from .._errors import InputError, suggest
from ..experiments.analyses.graph_report import GraphReport, inspect_graph
from ..experiments.configs import catalogue as _catalogue, listing
from ..experiments.configs.builder import Builder
from ..experiments.configs.config import nested
from ..experiments.measures.results import Bounds, Rate
from ..experiments.measures.summary import bounds_of, evaluate
from ..experiments.paths import user_path
from ..lowerbounds.common.bound import Conduct
from .arguments import checked

_LEAST_DELTA = 1e-12  # shapes take log(1/δ), so δ cannot be 0


def catalogue(name: str | None = None) -> dict[str, list[dict[str, Any]]]:
    """List the problems, protocols, algorithms, graph generators and examples that a config can name.

    Parameters
    ----------
    name : str, optional
        Keep only the entries of this name. A problem's name also keeps its protocols. The name of a section, such as
        "examples", keeps that section, and an address such as "my.py:MyProtocol" gives the entry of your own class.

    Returns
    -------
    dict
        A list of entries under each of "problems", "protocols", "algorithms", "wrappers", "generators",
        "item_generators", "rs_graphs" and "examples". An entry is a dict with a "name" and a "summary". An example
        also has its "text", and the others have "details" and "parameters". The details are also given as a list of
        "paragraphs", apart from their "source". A problem has a "gist" of a few words, and the names of its
        "examples".

    Raises
    ------
    InputError
        If nothing has that name.

    Examples
    --------
    >>> import commbits
    >>> listing = commbits.catalogue("index")
    >>> [entry["name"] for entry in listing["protocols"]]
    ['send-all', 'majority', 'ask', 'via-distinct', 'via-heavy-hitters', 'via-median', 'via-moment']
    >>> [parameter["name"] for parameter in listing["problems"][0]["parameters"]]
    ['n', 'augmented']
    """
    return listing.everything() if name is None else listing.named(name)


def new(name: str, folder: str | PathLike[str] = ".") -> list[Path]:
    """Write a bundled example's config, or a starter with its config, for you to edit.

    Parameters
    ----------
    name : str
        An example's name, or a starter: "protocol", "reduction", "problem", "algorithm", "sketch" or "ahm".
    folder : str or path, default "."
        Where to write. It is made if it is missing.

    Returns
    -------
    list of Path
        The files written. The last is the config.

    Raises
    ------
    InputError
        If there is no such example or starter, a file already exists, or the folder cannot be written to.

    Examples
    --------
    >>> import commbits
    >>> [path.as_posix() for path in commbits.new("protocol", "homework")]
    ['homework/my_protocol.py', 'homework/my_protocol.toml']
    """
    sources = {user_path(folder) / file: source for file, source in _files_to_copy(name).items()}
    for target in sources:
        if target.exists():
            raise InputError(f"{target} already exists. Move it away, or choose another folder with --out.")

    try:
        user_path(folder).mkdir(parents=True, exist_ok=True)
        for target, source in sources.items():
            target.write_bytes(source.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    return list(sources)


def _files_to_copy(name: str) -> dict[str, Path]:
    """The bundled files of an example or a starter, by the names that their copies get."""
    examples, starters = _catalogue.examples(), _catalogue.starters()
    if name in starters:
        return {f"my_{name}.py": starters[name], f"my_{name}.toml": starters[name].with_suffix(".config")}
    if name in examples:
        return {f"{name}.toml": examples[name]}
    advice = suggest(name, [*examples, *starters], listed_by="commbits list examples")
    raise InputError(f"There is no example or starter {name!r}. {advice} The starters are {', '.join(starters)}.")


def bound(problem: str, /, success: float = 2 / 3, **parameters: Any) -> Bounds:
    """Evaluate a problem's bounds at a given success, for protocols that meet their assumptions. Nothing is run.

    Parameters
    ----------
    problem : str
        The problem's name.
    success : float, default 2/3
        The probability of a correct output, from 0 to 1. An Ω() bound takes δ = 1 − success, or 10⁻¹² if that is more.
    **parameters
        The problem's parameters, such as `t=64`.

    Returns
    -------
    Bounds
        Each of its `bounds` has a `name`, `kind`, `measure`, `value` and `statement`. Where the kind is "shape", the
        value lacks an unknown constant, so only its growth means anything.

    Raises
    ------
    InputError
        If the problem is unknown, or the success or a parameter cannot be used.

    Examples
    --------
    >>> import commbits
    >>> for one in commbits.bound("eai", s=8, t=64, success=0.75).bounds:
    ...     print(f"{one.name} ({one.kind}): {one.value:.1f} bits")
    eai-entropy (proved): 96.6 bits
    send-all (baseline): 512.0 bits
    """
    success = checked(success=success).success
    builder = Builder(Path.cwd())
    built = builder.problem(nested({**parameters, "name": problem}), where="")

    conduct = Conduct(delta=max(1 - success, _LEAST_DELTA))
    exact_rate = Rate(rate=success, low=success, high=success)
    values = [evaluate(one, exact_rate) for one in bounds_of(built, conduct)]
    return Bounds(builder.describe(built), success, values)


def graph(source: Any, /, **options: Any) -> GraphReport:
    """Say what is read from a graph's file, or from a graph in memory.

    Parameters
    ----------
    source : str, path, NetworkX graph or view of edges, matrix, DataFrame, array or list
        The file or the graph. A DataFrame, an array or a list has a row for each edge, or is an adjacency matrix.
    **options
        These settle an ambiguous file: `format`, `separator`, `header`, `columns`, `names`, `encoding`, `operations`,
        `bipartite`, `labels` and `pick`. A table in memory takes `format`, `columns`, `operations` and `bipartite`,
        and a sparse matrix takes `bipartite`. An option that does not apply to a graph in memory is refused.

    Returns
    -------
    GraphReport
        It has the `format`, the numbers of `vertices`, `edges` and `components`, whether the graph is `bipartite`,
        and `notes` on how it was read. `updates` is the length of the file's stream, if that has deletions.

    Raises
    ------
    InputError
        If the graph cannot be read, or can be read in several ways. The message then gives the options for each.

    Examples
    --------
    >>> import commbits
    >>> with open("triangle.txt", "w") as file:
    ...     print("0 1", "1 2", "2 0", sep="\\n", file=file)
    >>> found = commbits.graph("triangle.txt")
    >>> found.vertices, found.edges, found.bipartite
    (3, 3, False)
    """
    if isinstance(source, str | PathLike):
        return inspect_graph({"file": source, **options})
    return inspect_graph({"object": source, **options})
