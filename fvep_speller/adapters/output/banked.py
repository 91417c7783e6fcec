"""Messages that a person recorded while they could speak."""

import io
from pathlib import Path
from threading import Event

from fvep_speller.adapters.output import child
from fvep_speller.adapters.output.clips import Clip, Unusable, receive
from fvep_speller.adapters.output.programs import NEVER, run

PATIENCE_S = 15.0


def read_sound(file: Path, stop: Event = NEVER) -> Clip:
    done = run(child.command("sound", str(file)), b"", PATIENCE_S, stop)
    if done is None:
        raise Unusable("reading it did not finish")
    return receive(io.BytesIO(done.stdout))


def complaint(file: Path, why: Unusable) -> str:
    return (
        f"The sound file {file} cannot be played ({why}), so its phrase is spoken instead: "
        "replace the file, or correct the phrase's `sound` in the config."
    )


def sound_file_fault(file: Path) -> str:
    """Reads it without playing it. Empty if it is fine."""
    try:
        read_sound(file)
    except Unusable as why:
        return complaint(file, why)
    return ""
