"""Names for the arrays that pass between folders, and their sum."""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Numbers  # one number, or one for each hour or each variant


_ones = lru_cache(maxsize=4)(np.ones)


def total(hours: Numbers) -> float:
    """A product with ones takes half the time of numpy's sum, and a variant needs twenty."""
    return float(hours.dot(_ones(len(hours))))
