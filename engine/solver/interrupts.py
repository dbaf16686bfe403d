"""Ctrl-C as a request to finish."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_requested: threading.Event | None = None  # while the main thread is inside interrupt_as_request


@contextmanager
def interrupt_as_request() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event; a second raises KeyboardInterrupt as usual. A program's own handler is kept."""
    global _requested
    is_main = threading.current_thread() is threading.main_thread()
    requested = (is_main and _requested) or threading.Event()

    def request(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        requested.set()

    if not is_main or requested is _requested or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield requested
        return
    signal.signal(signal.SIGINT, request)
    _requested = requested
    try:
        yield requested
    finally:
        _requested = None
        signal.signal(signal.SIGINT, signal.default_int_handler)
