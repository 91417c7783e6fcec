"""Reads and sets mute and volume on a PulseAudio or PipeWire server, through `pactl`.

A sink is an output device, and a sink input is one program's stream to it. Without `pactl` or a
server, as with ALSA alone, on macOS and on Windows, nothing is found and nothing is changed.
"""

import re
from dataclasses import dataclass

from fvep_speller.adapters.output.programs import NEVER, run

FULL = 65536  # the server's number for a volume of 100%
TIMEOUT_S = 2.0  # for each run of `pactl`
_DUMMY = r"^\t(Name: auto_null|Driver: module-null-sink\.c|\tfactory\.name = .*null-audio-sink.)$"
_HEADPHONES = r"(?i)^\t(Active Port: |\tdevice\.form.factor = ).*head(phone|set)"


@dataclass(frozen=True)
class Sink:
    """An output device, as it was when it was read."""

    name: str
    is_muted: bool
    volumes: tuple[int, ...]  # of each channel
    is_dummy: bool  # it takes sound and plays none
    is_headphones: bool


def find_sink() -> Sink | None:
    """Return the default sink or, if that is a dummy, a real one. None if no server answers."""
    if (info := _pactl("info")) is None or (listed := _pactl("list", "sinks")) is None:
        return None
    default = _field(info, "Default Sink")
    sinks = map(_as_sink, _entries(listed, "Sink").values())
    return min(sinks, key=lambda sink: (sink.is_dummy, sink.name != default), default=None)


def set_sink(old: Sink, new: Sink) -> None:
    """Give a sink the mute and the volumes of `new`, where they differ from those of `old`."""
    if new.volumes != old.volumes:
        _pactl("set-sink-volume", new.name, *map(str, new.volumes))
    if new.is_muted != old.is_muted:
        _pactl("set-sink-mute", new.name, str(int(new.is_muted)))


def unmute_streams(application: str) -> bool | None:
    """Unmute an application's streams, and return whether that worked. None if it has none.

    The server remembers a mute by the application's name, and gives it to each new stream.
    """
    entries = _entries(_pactl("list", "sink-inputs") or "", "Sink Input")
    worked = [
        _field(entry, "Mute") != "yes" or _pactl("set-sink-input-mute", number, "0") is not None
        for number, entry in entries.items()
        if f'application.name = "{application}"' in entry
    ]
    return all(worked) if worked else None


def _pactl(*arguments: str) -> str | None:
    """Return what `pactl` prints, untranslated; None if it fails."""
    done = run(["pactl", *arguments], b"", TIMEOUT_S, NEVER, {"LC_ALL": "C"})
    return done.stdout.decode(errors="replace") if done and done.returncode == 0 else None


def _entries(listed: str, kind: str) -> dict[str, str]:
    """Split the text of `pactl list` into its entries, by their numbers."""
    parts = re.split(rf"^{kind} #(\d+)$", listed, flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def _field(entry: str, name: str) -> str:
    found = re.search(rf"^\t?{name}: (.*)", entry, re.MULTILINE)
    return found[1] if found else ""


def _as_sink(entry: str) -> Sink:
    return Sink(
        _field(entry, "Name"),
        is_muted=_field(entry, "Mute") == "yes",
        volumes=tuple(map(int, re.findall(r": (\d+) /", _field(entry, "Volume")))),
        is_dummy=bool(re.search(_DUMMY, entry, re.MULTILINE)),
        is_headphones=bool(re.search(_HEADPHONES, entry, re.MULTILINE)),
    )
