"""Stop signals as a question to ask, so that none can land in the middle of a write."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_HANG_UP = getattr(signal, "SIGHUP", None)  # Windows has none
STOP_SIGNALS = tuple(filter(None, (signal.SIGINT, signal.SIGTERM, _HANG_UP)))


@contextmanager
def deferred_signals(*numbers: signal.Signals) -> Iterator[Callable[[], bool]]:
    received: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()  # only it gets signals
    # As under `nohup`, a signal that is ignored stays so.
    heeded = [n for n in numbers if n != _HANG_UP or signal.getsignal(n) is not signal.SIG_IGN]
    usual = {n: signal.signal(n, lambda n, _: received.append(n)) for n in heeded if is_main}
    try:
        yield lambda: bool(received)
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


@contextmanager
def no_lost_interrupt() -> Iterator[None]:
    """Python drops a Ctrl-C that lands in a callback from C. This raises it after the block."""
    usual, lost = sys.unraisablehook, []

    def hook(event: "sys.UnraisableHookArgs") -> None:
        if event.exc_type is KeyboardInterrupt:
            lost.append(event.exc_type)
        else:
            usual(event)

    is_main = threading.current_thread() is threading.main_thread()
    if is_main:
        sys.unraisablehook = hook
    try:
        yield
    finally:
        if is_main:
            sys.unraisablehook = usual
    if lost:
        raise KeyboardInterrupt
