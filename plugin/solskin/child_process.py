"""Ends a child process when its parent ends, however that happens."""

import os
import sys
import threading
import time
from contextlib import suppress


def exit_with_parent(parent: int) -> None:
    """Start a thread that ends this process as soon as the process with the id `parent` has ended."""

    def watch() -> None:
        if sys.platform == "win32":
            import _winapi

            with suppress(OSError):  # the parent has ended already
                _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
