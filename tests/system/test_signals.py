import ctypes
import sys

import pytest

from fsrun.system.signals import no_lost_interrupt


def called_from_c(error):
    @ctypes.CFUNCTYPE(None)
    def callback():
        raise error

    callback()


def test_only_an_interrupt_in_a_callback_is_raised_afterwards(
    monkeypatch,
):
    heard = []
    monkeypatch.setattr(sys, "unraisablehook", lambda event: heard.append(event.exc_type))
    with pytest.raises(KeyboardInterrupt), no_lost_interrupt():
        called_from_c(KeyboardInterrupt)
    with no_lost_interrupt():
        called_from_c(ValueError)
    called_from_c(KeyboardInterrupt)
    assert heard == [ValueError, KeyboardInterrupt]
