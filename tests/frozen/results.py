"""What the product types and scores. `python -m tests.frozen.results` freezes it anew.

Do that only with a change that is meant to alter a result, and say in its commit which.
"""

import hashlib
import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import fvep_speller as speller
from fvep_speller.decoding.engine.events import Scored, Selected
from fvep_speller.offline.analysis.evaluate import engine_for
from tests.released.test_formats import CALIBRATED_FOR, LETTERS, SECOND, short
from tests.support.harness import SessionHarness
from tests.support.people import EASY

FILE = Path(__file__).with_name("results.json")
STEPS_KEPT = 8
# A recording, and its decoder. With None, it has the settings and the profile of its day.
RECORDINGS = {
    f"{short(stem)} {decoder or 'as recorded'}": (stem, decoder)
    for stem, decoders in (
        CALIBRATED_FOR | {SECOND / "Zoe": [None], LETTERS / "letters": [None]}
    ).items()
    for decoder in decoders
}
# The settings, and what the person types. Without a profile it calibrates first.
SESSIONS = {
    "letters": ({"layout": "letters"}, "my 2<enter>x<undo><sleep><help>"),
    "first day": ({"paradigm": "cvep", "calibrated": False}, "59E"),
    "no calibration": ({"calibrated": False, "calibration": "none"}, "59B7E"),
    "check": ({"layout": "letters", "paradigm": "cvep"}, "a<check>b"),
    "copy task": ({"decoder": "lee2008", "protocol": {"task": "copy", "text": "28"}}, "28"),
    "sinusoids": ({"paradigm": "ssvep", "decoder": "fbcca"}, "59E"),
    "scanning": ({"paradigm": "switch", "decoder": "level"}, "5"),
}


def decoded(name):
    """Every selection, and the scores at some steps from the first to the last."""
    stem, decoder = RECORDINGS[name]
    recording = speller.load_recording(f"{stem}.xdf")
    if decoder:
        config = speller.load_config(f"{stem}.yaml", decoder=decoder)
        profile = speller.load_profile(f"{stem}.profile")
    else:
        config, profile = speller.load_config(**recording.settings), recording.profile
    engine, events = engine_for(recording, config, profile), []
    for markers, samples, stamps_s in recording.chunks(1):
        engine.add_markers(markers)
        events += engine.feed(samples, stamps_s)
    steps = [x.evidence.scores for x in events if isinstance(x, Scored)]
    kept = np.unique(np.linspace(0, len(steps) - 1, STEPS_KEPT).astype(int))
    return {
        "selections": [f"{x.time_s:.3f} {x.key}" for x in events if isinstance(x, Selected)],
        "steps": len(steps),
        "scores": [" ".join(f"{score:.5g}" for score in steps[i]) for i in kept],
    }


def simulated(name):
    """The markers with their times. The many edges stand as one checksum."""
    settings, text = SESSIONS[name]
    with tempfile.TemporaryDirectory() as folder:
        run = SessionHarness(Path(folder), traits=replace(EASY, eyes="direct"), **settings)
        run.type(text, 150)
        run.run(1)
        run.close()
    assert not run.faults
    lines = [f"{time_s:.3f} {_rounded(text)}" for time_s, text in run.shown]
    edges = [line for line in lines if kind_of(line) in ("onset", "offset")]
    return {
        "markers": [line for line in lines if kind_of(line) not in ("onset", "offset")],
        "edges": f"{len(edges)} {hashlib.sha256(' '.join(edges).encode()).hexdigest()[:16]}",
    }


def kind_of(line):
    return line.partition(" ")[2].partition("/")[0]


def _rounded(marker):
    """Of a prior, the three likeliest keys."""
    kind, _, table = marker.partition("/")
    if kind != "prior":
        return marker
    likeliest = sorted(json.loads(table).items(), key=lambda x: (-round(x[1], 3), x[0]))[:3]
    return f"prior/{', '.join(f'{key} {chance:.3f}' for key, chance in likeliest)}"


if __name__ == "__main__":
    import tests.conftest  # noqa: F401 - it hides the user's language model, and keeps LSL here

    results = {name: decoded(name) for name in RECORDINGS} | {x: simulated(x) for x in SESSIONS}
    FILE.write_text(json.dumps(results, indent=1, ensure_ascii=False) + "\n", "utf-8")
