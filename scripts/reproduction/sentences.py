"""Whole sessions of the recorded people, from calibration to finished lines, in simulated time.

The EEG is real. The eyes, and the order of its pieces, are simulated. The sentences are
model-written, and the offers come from the word lists. A person has 42 s of EEG for each code, so
frequent keys play pieces again, which flatters a decoder that learns. The decoders were tuned on
people 1 to 3, and not on 4 and 5.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.writing import SENTENCES
from fvep_speller.config.load import config_from
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recorded import RecordedPerson, settings_for_recorded
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.session.states import State
from reproduction import data, prior
from reproduction.results import Rows, percent
from reproduction.sessions import SEEN, UNSEEN

EACH, LONGEST_S = 10, 600.0  # sentences a person, and the time for one


@dataclass(frozen=True)
class Writing:
    calibration_s: float
    per_minute: float  # characters of the sentences that came out right, over all of the time
    right: int  # sentences
    unmeant: int
    selections: int
    reused: float  # the share of the EEG of looks at keys that had been played before


def written(number: int, decoder: str, texts: Sequence[str]) -> Writing:
    data.fetch()
    settings = {"layout": "letters", "decoder": decoder, "language_model": "none"}
    config = config_from(settings_for_recorded() | settings, "sentences")
    person = RecordedPerson(number, config, Gaze(config), seed=number)
    run = ScriptedSession(config, None, Traits(seed=number, eyes="human"), person=person)
    run.run(LONGEST_S, lambda: run.session.tasks.top is run.session.tasks.writer)
    run.run(LONGEST_S, lambda: run.session.state is State.RUNNING)
    calibration_s, right = run.now_s, []
    for text in texts:
        run.write([*config.keyboard.spell(text), "enter"], LONGEST_S)
        run.run(0.05)
        right += [text] * (run.output.lines[-1:] == [text])
    played = person.played[0, ~person.calibrates]
    return Writing(
        calibration_s,
        60 * sum(map(len, right)) / (run.now_s - calibration_s),
        len(right),
        len(run.unmeant),
        len(run.selected),
        1 - np.count_nonzero(played) / played.sum(),
    )


def sentences() -> Rows:
    """Thielen et al. 2021 as recorded people: sentences on `letters`, with simulated eyes."""
    yield [
        "Decoder", "Person", "Calibration, s", "Characters a minute", "Sentences right",
        "Unmeant keys", "EEG played before",
    ]  # fmt: skip
    for decoder in ("sequential", "ica"):
        for number in UNSEEN + SEEN:
            with prior.without("Thielen"):
                x = written(number, decoder, SENTENCES[EACH * (number - 1) : EACH * number])
            yield [
                f"`{decoder}`", f"{number}{', unseen' * (number in UNSEEN)}",
                f"{x.calibration_s:.0f}", f"{x.per_minute:.0f}", f"{x.right} of {EACH}",
                f"{x.unmeant} of {x.selections}", percent(x.reused),
            ]  # fmt: skip
