"""The public functions, and the types that they take and return. Each command calls one of the functions."""

from ..experiments.analyses.graph_report import GraphReport
from ..experiments.configs.config import Config
from ..experiments.measures.results import Bounds
from ..experiments.running.runner import Progress
from ..players.dealing.player_pool import TransportName
from ..reports.display import Elimination, Results, Trace
from .browsing import bound, catalogue, graph, new
from .matching import cover, factors, lemmas, rs, skeleton
from .proofs import compress, eliminate, exact, information
from .runs import player, report, run, trace
from .samplers import uniformity
from .searches import stress

__all__ = [
    "Bounds",
    "Config",
    "Elimination",
    "GraphReport",
    "Progress",
    "Results",
    "Trace",
    "TransportName",
    "bound",
    "catalogue",
    "compress",
    "cover",
    "eliminate",
    "exact",
    "factors",
    "graph",
    "information",
    "lemmas",
    "new",
    "player",
    "report",
    "rs",
    "run",
    "skeleton",
    "stress",
    "trace",
    "uniformity",
]
