"""`fvep-speller setup`: opens the set-up wizard, or adds it to the applications menu."""

from argparse import Namespace

from fvep_speller.ui.cli.common import tell
from fvep_speller.ui.monitor.qt_check import check_qt
from fvep_speller.ui.preparation.launchers import SETUP, install


def run(arguments: Namespace) -> None:
    if arguments.add_to_menu:
        install(SETUP)
        tell(
            f'Open "{SETUP.title}" from the applications menu. No terminal is needed from here on.'
        )
        return
    check_qt()
    from fvep_speller.ui.wizard.window import run_wizard

    run_wizard(arguments.config, arguments.scope)
