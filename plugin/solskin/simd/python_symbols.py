"""Makes compiled code call the Python that is running, where a process holds two.

EnergyPlus's library loads a Python of its own. On Windows, LLVM looks for a function in the library that was loaded
last, so a kernel would call into an interpreter that was never started. Linux and macOS look in the program first.
"""

import ctypes
import sys
from collections.abc import Iterator

from llvmlite import binding

# Offsets in bytes, from Microsoft's "PE Format", for a 64-bit library
_TO_HEADER = 0x3C
_TO_EXPORTS = 0x88  # from the header
_NAME_COUNT, _TO_NAMES = 24, 32  # in the table of exports


def _exported_names(library: int) -> Iterator[str]:
    """List the names that a loaded Windows library exports. Its handle is its address."""

    def number_at(offset: int) -> int:
        return ctypes.c_uint32.from_address(library + offset).value

    exports = number_at(number_at(_TO_HEADER) + _TO_EXPORTS)
    names = number_at(exports + _TO_NAMES)
    for index in range(number_at(exports + _NAME_COUNT)):
        yield ctypes.string_at(library + number_at(names + 4 * index)).decode()


def bind_own_python() -> None:
    """On Windows, give LLVM the address of all that this Python exports. It takes those before it searches."""
    if sys.platform == "win32":
        for name in _exported_names(sys.dllhandle):
            binding.add_symbol(name, ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value)
