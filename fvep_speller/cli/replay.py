"""`fvep-speller replay`."""

from argparse import Namespace

from fvep_speller.analysis.batch import open_case
from fvep_speller.cli.common import config_of, emit, tell
from fvep_speller.monitor.app import watch
from fvep_speller.session.replay import Replay
from fvep_speller.session.view import Board, View
from fvep_speller.stimulus.process import check_display


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    check_display()
    case = open_case(arguments.recording, config, arguments.as_recorded)
    board = Board(View(case.config, badge="REPLAY"), tell)
    watch(
        Replay(
            case.recording, case.config, case.profile, board, emit, arguments.speed, arguments.once
        )
    )
