"""Names for the arrays that pass between folders."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array  # one number, or one for each hour or each variant
