"""The arithmetic behind the subset code.

A small subset is sent as its rank among all subsets of its size, in ⌈log₂ C(n, k)⌉ bits. Ranking takes
quadratic time, so a large one is sent as Rice-coded gaps instead.
"""

import math

LONGEST_RANK = 1024


def log2_binomial(n: int, k: int) -> float:
    k = min(k, n - k)
    if k <= 64:
        return math.log2(math.comb(n, k))
    # Stirling's series, arranged so that nothing large cancels when n is far above k.
    nats = k * math.log(n / k) - (n - k) * math.log1p(-k / n) + math.log(n / (math.tau * k * (n - k))) / 2
    return (nats + (1 / n - 1 / k - 1 / (n - k)) / 12) / math.log(2)


def is_ranked(universe: int, size: int) -> bool:
    """Decided in integers, so that sender and receiver agree on any two machines."""
    return universe <= LONGEST_RANK or size * (universe // max(size, 1)).bit_length() <= LONGEST_RANK


def rice_width(universe: int, size: int) -> int:
    """The low bits of each gap to send plainly: the power of two nearest ln 2 times the mean gap."""
    return max((universe * 100 // (size * 104) - 1).bit_length() - 1, 0)


def rank(members: list[int]) -> int:
    """The position of a sorted subset in colexicographic order."""
    return sum(math.comb(member, place) for place, member in enumerate(members, 1))


def unrank(position: int, size: int) -> list[int]:
    members = []
    for place in range(size, 0, -1):
        member, below = _largest_member(position, place)
        members.append(member)
        position -= below
    return members[::-1]


def _largest_member(position: int, place: int) -> tuple[int, int]:
    """The largest c with C(c, place) ≤ position, and that binomial."""
    if position == 0:
        return place - 1, 0
    # C(c, i) is a little under (c − (i − 1)/2)^i / i!, which gives a start for Newton's method.
    root = math.exp((math.log(position) + math.lgamma(place + 1)) / place)
    member = max(int(root + (place - 1) / 2), place)
    below = math.comb(member, place)
    if member > 1 << 40:
        member += (position - below) * member // (below * place)
        below = math.comb(member, place)
    while below > position:
        below = below * (member - place) // member
        member -= 1
    while (following := below * (member + 1) // (member + 1 - place)) <= position:
        member, below = member + 1, following
    return member, below
