"""`large` with each kind of the virtual person's failing eyes, from calibration to a call."""

from collections.abc import Iterable, Iterator

from benchmarks.figure import Figure
from fvep_speller.config.load import config_from
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.offline.simulation.sight import KINDS
from fvep_speller.session.states import State

SENTENCES = ("my leg hurts", "please open the window")
CALIBRATION_LIMIT_S, SENTENCE_LIMIT_S, CALL_LIMIT_S = 900.0, 600.0, 120.0


def failing(kinds: Iterable[str] = ("sound", *KINDS)) -> Iterator[Figure]:
    """Only sentences that came out right count as written. No language model helps."""
    for kind in kinds:
        yield from _figures(kind)


def _figures(kind: str) -> Iterator[Figure]:
    config = config_from({"layout": "large", "language_model": "none"}, "benchmark")
    run = ScriptedSession(config, None, Traits(channels=8, eyes="human", sight=kind))
    session = run.session
    seconds = run.run(
        CALIBRATION_LIMIT_S, lambda: session.tasks.is_typing and session.state is State.RUNNING
    )
    profile = run.profile
    found = profile.eyes if profile and profile.eyes else "No targets were fitted."
    yield Figure(f"eyes, {kind}: {found} Seconds of calibration", seconds, at_most=600)
    seconds = 0.0
    for text in SENTENCES:
        seconds += run.write(config.keyboard.spell(f"{text}<enter>"), SENTENCE_LIMIT_S)
        run.run(0.1)  # the last key is typed once it has been shown
    written = sum(len(text) for text in SENTENCES if text in map(str.lower, run.output.lines))
    yield Figure(f"eyes, {kind}, characters a minute", 60 * written / seconds, at_least=1)
    yield Figure(f"eyes, {kind}, wrong keys of {len(run.selected)}", len(run.unmeant))
    seconds = run.write(["help"], CALL_LIMIT_S)
    yield Figure(f"eyes, {kind}, seconds to call for help", seconds, at_most=60)
