"""Random bits, and the few variates from which every sampler is built.

A variate takes 32 bits and its logarithm or cosine is taken in single precision, where NumPy has vector code.
That moves a probability by about 1e-7 at most, and a tail probability by 1e-9. Scaling, and all that follows, is
in double precision.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Singles = NDArray[np.float32]

SIGNED_RANGE = 2.0**31


def scale_into(values: NDArray[Any], factor: float, out: Array) -> None:
    """Put factor·values into `out`, in double precision. Two passes are quicker than a multiply that casts."""
    out[:] = values
    out *= factor


def _as_singles(words: NDArray[np.int32]) -> Singles:
    """Convert to float32 in place, since that memory is already in the cache."""
    singles = words.view(np.float32)
    singles[:] = words
    return singles


class Stream:
    """One of a seed's independent streams, named by `key`."""

    def __init__(self, seed: int, *key: int) -> None:
        self._random = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))

    def _words(self, count: int) -> NDArray[np.int32]:
        return self._random.bit_generator.random_raw((count + 1) // 2).view(np.int32)[:count]

    def integers(self, count: int) -> NDArray[np.int32]:
        """Odd integers, uniform within ±SIGNED_RANGE: symmetric, never zero and never on a limit."""
        words = self._words(count)
        words |= 1
        return words

    def angles(self, count: int, limit: float = math.pi) -> Singles:
        """Uniform within ±limit."""
        angles = _as_singles(self._words(count))
        angles *= limit / SIGNED_RANGE
        return angles

    def logarithms(self, count: int) -> Singles:
        """ln v for v uniform on (0, 1). Small v, which make the tails, keep all their bits."""
        v = _as_singles(self.integers(count))
        np.abs(v, out=v)
        v *= (1 - 2.0**-24) / SIGNED_RANGE  # the largest integers round up, and v must stay below 1
        return np.log(v, out=v)

    def normals(self, out: Array, u: float = 1.0) -> None:
        """Fill `out` with normal draws, two from each radius and angle (Box-Muller, JCGM 101 C.4)."""
        half = (out.size + 1) // 2
        radius = self.logarithms(half)
        radius *= -2.0
        np.sqrt(radius, out=radius)
        angle = self.angles(half)
        wave = np.empty_like(angle)
        for function, part in ((np.cos, out[:half]), (np.sin, out[half:])):
            function(angle, out=wave)
            wave *= radius
            scale_into(wave[: part.size], u, part)

    def gammas(self, out: Array, shape: float) -> None:
        self._random.standard_gamma(shape, out=out)

    def chi_squares(self, count: int, dof: float) -> Array:
        if dof > 24 or dof % 1:
            return self._random.chisquare(dof, count)
        # Each −2 ln v has two degrees of freedom, and a squared normal has one.
        total = np.zeros(count)
        if dof % 2:
            self.normals(total)
            total *= total
        for _ in range(int(dof) // 2):
            total -= 2 * self.logarithms(count)
        return total
