"""Writes a study's methods paragraph from its recordings, and so from what was really shown."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np

from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.scoring import GAZE_SHIFT_S
from fvep_speller.offline.analysis.study_results import ShownBlock, StudyResults
from fvep_speller.session.study import NASA_TLX, balanced_orders

_LOOKS = ("brightness", "contrast", "colour", "texture")


def methods_of(results: StudyResults) -> str:
    """Return the paragraph. Whatever differed between recordings is given as a range or a list."""
    sentences = _people(results)
    if results.shown:
        sentences += _equipment(results)
        for name in results.conditions:
            if shown := [x for x in results.shown if x.condition == name]:
                sentences.append(_condition(name, shown, results.shown))
        sentences += _procedure(results)
    sentences += _ratings(results)
    sentences.append(
        "A trial was scored by its first selection, and as an error if there was none. Each "
        "person's trials in a condition were pooled. The information transfer rate is Wolpaw's, "
        f"with {GAZE_SHIFT_S:g} s added to each trial for the shift of gaze. Figures are means "
        "over people, with 95% intervals by Student's t that are cut to the possible range and "
        f"not corrected for multiple comparisons (fvep-speller {version('fvep-speller')})."
    )
    return " ".join(sentences)


def _span(values: Iterable[float], digits: int = 0) -> str:
    """Return the one value that all have when rounded, or else their range."""
    rounded = sorted({round(float(x), digits) for x in values})
    return " to ".join(dict.fromkeys(f"{x:g}" for x in rounded[:1] + rounded[-1:])) or "no"


def _either(values: Iterable[Any]) -> str:
    return " or ".join(dict.fromkeys(map(str, values)))


def _people(results: StudyResults) -> list[str]:
    people, count = results.people, len(results.conditions)
    kind = "virtual " if people[0].is_rehearsal else ""
    finished, rows = sum(x.is_finished for x in people), len(balanced_orders(count))
    used = Counter(x.start["order"] for x in people)
    sessions = _span(len({block["session"] for block in x.blocks}) for x in people)
    origins = dict.fromkeys(Origin.of_recording(x.facts).notice for x in results.shown)
    times = _span(used[row] for row in range(1, rows + 1))
    whole = {1: "the one condition", 2: "both conditions"}.get(count, f"all {count} conditions")
    given = f"each was given to {times} of the people"
    return [
        f"{len(people)} {kind}{'person' if len(people) == 1 else 'people'} took part, in "
        f"{sessions} session{'' if sessions == '1' else 's'} each, and {finished} completed "
        f"{whole}.",
        *filter(None, origins),
        *[
            f"The order of conditions was taken from a balanced Latin square of {rows} orders; "
            f"{given if len(used) == rows else f'only {len(used)} of them came to be used'}."
        ]
        * (count > 1),
    ]


def _by_condition(
    results: StudyResults, describe: Callable[[list[ShownBlock]], str]
) -> dict[str, str]:
    """Return each different description with the conditions that it is of; "" if that is all."""
    found: dict[str, list[str]] = {}
    for name in results.conditions:
        if shown := [x for x in results.shown if x.condition == name]:
            found.setdefault(describe(shown), []).append(f"“{name}”")
    return {text: " and ".join(names) * (len(found) > 1) for text, names in found.items()}


def _montage(shown: list[ShownBlock]) -> str:
    eeg = shown[0].settings["eeg"]
    named = "; ".join(f"{x} {eeg[x]}" for x in ("reference", "ground") if eeg.get(x))
    return _either(", ".join(x.ch_names) for x in shown) + f" ({named})" * bool(named)


def _equipment(results: StudyResults) -> list[str]:
    shown, made = results.shown, [x.circumstances for x in results.evaluations]
    screens = [x.facts["screen"] for x in shown if "screen" in x.facts]
    montages = _by_condition(results, _montage).items()
    channels = ", from ".join(text + f" in {names}" * bool(names) for text, names in montages)
    frames, dropped, samples, lost = (
        sum(getattr(x, name) or 0 for x in made)
        for name in ("frames", "dropped_frames", "samples", "lost_samples")
    )
    untimed = sum(not x["timed"] for x in screens)
    sync = f"without vertical sync in {untimed} of {len(screens)} recordings"
    sentences = [
        f"EEG was recorded at {_span(x.rate_hz for x in shown)} Hz from {channels}, and filtered "
        "causally from 1 to 50 Hz for decoding; "
        f"{lost / max(samples + lost, 1):.2%} of the tasks' samples were lost.",
        f"The screen was set to be {_span(x.settings['display']['distance_cm'] for x in shown)} cm "
        f"from the eyes, and ran at {_span(x['refresh_hz'] for x in screens)} Hz, "
        f"{sync if untimed else 'with vertical sync'}; {dropped / max(frames, 1):.2%} of the "
        "tasks' frames were dropped.",
    ]
    if lights := [x.delay_ms for result in results.evaluations for x in result.lights if x]:
        sentences.append(
            f"A light sensor measured {np.median(lights):.0f} ms from marker to light (median of "
            f"{len(lights)} trials; range {_span(lights)} ms)."
        )
    return sentences


def _condition(name: str, shown: Sequence[ShownBlock], everything: Sequence[ShownBlock]) -> str:
    screens = [x.facts["screen"] for x in shown if x.facts.get("screen", {}).get("key_deg")]
    shrunk = ", shrunk to fit the window," if any(x.get("is_shrunk") for x in screens) else ""
    size = f" of {_span((x['key_deg'] for x in screens), 1)}°{shrunk}" if screens else ""
    looks = [
        f"{key} {_either(x.settings['display'][key] for x in shown).lower()}"
        for key in _LOOKS
        if len({x.settings["display"][key] for x in everything}) > 1
    ]
    return (
        f"In the condition “{name}”, {_span(x.keys for x in shown)} keys{size} showed "
        f"{_either(x.flicker for x in shown)}{', with ' + ', '.join(looks) if looks else ''}."
    )


def _blocks(shown: list[ShownBlock]) -> str:
    """Describe one condition's blocks in their order."""
    names = dict.fromkeys(x.block for x in shown)
    steps = "; then ".join(_block([x for x in shown if x.block == name]) for name in names)
    return steps if "calibration" in names else f"no calibration, but only {steps}"


def _procedure(results: StudyResults) -> list[str]:
    decoders = _by_condition(results, lambda shown: _either(x.decoder for x in shown)).items()
    used = ", ".join(text + f" in {names}" * bool(names) for text, names in decoders)
    procedures = _by_condition(results, _blocks).items()
    start = results.people[0].start
    scores = {x.settings["protocol"].get("show_score", True) for x in results.shown}
    shown_scores = "shown" if all(scores) else "at times shown" if any(scores) else "not shown"
    return [
        f"The decoder was {used}, with all other settings at their defaults.",
        *["People first practised."] * bool(start.get("practice")),
        *(f"{f'In {x}, people' if x else 'Each condition'} had {text}." for text, x in procedures),
        f"People were {shown_scores} their scores, and rested for at least "
        f"{start.get('break_s', 0):g} s between conditions. "
        f"Cues and random flicker followed from the seed {start.get('seed')} and each person's ID.",
    ]


def _block(shown: Sequence[ShownBlock]) -> str:
    task, protocol = shown[0].task, shown[0].settings["protocol"]
    counts = Counter[str]()
    for one in shown:
        counts[one.subject] += len(one.trials_s)
    trials_s = [s for x in shown for s in x.trials_s] or [0.0]
    cues_s = [s for x in shown for s in x.cues_s] or [0.0]
    cue = f"cued {np.median(cues_s):.1f} s before its flicker"
    cued = f"{_span(counts.values())} keys of {np.median(trials_s):.1f} s, each {cue}"
    if task == "calibration":
        return f"a calibration on {cued}"
    if task == "copy":
        limit = f" or for {protocol['limit_s']:g} s of flicker" if protocol.get("limit_s") else ""
        times = f" {protocol['repeats']} times" if protocol["repeats"] > 1 else ""
        return (
            f"the copying of “{protocol['text']}”{times} with feedback, in which a key was "
            f"{cue} and stayed cued until it was typed{limit}"
        )
    if task == "rest":
        return f"{_span(x.rest_s for x in shown)} s of looking at no key while all flickered"
    return f"{cued}, without feedback" if task == "keys" else f"the task `{task}`"


def _ratings(results: StudyResults) -> list[str]:
    blocks = [block for person in results.people for block in person.blocks]
    scales = {x["name"]: x for block in blocks for x in block.get("scales", ())}
    workload = [scales.pop(x.name) for x in NASA_TLX if x.name in scales]
    asked = [
        f"“{x['question']}” from {x['values'][0]} ({x['low']}) to {x['values'][-1]} ({x['high']})"
        for x in scales.values()
    ]
    if workload:
        asked.append("the six scales of NASA-TLX, reworded and unweighted, from 0 to 100")
    random = " These ratings are random numbers." if results.people[0].is_rehearsal else ""
    return [f"After each condition, people rated {'; '.join(asked)}.{random}"] if asked else []
