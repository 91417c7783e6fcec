"""Tells systemd that the watchdog is alive, if the speller runs as a service.

The protocol is that of sd_notify(3): one datagram for each state, to the socket in NOTIFY_SOCKET.
"""

import contextlib
import os
import socket
import sys

from fvep_speller.core.errors import SpellerError


class TerminatedError(SpellerError):
    """A service was ended by a signal, and not by a carer. Its unit restarts it at this status."""

    exit_status = 75  # EX_TEMPFAIL


def is_service() -> bool:
    return sys.platform == "linux" and bool(os.environ.get("NOTIFY_SOCKET"))


def notify(state: str) -> None:
    """Send a state such as `READY=1`. This neither waits nor raises."""
    if is_service():
        name = os.environ["NOTIFY_SOCKET"]
        address = f"\0{name[1:]}" if name.startswith("@") else name
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as out:
            out.sendto(state.encode(), socket.MSG_DONTWAIT, address)
