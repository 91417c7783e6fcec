"""`doctor --person` names the link at which a fault is planted."""

import re
from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis import chain
from fvep_speller.offline.report.chain import chain_page
from fvep_speller.offline.simulation.display import SimulatedDisplay
from fvep_speller.offline.simulation.light_sensor import equipped
from fvep_speller.offline.simulation.person import Traits, VirtualPerson
from tests.support.people import configured

pytestmark = pytest.mark.slow
CONFIG = configured(subject="Zoë Doe", decoder="sequential", light_sensor={"channel": "AUX1"})


def recorded(seen=lambda marker: marker, config=CONFIG, **traits):
    """`seen` gives what the person and the sensor get of each marker, or None."""
    traits = Traits(**{"channels": 4, "noise_uv": 6.0} | traits)
    person = equipped(VirtualPerson.of(config, traits), config, traits.delay_ms)
    rng, shown, parts = np.random.default_rng(traits.seed), [], []
    display = SimulatedDisplay(config, rng)
    for step in [*chain.resting_steps(), *chain.flicker_steps(config, rng)]:
        display.send(step.scene)
        for _ in range(round(2 * step.seconds)):
            shown += (new := display.play(30))
            for marker in filter(None, map(seen, new)):
                person.see(marker)
            parts.append(person.eeg(np.arange(125 * len(parts), 125 * (len(parts) + 1)) / 250))
    samples, facts = np.vstack(parts), {"screen": display.timing}
    stream = person.stream("Zoë's amplifier on ward-7")
    return Recording(
        "the stream", stream, samples, np.arange(len(samples)) / 250, shown, facts=facts
    )


def without(*kinds):
    return lambda marker: None if marker.text.startswith(kinds) else marker


def flat():
    (recording := recorded()).samples[:, :4] = 0
    return recording


def dropping():
    recording = recorded(without("onset", "offset"))
    return replace(recording, facts={"screen": recording.facts["screen"] | {"dropped": 2000}})


def looking_elsewhere(marker):
    is_key = marker.text.startswith("cue/") and marker.text != "cue/flash"
    return Marker(marker.time_s, "cue/none") if is_key else marker


BARE = configured(decoder="sequential")
FAULTS = [
    ("electrodes", "", flat),
    ("alpha", "test signal", lambda: recorded(without("eyes", "onset", "offset"))),
    ("frames", "close other programs", dropping),
    ("light", "sees no light", lambda: recorded(without("light", "onset", "offset"))),
    ("flash response", "No response", lambda: recorded(response=0)),
    ("flash response", "too long a delay", lambda: recorded(config=BARE, delay_ms=600)),
    ("keys", "looks at the middle", lambda: recorded(looking_elsewhere)),
]


@pytest.mark.parametrize(("link", "words", "record"), FAULTS)
def test_the_first_broken_link_is_named(link, words, record):
    recording = record()
    links = chain.walk(recording, CONFIG if "AUX1" in recording.stream.ch_names else BARE)
    assert chain.conclusion(links).startswith(f"The first broken link is the {link}. ")
    assert words in chain.conclusion(links)
    page = chain_page(links, recording, CONFIG).decode()
    assert "first broken link" in page and "Zoë" not in page and "ward" not in page


def test_a_person_without_alpha_passes_and_the_delays_are_measured():
    links = chain.walk(recorded(without("eyes"), delay_ms=40), CONFIG)
    assert [x.name for x in links] == list(chain.LINKS) and chain.first_broken(links) is None
    texts = {link.name: " ".join(map(str, link.findings)) for link in links}
    assert texts["alpha"].startswith("note") and re.search(r"by (39|40|41) ms", texts["light"])
    curve = links[4].curve
    assert curve.x[np.argmax(curve.lines[""])] == pytest.approx(128 + 40, abs=8)
    assert "chance is 8%" in texts["keys"] and "Delay: the response peaks 1" in texts["keys"]
