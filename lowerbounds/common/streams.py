"""What the streaming problems' bounds share."""

from ...problems.item_stream import ItemStream
from ...problems.streams import StreamProblem
from .bound import Bound, Conduct


def adjacency_matrix(problem: StreamProblem) -> Bound:
    size = problem.space.size
    statement = "The obvious algorithm keeps one bit for each possible edge."
    return Bound("adjacency-matrix", "baseline", size, statement, measure="state_bits")


def is_one_pass(problem: StreamProblem | ItemStream, conduct: Conduct) -> bool:
    """One pass along the row takes a message fewer than there are players."""
    return conduct.alice_first and conduct.rounds < problem.players
