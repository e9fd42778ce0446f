"""How many places each cell of a column was meant to have.

Spreadsheets drop trailing zeros, exports add them, and books drop places as values grow.
"""

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.errata.layout.figures import Figures, powers_of_ten

_SURE_DIGITS = 14  # Of a double. Those after them, up to the 19th, may be its noise.
_NOISY_DIGITS = 19


def _commonest(counts: Array) -> int:
    """Return the commonest of some whole numbers, or the greatest of those that are equally
    common."""
    least = counts.min()
    tally = np.bincount(counts - least)
    return int(least + len(tally) - 1 - tally[::-1].argmax())


def shortest(numbers: Figures) -> Figures:
    """Return the numbers without trailing zeros or a double's noise: 1.5 for 1.500, and 1 for
    0.9999999999999991."""
    digits = numbers.digits()
    noise = np.where(digits <= _NOISY_DIGITS, np.maximum(digits - _SURE_DIGITS, 0), 0)
    scale = powers_of_ten(noise, numbers.units)
    units = (np.abs(numbers.units) + scale // 2) // scale * np.sign(numbers.units)
    places = numbers.places - noise
    zeros = np.clip(Figures(units, places).trailing_zeros(), 0, np.maximum(places, 0))
    return Figures(units // powers_of_ten(zeros * (units != 0), units), places - zeros)


def unpadded(numbers: Figures) -> Figures:
    """Return the numbers without trailing zeros, if nearly all have been padded with them.
    Otherwise return them unchanged."""
    is_long = numbers.digits() > _SURE_DIGITS
    if not is_long.any() and 2 * np.count_nonzero(numbers.units % 10) > len(is_long):
        return numbers
    bare = shortest(numbers)
    distinct = np.unique(numbers.floats(), return_index=True)[1]
    telling = np.where(is_long, 5, 2 if len(distinct) < 8 else 1)  # Zeros that are hardly chance.
    padded = np.count_nonzero((numbers.places - bare.places >= telling)[distinct])
    if 10 * padded < 9 * len(distinct) or (len(distinct) < 3 and not is_long[0]):
        return numbers
    return bare


def expected_places(printed: Array, sizes: Array) -> Array:
    """Return how many decimal places each cell of a column should have, by the pattern of the
    rest.

    `printed` has the places that each shows, and `sizes` its count of digits before the point.
    """
    if printed.min() == printed.max():
        return printed
    fixed, digits = _commonest(printed), _commonest(printed + sizes)
    counts, times = np.unique(printed, return_counts=True)
    most = counts[times > 1].max(initial=fixed)
    models = [np.full_like(printed, fixed), digits - sizes, np.minimum(most, digits - sizes)]
    # One misprint must not be enough to overturn the plain model.
    best = max(models, key=lambda x: np.count_nonzero(x == printed) + (x is models[0]))
    for size in set(sizes.tolist()):
        peers = printed[sizes == size]
        usual = _commonest(peers)
        if np.count_nonzero(peers == usual) >= max(3, 0.6 * len(peers)):
            best[sizes == size] = usual
    return np.asarray(best)
