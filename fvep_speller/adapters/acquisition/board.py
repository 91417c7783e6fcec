"""The process that reads one BrainFlow board and sends its EEG as an LSL stream.

It reads its settings from stdin, and ends when that closes or the board fails. Each line on stdout
says what is wrong, and an empty line says that the board is streaming.

The channels get the board's usual places from BrainFlow, such as Fp1 to O2 for a Cyton, so
`eeg.labels` is needed if the electrodes are elsewhere. The board `playback_file` loops a `file`
that the `master_board` recorded.
"""

import contextlib
import json
import os
import signal
import threading
import time
from importlib import resources
from typing import Any

import numpy as np
import pylsl

from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.adapters.acquisition.packets import PacketCounter
from fvep_speller.core.errors import UsageError
from fvep_speller.core.origin import Origin
from fvep_speller.core.processes import take_stdin, take_stdout, write

PULL_S = 0.01  # how often the board is polled
SILENCE_S = 5.0  # a board that sends nothing for this long is opened afresh
RELEASE_S = 2.0  # the time allowed for releasing the board at exit
# BrainFlow's names for the board that replays a file, and for all whose EEG counts as simulated.
PLAYBACK, MADE_UP = "playback_file", ("synthetic", "playback_file")
_ADDRESSES = ("serial_port", "mac_address", "ip_address", "serial_number")


def brainflow() -> Any:
    """Import and return BrainFlow's `board_shim`. Raise UsageError if it is not installed."""
    try:
        from brainflow import board_shim
    except ImportError:
        raise UsageError(
            "`eeg.board` needs BrainFlow: run scripts/setup, or `pip install brainflow`."
        ) from None
    # On Python 3.11 it would ask for its own files through pkg_resources, which is no more.
    board_shim.files = lambda _: resources.files("brainflow")
    return board_shim


def boards() -> dict[str, int]:
    """Return BrainFlow's board ids, by the name that the config uses."""
    named = {x.name.lower().removesuffix("_board"): x.value for x in brainflow().BoardIds}
    return {name: number for name, number in named.items() if name not in ("no", "streaming")}


def facts_of(name: str) -> dict[str, Any]:
    """Return BrainFlow's description of a board, or {} if the name is unknown."""
    known = boards()
    return dict(brainflow().BoardShim.get_board_descr(known[name])) if name in known else {}


def main() -> None:
    """Stream the board that stdin describes, until it fails or the parent process ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    commands, reports, stop = take_stdin(), take_stdout(), threading.Event()
    settings = json.loads(commands.readline())

    def end_with_parent() -> None:
        commands.read()
        stop.set()
        time.sleep(RELEASE_S)  # a board that is being opened cannot be interrupted
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    set_scope(settings["scope"])
    try:
        with contextlib.ExitStack() as stack:
            board, facts = _open(settings["board"], stack)
            outlet = pylsl.StreamOutlet(_stream(settings["stream"], settings["board"], facts))
            write(reports, b"\n")
            _send(board, facts, outlet, stop)
        write(reports, b"it has stopped sending\n")
    except Exception as error:
        cause = str(error).partition(":")[0].lower().replace("_", " ").removesuffix(" error")
        write(reports, f"{cause}\n".encode())


def _open(settings: dict[str, Any], stack: contextlib.ExitStack) -> tuple[Any, dict[str, Any]]:
    """Start the board, and return it with its description. `stack` releases it."""
    library, numbers = brainflow(), boards()
    library.BoardShim.disable_board_logger()
    parameters = library.BrainFlowInputParams()
    for name in (*_ADDRESSES, "ip_port", "other_info", "file"):
        setattr(parameters, name, settings[name] or getattr(parameters, name))
    parameters.master_board = numbers.get(settings["master_board"], parameters.master_board)
    board = library.BoardShim(numbers[settings["name"]], parameters)
    board.prepare_session()
    stack.callback(board.release_session)
    if settings["name"] == PLAYBACK:
        board.config_board("loopback_true")
    for command in settings["commands"]:
        try:
            board.config_board(command)
        except library.BrainFlowError:
            raise ValueError(
                f"it refuses number {settings['commands'].index(command) + 1} of its commands"
            ) from None
    board.start_stream()
    return board, library.BoardShim.get_board_descr(board.get_board_id())


def _stream(name: str, settings: dict[str, Any], facts: dict[str, Any]) -> pylsl.StreamInfo:
    """Return the header of the board's LSL stream.

    The source id is the same at every start, so that a session reconnects after an outage.
    """
    source = "-".join(filter(None, [name, *(settings[x] for x in _ADDRESSES)]))
    if settings["name"] in MADE_UP:
        source = Origin.SIMULATED.prefix + source
    if not (count := len(facts.get("eeg_channels", ()))):
        raise ValueError("it has no EEG channels")
    info = pylsl.StreamInfo(name, "EEG", count, facts["sampling_rate"], "double64", source)
    names = facts.get("eeg_names", "").split(",")
    info.set_channel_labels(names if len(names) == count else [str(i + 1) for i in range(count)])
    info.set_channel_types(["EEG"] * count)
    info.set_channel_units(["microvolts"] * count)
    return info


def _send(board: Any, facts: dict[str, Any], outlet: Any, stop: threading.Event) -> None:
    """Push the board's samples to the outlet until `stop` is set or the board falls silent.

    BrainFlow stamps a sample in Unix time, mostly on arrival. That is converted to LSL's clock.
    """
    heard_s, counter = time.monotonic(), PacketCounter()
    while not stop.wait(PULL_S) and time.monotonic() - heard_s < SILENCE_S:
        if (rows := board.get_board_data()).shape[1]:
            heard_s = time.monotonic()
            stamps_s = rows[facts["timestamp_channel"]] + (pylsl.local_clock() - time.time())
            samples = np.ascontiguousarray(rows[facts["eeg_channels"]].T)
            if "package_num_channel" in facts:
                counts = rows[facts["package_num_channel"]]
                samples, stamps_s = counter.filled(samples, stamps_s, counts)
            outlet.push_chunk(samples, stamps_s.tolist())


if __name__ == "__main__":
    main()
    os._exit(0)  # without waiting for the thread that is blocked on stdin
