"""`fvep-speller start`: a session for somebody who has no terminal."""

import hashlib
from argparse import Namespace

import platformdirs
from filelock import FileLock, Timeout

from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.watchdog.core import Watchdog
from fvep_speller.ui.preparation.launchers import SETUP

RUNNING = SpellerError("The speller is running already. Alt+Tab shows its windows.")
REMEDY = f"“{SETUP.title}” in the applications menu changes the settings, and calibrates."


def run(arguments: Namespace) -> None:
    try:
        _run_alone(arguments)
    except SpellerError as error:
        from fvep_speller.ui.monitor.trial import check_qt

        check_qt()
        from fvep_speller.ui.monitor.waiting import show_problem  # now that nothing needs watching

        show_problem(str(error) if error is RUNNING else f"{error}\n\n{REMEDY}")
        raise


def _run_alone(arguments: Namespace) -> None:
    """Two sessions of one person would write the same files, and flicker over each other."""
    name = hashlib.sha256(bytes(arguments.config.resolve())).hexdigest()[:16]
    lock = FileLock(platformdirs.user_cache_path("fvep-speller", False) / f"{name}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise RUNNING from None
    except OSError:  # a full disk must not keep the person from typing
        pass
    try:
        Watchdog(arguments).run()
    finally:
        lock.release()
