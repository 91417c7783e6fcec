"""A study that is as short as one can be."""

import json

SHORT = {
    "recordings": "results",
    "decoder": {"name": "sequential", "shortest_s": 0.4},
    "eeg": {"reference": "A1"},
    "protocol": {"calibration_keys": 5, "cue_s": 0.5, "limit_s": 4},
    "study": {
        "conditions": {"flash": {}, "gold": {"paradigm": "cvep"}},
        "tasks": [{"task": "copy", "text": "12"}],
        "ratings": ["comfort"],
        "break_s": 2,
    },
}


def study_file(folder, study=None, **settings):
    values = SHORT | settings | {"study": SHORT["study"] | (study or {})}
    (path := folder / "study.yaml").write_text(json.dumps(values, indent=1))
    return path


def journal_of(folder, subject):
    path = folder / "results" / subject / f"{subject}-study.jsonl"
    return list(map(json.loads, path.read_text().splitlines())) if path.exists() else []
