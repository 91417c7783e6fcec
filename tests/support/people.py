"""Recordings and profiles of the virtual person, made once for the whole run."""

import hashlib
import inspect
import json
import os
import pickle
from dataclasses import replace
from functools import wraps
from pathlib import Path

from fvep_speller.config.load import config_from, load_config
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.fitting import eyes_of
from fvep_speller.decoding.table import METHODS
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recordings import calibration_recording, record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.storage import profiles

EASY = Traits(channels=8, noise_uv=3.0)
# lee2006 keeps one component, and only a response this large is sure to be one.
STRONG = replace(EASY, response=4.0)
WHOLE_CAP = Traits(channels=16, noise_uv=3.0)
KEYS = "0287"
CONFIGS = Path(__file__).parents[2] / "configs"


def shared(make):
    """Made once for all the processes of a run, if FVEP_TEST_CACHE names a folder for that."""

    known = {}

    def made(*arguments):
        name = hashlib.sha256(repr((make.__name__, arguments)).encode()).hexdigest()
        if name not in known:
            folder = os.environ.get("FVEP_TEST_CACHE")
            known[name] = through(Path(folder, name), arguments) if folder else make(*arguments)
        return known[name]

    def through(path, arguments):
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
        [calibration_of(traits, paradigm)], configured(paradigm=paradigm).condition, compare=False
    )


def with_usual_targets(traits=EASY):
    """A profile with which `large` needs no calibration: it has six targets for sound eyes."""
    return replace(profile_of(traits), eyes=eyes_of(None, configured(layout="large").condition))


@shared
def profile_for(config, traits=EASY):
    """For a config that needs a calibration of its own. It is as it comes back from its file."""
    recording = calibration_recording(config, replace(traits, seed=9))
    return profiles.from_bytes(
        profiles.to_bytes(calibrate([recording], config.condition, False)), "stored"
    )


def example(name):
    """A config of `configs/` with its profile. Unless it is a paper's, it has six keys."""
    few = {"layout": [["n", "o", "w"], ["e", "B", "E"]]}
    is_papers = name in ("bin2009", "spectrum", "lockin")
    if (file := CONFIGS / f"{name}.yaml").exists():
        config = load_config(file, None if is_papers else few)
    else:  # a decoder that has no ready config
        config = configured(decoder=name, paradigm=METHODS[name].paradigms[0], **few)
    return config, profile_for(config, WHOLE_CAP)


@shared
def copying(traits=EASY, keys=KEYS, seconds=8.0, refresh_hz=60.0, paradigm="fvep"):
    steps = [CueStep(key, 1.0, seconds) for key in keys]
    return record(configured(paradigm=paradigm), traits, steps, refresh_hz)


def resting(seconds, traits=EASY, behave=None):
    return record(configured(), traits, [CueStep("none", 1.0, seconds)], behave=behave)


def typed(recording, profile, **settings):
    """Each trial's answer, with a dash where there was none."""
    trials = evaluate(recording, configured(**settings), profile).trials
    return "".join(trial.selected or "-" for trial in trials)
