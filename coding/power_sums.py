"""BCH syndromes: the odd power sums x, x³, …, x^(2t−1) over GF(2^m) determine a set of up to t elements.

Field elements are integers whose bits are a polynomial's coefficients. A polynomial over the field is a
list of those, constant term first, with no trailing zeros.
"""

from functools import cache
from itertools import count

import numpy as np

from .arrays import Array
from .jit import kernel

Polynomial = list[int]


class BinaryField:
    """GF(2^m), for 2 ≤ m ≤ 31."""

    def __init__(self, degree: int, modulus: int) -> None:
        self.degree, self.modulus = degree, modulus

    def multiply(self, a: int, b: int) -> int:
        result = 0
        while b:
            if b & 1:
                result ^= a
            a, b = a << 1 ^ (self.modulus if a >> self.degree - 1 else 0), b >> 1
        return result

    def inverse(self, a: int) -> int:
        """By Euclid's algorithm. 0 if `a` shares a factor with the modulus."""
        b, of_a, of_b = self.modulus, 1, 0
        while a > 1:
            shift = a.bit_length() - b.bit_length()
            if shift < 0:
                a, b, of_a, of_b, shift = b, a, of_b, of_a, -shift
            a, of_a = a ^ b << shift, of_a ^ of_b << shift
        return of_a * a

    def power_sums(self, elements: Array, capacity: int) -> Array:
        return _power_sums(elements.astype(np.uint32), capacity, self.degree, self.modulus)

    def one_element(self, odd_sums: list[int]) -> int | None:
        """A member of the set of non-zero elements with these sums, if it is not empty and not too large."""
        sums = [0]
        for odd in odd_sums:
            sums += [odd]
            sums += [self.multiply(sums[len(sums) // 2], sums[len(sums) // 2])]
        locator = self._shortest_recurrence(sums[1:])
        return self._root(locator[::-1]) if 1 < len(locator) <= len(odd_sums) + 1 else None

    def _shortest_recurrence(self, sequence: list[int]) -> Polynomial:
        """Berlekamp and Massey's algorithm. The result, reversed, has the set's elements as its roots."""
        current, previous, length, gap, previous_miss = [1], [1], 0, 1, 1
        for place in range(len(sequence)):
            miss = 0
            for coefficient, term in zip(current, sequence[place::-1], strict=False):
                miss ^= self.multiply(coefficient, term)
            if miss:
                scale = self.multiply(miss, self.inverse(previous_miss))
                corrected = self._add_multiple(current, previous, scale, gap)
                if 2 * length <= place:
                    previous, length, gap, previous_miss = current, place + 1 - length, 0, miss
                current = corrected
            gap += 1
        return current

    def _root(self, polynomial: Polynomial) -> int | None:
        """Berlekamp's trace algorithm: the trace of βx, for β in a basis, tells any two roots apart."""
        for bit in range(self.degree):
            if len(polynomial) == 2:
                break
            power, trace = [0, 1 << bit], []
            for _ in range(self.degree):
                trace = self._add_multiple(trace, power, 1, 0)
                squared = [part for one in power for part in (self.multiply(one, one), 0)][:-1]
                power = self._remainder(squared, polynomial)
            factor = polynomial
            while trace:
                factor, trace = trace, self._remainder(factor, trace)
            if len(factor) > 1:
                polynomial = factor
        return self.multiply(polynomial[0], self.inverse(polynomial[1])) if len(polynomial) == 2 else None

    def _remainder(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial:
        inverse = self.inverse(divisor[-1])
        while len(dividend) >= len(divisor):
            scale = self.multiply(dividend[-1], inverse)
            dividend = self._add_multiple(dividend, divisor, scale, len(dividend) - len(divisor))
        return dividend

    def _add_multiple(self, base: Polynomial, other: Polynomial, scale: int, shift: int) -> Polynomial:
        """base + scale·x^shift·other."""
        result = base + [0] * (len(other) + shift - len(base))
        for place, coefficient in enumerate(other, shift):
            result[place] ^= self.multiply(coefficient, scale)
        while result and not result[-1]:
            result.pop()
        return result


@cache
def field(degree: int) -> BinaryField:
    """The one with the smallest irreducible modulus."""
    return next(one for modulus in count((1 << degree) + 1, 2) if _is_field(one := BinaryField(degree, modulus)))


def _is_field(ring: BinaryField) -> bool:
    """Ben-Or's test: a factor of degree i would divide x^(2^i) − x."""
    power = 2
    for _ in range(ring.degree // 2):
        power = ring.multiply(power, power)
        if not ring.inverse(power ^ 2):
            return False
    return True


@kernel
def _multiply_all(left: Array, right: Array, degree: int, modulus: int) -> Array:
    """Bit by bit, with the elements in the inner loop so that it vectorises."""
    result, top, reduction = np.zeros_like(left), np.uint32(1 << degree - 1), np.uint32(modulus)
    for bit in range(degree - 1, -1, -1):
        chosen = np.uint32(1 << bit)
        for i in range(len(left)):
            doubled = np.uint32(result[i] << 1) ^ (reduction if result[i] & top else np.uint32(0))
            result[i] = doubled ^ (left[i] if right[i] & chosen else np.uint32(0))
    return result


@kernel
def _power_sums(elements: Array, capacity: int, degree: int, modulus: int) -> Array:
    sums = np.zeros(capacity, np.int64)
    for start in range(0, len(elements), 1024):
        powers = elements[start : start + 1024]
        squares = _multiply_all(powers, powers, degree, modulus)
        for place in range(capacity):
            if place:
                powers = _multiply_all(powers, squares, degree, modulus)
            total = np.uint32(0)
            for i in range(len(powers)):
                total ^= powers[i]
            sums[place] ^= total
    return sums
