"""The report's section on the large targets that were fitted to the person's eyes."""

from collections.abc import Iterator
from typing import Any

from matplotlib.patches import Rectangle

from fvep_speller.core.placement import Box, EyeFit
from fvep_speller.offline.analysis.batch import AnalysisInput
from fvep_speller.offline.analysis.eye_fit import (
    MARKED,
    STILL_DEG,
    confused_pairs,
    eyes_in,
    findings,
    screen_in,
)
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.parts import GREY, OFFSET, ONSET, Picture, ReportSection

TITLE = "Targets fitted to the eyes"
CAPTION = (
    "Left: the screen, with the reach of the gaze in green. Each patch has its number and the size "
    "of its response, where 100% is their mean. Orange lines join targets that are confused in "
    f"{MARKED:.0%} of looks or more. Right: each target's response, by where the gaze is aimed."
)


def eyes_section(case: AnalysisInput) -> Iterator[ReportSection]:
    """Yield the section on the fit, if the recording has large targets."""
    recording, config = case.recording, case.config
    if not config.condition.targets.are_placed:
        return
    if (eyes := eyes_in(recording, config, case.profile)) is None:
        yield ReportSection(TITLE, "No targets were fitted.")
        return
    screen = screen_in(recording, config)
    yield ReportSection(TITLE, " ".join(findings(eyes, screen)), [_picture(eyes, screen)])


def _picture(eyes: EyeFit, screen: Box) -> Picture:
    figure, patches = parts.new_figure(3.6), eyes.placement.patches
    axes, table = figure.subplots(1, 2, width_ratios=(2, 1))
    width, height = (max(x, STILL_DEG / 2) for x in eyes.reach[2:])
    _draw(axes, screen, fc="#f4f4f4", ec=GREY)
    _draw(axes, eyes.reach._replace(width=width, height=height), fc="#cdebd6", ec="#2e8b57")
    for (a, b), chance in confused_pairs(eyes).items():
        ends = zip(patches[a][:2], patches[b][:2], strict=True)
        axes.plot(*ends, c=OFFSET, lw=1 + 10 * chance, zorder=2)
    for i, patch in enumerate(patches):
        _draw(axes, patch, fc=ONSET, zorder=3)
        axes.text(patch.x, patch.y, i + 1, c="white", weight="bold", ha="center", va="center")
        size = f"{eyes.sizes[i][i]:.0%}"
        axes.text(patch.x + 0.3, patch.sides[3] + 0.2, size, va="bottom")
    axes.set(xlim=screen.sides[:2], ylim=screen.sides[2:], aspect="equal")
    axes.set(xlabel="degrees from the centre", ylabel="degrees")
    numbers = [str(i + 1) for i in range(len(patches))]
    table.imshow(eyes.sizes, "Blues", vmin=0, vmax=2)
    for i, row in enumerate(eyes.sizes):
        for j, response in enumerate(row):
            table.text(j, i, f"{100 * response:.0f}", ha="center", va="center", size=8)
    table.set_xticks(range(len(numbers)), numbers)
    table.set_yticks(range(len(numbers)), numbers)
    table.set(xlabel="response to target, %", ylabel="gaze aimed at target")
    return parts.picture(figure, CAPTION)


def _draw(axes: Any, box: Box, **style: Any) -> None:
    left, _, bottom, _ = box.sides
    axes.add_patch(Rectangle((left, bottom), box.width, box.height, **style))
