"""A day on `letters` in which the person means no key and no call."""

import os
from collections import Counter
from collections.abc import Iterator

import numpy as np

from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from benchmarks.writing import LETTERS
from fvep_speller.config.load import config_from
from fvep_speller.core import markers
from fvep_speller.core.markers import Marker
from fvep_speller.offline.simulation.person import TABLE_2, Traits
from fvep_speller.offline.simulation.scripted_session import ScriptedSession

HOURS, SPELL_S = 24, 180.0  # each of five people does each of four things once in an hour
DOINGS = ("listening", "wandering", "staring", "sleep")
FRAMES_A_STEP = 30  # the session's ticks are half a second apart


def alone() -> Iterator[Figure]:
    """Listening is a gaze at no key. In sleep the eyes are closed, and the keyboard stays awake.

    A stare is at one key that neither calls nor turns the page. No decoder could tell its first
    selection from a choice, so the keys that stares type are counted apart. The totals so far are
    given after each hour. It takes hours, so it can be shared between runs that each have another
    number in the environment variable FVEP_SEED.
    """
    config = config_from(LETTERS | {"language_model": "none"}, "benchmark")
    letters = [x.name for x in config.condition.targets.home.targets if x.role == "text"]
    seed = int(os.environ.get("FVEP_SEED", "0"))
    stared, rng = [*letters, "yes", "no"], np.random.default_rng(seed)
    runs, counts = [], Counter[str]()
    for i, person in enumerate(TABLE_2):
        traits = Traits(person, channels=8, seed=len(TABLE_2) * seed + i, eyes="human")
        runs.append(ScriptedSession(config, profile_for(config, traits), traits))
        runs[-1].frames_a_step = FRAMES_A_STEP
    for hour in range(1, HOURS + 1):
        for run in runs:
            for doing in DOINGS:
                key = str(rng.choice(stared)) if doing == "staring" else markers.NO_KEY
                typed, was_checked = _spell(run, doing, key)
                counts.update("stared" if x == key else doing for x in typed)
                counts.update(alarms=bool(run.alarm.cause), checks=was_checked)
                if run.alarm.cause or was_checked or set(typed) - {key}:
                    print(f"      {doing} ({key}): {typed}, check {was_checked}. {run.alarm.cause}")
                run.session.alarm.clear("a carer")
        yield Figure(f"alone, {hour} h, alarms", counts["alarms"], at_most=0)
        yield Figure(f"alone, {hour} h, checks", counts["checks"])
        by_doing = ", ".join(f"{doing} {counts[doing]}" for doing in DOINGS)
        false = sum(counts[doing] for doing in DOINGS)
        yield Figure(f"alone, {hour} h, false keys ({by_doing})", false, at_most=9)
        yield Figure(
            f"alone, {hour} h, keys typed by a stare", counts["stared"] / (hour * len(runs))
        )


def _spell(run: ScriptedSession, doing: str, key: str) -> tuple[list[str], bool]:
    """Let the person do one thing for SPELL_S on the first page.

    Return what was selected, and whether a check began.
    """
    if run.keyboard.page is not run.keyboard.layout.home:
        run.keyboard.go_home()
        run.session.tasks.typing.interrupt()
    gaze, count = run.intend([]), len(run.selected)
    gaze.see(Marker(run.now_s, markers.tag(markers.GAZE, key)))
    gaze.wanders, run.person.background.eyes_closed = doing == "wandering", doing == "sleep"
    unchecked_s = run.run(SPELL_S, lambda: run.session.tasks.cued_task)
    run.run(SPELL_S - unchecked_s)
    return run.selected[count:], unchecked_s < SPELL_S
