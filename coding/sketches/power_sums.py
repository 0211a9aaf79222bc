"""BCH syndromes: the odd power sums x, x³, …, x^(2t−1) over GF(2^m) determine a set of up to t elements.

A field element is an integer whose bits are a polynomial's coefficients. A polynomial over the field is a
list of those, constant term first, with no trailing zeros.
"""

from functools import cache

import numpy as np

from ..arrays import Array, Rows
from ..jit import helper, i64, kernel

Polynomial = list[int]

_BLOCK = 1024
_VECTOR_LENGTH = 32


class BinaryField:
    """GF(2^m), for 2 ≤ m ≤ 31."""

    def __init__(self, degree: int, modulus: int) -> None:
        self.degree, self.modulus = degree, modulus

    def multiply(self, a: int, b: int) -> int:
        return _multiply(a, b, self.degree, self.modulus)

    def inverse(self, a: int) -> int:
        return _inverse(a, self.degree, self.modulus)

    def elements(self, odd_sums: Array) -> Array | None:
        """The set of non-zero elements with these sums, or None if it is too large. It tries every element."""
        locator = _locator(odd_sums, self.degree, self.modulus)
        size = len(locator) - 1
        if size == 0:
            return np.empty(0, np.int64)
        if size > len(odd_sums):
            return None

        # Horner's rule, at every non-zero element at once.
        candidates = np.arange(1, 1 << self.degree, dtype=np.uint32)
        values = np.zeros(len(candidates), np.uint32)
        for coefficient in locator.astype(np.uint32):
            values = _multiply_all(values, candidates, self.degree, self.modulus) ^ coefficient

        roots = np.flatnonzero(values == 0) + 1
        return roots if len(roots) == size else None

    def one_element(self, odd_sums: Array) -> int | None:
        """A member of that set, if it is neither empty nor too large. This is quick in any field."""
        locator = _locator(odd_sums, self.degree, self.modulus).tolist()
        size = len(locator) - 1
        if size == 0 or size > len(odd_sums):
            return None
        return self._root(locator[::-1])

    def _root(self, polynomial: Polynomial) -> int | None:
        """Berlekamp's trace algorithm: the trace of βx, for some β in a basis, tells any two roots apart."""
        for bit in range(self.degree):
            if _degree(polynomial) == 1:
                break
            factor = self._gcd(polynomial, self._trace(1 << bit, polynomial))
            if _degree(factor) > 0:
                polynomial = factor

        if _degree(polynomial) != 1:
            return None
        constant, slope = polynomial
        return self.multiply(constant, self.inverse(slope))

    def _trace(self, beta: int, divisor: Polynomial) -> Polynomial:
        """βx + (βx)² + (βx)⁴ + …, to m terms, modulo the divisor."""
        trace = []
        power = [0, beta]
        for _ in range(self.degree):
            trace = self._add_multiple(trace, power, scale=1, shift=0)
            power = self._remainder(self._square(power), divisor)
        return trace

    def _square(self, polynomial: Polynomial) -> Polynomial:
        """In characteristic 2 the cross terms cancel, so each term is squared by itself."""
        squared = [0] * (2 * len(polynomial) - 1)
        squared[::2] = [self.multiply(coefficient, coefficient) for coefficient in polynomial]
        return squared

    def _gcd(self, first: Polynomial, second: Polynomial) -> Polynomial:
        while second:
            first, second = second, self._remainder(first, second)
        return first

    def _remainder(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial:
        inverse = self.inverse(divisor[-1])
        while len(dividend) >= len(divisor):
            scale = self.multiply(dividend[-1], inverse)
            dividend = self._add_multiple(dividend, divisor, scale, len(dividend) - len(divisor))
        return dividend

    def _add_multiple(self, base: Polynomial, other: Polynomial, scale: int, shift: int) -> Polynomial:
        """base + scale·x^shift·other."""
        missing_terms = max(len(other) + shift - len(base), 0)
        result = base + [0] * missing_terms
        for place, coefficient in enumerate(other, shift):
            result[place] ^= self.multiply(coefficient, scale)
        while result and result[-1] == 0:
            result.pop()
        return result


def _degree(polynomial: Polynomial) -> int:
    return len(polynomial) - 1


@cache
def field(degree: int) -> BinaryField:
    """GF(2^degree), with the smallest irreducible modulus."""
    # An even modulus is divisible by x, so only odd ones are tried.
    modulus = (1 << degree) + 1
    while not _is_field(BinaryField(degree, modulus)):
        modulus += 2
    return BinaryField(degree, modulus)


def _is_field(ring: BinaryField) -> bool:
    """Ben-Or's test: a factor of degree i would divide x^(2^i) − x, which then has no inverse."""
    x = 0b10
    power = x
    for _ in range(ring.degree // 2):
        power = ring.multiply(power, power)
        if _binary_gcd(ring.modulus, power ^ x) != 1:
            return False
    return True


def _binary_gcd(first: int, second: int) -> int:
    """Euclid's algorithm on two polynomials over GF(2), each held as the bits of an integer."""
    while second:
        if first < second:
            first, second = second, first
        else:
            first ^= second << (first.bit_length() - second.bit_length())
    return first


@kernel
def _multiply(a: int, b: int, degree: int, modulus: int) -> int:
    """Shift and add. Multiplying by a bit stands in for a branch, which the processor could not predict."""
    result = 0
    while b:
        lowest_of_b = b & 1
        result ^= a * lowest_of_b
        highest_of_a = a >> (degree - 1)
        a = (a << 1) ^ (modulus * highest_of_a)
        b >>= 1
    return result


@kernel
def _inverse(a: int, degree: int, modulus: int) -> int:
    """a^(2^m − 2)."""
    result = i64(1)
    for _ in range(degree - 1):
        a = _multiply(a, a, degree, modulus)
        result = _multiply(result, a, degree, modulus)
    return result


@helper
def _all_sums(odd_sums: Array, degree: int, modulus: int) -> Array:
    """The power sums, indexed by the power. In characteristic 2, the sum for 2i is the square of that for i."""
    sums = np.zeros(2 * len(odd_sums) + 1, np.int64)
    for power in range(1, len(sums)):
        half = power // 2
        if power % 2:
            sums[power] = odd_sums[half]
        else:
            sums[power] = _multiply(sums[half], sums[half], degree, modulus)
    return sums


@kernel
def _locator(odd_sums: Array, degree: int, modulus: int) -> Array:
    """Berlekamp and Massey's algorithm. The result, highest term first, has the set's elements as its roots."""
    sums = _all_sums(odd_sums, degree, modulus)

    # The shortest linear recurrence that fits the sums so far.
    current = np.zeros(len(sums), np.int64)
    current[0] = 1
    length = 0

    # The recurrence before the length last grew, by how much it missed, and how many steps ago that was.
    previous = current.copy()
    previous_miss = i64(1)
    gap = 1

    for power in range(1, len(sums)):
        miss = i64(0)
        for place in range(length + 1):
            miss ^= _multiply(current[place], sums[power - place], degree, modulus)

        if miss:
            before = current.copy()
            scale = _multiply(miss, _inverse(previous_miss, degree, modulus), degree, modulus)
            for place in range(gap, len(current)):
                current[place] ^= _multiply(scale, previous[place - gap], degree, modulus)
            if 2 * length < power:
                length = power - length
                previous = before
                previous_miss = miss
                gap = 0
        gap += 1
    return current[: length + 1]


@kernel
def _multiply_all(left: Array, right: Array, degree: int, modulus: int) -> Array:
    """Each left[i]·right[i]. It goes bit by bit, with the elements in the inner loop so that it vectorises."""
    result = np.zeros(len(left), np.uint32)
    top_bit = np.uint32(1 << (degree - 1))
    reduction = np.uint32(modulus)
    for bit in range(degree - 1, -1, -1):
        this_bit = np.uint32(1 << bit)
        for i in range(len(left)):
            times_x = np.uint32(result[i] << 1) ^ (reduction if result[i] & top_bit else np.uint32(0))
            result[i] = times_x ^ (left[i] if right[i] & this_bit else np.uint32(0))
    return result


def add_power_sums_by_row(sums: Array, rows: Array, elements: Array, in_field: BinaryField) -> None:
    """Add each element to its own row of `sums`."""
    grouped = Rows.grouped(len(sums), rows, elements)
    _add_to_rows(sums, grouped.offsets, grouped.values, in_field.degree, in_field.modulus)


@kernel
def _add_to_rows(sums: Array, offsets: Array, elements: Array, degree: int, modulus: int) -> None:
    for row in range(len(sums)):
        add_power_sums(sums[row], elements[offsets[row] : offsets[row + 1]], degree, modulus)


@kernel
def add_power_sums(sums: Array, elements: Array, degree: int, modulus: int) -> None:
    """Add x^(2i + 1) to sums[i], for each x in `elements`."""
    for start in range(0, len(elements), _BLOCK):
        block = elements[start : start + _BLOCK]
        # Zeros add nothing, and spare the vector loop its slow scalar tail.
        padding = -len(block) % _VECTOR_LENGTH
        powers = np.zeros(len(block) + padding, np.uint32)
        for i in range(len(block)):  # assigning to a slice would take seconds to compile
            powers[i] = block[i]

        squares = _multiply_all(powers, powers, degree, modulus)
        for place in range(len(sums)):
            if place > 0:
                powers = _multiply_all(powers, squares, degree, modulus)
            total = np.uint32(0)
            for i in range(len(powers)):
                total ^= powers[i]
            sums[place] ^= total
