"""Day after day without a carer, and how short the first day may be."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from benchmarks.writing import LETTERS, SENTENCES
from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.core.markers import find_spans
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.offline.simulation.person import TABLE_2, Traits
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.session.settings import Options
from fvep_speller.storage.profiles import load_profile
from fvep_speller.storage.reader import read_recording

DAYS, CAP_OFF_DAY, TRIES = 30, 15, 3
PLAIN = LETTERS | {"language_model": "none"}


def month() -> Iterator[Figure]:
    """A person writes two sentences a day, with the cap turned and another delay each time.

    Days differ by luck. So the same three trial days are run on what they had learned by the
    second morning, and by the last.
    """
    rates, unmeant, selections, alarms = [], 0, 0, 0
    rng, traits = np.random.default_rng(0), Traits(channels=8, eyes="human")
    trials = [_another_day(traits, rng) for _ in range(TRIES)]
    with tempfile.TemporaryDirectory() as folder:
        config = config_from(PLAIN, "benchmark").beside(Path(folder))
        _first_day(config, traits)
        for day in range(2, DAYS + 1):
            if day in (2, DAYS):
                rates.append(np.mean([_trial_day(config, today) for today in trials]))
            run = _session(config, _another_day(traits, rng))
            if day == CAP_OFF_DAY:
                run.person.lose_cap()
                run.intend(["a"])
                call_s = run.run(600, lambda run=run: run.alarm.cause)
                run.run(300)
                yield Figure("month, cap off, keys typed", len(run.selected), at_most=0)
                yield Figure("month, cap off, s to the alarm", call_s, at_most=120)
            else:
                _write(run, config, SENTENCES[2 * day : 2 * day + 2])
                alarms += bool(run.alarm.cause)
            unmeant, selections = unmeant + len(run.unmeant), selections + len(run.selected)
            run.close()
    yield Figure("month, second day, characters a minute", rates[0])
    yield Figure("month, last day, characters a minute", rates[1], at_least=rates[0])
    yield Figure(f"month, unmeant keys of {selections}", unmeant, at_most=0.02 * selections)
    yield Figure("month, alarms on the other days", alarms, at_most=0)


def first_day() -> Iterator[Figure]:
    """The calibration as a session shortens it, against all 24 keys. Each then types 120 keys."""
    flicker_s, rates = [], []
    keys = list(map(str, np.random.default_rng(0).choice(list("abcdefghijklmnopqrstuvwxyz"), 120)))
    for i, person in enumerate([*TABLE_2] * 2):
        traits = Traits(person, channels=8, seed=i, eyes="human", noise_uv=3.0)
        with tempfile.TemporaryDirectory() as folder:
            config = config_from(PLAIN, "benchmark").beside(Path(folder))
            short = _first_day(config, replace(traits, seed=100 + i), sentences=0)
            cued = read_recording(next(config.recordings.glob("*-calibration.xdf")))
        spans = find_spans(cued.markers, cued.stamps_s[-1])
        flicker_s.append(sum(span.end_s - span.begin_s for span in spans))
        profiles = (short, profile_for(config, traits))
        rates.append([1 / ScriptedSession(config, x, traits).write(keys, 3600) for x in profiles])
    is_short = np.array(flicker_s) <= 30
    yield Figure("first day, calibrations of ten with at most 30 s of flicker", is_short.sum())
    yield Figure("first day, the longest, s", max(flicker_s))
    short_rate, whole_rate = np.mean(np.array(rates)[is_short], axis=0)
    yield Figure(
        "first day, speed lost by those, %", 100 * (1 - short_rate / whole_rate), at_most=5
    )


def _another_day(traits: Traits, rng: np.random.Generator) -> Traits:
    """The calibration has 40 ms of delay."""
    return replace(
        traits,
        delay_ms=rng.uniform(0, 160),
        cap_deg=rng.uniform(-20, 20),
        response=rng.uniform(0.85, 1.15),
        seed=int(rng.integers(2**31)),
    )


def _session(config: Config, traits: Traits) -> ScriptedSession:
    options = Options(accepted=True, seed=traits.seed)
    return ScriptedSession(
        config, load_profile(config.profile_path), traits, options, writes_files=True
    )


def _first_day(config: Config, traits: Traits, sentences: int = 3) -> Profile:
    run = _session(config, replace(traits, delay_ms=40 * bool(sentences)))
    run.run(300, lambda: not run.session.tasks.top.cued_task)
    _write(run, config, SENTENCES[:sentences])
    run.close()
    profile = load_profile(config.profile_path)
    assert profile
    return profile


def _trial_day(config: Config, traits: Traits) -> float:
    """With the profile as it is, and none of the words that were learned. It leaves no trace."""
    with tempfile.TemporaryDirectory() as folder:
        for path in config.profile_path.parent.glob("*.profile*"):
            Path(folder, path.name).write_bytes(path.read_bytes())
        own = config_from(PLAIN, "benchmark").beside(Path(folder))
        rate = _write(run := _session(own, traits), own, SENTENCES[-4:])
        run.close()
    return rate


def _write(run: ScriptedSession, config: Config, sentences: list[str]) -> float:
    """Characters a minute, with the time of any check."""
    seconds = sum(run.write([*config.keyboard.spell(text), "enter"], 600) for text in sentences)
    return 60 * sum(map(len, sentences)) / max(seconds, 1)
