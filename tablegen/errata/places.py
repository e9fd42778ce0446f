"""How many places each cell of a column was meant to have.

Spreadsheets drop trailing zeros, exports add them, and books drop places as values grow.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from tablegen.errata.numerals import Printed


def _commonest(counts: Iterable[int]) -> int:
    tally = Counter(counts)
    return max(tally, key=lambda count: (tally[count], count))


def unpadded(numbers: list[Printed | None]) -> list[Printed | None]:
    """Without trailing zeros, if far too many cells have them for it to be chance."""
    distinct = {x for x in numbers if x}
    ends = 100 if len(distinct) < 8 else 10
    padded = sum(x.units % ends == 0 and x.places > 0 for x in distinct)
    if len(distinct) < 3 or padded < 0.9 * len(distinct):
        return numbers
    return [x and x.stripped() for x in numbers]


def whole_digits(number: Printed) -> int:
    """Digits before the point; 0 for 0.5, and -1 for 0.05."""
    return number.digits() - number.places


def expected_places(printed: Sequence[int], sizes: Sequence[int]) -> list[int]:
    """From each cell's printed places and its count of whole digits."""
    fixed = _commonest(printed)
    digits = _commonest(p + size for p, size in zip(printed, sizes, strict=True))
    most = max((p for p, times in Counter(printed).items() if times > 1), default=fixed)
    models = [
        [fixed] * len(printed),
        [digits - size for size in sizes],
        [min(most, digits - size) for size in sizes],
    ]
    best = max(models, key=lambda model: sum(map(int.__eq__, model, printed)))
    by_size = defaultdict(list)
    for places, size in zip(printed, sizes, strict=True):
        by_size[size].append(places)
    local = {}
    for size, peers in by_size.items():
        usual = _commonest(peers)
        if peers.count(usual) >= max(3, 0.6 * len(peers)):
            local[size] = usual
    return [local.get(size, places) for size, places in zip(sizes, best, strict=True)]
