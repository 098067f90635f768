"""Requests to stop, as an exception, so that any temporary file is removed."""

import signal
import threading
from typing import Any

_requested = threading.Event()


def stop_on_signals() -> None:
    def handle(*_: Any) -> None:
        _requested.set()
        stop_if_requested()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handle)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # by nohup
        signal.signal(signal.SIGHUP, handle)


def stop_if_requested() -> None:
    """Long runs call this, since netCDF4 swallows an interrupt that arrives while it writes."""
    if _requested.is_set():
        raise KeyboardInterrupt
