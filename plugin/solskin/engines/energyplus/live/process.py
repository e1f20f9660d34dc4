"""The program that runs EnergyPlus in its own process, in the current folder.

It calls the engine's C API, which every build has; some lack the program and the Python wrapper around it.
"""

import ctypes
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from solskin.child_process import exit_with_parent

SPEC_FILE = "solskin.order"
RESULTS_FILE = "solskin.results"
PROGRESS_FILE = "solskin.progress"
FAULT_FILE = "solskin.fault"
COMPILING_FILE = "solskin.compiling"


def _as_callback(action: Callable[[], None]) -> Callable[[int], None]:
    """Make a C callback that ends the process if it fails: ctypes would print the error and let EnergyPlus go on."""

    def callback(state: int) -> None:
        try:
            action()
        except BaseException:
            Path(FAULT_FILE).write_text(traceback.format_exc(), encoding="utf-8")
            os._exit(1)

    return ctypes.CFUNCTYPE(None, ctypes.c_void_p)(callback)


def main(library: str, parent: int, options: list[str]) -> int:
    """Run EnergyPlus with these command-line options, coupled if the folder has a spec, and give its exit status."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    exit_with_parent(parent)
    is_coupled = "-w" in options and Path(SPEC_FILE).exists()
    if is_coupled:  # before the engine is loaded, whose own C++ runtime may be too old for these libraries
        from solskin.engines.energyplus.live.coupling import Coupling
        from solskin.engines.energyplus.live.output_variables import VariableRecorder, VariableRequest
        from solskin.simd.compile_notice import on_compile

    api = ctypes.CDLL(library)
    if options == ["--version"]:  # for which the command line of 23.1 prints nothing
        api.energyPlusVersion.restype = ctypes.c_char_p
        print(api.energyPlusVersion().decode())
        return 0
    api.stateNew.restype = ctypes.c_void_p
    address = api.stateNew()
    state = ctypes.c_void_p(address)
    coupling = None
    notice: AbstractContextManager[object] = nullcontext()
    if is_coupled:
        notice = on_compile(Path(COMPILING_FILE).touch)
        spec = pickle.loads(Path(SPEC_FILE).read_bytes())
        coupling = (VariableRecorder if isinstance(spec, VariableRequest) else Coupling)(spec, api, address)
        before, after = _as_callback(coupling.before_zone_step), _as_callback(coupling.after_zone_step)
        api.callbackBeginZoneTimeStepBeforeInitHeatBalance(state, before)
        api.callbackEndOfZoneTimeStepAfterZoneReporting(state, after)
    with notice, open(PROGRESS_FILE if "-w" in options else os.devnull, "wb", buffering=0) as stream:
        report = ctypes.CFUNCTYPE(None, ctypes.c_int)(lambda percent: stream.write(bytes([min(max(percent, 0), 100)])))
        api.registerProgressCallback(state, report)
        arguments = [word.encode() for word in ("energyplus", *options)]
        status = int(api.energyplus(state, len(arguments), (ctypes.c_char_p * len(arguments))(*arguments)))
    if coupling and not status:
        Path(RESULTS_FILE).write_bytes(pickle.dumps(coupling.results()))
    return status


if __name__ == "__main__":
    code = main(sys.argv[1], int(sys.argv[2]), sys.argv[3:])
    sys.stdout.flush()
    os._exit(code)  # all is written, and tearing the engine down takes long
