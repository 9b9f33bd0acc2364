"""The count of `ranges.rainflow`, compiled, for many sums of a few histories."""

import math

from ...common.compiled.kernels import inline, kernel
from ...common.samples import Array


@inline
def _add(bins: Array, size: float, width: float, count: float) -> None:
    if size > 1.0:
        bins[min(int(math.log(size) / width), len(bins) - 1)] += count


@kernel
def count_in_bins(forces: Array, weights: Array, width: float, share: float, stack: Array, out: Array) -> None:
    """Add `share` of each cycle of `weights` (sections, sums, 3) times `forces` (sections, 3, times) to `out`.

    `out` is (sections, sums, bins). The bins start at a range of 1, and are `width` wide in its logarithm.
    """
    for section in range(len(forces)):
        first, second, third = forces[section, 0], forces[section, 1], forces[section, 2]
        for point in range(weights.shape[1]):
            (a, b, c), bins = weights[section, point], out[section, point]
            last, rise, low, high = a * first[0] + b * second[0] + c * third[0], 0.0, 0, 0
            for time in range(1, len(first) + 1):
                ended = time == len(first)
                value = last if ended else a * first[time] + b * second[time] + c * third[time]
                if value == last and not ended:
                    continue
                if (value - last) * rise <= 0.0:  # The last value was a turning point.
                    while high - low >= 2 and abs(last - stack[high - 1]) >= abs(stack[high - 1] - stack[high - 2]):
                        size = abs(stack[high - 1] - stack[high - 2])
                        if high - low == 2:
                            _add(bins, size, width, share / 2)
                            low += 1
                        else:
                            _add(bins, size, width, share)
                            high -= 2
                    stack[high] = last
                    high += 1
                rise, last = value - last, value
            for place in range(low + 1, high):
                _add(bins, abs(stack[place] - stack[place - 1]), width, share / 2)
