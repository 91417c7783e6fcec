"""Prevents the screen saver, the screen lock and sleep, since gaze does not count as input.

Each inhibitor belongs to a connection or a process that ends with ours, so a crash leaves none
behind. The keyboard's window also resets X11's own saver, and PsychoPy does the like on Windows.

A desktop that handles a laptop's lid itself may suspend in spite of logind's lock. The D-Bus calls
have been run only against stand-ins, and the code for Windows and macOS not at all.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

from fvep_speller.core.background import in_background
from fvep_speller.core.processes import NO_CONSOLE

WHO, WHY = "fvep-speller", "A person is typing by gaze"  # given to the desktop with each request
ANSWER_S = 2.0  # timeout of a D-Bus call
_SUSPEND_AND_IDLE = 4 | 8  # the flags of GNOME's Inhibit call


class Service(NamedTuple):
    """A D-Bus service with an `Inhibit` method, and the arguments for calling it."""

    holds: str  # what it prevents
    bus: str  # "SESSION" or "SYSTEM"
    name: str
    path: str
    interface: str
    signature: str  # the arguments' D-Bus types: s is a string, u an unsigned integer
    arguments: tuple[Any, ...]


SERVICES = (
    Service(
        "the screen saver", "SESSION", "org.freedesktop.ScreenSaver",
        "/org/freedesktop/ScreenSaver", "org.freedesktop.ScreenSaver", "ss", (WHO, WHY),
    ),
    Service(
        "sleep", "SESSION", "org.gnome.SessionManager", "/org/gnome/SessionManager",
        "org.gnome.SessionManager", "susu", (WHO, 0, WHY, _SUSPEND_AND_IDLE),
    ),
    Service(
        "sleep", "SESSION", "org.freedesktop.PowerManagement",
        "/org/freedesktop/PowerManagement/Inhibit", "org.freedesktop.PowerManagement.Inhibit",
        "ss", (WHO, WHY),
    ),
    Service(
        "sleep", "SYSTEM", "org.freedesktop.login1", "/org/freedesktop/login1",
        "org.freedesktop.login1.Manager", "ssss", ("idle:sleep", WHO, WHY, "block"),
    ),
    # logind ignores the lock above when the lid closes. This one is asked for separately, since a
    # desktop may allow one and refuse the other.
    Service(
        "sleep when the lid closes", "SYSTEM", "org.freedesktop.login1", "/org/freedesktop/login1",
        "org.freedesktop.login1.Manager", "ssss", ("handle-lid-switch", WHO, WHY, "block"),
    ),
)  # fmt: skip
ALL = frozenset(service.holds for service in SERVICES)
_WITHOUT_LID = frozenset(
    {"the screen saver", "sleep"}
)  # all that macOS and Windows let us hold off


class Awake:
    """Keeps the computer awake until it is closed. `held` names what could be prevented.

    Creating one may wait some seconds for the desktop, and raises nothing.
    """

    def __init__(self) -> None:
        self.held: set[str] = set()
        self._holds = contextlib.ExitStack()
        if sys.platform == "linux":
            for service in SERVICES:
                with contextlib.suppress(Exception):  # each desktop has only some
                    self._inhibit(service)
                    self.held.add(service.holds)
        elif sys.platform == "darwin":
            with contextlib.suppress(OSError):
                # -d and -i keep the display and the system awake, and -w ends it with our process.
                child = subprocess.Popen(
                    ["caffeinate", "-di", "-w", str(os.getpid())], creationflags=NO_CONSOLE
                )
                self._holds.enter_context(child)
                self._holds.callback(child.terminate)
                self.held |= _WITHOUT_LID
        else:  # Windows, where PsychoPy sees to it
            self.held |= _WITHOUT_LID

    def close(self) -> None:
        self._holds.close()

    def _inhibit(self, service: Service) -> None:
        from jeepney import DBusAddress, new_method_call
        from jeepney.io.blocking import open_dbus_connection
        from jeepney.wrappers import unwrap_msg

        with contextlib.ExitStack() as hold:
            connection = hold.enter_context(open_dbus_connection(service.bus, enable_fds=True))
            address = DBusAddress(service.path, service.name, service.interface)
            call = new_method_call(address, "Inhibit", service.signature, service.arguments)
            (token,) = unwrap_msg(connection.send_and_get_reply(call, timeout=ANSWER_S))
            if hasattr(token, "close"):  # logind's hold is an open file
                hold.callback(token.close)
            self._holds.enter_context(hold.pop_all())


@contextlib.contextmanager
def held_awake() -> Iterator[None]:
    """Keep the computer awake in a `with` block, without waiting for the desktop at either end."""
    awake = in_background(Awake)
    try:
        yield
    finally:
        awake.add_done_callback(lambda held: held.result().close())
