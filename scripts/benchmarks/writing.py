"""Everyday sentences on `letters`, and sleep."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from fvep_speller import simulate_session
from fvep_speller.config.load import config_from
from fvep_speller.offline.simulation.gaze import REACTION_S, Gaze
from fvep_speller.offline.simulation.person import TABLE_2, Traits, VirtualPerson
from fvep_speller.offline.simulation.scripted_session import ScriptedSession, VirtualParticipant

SENTENCES = Path(__file__).with_name("sentences.txt").read_text("utf-8").splitlines()[1:]
LETTERS = {"layout": "letters", "decoder": "sequential"}


def writing() -> Iterator[Figure]:
    """Each of the five people writes 20 of the sentences. Only a sentence without fault counts."""
    for gentle in (False, True):
        config, rates, faults = config_from(LETTERS | {"gentle": gentle}, "benchmark"), [], 0
        unmeant = selections = 0
        for i, person in enumerate(TABLE_2):
            traits = Traits(person, channels=8, seed=i, eyes="human")
            scripted = ScriptedSession(config, profile_for(config, traits), traits)
            characters = seconds = 0.0
            for sentence in SENTENCES[i :: len(TABLE_2)]:
                seconds += scripted.write([*config.keyboard.spell(sentence), "enter"], 600)
                scripted.run(0.05)
                right = scripted.output.lines[-1:] == [sentence]
                characters, faults = characters + right * len(sentence), faults + (not right)
            unmeant, selections = (
                unmeant + len(scripted.unmeant),
                selections + len(scripted.selected),
            )
            rates.append(60 * characters / seconds)
        name = f"writing{', gentle' if gentle else ''}"
        yield Figure(f"{name}, correct characters a minute", np.mean(rates))
        yield Figure(f"{name}, unmeant keys, %", 100 * unmeant / selections, at_most=2)
        yield Figure(f"{name}, slowest person", min(rates))
        yield Figure(f"{name}, sentences with a fault", faults)


def sleep() -> Iterator[Figure]:
    """Two hours asleep for each person, the eyes closing and opening every minute."""
    config, wakes, waits_s = config_from({"layout": "letters"}, "benchmark"), 0, []
    calls_s = []
    for i, person in enumerate(TABLE_2):
        traits = Traits(person, channels=8, seed=i)
        run = ScriptedSession(config, profile_for(config, traits), traits)
        run.write(["sleep"], 120)
        for minute in range(120):
            run.person.background.eyes_closed, count = minute % 2 == 0, len(run.selected)
            run.run(60)
            wakes += len(run.selected) - count
            if not run.keyboard.asleep:
                run.person.background.eyes_closed = False
                run.write(["sleep"], 120)
        calls_s.append(run.attempt("help"))
        waits_s.append(run.write(["wake"], 120))
    yield Figure("sleep, false wakes and calls in two hours", wakes / len(TABLE_2), at_most=1)
    yield Figure("sleep, seconds to wake", np.mean(waits_s))
    yield Figure("sleep, seconds to call for help", np.mean(calls_s))


def wandering() -> Iterator[Figure]:
    """Two hours for each person, whose eyes roam over `letters` at about four looks a second."""
    config, false_keys = config_from(LETTERS, "benchmark"), 0
    for i, person in enumerate(TABLE_2):
        traits = Traits(person, channels=8, seed=i, eyes="human")
        run = ScriptedSession(config, profile_for(config, traits), traits)
        for _ in range(120):
            run.intend([]).wanders, count = True, len(run.selected)
            run.run(60)
            false_keys += len(run.selected) - count
            run.write([] if run.keyboard.page is config.keyboard.home else ["a"], 120)
    yield Figure("wandering, false keys in ten hours", false_keys, at_most=10)


def pausing() -> Iterator[Figure]:
    """The person stops in mid-line, where a key is most expected, and looks around for 6 s."""
    config = config_from(LETTERS | {"language_model": "none"}, "benchmark")
    for name, response in (("usual", 1.0), ("half the response", 0.5)):
        false_keys, pauses = 0, 30
        for i, person in enumerate(TABLE_2):
            traits = Traits(person, channels=8, seed=i, eyes="human", response=response)
            run = ScriptedSession(config, profile_for(config, traits), traits)
            for sentence in SENTENCES[:pauses]:
                run.write([sentence[0].lower()], 60)
                run.intend([]).wanders, count = True, len(run.selected)
                run.run(6)
                false_keys += len(run.selected) > count
                run.keyboard.editor.cut_to("")
        yield Figure(f"pausing, {name}, false keys in {pauses * len(TABLE_2)} pauses", false_keys)


def alarm() -> Iterator[Figure]:
    """From the first look at the help key, in mid-flicker after some rest, to the alarm."""
    for decoder, limit_s in (("sequential", 3), ("ica", np.inf)):
        config, waits_s = config_from(LETTERS | {"decoder": decoder}, "benchmark"), []
        for i, person in enumerate(TABLE_2):
            traits = Traits(person, channels=8, seed=i)
            run = ScriptedSession(config, profile_for(config, traits), traits)
            for _ in range(10):
                run.intend([])
                run.run(8.3)
                waits_s.append(run.attempt("help") - REACTION_S)
                run.run(0.1)
                run.session.alarm.clear("a carer")
        medians_s = np.median(np.reshape(waits_s, (len(TABLE_2), -1)), axis=1)
        yield Figure(f"alarm, {decoder}, median s", np.median(waits_s), at_most=limit_s)
        yield Figure(f"alarm, {decoder}, median s of the slowest person", medians_s.max())
        yield Figure(f"alarm, {decoder}, within 4 s, %", 100 * np.mean(np.less_equal(waits_s, 4)))


def simulation() -> Iterator[Figure]:
    """Ten minutes of `simulate_session`, first with its calibration and then with that profile."""
    with tempfile.TemporaryDirectory() as folder:
        config = config_from(LETTERS, "benchmark").beside(Path(folder))
        keys = config.keyboard.spell("<enter>".join(SENTENCES))
        for name in ("calibrating first", "calibrated"):
            person = VirtualParticipant(VirtualPerson(Traits(channels=8), Gaze(config, keys)))
            began_s = time.perf_counter()
            simulate_session(config, person, 600)
            pace = 600 / (time.perf_counter() - began_s)
            yield Figure(f"simulate_session, {name}, times real time", pace, at_least=20)
