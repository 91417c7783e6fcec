"""The page that `doctor --person` saves. It has no name, date, path, address or raw EEG."""

import platform
import re
from collections.abc import Sequence
from importlib.metadata import version

from fvep_speller.config.model import Config
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis.chain import LINKS, Link, conclusion
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.page import render_sections
from fvep_speller.offline.report.parts import ReportSection, ReportTable

PREFACE = "It has no name, date or raw EEG, so it can be sent to the project with a question."


def chain_page(links: Sequence[Link], recording: Recording | None, config: Config) -> bytes:
    """Return the page. `recording` is None if there was no amplifier."""
    stream, board = recording and recording.stream, config.eeg.board
    rows = [
        ["Software", f"fvep-speller {version('fvep-speller')}, Python {platform.python_version()}"],
        ["System", f"{platform.system()} on {platform.machine()}"],
        ["Amplifier", f"BrainFlow's {board.name}" if board else "an LSL stream"],
        ["Channels", f"{len(stream.ch_names)} at {stream.rate_hz:g} Hz" if stream else "none"],
        ["Method", f"{config.flicker.title}; {config.decoder.name}; {len(config.targets)} keys"],
    ]
    with parts.drawing():
        sections = [_section(link) for link in links]
    if untested := LINKS[len(links) :]:
        sections.append(ReportSection("Not tested", f"{', '.join(untested).capitalize()}."))
    sections.append(ReportSection("Set-up", tables=[ReportTable((), rows)]))
    origin = Origin.of_recording(recording.facts if recording else {})
    notices = [*filter(None, (origin.notice, _anonymous(conclusion(links))))]
    return render_sections("Speller check", PREFACE, notices, sections)


def _anonymous(text: str) -> str:
    """Leave out quoted names, since a stream may be named after a person or a computer."""
    return re.sub(r"(?<!\w)'.*'(?!\w)", "'…'", text)


def _section(link: Link) -> ReportSection:
    pictures = []
    if curve := link.curve:
        figure = parts.new_figure(2.2)
        axes = figure.subplots()
        for (label, y), colour in zip(
            curve.lines.items(), (parts.ONSET, parts.OFFSET), strict=False
        ):
            axes.plot(curve.x, y, colour, label=label)
        axes.set(xlabel=curve.x_label, ylabel=curve.y_label)
        if len(curve.lines) > 1:
            axes.legend()
        pictures.append(parts.picture(figure, ""))
    table = ReportTable((), [[x.grade, _anonymous(x.text)] for x in link.findings])
    return ReportSection(f"{link.name.capitalize()}: {link.grade}", "", pictures, [table])
