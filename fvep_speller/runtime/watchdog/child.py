"""The watchdog's handle on one application process."""

import contextlib
import os
import queue
import signal
import subprocess
import sys
import threading
from typing import IO, Any

from fvep_speller.runtime.watchdog.channel import Sender, Start, messages

LAST_KEY_S = 0.4  # for its stimulus to show a key that was on its way, and to end by itself


class Application(Sender):
    """Its messages go to `inbox`, with each line of its stderr as `stderr`, and last `ended`."""

    def __init__(self, start: Start) -> None:
        self.inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        # A process group of its own, so that whatever it leaves behind can be ended.
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "fvep_speller.ui.cli.application"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        assert self._child.stdin is not None
        super().__init__(self._child.stdin)
        self._stderr = threading.Thread(target=self._relay, args=(self._child.stderr,), daemon=True)
        self._stderr.start()
        threading.Thread(target=self._read, args=(self._child.stdout,), daemon=True).start()
        self.send("start", start)

    def kill(self) -> None:
        if sys.platform == "win32":
            self._child.kill()
            return
        # Not `Popen.kill`, which would reap it and so free the number of its group for another.
        os.kill(self._child.pid, signal.SIGUSR1)  # it prints where it hangs
        self._stderr.join(0.1)
        os.kill(self._child.pid, signal.SIGKILL)

    def end(self) -> int | None:
        """End it and its children; returns its status. Stderr closes when all of them have gone."""
        self.close()
        self._stderr.join(LAST_KEY_S)
        if sys.platform == "win32":
            self._child.kill()
        else:
            with contextlib.suppress(OSError):
                os.killpg(self._child.pid, signal.SIGKILL)
        with contextlib.suppress(subprocess.TimeoutExpired):  # stuck in a driver, it may not die
            self._child.wait(1.0)
        return self._child.returncode

    def _read(self, pipe: IO[bytes]) -> None:
        try:
            for message in messages(pipe):
                self.inbox.put(message)
        finally:
            self.inbox.put(("ended", None))

    def _relay(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                self.inbox.put(("stderr", line))
