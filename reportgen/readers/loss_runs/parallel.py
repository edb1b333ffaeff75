"""Work on millions of records, a piece at a time and on every core.

A piece stays in the processor's cache, which makes it several times quicker than a pass over the whole array. numpy and
pyarrow release the interpreter while they work, so threads suffice. No result depends on the number of cores.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

ROWS = 2**17
MOST_THREADS = 8
Item = TypeVar("Item")
Result = TypeVar("Result")


def each(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    if len(items) < 2:
        return [work(item) for item in items]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as threads:
        return list(threads.map(work, items))


def joined(work: Callable[[int], NDArray[Any]], sizes: Sequence[int]) -> NDArray[Any]:
    """`work(0)`, `work(1)` and so on, which have these sizes, end to end."""
    first, starts = work(0), [0, *accumulate(sizes)]
    whole = np.empty(starts[-1], first.dtype)

    def fill(index: int) -> None:
        whole[starts[index] : starts[index + 1]] = work(index) if index else first

    each(fill, range(len(sizes)))
    return whole


def by_row(work: Callable[..., NDArray[Any]], *arrays: NDArray[Any]) -> NDArray[Any]:
    """`work(*arrays)`, where each row of the result depends on that row alone."""
    parts = [
        [array[start : start + ROWS] for array in arrays] for start in range(0, len(arrays[0]) or 1, ROWS)
    ]
    return joined(lambda index: work(*parts[index]), [len(part[0]) for part in parts])
