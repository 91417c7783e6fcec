"""What differs when nobody may be at a terminal: waiting and errors are shown in a window.

That is so for `fvep-speller start`, which the desktop icon runs, and for any start at which the
alarm sounds. This runs in the application, which the watchdog (`parent`) starts again if it ends
without an `exit` message.
"""

from fvep_speller.adapters.stimulus.process import check_display
from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.runtime.watchdog.output import loggable
from fvep_speller.ui.preparation.launchers import SETUP

REMEDY = (
    f"“{SETUP.title}” in the applications menu changes the settings, and calibrates. Close this "
    "window first."
)


def needs_window(parent: Parent) -> bool:
    """Return whether a carer must be able to read and clear things before the session begins."""
    # An alarm that has been asked for may not have been told back yet.
    has_alarm = bool(parent.alarm.cause or parent.alarm_commands)
    return parent.start.arguments.command == "start" or (has_alarm and not parent.session_has_begun)


def show(parent: Parent, problem: SpellerError, is_final: bool) -> None:
    """Show an error. Unless it `is_final`, a carer is called and the start is tried again."""
    outcome = (problem.exit_status, str(problem))
    parent.send("idle")
    if is_final:
        parent.send("exit", outcome)
    else:
        parent.tell(str(problem))
        parent.log(loggable(problem))
    try:
        check_display()
        from fvep_speller.ui.monitor.alarm_dialog import show_problem

        text = str(problem) if is_final else f"{problem}\n\n{REMEDY}"
        if show_problem(text, parent, is_final, _button_key(parent)):
            parent.send("exit", outcome)
    except Exception as error:  # without a window, the alarm still sounds
        parent.log(f"The error's window raised {for_log(error)}")


def _button_key(parent: Parent) -> str | None:
    """Return the key of the person's switch, as `button_key_in` does."""
    from fvep_speller.runtime.live.opening import button_key_in

    if settings := parent.carried("settings"):
        return settings[0].button.key or ""
    file = getattr(parent.start.arguments, "config", None)
    return button_key_in(file) if file else ""
