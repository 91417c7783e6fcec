"""Recordings and profiles of the virtual person, made once for the whole run."""

import hashlib
import inspect
import json
import os
import pickle
from dataclasses import replace
from functools import cache, wraps
from pathlib import Path

from fvep_speller.analysis.evaluate import evaluate
from fvep_speller.config.load import config_from
from fvep_speller.engine.calibration import calibrate
from fvep_speller.session.steps import Step
from fvep_speller.simulation.person import Traits
from fvep_speller.simulation.recordings import calibration_recording, record

EASY = Traits(channels=8, noise_uv=3.0)
# lee2006 keeps one component, and only a response this large is sure to be one.
STRONG = replace(EASY, response=4.0)
KEYS = "0287"


def shared(make):
    """Made once for all the processes of a run, if FVEP_TEST_CACHE names a folder for that."""

    @cache
    def made(*arguments):
        if not (folder := os.environ.get("FVEP_TEST_CACHE")):
            return make(*arguments)
        path = Path(folder, hashlib.sha256(repr((make.__name__, arguments)).encode()).hexdigest())
        if not path.exists():  # no lock, or a live test could wait for a process that has no CPU
            (own := path.with_suffix(f".{os.getpid()}")).write_bytes(pickle.dumps(make(*arguments)))
            own.replace(path)
        return pickle.loads(path.read_bytes())

    @wraps(make)
    def with_defaults(*arguments, **named):
        bound = inspect.signature(make).bind(*arguments, **named)
        bound.apply_defaults()
        return made(*bound.args)

    return with_defaults


def configured(**settings):
    return config_from(json.loads(json.dumps(settings)), "test")


@shared
def calibration_of(traits=EASY, paradigm="fvep"):
    config = configured(paradigm=paradigm)
    return calibration_recording(config, replace(traits, seed=traits.seed + 100))


@shared
def profile_of(traits=EASY, paradigm="fvep"):
    return calibrate(
        [calibration_of(traits, paradigm)], configured(paradigm=paradigm), compare=False
    )


@shared
def copying(traits=EASY, keys=KEYS, seconds=8.0, refresh_hz=60.0, paradigm="fvep"):
    steps = [Step(key, 1.0, seconds) for key in keys]
    return record(configured(paradigm=paradigm), traits, steps, refresh_hz)


def resting(seconds, traits=EASY, behave=None):
    return record(configured(), traits, [Step("none", 1.0, seconds)], behave=behave)


def typed(recording, profile, **settings):
    """Each trial's answer, with a dash where there was none."""
    trials = evaluate(recording, configured(**settings), profile).trials
    return "".join(trial.selected or "-" for trial in trials)
