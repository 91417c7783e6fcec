"""`fvep-speller init`: asks only what it cannot find out."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fvep_speller.adapters.acquisition.amplifier import Amplifier, Finder, Sighting
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.config.load import config_from, load_config
from fvep_speller.config.model import Config
from fvep_speller.config.template import commented, example
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.preprocessing.channels import StreamDescription, listed, pick_channels
from fvep_speller.preprocessing.description import eeg_candidates
from fvep_speller.ui.cli.common import tell
from fvep_speller.ui.preparation.downloads import fetch_all, lacking_downloads
from fvep_speller.ui.preparation.streams import has_occipital, labels_in, name_in_config

LOOK_S = 3.0


def run(arguments: Namespace) -> None:
    path = arguments.file
    if path.exists():
        raise UsageError(f"{path} exists and is left as it is: name another file.")
    if arguments.example:
        _write(path, example(arguments.example).read_text("utf-8"))
        _offer_download(load_config(path))
        return
    set_scope(arguments.scope)
    settings: dict[str, Any] = {"eeg": {}, "display": {}, "lsl": {"scope": arguments.scope}}

    def accept(section: dict[str, Any], key: str) -> Callable[[Any], None]:
        def check(answer: Any) -> None:
            section[key] = answer
            config_from(settings, "That will not do")

        return check

    stream, settings["eeg"]["stream"] = _choose_stream(Finder(LOOK_S).sightings(), arguments.scope)

    def name_channels(answer: str) -> None:
        labels = labels_in(answer)
        picks = pick_channels(stream, None, labels)
        settings["eeg"]["labels"] = labels
        tell(f"EEG channels: {listed(picks.ch_names)}.")

    if has_occipital(stream):
        name_channels("")
    else:
        tell(f"No channel is named as occipital; there are {len(stream.ch_names)}.")
        _ask("Their 10-20 names in order, or some by number as in 7=O1 8=O2", "", name_channels)
    _ask("Subject's name or code", path.stem, accept(settings, "subject"))
    # What a screen reports of its own size is too often made up.
    _ask("Width of the screen's picture in cm", "53", accept(settings["display"], "width_cm"))
    _ask("Distance from the eyes in cm", "60", accept(settings["display"], "distance_cm"))
    _write(path, commented(config := config_from(settings, str(path))))
    _offer_download(config)


def _offer_download(config: Config) -> None:
    """Only a person at a terminal is asked: a script's answers are for the questions before."""
    if not (wanted := lacking_downloads(config)):
        return
    answers = ["no"]
    if sys.stdin.isatty():
        _ask(f"Fetch the {' and the '.join(wanted)} from the internet?", "yes", answers.append)
    try:
        if answers[-1].lower() in ("y", "yes"):
            fetch_all(config, tell)
            return
    except SpellerError as error:
        tell(str(error))
    tell("For better offers and a natural voice, run `fvep-speller download` once.")


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise SpellerError(f"Cannot write {path} ({error.strerror}): name another file.") from None
    quoted = f'"{path}"' if " " in str(path) else path
    tell(f"Written to {path}. Check the set-up with `fvep-speller doctor --config {quoted}`.")


def _choose_stream(seen: list[Sighting], scope: str) -> tuple[StreamDescription, str]:
    """A stream that sends samples, and what the config should call it."""
    seen = [sighting for sighting in seen if not sighting.listing.is_text]
    if not seen:
        other = "" if scope == "lab" else ", and add --scope lab if it runs on another computer"
        raise SpellerError(
            f"No LSL stream was found: start the amplifier's LSL program{other}. "
            "Without hardware, run `fvep-speller simulate` in another terminal."
        )
    for number, sighting in enumerate(seen, 1):
        tell(f"{number}. {sighting.listing}, type '{sighting.listing.kind}'")
    chosen = eeg_candidates([sighting.listing for sighting in seen], None)

    def choose(answer: str) -> None:
        if not answer.isdecimal() or not 1 <= int(answer) <= len(seen):
            raise UsageError(f"Give a number from 1 to {len(seen)}.")
        chosen[:] = [int(answer) - 1]

    if len(chosen) != 1:
        _ask("Number of the EEG stream", "", choose)
    sighting, listings = seen[chosen[0]], [other.listing for other in seen]
    return Amplifier(sighting.info).stream, name_in_config(sighting.listing, listings)


def _ask(question: str, default: str, take: Callable[[str], None]) -> None:
    """Until `take` accepts the answer. With no more input, the default must do."""
    while True:
        print(
            f"{question}{f' [{default}]' if default else ''}: ", end="", file=sys.stderr, flush=True
        )
        line = sys.stdin.readline()
        try:
            take(line.strip() or default)
        except SpellerError as error:
            if not line:
                raise
            tell(str(error))
        else:
            return
