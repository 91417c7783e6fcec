"""`fvep-speller init`: finds the EEG stream, asks a few questions, and writes a commented config.

With `--example` it copies an example config instead.
"""

import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from fvep_speller.adapters.acquisition.amplifier import Amplifier, Finder, FoundStream
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.config.load import config_from, load_config
from fvep_speller.config.model import Config
from fvep_speller.config.template import commented, example, limit_in_words
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.preprocessing.channels import StreamDescription, join_names, pick_channels
from fvep_speller.preprocessing.description import eeg_candidates
from fvep_speller.ui.cli.common import quoted, tell
from fvep_speller.ui.preparation.downloads import fetch_all, lacking_downloads
from fvep_speller.ui.preparation.streams import has_occipital, labels_in, name_in_config

SEARCH_S = 3.0  # how long to search for LSL streams
T = TypeVar("T")


def run(arguments: Namespace) -> None:
    path = arguments.file
    if path.exists():
        raise UsageError(f"{path} exists and is left as it is: name another file.")
    if arguments.example:
        _write(path, example(arguments.example).read_text("utf-8"))
        _follow_up(load_config(path))
        return
    set_scope(arguments.scope)
    stream, name = _choose_stream(Finder(SEARCH_S).sightings(), arguments.scope)
    eeg: dict[str, Any] = {"stream": name}
    display: dict[str, Any] = {}
    settings = {"eeg": eeg, "display": display, "lsl": {"scope": arguments.scope}}

    def store(section: dict[str, Any], key: str, answer: str) -> None:
        section[key] = answer
        config_from(settings, "That will not do")

    def name_channels(answer: str) -> None:
        labels = labels_in(answer)
        picks = pick_channels(stream, None, labels)
        eeg["labels"] = labels
        tell(f"EEG channels: {join_names(picks.ch_names)}.")

    if has_occipital(stream):
        name_channels("")
    else:
        tell(f"No channel is named as occipital; there are {len(stream.ch_names)}.")
        _ask("Their 10-20 names in order, or some by number as in 7=O1 8=O2", "", name_channels)
    _ask("Subject's name or code", path.stem, partial(store, settings, "subject"))
    # The size that a screen reports is too often wrong, so the user measures it.
    _ask("Width of the screen's picture in cm", "53", partial(store, display, "width_cm"))
    _ask("Distance from the eyes in cm", "60", partial(store, display, "distance_cm"))
    _write(path, commented(config_from(settings, str(path))))
    _follow_up(load_config(path))


def _follow_up(config: Config) -> None:
    """Tell of the new config's limit on recordings, and offer its downloads."""
    if limit := limit_in_words(config):
        tell(f"{limit} `keep_typing_gb` sets that.")
    _offer_download(config)


def _offer_download(config: Config) -> None:
    """Offer to fetch the language model and the voice if they are missing.

    Only a user at a terminal is asked, since a script's answers are meant for the other questions.
    """
    if not (wanted := lacking_downloads(config)):
        return
    question = f"Fetch the {' and the '.join(wanted)} from the internet?"
    try:
        if sys.stdin.isatty() and _ask(question, "yes", str.lower) in ("y", "yes"):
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
    check = f"fvep-speller doctor --config {quoted(path)}"
    tell(f"Written to {path}. Check the set-up with `{check}`.")


def _choose_stream(seen: list[FoundStream], scope: str) -> tuple[StreamDescription, str]:
    """Return the EEG stream and its name for the config. Ask the user if the choice is unclear."""
    seen = [sighting for sighting in seen if not sighting.header.is_text]
    if not seen:
        other = "" if scope == "lab" else ", and add --scope lab if it runs on another computer"
        raise SpellerError(
            f"No LSL stream was found: start the amplifier's LSL program{other}. "
            "Without hardware, run `fvep-speller simulate` in another terminal."
        )
    for number, sighting in enumerate(seen, 1):
        tell(f"{number}. {sighting.header}, type '{sighting.header.kind}'")
    headers = [sighting.header for sighting in seen]
    likely = eeg_candidates(headers, None)

    def read_index(answer: str) -> int:
        if not answer.isdecimal() or not 1 <= int(answer) <= len(seen):
            raise UsageError(f"Give a number from 1 to {len(seen)}.")
        return int(answer) - 1

    index = likely[0] if len(likely) == 1 else _ask("Number of the EEG stream", "", read_index)
    sighting = seen[index]
    return Amplifier(sighting.info).stream, name_in_config(sighting.header, headers)


def _ask(question: str, default: str, read: Callable[[str], T]) -> T:
    """Ask until `read` accepts the answer, and return its result. An empty answer means `default`.

    `read` refuses an answer by raising SpellerError, which is passed on once stdin has ended.
    """
    prompt = f"{question} [{default}]: " if default else f"{question}: "
    while True:
        print(prompt, end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        try:
            return read(line.strip() or default)
        except SpellerError as error:
            if not line:
                raise
            tell(str(error))
