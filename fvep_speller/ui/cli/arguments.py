"""Defines and parses every command and flag of `fvep-speller`.

It imports only the standard library, so that `--help` starts fast.
"""

import glob
import math
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

_Range = tuple[Callable[[str], float], float, float]  # int or float, lowest value, highest value
# The names in `offline.simulation.sight.KINDS`.
FAILING_EYES = (
    "nystagmus", "vertical-only", "sideways-only", "short-reach", "drooping-lids", "one-sided",
    "unsteady", "slow",
)  # fmt: skip


def parse(argv: Sequence[str] | None) -> Namespace:
    """Parse the command line, or exit with a usage error. With no command, `command` is "live"."""
    parser = build_parser()
    words = list(sys.argv[1:] if argv is None else argv)
    if not {"init", "study"} & {*words} and (bare := _bare_config(words)):
        parser.error(f"a config goes after --config, as in: --config {bare}")
    arguments = parser.parse_args(words)
    for name in ("recordings", "sources"):
        if isinstance(paths := getattr(arguments, name, None), list):
            setattr(arguments, name, [match for path in paths for match in _expand_wildcards(path)])
    arguments.command = arguments.command or "live"
    if arguments.config is None and arguments.command in ("live", "calibrate", "start", "service"):
        parser.error("give --config FILE; `fvep-speller setup` writes one, and `demo` needs none")
    return arguments


def _bare_config(words: list[str]) -> str | None:
    """Return the first YAML file's name that follows no flag, as when `--config` was forgotten."""
    for previous, word in zip(["", *words], words, strict=False):
        if word.endswith(".yaml") and not word.startswith("-") and not previous.startswith("-"):
            return word
    return None


def _expand_wildcards(path: Path) -> list[Path]:
    """Expand the wildcards in a path, since Windows shells leave that to the program."""
    found = [] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207 - may be absolute
    return [Path(name) for name in found] or [path]


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="fvep-speller",
        description="Type by looking at flickering keys. With --config and no command it runs a "
        "live session, calibrating first if there is no profile. Each line ended with Enter goes "
        "to stdout. No hardware? Try: fvep-speller demo",
    )
    # The defaults of the flags that are accepted both before and after a command are set only
    # here. In a command's parser, a default would overwrite a value given before the command.
    parser.set_defaults(config=None, yes=False, once=False, copy=None)
    _add_config(parser)
    _add_session_options(parser)
    release = f"fvep-speller {version('fvep-speller')}"
    parser.add_argument("--version", action="version", version=release, help="print the release")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str) -> ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        return commands.add_parser(name, help=summary, description=description)

    demo = command("demo", "a session with a virtual or recorded person; needs no file")
    _add_session_options(demo)
    _add_person_options(demo)
    demo.add_argument(
        "--paradigm", help="fvep, cvep, ssvep or switch (default: the decoder's own, or fvep)"
    )
    demo.add_argument(
        "--code", help="for cvep: gold (default), m-sequence or burst; for ssvep: jfpm"
    )
    demo.add_argument(
        "--decoder",
        help="ica (default), sequential (default with cvep and --recorded), lee2006, lee2008, "
        "sutter, bin2009, fbcca, trca, spectrum, lockin, level, saccade or imagery",
    )
    demo.add_argument(
        "--layout",
        help="keypad (default), grid, letters (default with --recorded), large, yes-no, "
        "a .yaml file, or rows such as 'a b / B E'",
    )
    summary = "cued (default), or none to learn while typing"
    demo.add_argument("--calibration", default="cued", help=summary)
    _add_path(demo, "--recordings", "DIR", "keep the recording here (default: discard)")

    setup = command("setup", "set everything up in a window, from a name to the first word")
    _add_config(
        setup, "the file to write or to change; default: fvep-speller/NAME/NAME.yaml at home"
    )
    _add_scope(setup)
    _add_flag(setup, "--add-to-menu", "only put this window into the applications menu")

    start = command(
        "start", "a session as its icon starts it: waits for the cap, with the alarm on"
    )
    _add_config(start)
    _add_yes(start)

    service = command("service", "have systemd start a session at log-in, and restart it")
    _add_config(service)
    _add_yes(service)
    _add_flag(service, "--remove", "remove that service")

    init = command("init", "find the amplifier and write a commented config")
    _add_path(init, "file", "FILE", "default: subject.yaml", nargs="?", default="subject.yaml")
    _add_scope(init)
    summary = "copy a ready config instead, such as conversation or virtual; a wrong name lists all"
    init.add_argument("--example", metavar="NAME", help=summary)

    doctor = command("doctor", "check the screen's timing, the EEG stream and the sound")
    _add_config(doctor, "the subject's YAML file; optional")
    _add_yes(doctor)
    summary = "show what is understood of a recording, and check it"
    _add_path(doctor, "--from", "REC", summary, dest="source")
    summary = "with a person in the cap: test each link from the electrodes to a few keys"
    _add_flag(doctor, "--person", f"{summary}; this flickers, and so needs --yes")
    summary = "the page that --person saves (default: doctor.html)"
    _add_path(doctor, "--output", "FILE.html", summary, default="doctor.html")
    doctor.add_argument(
        "--photodiode",
        nargs="?",
        const="",
        metavar="CHANNEL",
        help="measure the delay from marker to light; the sensor's channel is a name or a number "
        "from 1, and is found if left out. Live, this flashes a square, and so needs --yes",
    )
    summary = "how long to check (default: 15)"
    _add_number(doctor, "--seconds", "S", (float, 4, 600), summary, default=15.0)

    download = command("download", "fetch the language model, the voice and the demo's real EEG")
    _add_flag(download, "--recorded", "fetch only the EEG for `demo --recorded`, 45 MB")
    _add_flag(download, "--force", "fetch it again, even if it is whole")
    _add_config(download, "for its language, model and voice; optional")

    calibrate = command("calibrate", "calibrate live, or from recordings, and write the profile")
    _add_config(calibrate)
    _add_yes(calibrate)
    _add_path(calibrate, "--from", "REC", "cued recordings", dest="sources", nargs="+")

    study = command("study", "run one person's sitting of a study, or rehearse the whole study")
    _add_path(study, "config", "FILE", "a config with a `study` section")
    who = study.add_mutually_exclusive_group(required=True)
    who.add_argument("--subject", metavar="ID", help="run or resume this person's sitting")
    summary = "run it on so many virtual people, with no window; replaces the last rehearsal"
    who.add_argument("--rehearse", type=_number(int, 1, 99), metavar="N", help=summary)
    summary = "the row of the Latin square (default: the one that the fewest people have)"
    _add_number(study, "--order", "N", (int, 1, 99), summary)
    _add_yes(study)
    _add_jobs(study)

    evaluate = command("evaluate", "score cued recordings; changes no recording or profile")
    _add_input(evaluate, "recordings", nargs="+")
    _add_as_recorded(evaluate)
    _add_flag(evaluate, "--json", "print JSON instead of a table")
    _add_path(evaluate, "--csv", "FILE", "also write a row for each trial")
    _add_jobs(evaluate)
    for flag, metavar, read, unit in (
        ("--window", "S", _number(float, 0.1, 55), "seconds"),
        ("--epochs", "N", _number(int, 1, 100), "epochs"),
    ):
        evaluate.add_argument(
            flag, nargs="+", default=[], metavar=metavar, action="extend", type=_with_text(read),
            help=f"also give the best key from each trial's first {metavar} {unit}",
        )  # fmt: skip

    replay = command("replay", "play a recording through the monitor")
    _add_input(replay, "recording")
    _add_as_recorded(replay)
    summary = "times real time (default: 1)"
    _add_number(replay, "--speed", "SPEED", (float, 0.1, 100), summary, default=1.0)
    _add_flag(replay, "--once", "exit at the end of the recording", default=SUPPRESS)

    report = command("report", "write an HTML page about recordings, or about a study's folder")
    _add_input(report, "recordings", nargs="+")
    _add_as_recorded(report)
    _add_path(report, "--output", "FILE.html", "default: report.html", default="report.html")
    _add_jobs(report)
    _add_sharing_options(report)

    export = command("export", "add a recording, or a study's folder, to a BIDS data set")
    _add_input(export, "recording")
    _add_path(export, "--bids", "DIR", "the data set's root", required=True)
    _add_sharing_options(export)

    simulate = command(
        "simulate", "a virtual or recorded person as an amplifier, live or to a file"
    )
    _add_config(simulate, "for the layout, the method and the LSL scope; optional")
    _add_person_options(simulate)
    simulate.add_argument("--name", default="fvep-speller-virtual", help="the LSL stream's name")
    summary = "what the person types when no key is cued (default: 0287513694E on the keypad)"
    simulate.add_argument("--type", dest="text", metavar="TEXT", help=summary)
    _add_path(simulate, "--output", "FILE.xdf", "write a file instead")
    simulate.add_argument(
        "--task", choices=["calibration", "copy", "rest", "protocol"], default="calibration",
        help="what the file holds (default: calibration); copy cues the text of --type, "
        "and protocol is the config's",
    )  # fmt: skip
    summary = "live: stop after this long; copy: per key (default 12); rest: in all (default 120)"
    _add_number(simulate, "--seconds", "S", (float, 1, 86400), summary)
    # `demo` passes these two hidden flags to the simulator that it starts.
    _add_flag(simulate, "--for-demo", SUPPRESS)
    _add_flag(simulate, "--resumed", SUPPRESS)
    return parser


def _add_flag(parser: ArgumentParser, name: str, summary: str, **options: Any) -> None:
    parser.add_argument(name, action="store_true", help=summary, **options)


def _add_path(
    parser: ArgumentParser, name: str, metavar: str, summary: str, **options: Any
) -> None:
    parser.add_argument(name, type=Path, metavar=metavar, help=summary, **options)


def _add_number(
    parser: ArgumentParser, name: str, metavar: str, allowed: _Range, summary: str, **options: Any
) -> None:
    parser.add_argument(name, type=_number(*allowed), metavar=metavar, help=summary, **options)


def _add_config(parser: ArgumentParser, summary: str = "the subject's YAML file") -> None:
    _add_path(parser, "--config", "FILE", summary, default=SUPPRESS)


def _add_input(parser: ArgumentParser, name: str, nargs: str | None = None) -> None:
    """Add the recording or recordings that a command reads, and the config to read them with."""
    formats = "XDF, EDF, BDF, BrainVision, FIF, EEGLAB, or a table of text"
    _add_path(parser, name, "REC", formats, nargs=nargs)
    _add_config(parser, "the subject's YAML file; without one, the defaults")


def _add_scope(parser: ArgumentParser) -> None:
    summary = "lab also looks on other computers"
    parser.add_argument("--scope", choices=["machine", "lab"], default="machine", help=summary)


def _add_yes(parser: ArgumentParser) -> None:
    summary = "accept the photosensitive-epilepsy warning and start"
    _add_flag(parser, "--yes", summary, default=SUPPRESS)


def _add_session_options(parser: ArgumentParser) -> None:
    _add_yes(parser)
    _add_flag(parser, "--once", "exit after the first line or phrase", default=SUPPRESS)
    summary = "cue this text and score it"
    parser.add_argument("--copy", metavar="TEXT", default=SUPPRESS, help=summary)


def _add_as_recorded(parser: ArgumentParser) -> None:
    summary = "use the settings and profile stored in the recording, not today's"
    _add_flag(parser, "--as-recorded", summary)


def _add_sharing_options(parser: ArgumentParser) -> None:
    summary = "leave out what the person typed freely, and the EEG and markers that would tell it"
    _add_flag(parser, "--without-free-typing", summary)
    summary = "move every date by so many days"
    _add_number(parser, "--shift-days", "N", (int, -36500, 36500), summary)


def _add_jobs(parser: ArgumentParser) -> None:
    summary = "processes at a time (default: one a core, up to 8)"
    _add_number(parser, "--jobs", "N", (int, 1, 256), summary)


def _add_person_options(parser: ArgumentParser) -> None:
    """Add the options that describe the simulated or recorded person of `demo` and `simulate`."""
    summary = (
        "answer with the real c-VEP of person 1 (default) to 5 of Thielen et al. 2021, "
        "which `download` fetches"
    )
    _add_number(parser, "--recorded", "N", (int, 1, 5), summary, nargs="?", const=1)
    summary = "whose responses from Table 2 of Lee 2008 (default: I)"
    parser.add_argument(
        "--person", choices=["I", "II", "III", "IV", "V"], default="I", help=summary
    )
    for flag, metavar, default, allowed, summary in (
        ("--channels", "N", 16, (int, 1, 64), "1 to 64"),
        ("--noise-uv", "UV", 4.0, (float, 0.5, 100), "background EEG at Oz"),
        ("--response", "GAIN", 1.0, (float, 0, 10), "size of the responses; 0 is none"),
        ("--delay-ms", "MS", 0.0, (float, 0, 1000), "from marker to light"),
        ("--cap-deg", "DEG", 0.0, (float, -90, 90), "by which the cap is turned round the head"),
        ("--rate-hz", "HZ", 250.0, (float, 125, 2048), "sampling rate"),
    ):
        summary += f" (default: {default:g})"
        _add_number(parser, flag, metavar, allowed, summary, default=default)
    parser.add_argument(
        "--eyes", choices=["human", "direct", *FAILING_EYES], metavar="KIND",
        help="human ones read the offers and search before each key that is not cued "
        "(default, if the decoder knows glances), and direct ones do not; failing ones are "
        + ", ".join(FAILING_EYES),
    )  # fmt: skip
    _add_number(parser, "--seed", "SEED", (int, 0, 2**32), "for the random noise", default=0)


def _number(kind: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    """Return an argparse type that accepts an int or a float from `low` to `high`, inclusive."""

    def read(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            whole = "whole " if kind is int else ""
            raise ArgumentTypeError(f"'{text}' is not a {whole}number from {low} to {high}")
        return value

    return read


def _with_text(read: Callable[[str], float]) -> Callable[[str], tuple[str, float]]:
    """Wrap an argparse type so that it also returns the text as typed, which labels the results."""
    return lambda text: (text, read(text))
