"""Keeps the process of `eeg.board` running. A maker's library that crashes takes only that down.

`eeg.board` is the config's setting for an amplifier that is read through the BrainFlow library.
"""

import contextlib
import difflib
import json
import os
import threading
from pathlib import Path

from fvep_speller.adapters.acquisition.amplifier import Amplifier, Finder
from fvep_speller.adapters.acquisition.board import PLAYBACK, RELEASE_S, boards
from fvep_speller.config.model import Config
from fvep_speller.config.sections import BoardSection
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.processes import ChildProcess

RETRY_S = 2.0  # before the process is started again


class Bridge:
    """Runs a BrainFlow board as an LSL stream, in a process that is restarted whenever it ends.

    It does nothing for a config without a board.
    """

    def __init__(self, config: Config) -> None:
        self.trouble = ""  # why the board is not sending, as far as that is known
        self._config, self._closed = config, threading.Event()
        self._child: ChildProcess[bytes] | None = None
        self._lock = threading.Lock()
        if board := config.eeg.board:
            check_board(board)
            threading.Thread(target=self._keep_running, args=(board,), daemon=True).start()

    def wait_for(self, finder: Finder) -> Amplifier:
        """Return the config's amplifier, after waiting for up to `eeg.wait_s`."""
        eeg = self._config.eeg
        try:
            return finder.wait_for(eeg.wanted, eeg.wait_s)
        except SpellerError:
            if not eeg.board:
                raise
            late = f"The board {eeg.board.name} sent nothing in {eeg.wait_s:g} s: raise eeg.wait_s."
            raise SpellerError(self.trouble or late) from None

    def close(self) -> None:
        """End the process, which frees the board for another program."""
        with self._lock:
            self._closed.set()
        if self._child:
            self._child.close(RELEASE_S + 1)

    def _keep_running(self, board: BoardSection) -> None:
        config = self._config
        settings = {"board": board.model_dump(mode="json"), "stream": config.eeg.wanted}
        while not self._closed.is_set():
            with contextlib.suppress(OSError, ValueError):  # no process can start, or it is closed
                self._run_once(board, json.dumps(settings | {"scope": config.lsl.scope}))
            self._closed.wait(RETRY_S)

    def _run_once(self, board: BoardSection, settings: str) -> None:
        with self._lock:
            if self._closed.is_set():
                return
            child = self._child = ChildProcess(["fvep_speller.adapters.acquisition.board"], iter)
        with contextlib.closing(child):
            child.send(f"{settings}\n".encode())
            for line in child:
                cause = line.decode(errors="replace").strip()
                self.trouble = _advice(board, cause) if cause else ""


def check_board(board: BoardSection) -> None:
    """Raise UsageError for a board that BrainFlow lacks, or a playback without its file."""
    known = boards()
    for name in filter(None, (board.name or "?", board.master_board)):
        if name not in known:
            close = difflib.get_close_matches(name, known, 3, 0.5) or list(known)
            raise UsageError(
                f"BrainFlow has no board '{name}': set eeg.board to {' or '.join(close)}."
            )
    if board.name == PLAYBACK and not (board.master_board and board.file and board.file.is_file()):
        raise UsageError(
            f"The board {PLAYBACK} needs an existing `file`, and as `master_board` the board that "
            "recorded it."
        )


def _advice(board: BoardSection, cause: str) -> str:
    remedy = "switch it on, close its maker's program, and check its port or address"
    if "commands" in cause:
        remedy = "correct `eeg.board.commands`, after the maker's manual"
    elif board.name == PLAYBACK:
        remedy = "check that BrainFlow wrote the file, from that `master_board`"
    elif board.serial_port.startswith("/") and not Path(board.serial_port).exists():
        remedy = "there is no such port, so plug its dongle in, or choose another"
    elif board.serial_port.startswith("/") and not os.access(board.serial_port, os.R_OK | os.W_OK):
        remedy = "to use that port, have an administrator add you to the group dialout"
    return f"The board {board.name} cannot be read ({cause}): {remedy}."
