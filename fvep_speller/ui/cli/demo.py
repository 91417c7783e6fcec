"""`fvep-speller demo`: a live session that needs no amplifier.

A child process plays the person, and streams simulated EEG or pieces of a real recording.

`parent` is the watchdog, the process that restarts this one if it fails; `carried` returns what it
kept from before the restart. The stimulus is the process that draws the flickering keyboard.
"""

import dataclasses
import json
from argparse import Namespace
from contextlib import closing
from pathlib import Path
from typing import Any

from fvep_speller.adapters.stimulus.process import StimulusProcess, check_display
from fvep_speller.config.load import config_from, load_config, read_layout
from fvep_speller.config.model import Config
from fvep_speller.config.schema import DEFAULT_PARADIGM
from fvep_speller.config.template import example
from fvep_speller.core.errors import UsageError
from fvep_speller.core.processes import ChildProcess
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.table import BUILT_IN, METHODS, decoders_of
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recorded import RECORDED_PARADIGM, settings_for_recorded
from fvep_speller.offline.simulation.recordings import calibration_recording, usual_round
from fvep_speller.offline.simulation.sight import KINDS
from fvep_speller.paradigms.table import owner_of
from fvep_speller.runtime.live.opening import open_person
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.session.settings import Options
from fvep_speller.storage.profiles import save_profile
from fvep_speller.ui.cli.common import keys_for, tell
from fvep_speller.ui.cli.live import run_session
from fvep_speller.ui.cli.simulate import flags_of, traits_of

YOUR_TURN = "Your turn: hold the mouse pointer on a key"
VIRTUAL_HINT = "A virtual person is typing"
RECORDED_HINT = "Real EEG is typing; the eyes and the order of its pieces are simulated"
PAPER_DECODERS = ("bin2009", "spectrum", "lockin")  # their example configs have their own layouts


def run(parent: Parent, stimulus: StimulusProcess) -> None:
    """Start the virtual person, and run a live session on their stream."""
    arguments = parent.start.arguments
    folder = Path(arguments.folder)
    name, file = f"virtual-{folder.name.rpartition('-')[2]}", folder / "demo.yaml"
    config, options = parent.carried("settings") or _settings(arguments, name, file)
    if not parent.is_restart:
        open_person(config, parent)
    traits = traits_of(arguments, config)
    known = _config_for_person(config, file)
    command = ["simulate", "--for-demo", f"--name={name}", f"--config={known}", *flags_of(traits)]
    if parent.is_restart:
        command.append("--resumed")
    if arguments.recorded:
        command.append(f"--recorded={arguments.recorded}")

    def prepare() -> None:
        if config.calibration == "none":
            return
        if arguments.recorded:
            tell("The recorded person calibrates first, for a minute or two, and then types.")
        else:
            _calibrate(config, traits)

    with closing(ChildProcess(["fvep_speller", *command], iter)):
        run_session(config, options, file, parent, stimulus, prepare)


def _config_for_person(config: Config, file: Path) -> Path:
    """Return a config file for the virtual person, whose process knows no registered decoder."""
    if config.decoder.name in BUILT_IN:
        return file
    shown = config.model_dump(mode="json", include={"paradigm", "code", "code_file", "layout"})
    (own := file.with_name("person.yaml")).write_text(json.dumps(shown), "utf-8")
    return own


def _settings(arguments: Namespace, name: str, file: Path) -> tuple[Config, Options]:
    """Build the demo's config for the stream `name`, save it as `file`, and add the options."""
    settings: dict[str, Any] = {
        "subject": "demo",
        "paradigm": arguments.paradigm or _paradigm_of(arguments.decoder, arguments.code),
        "decoder": arguments.decoder,
        "calibration": arguments.calibration,
        "eeg": {"stream": name, "wait_s": 30},
        "display": {"fullscreen": False, "size": [640, 480]},
        "alarm": {"unattended_s": "never"},  # a virtual person needs no carer
        "recordings": str(arguments.recordings.absolute()) if arguments.recordings else ".",
    }
    if arguments.code:
        settings["code"] = arguments.code
    if arguments.recorded:
        settings |= _recorded(arguments)
    if arguments.layout:
        settings["layout"] = _layout(arguments.layout)
    elif arguments.decoder in PAPER_DECODERS and not arguments.recorded:
        paper = load_config(example(arguments.decoder))
        settings |= paper.model_dump(mode="json", include={"layout", "frequencies", "border"})
    shown = config_from(settings, "demo").shown_targets
    if shown.are_placed:  # their places are made for a screen of this shape
        settings["display"] = {"fullscreen": False, "size": [1120, 630]}
    elif shown.home.shape[1] > 6:
        settings["display"] = {"fullscreen": False, "size": [900, 640]}
    config = config_from(settings, "demo")
    traits_of(arguments, config)  # its errors come before anything is opened
    copy = keys_for(arguments.copy, config, "--copy")
    check_display()
    file.write_text(json.dumps(settings), "utf-8")
    if not arguments.recordings:
        tell("The demo's recording is deleted at its end; --recordings DIR keeps it.")
    hints = (RECORDED_HINT if arguments.recorded else VIRTUAL_HINT, YOUR_TURN)
    options = Options(arguments.yes, arguments.once, copy, source_id=f"{name}-markers", hints=hints)
    return config.beside(file.parent), options


def _recorded(arguments: Namespace) -> dict[str, Any]:
    """Return the settings for --recorded. Raises if the other arguments do not fit it."""
    if arguments.code or arguments.paradigm not in (None, RECORDED_PARADIGM):
        raise UsageError(
            "--recorded shows the codes that its people saw: leave --paradigm and --code out."
        )
    decoders = decoders_of(RECORDED_PARADIGM)
    if arguments.decoder not in (None, *decoders):
        raise UsageError(f"With --recorded, --decoder is one of {', '.join(decoders)}.")
    return settings_for_recorded() | {"layout": "letters"}


def _paradigm_of(decoder: str | None, code: str | None) -> str:
    """Return the paradigm of `code`, else the decoder's first paradigm, else the default."""
    usual = METHODS[decoder].paradigms[0] if decoder in METHODS else DEFAULT_PARADIGM
    return owner_of(code or "") or usual


def _layout(text: str) -> Any:
    """Return the config's value for --layout, which may also be rows of keys as in "a b/c d"."""
    written = read_layout(text, Path())
    if written is text and " " in text.strip():
        return [row.split() for row in text.split("/")]
    return written


def _calibrate(config: Config, traits: Traits) -> None:
    """Fit and save a profile on simulated EEG of the virtual person, with another seed."""
    tell("Calibrating on a few minutes of simulated EEG...")
    record = calibration_recording
    if config.shown_targets.are_placed and traits.sight in KINDS:
        tell("Finding targets for these eyes takes up to a minute.")
    elif config.shown_targets.are_placed:
        record = usual_round
    recording = record(config, dataclasses.replace(traits, seed=traits.seed + 1))
    profile = calibrate([recording], config.condition, compare=False)
    tell(profile.verdict)
    # A simulated calibration has no real set-up to record.
    save_profile(dataclasses.replace(profile, setup={}), config.profile_path)
