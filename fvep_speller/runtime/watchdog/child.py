"""The watchdog's handle on one application process.

The application is the process that runs the session. The watchdog starts and restarts it. Its own
child, the stimulus, draws the keyboard.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading
from typing import IO, Any

from fvep_speller.core.processes import ChildProcess
from fvep_speller.runtime.watchdog.channel import Message, Start, encode, messages

LAST_KEY_S = 0.4  # the time left to the stimulus to show a key just selected, and to exit


class Application(ChildProcess[Message]):
    """Besides its messages, each line of its stderr is received, with the kind `stderr`."""

    def __init__(self, start: Start) -> None:
        # A process group of its own, so that whatever it leaves behind can be ended.
        options: dict[str, Any] = {"stderr": subprocess.PIPE, "start_new_session": True}
        super().__init__(["fvep_speller.ui.cli.application"], messages, **options)
        pipe = self._process.stderr
        self._stderr = threading.Thread(target=self._relay, args=(pipe,), daemon=True)
        self._stderr.start()
        self.tell("start", start)

    @property
    def pid(self) -> int:
        return self._process.pid

    def tell(self, kind: str, content: Any = None) -> None:
        self.send(encode(kind, content))

    def end(self, hangs: bool) -> int | None:
        """End it and all its children, and return its exit status."""
        if sys.platform != "win32":
            pid = self._process.pid  # not yet reaped, so the number is still its group's
            if hangs:
                os.kill(pid, signal.SIGUSR1)  # it prints where it hangs
                self._stderr.join(0.1)
                os.kill(pid, signal.SIGKILL)
        elif hangs:
            self._process.kill()
        self.begin_closing()
        self._stderr.join(LAST_KEY_S)  # stderr closes when all of them have gone
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(pid, signal.SIGKILL)
        self.close()
        return self._process.returncode

    def _relay(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                self._inbox.put(("stderr", line))
