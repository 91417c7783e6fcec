"""`fvep-speller replay`."""

from argparse import Namespace

from fvep_speller.cli.common import emit, setup_for, tell
from fvep_speller.config.load import load_config
from fvep_speller.monitor.app import watch
from fvep_speller.session.replay import Replay
from fvep_speller.session.view import Board, View
from fvep_speller.stimulus.process import check_display
from fvep_speller.storage.reader import read_recording


def run(arguments: Namespace) -> None:
    config = load_config(arguments.config)
    check_display()
    recording = read_recording(arguments.recording, config.eeg.stream)
    config, profile = setup_for(recording, config, arguments)
    board = Board(View(config, badge="REPLAY"), tell)
    watch(Replay(recording, config, profile, board, emit, arguments.speed, arguments.once))
