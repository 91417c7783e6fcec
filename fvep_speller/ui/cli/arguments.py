"""Every command and flag. Imports nothing slow."""

import argparse
import glob
import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

_ANY_FORMAT = "XDF, EDF, BDF, BrainVision, FIF, EEGLAB, or a table of text"
_OPTIONAL = "the subject's YAML file; without one, the defaults"


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = build_parser()
    words = list(sys.argv[1:] if argv is None else argv)
    if "init" not in words and (bare := _bare_config(words)):
        parser.error(f"a config goes after --config, as in: --config {bare}")
    arguments = parser.parse_args(words)
    for name in ("recordings", "sources"):
        if isinstance(paths := getattr(arguments, name, None), list):
            setattr(arguments, name, [match for path in paths for match in _matches(path)])
    arguments.command = arguments.command or "live"
    if arguments.config is None and arguments.command in ("live", "calibrate", "start"):
        parser.error("give --config FILE; `fvep-speller setup` writes one, and `demo` needs none")
    return arguments


def _bare_config(words: list[str]) -> str | None:
    pairs = zip(["", *words], words, strict=False)
    return next((b for a, b in pairs if b.endswith(".yaml") and "-" not in (a[:1], b[:1])), None)


def _matches(path: Path) -> list[Path]:
    """Windows' shells leave wildcards to the program."""
    found = [] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207 - may be absolute
    return [Path(name) for name in found] or [path]


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fvep-speller",
        description="Type by looking at flickering keys. With --config and no command it runs a "
        "live session, calibrating first if there is no profile. Each line ended with Enter goes "
        "to stdout. No hardware? Try: fvep-speller demo",
    )
    parser.set_defaults(config=None, yes=False, once=False, copy=None)
    _config(parser)
    _live(parser)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )

    demo = command("demo", "a session with a virtual or recorded person; needs no file")
    _live(demo)
    _person(demo, channels=16)
    for flag, default, summary in (
        ("--paradigm", None, "fvep, cvep, ssvep or switch (default: the decoder's own, or fvep)"),
        ("--code", None, "for cvep: gold (default), m-sequence or burst; for ssvep: jfpm"),
        (
            "--decoder",
            None,
            "ica (default), sequential (default with cvep and --recorded), lee2006, lee2008, "
            "sutter, bin2009, fbcca, trca, spectrum, lockin, level, saccade or imagery",
        ),
        (
            "--layout",
            None,
            "keypad (default), grid, letters (default with --recorded), a .yaml file, or rows "
            "such as 'yes no / B E'",
        ),
        ("--calibration", "cued", "cued (default), or none to learn while typing"),
    ):
        demo.add_argument(flag, default=default, help=summary)
    demo.add_argument(
        "--recordings", type=Path, metavar="DIR", help="keep the recording here (default: discard)"
    )

    setup = command("setup", "set everything up in a window, from a name to the first word")
    _config(setup, "the file to write or to change; default: fvep-speller/NAME/NAME.yaml at home")
    _scope(setup)
    setup.add_argument(
        "--add-to-menu", action="store_true", help="only put this window into the applications menu"
    )

    start = command("start", "a session as its icon starts it: waits for the cap, however long")
    _config(start)
    _yes(start)

    init = command("init", "find the amplifier and write a commented config")
    init.add_argument(
        "file",
        nargs="?",
        type=Path,
        default=Path("subject.yaml"),
        metavar="FILE",
        help="default: subject.yaml",
    )
    _scope(init)
    init.add_argument(
        "--example",
        metavar="NAME",
        help="copy a ready config instead, such as conversation or virtual; a wrong name lists all",
    )

    doctor = command("doctor", "check the screen's timing, the EEG stream and the sound")
    _config(doctor, "the subject's YAML file; optional")
    _yes(doctor)
    doctor.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="REC",
        help="show what is understood of a recording, and check it",
    )
    doctor.add_argument(
        "--photodiode",
        nargs="?",
        const="",
        metavar="CHANNEL",
        help="measure the delay from marker to light; the sensor's channel is a name or a number "
        "from 1, and is found if left out. Live, this flashes a square, and so needs --yes",
    )
    doctor.add_argument(
        "--seconds",
        type=_number(float, 4, 600),
        default=15.0,
        metavar="S",
        help="how long to check (default: 15)",
    )

    download = command("download", "fetch the language model, the voice and the demo's real EEG")
    download.add_argument(
        "--recorded", action="store_true", help="fetch only the EEG for `demo --recorded`, 45 MB"
    )
    _config(download, "for its language, model and voice; optional")

    calibrate = command("calibrate", "calibrate live, or from recordings, and write the profile")
    _config(calibrate)
    _yes(calibrate)
    calibrate.add_argument(
        "--from", dest="sources", nargs="+", type=Path, metavar="REC", help="cued recordings"
    )

    evaluate = command("evaluate", "score cued recordings; changes no recording or profile")
    evaluate.add_argument("recordings", nargs="+", type=Path, metavar="REC", help=_ANY_FORMAT)
    _config(evaluate, _OPTIONAL)
    _as_recorded(evaluate)
    evaluate.add_argument("--json", action="store_true", help="print JSON instead of a table")
    evaluate.add_argument(
        "--csv", type=Path, metavar="FILE", help="also write a row for each trial"
    )
    _jobs(evaluate)
    for flag, metavar, kind, most, what in (
        ("--window", "S", float, 55, "seconds"),
        ("--epochs", "N", int, 100, "epochs"),
    ):
        evaluate.add_argument(
            flag, nargs="+", default=[], metavar=metavar, action="extend",
            type=_as_typed(_number(kind, 0.1 if kind is float else 1, most)),
            help=f"also give the best key from each trial's first {metavar} {what}",
        )  # fmt: skip

    replay = command("replay", "play a recording through the monitor")
    replay.add_argument("recording", type=Path, metavar="REC", help=_ANY_FORMAT)
    _config(replay, _OPTIONAL)
    _as_recorded(replay)
    replay.add_argument(
        "--speed", type=_number(float, 0.1, 100), default=1.0, help="times real time (default: 1)"
    )
    replay.add_argument("--once", action="store_true", default=argparse.SUPPRESS,
                        help="exit at the end of the recording")  # fmt: skip

    report = command("report", "write one self-contained HTML page about recordings")
    report.add_argument("recordings", nargs="+", type=Path, metavar="REC", help=_ANY_FORMAT)
    _config(report, _OPTIONAL)
    _as_recorded(report)
    report.add_argument(
        "--output",
        type=Path,
        metavar="FILE.html",
        default=Path("report.html"),
        help="default: report.html",
    )
    _jobs(report)
    _sharing(report)

    export = command("export", "add a recording to a BIDS data set")
    export.add_argument("recording", type=Path, metavar="REC", help=_ANY_FORMAT)
    _config(export, _OPTIONAL)
    export.add_argument(
        "--bids", type=Path, metavar="DIR", required=True, help="the data set's root"
    )

    _sharing(export)

    simulate = command(
        "simulate", "a virtual or recorded person as an amplifier, live or to a file"
    )
    _config(simulate, "for the layout, the method and the LSL scope; optional")
    _person(simulate, channels=16)
    simulate.add_argument("--name", default="fvep-speller-virtual", help="the LSL stream's name")
    simulate.add_argument(
        "--type", dest="text", metavar="TEXT",
        help="what the person types when no key is cued (default: 0287513694E on the keypad)",
    )  # fmt: skip
    simulate.add_argument("--output", type=Path, metavar="FILE.xdf", help="write a file instead")
    simulate.add_argument(
        "--task", choices=["calibration", "copy", "rest", "protocol"], default="calibration",
        help="what the file holds (default: calibration); copy cues the text of --type, "
        "and protocol is the config's",
    )  # fmt: skip
    simulate.add_argument(
        "--seconds", type=_number(float, 1, 86400), metavar="S",
        help="live: stop after this long; copy: per key (default 12); rest: in all (default 120)",
    )  # fmt: skip
    simulate.add_argument("--for-demo", action="store_true", help=argparse.SUPPRESS)
    simulate.add_argument("--resumed", action="store_true", help=argparse.SUPPRESS)
    return parser


# A flag that several parsers share has no default there, or it would undo one given earlier.
def _config(parser: argparse.ArgumentParser, summary: str = "the subject's YAML file") -> None:
    parser.add_argument(
        "--config", type=Path, metavar="FILE", default=argparse.SUPPRESS, help=summary
    )


def _scope(parser: argparse.ArgumentParser) -> None:
    summary = "lab also looks on other computers"
    parser.add_argument("--scope", choices=["machine", "lab"], default="machine", help=summary)


def _yes(parser: argparse.ArgumentParser) -> None:
    summary = "accept the photosensitive-epilepsy warning and start"
    parser.add_argument("--yes", action="store_true", default=argparse.SUPPRESS, help=summary)


def _live(parser: argparse.ArgumentParser) -> None:
    _yes(parser)
    parser.add_argument(
        "--once",
        action="store_true",
        default=argparse.SUPPRESS,
        help="exit after the first line or phrase",
    )
    parser.add_argument(
        "--copy", metavar="TEXT", default=argparse.SUPPRESS, help="cue this text and score it"
    )


def _as_recorded(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--as-recorded", action="store_true",
        help="use the settings and profile stored in the recording, not today's",
    )  # fmt: skip


def _sharing(parser: argparse.ArgumentParser) -> None:
    summary = "leave out what the person typed freely, and the EEG and markers that would tell it"
    parser.add_argument("--without-free-typing", action="store_true", help=summary)
    parser.add_argument(
        "--shift-days",
        type=_number(int, -36500, 36500),
        metavar="N",
        help="move every date by so many days",
    )


def _jobs(parser: argparse.ArgumentParser) -> None:
    summary = "recordings at a time (default: one a core, up to 8)"
    parser.add_argument("--jobs", type=_number(int, 1, 256), metavar="N", help=summary)


def _person(parser: argparse.ArgumentParser, channels: int) -> None:
    parser.add_argument(
        "--recorded", nargs="?", const=1, type=_number(int, 1, 5), metavar="N",
        help="answer with the real c-VEP of person 1 (default) to 5 of Thielen et al. 2021, "
        "which `download` fetches",
    )  # fmt: skip
    parser.add_argument(
        "--person", choices=["I", "II", "III", "IV", "V"], default="I",
        help="whose responses from Table 2 of Lee 2008 (default: I)",
    )  # fmt: skip
    parser.add_argument(
        "--channels", type=_number(int, 1, 64), default=channels, metavar="N",
        help=f"1 to 64 (default: {channels})",
    )  # fmt: skip
    for flag, metavar, default, low, high, summary in (
        ("--noise-uv", "UV", 4.0, 0.5, 100, "background EEG at Oz"),
        ("--response", "GAIN", 1.0, 0, 10, "size of the responses; 0 is none"),
        ("--delay-ms", "MS", 0.0, 0, 300, "from marker to light"),
        ("--cap-deg", "DEG", 0.0, -90, 90, "by which the cap is turned round the head"),
        ("--rate-hz", "HZ", 250.0, 125, 2048, "sampling rate"),
    ):
        parser.add_argument(
            flag, type=_number(float, low, high), default=default, metavar=metavar,
            help=f"{summary} (default: {default:g})",
        )  # fmt: skip
    parser.add_argument(
        "--eyes", choices=["human", "direct"],
        help="human ones read the offers and search before each key that is not cued "
        "(default: human, if the decoder knows glances)",
    )  # fmt: skip
    parser.add_argument(
        "--seed", type=_number(int, 0, 2**32), default=0, help="for the random noise"
    )


def _number(kind: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            whole = "whole " if kind is int else ""
            raise argparse.ArgumentTypeError(
                f"'{text}' is not a {whole}number from {low} to {high}"
            )
        return value

    return read


def _as_typed(read: Callable[[str], float]) -> Callable[[str], tuple[str, float]]:
    return lambda text: (text, read(text))
