"""Every name that a config can use. Classes are given by address, and imported only when asked for."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._origins import PACKAGE, PACKAGE_FOLDER

EXAMPLES = PACKAGE_FOLDER / "examples"
OWN_INPUTS = "problems.inputs.own:OwnInputs"


@dataclass(frozen=True)
class ProblemEntry:
    """A problem, and all that belongs to it. Code is given by its address, such as `problems.ur:UniversalRelation`."""

    problem: str
    protocols: Mapping[str, str]
    """By the name that a config uses."""
    gist: str = ""
    """A few words for the overview of `commbits list`. Without them, it shows the problem's summary."""
    inputs: str = OWN_INPUTS
    """For `stress` and given inputs: a subclass of `InputSpace`. The default asks the problem's own methods."""
    portrait: str | None = None
    """For `trace`: a subclass of `Portrait`. Without one, inputs are shown according to their types."""
    bounds: str | None = None
    """A function of the problem and a `Conduct`, which returns a list of `Bound`s."""
    cheap_trick: str | None = None
    """A function of the problem: None, or a note that names a trick which solves its inputs, and the key to set."""
    compression: str | None = None
    """For `compress`: a subclass of `CompressionArgument`, or a function with its arguments that chooses one."""
    elimination: str | None = None
    """For `eliminate`: a subclass of `EliminationArgument`."""
    chain_rule: str | None = None
    direct_product: str | None = None
    """For `information` on a one-way protocol: functions of the problem and a `Joint`, for the fields so named."""
    staircase: str | None = None
    """For `information`, where the inputs cannot be listed: a subclass of `StaircaseArgument`."""
    fit_size: str | None = None
    """Where no parameter is the size: a function of the problem, for its name, its value and what a fit holds fixed."""


PROBLEMS = {
    "eai": ProblemEntry(
        problem="problems.eai:EmbeddedAugmentedIndex",
        gist="Embedded-Augmented-Index: Index on many strings",
        portrait="problems.portraits.strings:EaiPortrait",
        inputs="problems.inputs.queries:EaiInputs",
        protocols={
            "send-all": "protocols.eai:SendAll",
            "prefix": "protocols.eai:Prefix",
            "ask": "protocols.eai:Ask",
            "majority": "protocols.eai:Majority",
            "hamming": "protocols.eai:Hamming",
            "golay": "protocols.eai:Golay",
            "trellis": "protocols.eai:Trellis",
            "via-maximal-matching": "reductions.eai:ViaMaximalMatching",
        },
        bounds="lowerbounds.eai:bounds",
        chain_rule="lowerbounds.eai:chain_rule",
    ),
    "ahm": ProblemEntry(
        problem="problems.ahm:HiddenMatrices",
        gist="Augmented Hidden Matrices: a game of nested matrices",
        portrait="problems.portraits.hidden_matrices:AhmPortrait",
        inputs="problems.inputs.hidden_matrices:AhmInputs",
        protocols={
            "send-all": "protocols.ahm:SendAll",
            "pointers": "protocols.ahm:Pointers",
            "skip-level": "protocols.ahm:SkipLevel",
            "parity-checks": "protocols.ahm:ParityChecks",
            "majority": "protocols.ahm:Majority",
            "plurality": "protocols.ahm:Plurality",
            "peek": "protocols.ahm:Peek",
            "via-matching": "reductions.ahm:ViaMatching",
            "eliminate": "reductions.ahm_elimination:Eliminate",
        },
        bounds="lowerbounds.ahm:bounds",
        elimination="reductions.ahm_elimination:AhmElimination",
        staircase="reductions.ahm_staircase:AhmStaircase",
        fit_size="problems.ahm:fit_size",
    ),
    "indexed": ProblemEntry(
        problem="problems.indexed:Indexed",
        gist="Alice holds many games, and Bob knows which one counts",
        portrait="problems.portraits.indexed:IndexedPortrait",
        inputs="problems.inputs.indexed:IndexedInputs",
        protocols={
            "send-all": "protocols.indexed:SendAll",
            "pointers": "protocols.indexed:Pointers",
            "plurality": "protocols.indexed:Plurality",
            "via-greater-than": "reductions.indexed:ViaGreaterThan",
            "eliminate": "reductions.indexed_elimination:Eliminate",
        },
        bounds="lowerbounds.indexed:bounds",
        elimination="reductions.indexed_elimination:IndexedElimination",
    ),
    "ur": ProblemEntry(
        problem="problems.ur:UniversalRelation",
        gist="UR^C: name an element of Alice's set that Bob's lacks",
        portrait="problems.portraits.sets:UrPortrait",
        inputs="problems.inputs.nested_sets:UrInputs",
        protocols={
            "send-all": "protocols.ur:SendAll",
            "l0-sampler": "protocols.ur:L0Sampler",
            "syndromes": "protocols.ur:Syndromes",
            "one-element": "protocols.ur:OneElement",
            "via-sketching": "reductions.ur:ViaSketching",
            "via-direct-product": "reductions.ur_direct_product:ViaDirectProduct",
        },
        bounds="lowerbounds.ur:bounds",
        cheap_trick="lowerbounds.ur:cheap_trick",
        compression="reductions.ur_compression:set_compression",
    ),
    "ur-nfold": ProblemEntry(
        problem="problems.ur:NFoldUniversalRelation",
        gist="solve many instances of UR^C at once",
        inputs="problems.inputs.nested_sets:NFoldInputs",
        protocols={
            "repeat": "protocols.ur:Repeat",
            "via-forest": "reductions.ur:ViaForest",
        },
        bounds="lowerbounds.ur:bounds",
        cheap_trick="lowerbounds.ur:cheap_trick",
        direct_product="lowerbounds.ur:direct_product",
    ),
    "spanning-forest": ProblemEntry(
        problem="problems.spanning_forest:SpanningForest",
        gist="span a graph from one message for each vertex",
        portrait="problems.portraits.graphs:NeighboursPortrait",
        inputs="problems.inputs.sketched_graphs:ForestInputs",
        protocols={
            "adjacency": "protocols.spanning_forest:Adjacency",
            "agm": "protocols.spanning_forest:Agm",
            "shortest": "protocols.spanning_forest:Shortest",
            "via-copies": "reductions.spanning_forest:ViaCopies",
        },
        bounds="lowerbounds.spanning_forest:bounds",
        cheap_trick="lowerbounds.spanning_forest:cheap_trick",
    ),
    "dynamic-forest": ProblemEntry(
        problem="problems.dynamic_forest:DynamicForest",
        gist="span a graph given as a stream with deletions",
        portrait="problems.portraits.graphs:ForestStreamPortrait",
        inputs="problems.inputs.dealt_streams:StreamInputs",
        protocols={
            "stream": "protocols.stream:Stream",
        },
        bounds="lowerbounds.dynamic_forest:bounds",
        cheap_trick="lowerbounds.dynamic_forest:cheap_trick",
    ),
    "maximal-matching": ProblemEntry(
        problem="problems.maximal_matching:MaximalMatching",
        gist="find a maximal matching despite a few deletions",
        portrait="problems.portraits.graphs:MaximalMatchingPortrait",
        inputs="problems.inputs.dealt_streams:StreamInputs",
        protocols={
            "stream": "protocols.stream:Stream",
        },
        bounds="lowerbounds.maximal_matching:bounds",
        cheap_trick="lowerbounds.maximal_matching:cheap_trick",
        compression="reductions.matching_compression:GraphCompression",
    ),
    "matching": ProblemEntry(
        problem="problems.matching:Matching",
        gist="find a large matching in a bipartite graph",
        portrait="problems.portraits.graphs:MatchingPortrait",
        inputs="problems.inputs.dealt_streams:MatchingInputs",
        protocols={
            "send-all": "protocols.matching:SendAll",
            "maximum-matching": "protocols.matching:MaximumMatching",
            "skeleton": "protocols.matching:Skeleton",
            "sample": "protocols.matching:Sample",
            "ranks": "protocols.matching:Ranks",
            "stream": "protocols.stream:Stream",
            "via-lambda-plus": "reductions.matching:ViaLambdaPlus",
        },
        bounds="lowerbounds.matching:bounds",
    ),
    "item-stream": ProblemEntry(
        problem="problems.item_stream:ItemStream",
        gist="count or summarise a stream of items",
        inputs="problems.inputs.dealt_streams:ItemInputs",
        protocols={
            "stream": "protocols.item_stream:Stream",
        },
        bounds="lowerbounds.item_stream:bounds",
    ),
    "equality": ProblemEntry(
        problem="problems.equality:Equality",
        gist="are two strings the same?",
        portrait="problems.portraits.strings:PairPortrait",
        inputs="problems.inputs.strings:PairInputs",
        protocols={
            "send-all": "protocols.equality:SendAll",
            "fingerprint": "protocols.equality:Fingerprint",
            "parities": "protocols.equality:IndependentParities",
            "private-fingerprint": "protocols.equality:PrivateFingerprint",
            "row-and-column": "protocols.equality:RowAndColumn",
        },
        bounds="lowerbounds.equality:bounds",
        cheap_trick="lowerbounds.equality:cheap_trick",
    ),
    "greater-than": ProblemEntry(
        problem="problems.greater_than:GreaterThan",
        gist="whose number is larger?",
        portrait="problems.portraits.strings:GreaterThanPortrait",
        inputs="problems.inputs.strings:PairInputs",
        protocols={
            "send-all": "protocols.greater_than:SendAll",
            "prefix": "protocols.greater_than:Prefix",
            "blocks": "protocols.greater_than:Blocks",
            "noisy-search": "protocols.greater_than:NoisySearch",
        },
        bounds="lowerbounds.greater_than:bounds",
        cheap_trick="lowerbounds.greater_than:cheap_trick",
    ),
    "disjointness": ProblemEntry(
        problem="problems.disjointness:Disjointness",
        gist="do two sets share an element?",
        portrait="problems.portraits.sets:DisjointnessPortrait",
        inputs="problems.inputs.strings:DisjointnessInputs",
        protocols={
            "send-all": "protocols.disjointness:SendAll",
            "coded-set": "protocols.disjointness:CodedSet",
            "hastad-wigderson": "protocols.disjointness:HastadWigderson",
        },
        bounds="lowerbounds.disjointness:bounds",
        cheap_trick="lowerbounds.disjointness:cheap_trick",
    ),
    "inner-product": ProblemEntry(
        problem="problems.inner_product:InnerProduct",
        gist="is the number of shared ones odd?",
        portrait="problems.portraits.strings:InnerProductPortrait",
        inputs="problems.inputs.strings:PairInputs",
        protocols={
            "send-all": "protocols.inner_product:SendAll",
        },
        bounds="lowerbounds.inner_product:bounds",
    ),
    "index": ProblemEntry(
        problem="problems.index:Index",
        gist="name Alice's bit at Bob's position",
        portrait="problems.portraits.strings:IndexPortrait",
        inputs="problems.inputs.queries:IndexInputs",
        protocols={
            "send-all": "protocols.index:SendAll",
            "majority": "protocols.index:Majority",
            "ask": "protocols.index:Ask",
            "via-distinct": "reductions.index:ViaDistinct",
            "via-heavy-hitters": "reductions.index:ViaHeavyHitters",
            "via-median": "reductions.index:ViaMedian",
            "via-moment": "reductions.index:ViaMoment",
        },
        bounds="lowerbounds.index:bounds",
    ),
    "gap-hamming": ProblemEntry(
        problem="problems.gap_hamming:GapHamming",
        gist="are two strings rather close, or rather far apart?",
        portrait="problems.portraits.strings:PairPortrait",
        inputs="problems.inputs.promised_pairs:GapHammingInputs",
        protocols={
            "send-all": "protocols.gap_hamming:SendAll",
            "prefix": "protocols.gap_hamming:Prefix",
        },
        bounds="lowerbounds.gap_hamming:bounds",
        cheap_trick="lowerbounds.gap_hamming:cheap_trick",
    ),
    "hidden-matching": ProblemEntry(
        problem="problems.hidden_matching:HiddenMatching",
        gist="test the parities of pairs that only Bob knows",
        inputs="problems.inputs.promised_pairs:HiddenMatchingInputs",
        protocols={
            "send-all": "protocols.hidden_matching:SendAll",
            "prefix": "protocols.hidden_matching:Prefix",
        },
        bounds="lowerbounds.hidden_matching:bounds",
    ),
    "blackboard-disjointness": ProblemEntry(
        problem="problems.disjointness:BlackboardDisjointness",
        gist="is any element in every player's set?",
        portrait="problems.portraits.sets:DisjointnessPortrait",
        inputs="problems.inputs.strings:BlackboardInputs",
        protocols={
            "send-all": "protocols.disjointness:WriteAll",
            "cross-off": "protocols.disjointness:CrossOff",
        },
        bounds="lowerbounds.disjointness:bounds",
        cheap_trick="lowerbounds.disjointness:blackboard_cheap_trick",
    ),
    "forehead-equality": ProblemEntry(
        problem="problems.equality:ForeheadEquality",
        gist="Equality, where each player sees all but its own",
        inputs="problems.inputs.strings:ForeheadInputs",
        protocols={
            "send-all": "protocols.equality:ShowForehead",
            "one-bit": "protocols.equality:OneBit",
        },
        bounds="lowerbounds.equality:bounds",
        cheap_trick="lowerbounds.equality:forehead_cheap_trick",
    ),
    "function": ProblemEntry(
        problem="problems.function:Function",
        gist="any small function, given as a matrix",
        portrait="problems.portraits.sets:FunctionPortrait",
        inputs="problems.inputs.tables:FunctionInputs",
        protocols={
            "send-all": "protocols.function:SendAll",
            "optimal-tree": "protocols.function:OptimalTree",
        },
        bounds="lowerbounds.function:bounds",
        cheap_trick="lowerbounds.function:cheap_trick",
    ),
    "pointer-chasing": ProblemEntry(
        problem="problems.pointer_chasing:PointerChasing",
        gist="follow a path through Alice's and Bob's maps",
        portrait="problems.portraits.sets:PointerPortrait",
        inputs="problems.inputs.tables:PointerInputs",
        protocols={
            "follow": "protocols.pointer_chasing:Follow",
            "send-all": "protocols.pointer_chasing:SendAll",
            "skip-round": "protocols.pointer_chasing:SkipRound",
            "leading-bits": "protocols.pointer_chasing:LeadingBits",
        },
        bounds="lowerbounds.pointer_chasing:bounds",
        cheap_trick="lowerbounds.pointer_chasing:cheap_trick",
    ),
}

WRAPPERS = {
    "majority-vote": "protocols.wrappers:MajorityVote",
    "bit-budget": "protocols.wrappers:BitBudget",
    "newman": "protocols.wrappers:Newman",
}
"""Protocols for every problem, each of which holds another."""

ALGORITHMS = {
    "store-graph": "streaming.edges.store_graph:StoreGraph",
    "agm": "streaming.edges.agm:Agm",
    "greedy": "streaming.edges.greedy:Greedy",
    "two-pass": "streaming.edges.two_pass:TwoPass",
    "sparsify": "streaming.edges.sparsify:Sparsify",
    "hierarchical": "streaming.edges.hierarchical:Hierarchical",
    "repair": "streaming.edges.repair:Repair",
    "budgeted": "streaming.edges.hierarchical:Budgeted",
    "sample-and-match": "streaming.edges.sample_and_match:SampleAndMatch",
    "few-pass": "streaming.edges.few_pass:FewPass",
    "store-items": "streaming.items.store_items:StoreItems",
    "ams": "streaming.items.ams:Ams",
    "misra-gries": "streaming.items.misra_gries:MisraGries",
    "hll": "streaming.items.apache:Hll",
    "cpc": "streaming.items.apache:Cpc",
    "kll": "streaming.items.apache:Kll",
    "frequent-items": "streaming.items.apache:FrequentItems",
}

GENERATORS = {
    "gnp": "graphs.families.generators:Gnp",
    "bipartite-gnp": "graphs.families.generators:BipartiteGnp",
    "path": "graphs.families.generators:PathGraph",
    "cycle": "graphs.families.generators:Cycle",
    "random-tree": "graphs.families.generators:RandomTree",
    "hypercube": "graphs.families.generators:Hypercube",
    "nelson-yu": "graphs.families.nelson_yu:NelsonYu",
    "nelson-yu-mixed": "graphs.families.nelson_yu:NelsonYuMixed",
    "copies": "graphs.families.nelson_yu:Copies",
    "deletion-hard": "graphs.families.deletion_hard:DeletionHard",
    "two-pass-tight": "graphs.families.tight:TwoPassTight",
    "maximum-matching-tight": "graphs.families.tight:MaximumMatchingTight",
    "upper-triangular": "graphs.families.tight:UpperTriangular",
    "hubs": "graphs.families.tight:Hubs",
    "ladder": "graphs.families.tight:Ladder",
    "lambda": "graphs.families.lambdas:Lambda",
    "lambda-plus": "graphs.families.lambdas:LambdaPlus",
    "lambda-vertex": "graphs.families.lambdas:LambdaVertex",
}

ITEM_GENERATORS = {
    "uniform": "streaming.sources.generators:Uniform",
    "zipf": "streaming.sources.generators:Zipf",
}

RS_GRAPHS = {
    "hypercube": "graphs.families.ruzsa_szemeredi:Cube",
    "hypercube-lop-sided": "graphs.families.ruzsa_szemeredi:LopSidedCube",
    "progression-free": "graphs.families.ruzsa_szemeredi:ProgressionFree",
    "strips": "graphs.families.ruzsa_szemeredi:Strips",
    "strips-near-perfect": "graphs.families.ruzsa_szemeredi:NearPerfectStrips",
    "strips-lop-sided": "graphs.families.ruzsa_szemeredi:LopSidedStrips",
    "lop-sided": "graphs.families.lop_sided:LopSided",
}


def load(address: str) -> Any:
    module, _, name = address.partition(":")
    return getattr(importlib.import_module(f"{PACKAGE}.{module}"), name)


def plugged_in(noun: str) -> dict[str, str]:
    """Names and addresses from other packages' entry points, in a group such as `commbits.protocols`."""
    from importlib.metadata import entry_points

    return {entry.name: entry.value for entry in entry_points(group=f"commbits.{noun}s")}


def name_of(cls: type) -> str | None:
    """The catalogue's name for exactly this class."""
    address = f"{cls.__module__.removeprefix(PACKAGE + '.')}:{cls.__qualname__}"
    protocol_tables = [entry.protocols for entry in PROBLEMS.values()]
    for table in (problem_addresses(), WRAPPERS, ALGORITHMS, GENERATORS, ITEM_GENERATORS, RS_GRAPHS, *protocol_tables):
        for name, listed_address in table.items():
            if listed_address == address:
                return name
    return None


def entry_of(problem: type) -> ProblemEntry | None:
    """The entry of a catalogue problem, or of the one that this class extends."""
    for cls in problem.__mro__:
        name = name_of(cls)
        if name in PROBLEMS:
            return PROBLEMS[name]
    return None


def problem_addresses() -> dict[str, str]:
    return {name: entry.problem for name, entry in PROBLEMS.items()}


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(EXAMPLES.glob("*.toml"))}


def starters() -> dict[str, Path]:
    return {path.stem.removeprefix("starter_"): path for path in sorted(EXAMPLES.glob("starter_*.py"))}
