"""Provides the configs that a user starts from: a commented template, and the examples.

`fvep-speller init` and the wizard fill in the template. `init --example` copies an example.
"""

import json
from importlib import metadata
from pathlib import Path
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.core.errors import UsageError

KEEP_TYPING_GB = 20  # some weeks of 8 channels, day and night
_TEMPLATE = """\
# Start a session with:  fvep-speller --config THIS_FILE
# Every key is optional, and paths are relative to this file.

subject: {subject}  # names the profile and the recordings
layout: keypad  # keypad | keypad-help | grid | letters | large | yes-no | a .yaml file | rows
paradigm: fvep  # fvep | cvep | ssvep | switch
decoder: ica  # for fvep: ica | sequential; calibration recommends one
calibration: cued  # cued | none, with which sequential learns while the person types

language: en  # with letters: en, de, es and fr are complete, and about 40 have word lists
capitals: true  # at the start of each sentence

eeg:
  stream: {stream}  # the LSL stream's name or source id
  labels: {labels}  # names for channels, by their number from 1
  # channels: [O1, Oz, O2]  # default: every EEG channel

display:
  fullscreen: true
  screen: {screen}  # the keyboard's; the monitor takes another if there is one
  width_cm: {width_cm}  # of the screen's picture; with the distance it sets the keys' size
  distance_cm: {distance_cm}  # from the eyes

alarm:
  no_signal_s: 60  # without usable EEG, before the alarm calls the carer; or never
  unattended_s: 120  # that a pause may last, unless it is a standby; or never
  # command: [./call-nurse, room 4]  # is run with `start` or `end` added
  # notify: https://HOST/TOPIC  # is sent the cause of each alarm, for a carer's phone
  # heartbeat: https://HOST/ID  # is fetched only while the person could call

# button: {{key: space, does: confirm}}  # a switch that the person presses: confirm | scan

keep_typing_gb: {keep_gb}  # beyond this, the oldest EEG of free typing is deleted; text never is

monitor: full  # full, for a researcher | plain, for a carer

lsl:
  scope: {scope}  # machine | lab, which also finds streams on other computers
"""


def commented(config: Config) -> str:
    """Return the template, filled in with the config's subject, stream, screen and LSL scope."""
    values: dict[str, Any] = {"subject": config.subject, "scope": config.lsl.scope}
    values["keep_gb"] = KEEP_TYPING_GB
    values |= config.eeg.model_dump(mode="json") | config.display.model_dump()
    # JSON is YAML, and quotes whatever a name may hold.
    return _TEMPLATE.format_map({k: json.dumps(v, ensure_ascii=False) for k, v in values.items()})


def limit_in_words(config: Config) -> str:
    """Return a sentence on the config's limit for recordings; empty if it has none."""
    if not config.keep_typing_gb:
        return ""
    limit = f"Recordings of EEG are kept up to {config.keep_typing_gb:g} GB"
    return f"{limit}; then the oldest are deleted, but never the text."


def examples() -> dict[str, Path]:
    """Return the path of each example config by name, in a checkout or in a pip installation."""
    checkout = Path(__file__).parents[2]
    if (checkout / "pyproject.toml").exists():
        paths = list(checkout.glob("configs/*.yaml"))
    else:
        installed = metadata.files("fvep-speller") or []
        paths = [Path(str(file.locate())) for file in installed if file.parent.name == "configs"]
    return {path.stem: path for path in sorted(paths)}


def example(name: str) -> Path:
    """Return the path of the named example config, or raise UsageError with the choices."""
    if name not in (found := examples()):
        raise UsageError(f"There is no example '{name}': choose from {', '.join(found)}.")
    return found[name]
