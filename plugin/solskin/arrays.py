"""Names for the arrays that pass between folders."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Numbers  # one number, or one for each hour or each variant
