# The public API, listed once. `X as X` tells type checkers that a name is exported.

from . import bundled as bundled
from ._errors import InputError as InputError, ProtocolError as ProtocolError, RunError as RunError
from .api import (
    bound as bound,
    catalogue as catalogue,
    compress as compress,
    cover as cover,
    eliminate as eliminate,
    exact as exact,
    factors as factors,
    graph as graph,
    information as information,
    lemmas as lemmas,
    new as new,
    player as player,
    report as report,
    rs as rs,
    run as run,
    skeleton as skeleton,
    stress as stress,
    trace as trace,
    uniformity as uniformity,
)
from .coding.bits import Bits as Bits
from .coding.coins import Coins as Coins
from .coding.reader import Reader as Reader
from .coding.writer import Writer as Writer
from .lowerbounds.common.bound import Bound as Bound, Conduct as Conduct
from .players.cast import Cast as Cast
from .players.player import Crowd as Crowd, Player as Player
from .players.problem import Instance as Instance, Problem as Problem, Verdict as Verdict
from .players.protocol import Protocol as Protocol
from .players.record import Record as Record
from .problems.equality import Equality as Equality
from .reports.display import Results as Results
from .streaming.algorithm import Algorithm as Algorithm, Memory as Memory, Task as Task
from .streaming.item_algorithm import ItemAlgorithm as ItemAlgorithm, ItemMemory as ItemMemory, ItemTask as ItemTask
from .streaming.library_sketch import LibrarySketch as LibrarySketch

__version__: str
