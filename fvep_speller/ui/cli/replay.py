"""`fvep-speller replay`: decodes a recording again, and shows it in the operator's window."""

from argparse import Namespace

from fvep_speller.core.processes import stopped_by_signals
from fvep_speller.offline.analysis.batch import load_input
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.session.states import Command
from fvep_speller.ui.cli.common import config_of, emit, tell
from fvep_speller.ui.monitor.app import watch
from fvep_speller.ui.monitor.qt_check import check_monitor
from fvep_speller.ui.monitor.replay import Replay


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    check_monitor()
    case = load_input(arguments.recording, config, arguments.as_recorded)
    dashboard = Dashboard(View(case.config, badge="REPLAY"), tell)
    replay = Replay(
        case.recording, case.config, case.profile, dashboard, emit, arguments.speed, arguments.once
    )
    with stopped_by_signals(lambda _: replay.command(Command.STOP)):
        watch(replay)
