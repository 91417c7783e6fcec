"""Checks that the person can call, and that the call would reach a carer.

Nothing is sent to the phone. The heartbeat is not fetched either: its service would take that for a
session, and would alert the carer when no more beats came.
"""

from collections.abc import Iterator

from fvep_speller.adapters.output.alarm import objection
from fvep_speller.adapters.output.audio import CLICK, SIREN_STREAM, Stream, play
from fvep_speller.adapters.output.loudspeaker import warning_of
from fvep_speller.adapters.output.mixer import FULL, find_sink
from fvep_speller.adapters.output.web import reach
from fvep_speller.config.model import Config
from fvep_speller.keyboard.layout import Action, Layout
from fvep_speller.offline.analysis.checkup import Finding, Grade

_UNSET = {
    "notify": "No phone is told of an alarm",
    "heartbeat": "No other machine would notice if this computer died",
}


def check_alarm(config: Config) -> Iterator[Finding]:
    """Yield the findings on the HELP key, the siren, the command, the phone and the heartbeat."""
    yield _check_help(config.keyboard)
    yield _check_siren()
    if fault := objection(config.alarm.command):
        yield Finding(Grade.FAIL, fault)
    elif config.alarm.command:
        yield Finding(Grade.OK, "The alarm's command is there. To try it, call for help.")
    for name in _UNSET:
        yield _check_address(name, getattr(config.alarm, name))


def _check_help(layout: Layout) -> Finding:
    lacking = [page.name for page in layout.pages if not page.doing(Action.HELP)]
    if not lacking:
        return Finding(Grade.OK, "Every page of the layout has a HELP key.")
    if len(lacking) == len(layout.pages):
        advice = "If they may be alone, use `layout: letters`, or add the key `help`."
        return Finding(
            Grade.NOTE, f"The layout has no HELP key, so the person cannot call. {advice}"
        )
    pages = f"{'page' if len(lacking) == 1 else 'pages'} {', '.join(lacking)}"
    return Finding(Grade.NOTE, f"There is no HELP key on the {pages}: add the key `help` there.")


def _check_siren() -> Finding:
    """Play a click on the siren's stream, at the volume that is set."""
    sink = find_sink()
    has_played = play(CLICK, stream=Stream(SIREN_STREAM, sink.name if sink else ""))
    if warning := warning_of(sink, has_played):
        return Finding(Grade.NOTE, warning)
    if not sink:
        return Finding(
            Grade.NOTE,
            "A click was played. Without `pactl` and PulseAudio or PipeWire, mute and volume "
            "cannot be checked, nor raised for an alarm: make sure that you heard it.",
        )
    volume = max(sink.volumes, default=FULL) / FULL
    return Finding(
        Grade.OK, f"The loudspeaker is on, at {volume:.0%}. An alarm plays at full volume."
    )


def _check_address(name: str, address: str) -> Finding:
    setting, advice = f"`alarm.{name}`", "Nothing was sent: `fvep-speller setup` can send a test."
    if not address:
        return Finding(Grade.NOTE, f"{_UNSET[name]}: {setting} is not set.")
    why = reach(address)
    if why is None:
        return Finding(Grade.NOTE, f"{setting} goes through a proxy, and was not tried. {advice}")
    if why:
        return Finding(
            Grade.FAIL, f"{setting} cannot be reached ({why}): check it and the network."
        )
    return Finding(Grade.OK, f"The server of {setting} accepts a connection. {advice}")
