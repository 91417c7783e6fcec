"""`fvep-speller start`: runs a live session from a desktop icon, and shows errors in a dialog."""

import hashlib
from argparse import Namespace

import platformdirs
from filelock import FileLock, Timeout

from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.watchdog.decoders import supervise
from fvep_speller.ui.preparation.launchers import SETUP

ALREADY_RUNNING = SpellerError("The speller is running already. Alt+Tab shows its windows.")
REMEDY = f"“{SETUP.title}” in the applications menu changes the settings, and calibrates."


def run(arguments: Namespace) -> None:
    try:
        _run_locked(arguments)
    except SpellerError as error:
        from fvep_speller.ui.monitor.qt_check import check_qt

        check_qt()
        # Qt is imported only now, so that it cannot crash this process while it is the watchdog,
        # which restarts a session that fails.
        from fvep_speller.ui.monitor.waiting import show_problem

        show_problem(str(error) if error is ALREADY_RUNNING else f"{error}\n\n{REMEDY}")
        raise


def _run_locked(arguments: Namespace) -> None:
    """Run the session, unless a lock file shows that one with the same config is running.

    Two sessions of one person would write the same files, and flicker over each other.
    """
    name = hashlib.sha256(bytes(arguments.config.resolve())).hexdigest()[:16]
    lock = FileLock(platformdirs.user_cache_path("fvep-speller", False) / f"{name}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise ALREADY_RUNNING from None
    except OSError:  # a full disk must not keep the person from typing
        pass
    try:
        supervise(arguments)
    finally:
        lock.release()
