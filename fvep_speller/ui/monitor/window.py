"""The monitor window, in which a researcher or carer watches and steers a session or a replay.

On a timer it reads the source's `View` and updates its panels. The detailed view shows the EEG, the
decoder's evidence, the typed text and the log; the plain view is for a carer.
"""

import time
from functools import partial

import numpy as np
from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtGui import QCloseEvent, QKeyEvent
from PyQt5.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QPlainTextEdit,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from fvep_speller.core.heartbeat import HELP
from fvep_speller.core.placement import screen_of
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.runtime.live.dashboard import MonitorSource, View
from fvep_speller.session.states import STANDBY_MINUTES, Command, Standby
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.averages import AveragesPanel
from fvep_speller.ui.monitor.eyes import FitPanel
from fvep_speller.ui.monitor.heads import ContactMap, PatternMaps
from fvep_speller.ui.monitor.home import HomeMenu
from fvep_speller.ui.monitor.keyboards import KeyboardBar
from fvep_speller.ui.monitor.plain import PlainView
from fvep_speller.ui.monitor.plots import CurvesPanel, ScoresPanel, TracesPanel, score_labels
from fvep_speller.ui.monitor.replay import Replay
from fvep_speller.ui.monitor.settings import SettingsDialog
from fvep_speller.ui.monitor.study import StudyControls
from fvep_speller.ui.monitor.transport import PlaybackBar
from fvep_speller.ui.monitor.words import CarerButton, tr, use_language

TITLE = "fvep-speller monitor"
REFRESH_MS, SLOWEST_MS = 125, 400  # the shortest and the longest time between redraws
CORE_SHARE = 0.25  # of one CPU core for drawing, since the flicker and the decoder matter more
STATUS = ("Stream", "Frames", "Decode", "Against the profile")
RARE = (Command.CANCEL, Command.TAKE_AMPLIFIER)  # buttons that are hidden while disabled
FIGURES = ("Accuracy", "s / selection", "bits / min")


class MonitorWindow(QWidget):
    """Shows the view of `source`, and sends it the commands of the buttons and keys.

    A `narrow` window, beside the keyboard on a small screen, has only the main panels. With a
    `file`, there is a button that opens the settings dialog.
    """

    def __init__(
        self, source: MonitorSource, narrow: bool = False, file: ConfigFile | None = None
    ) -> None:
        super().__init__()
        self._narrow = narrow
        self._source, self._file = source, file
        self.dialog: SettingsDialog | None = None
        self._shown: View | None = None
        view = source.dashboard.view
        use_language(view.config.carer_language)
        self.setWindowTitle(TITLE)
        self.setStyleSheet(theme.STYLE + theme.NARROW if narrow else theme.STYLE)
        self.state = theme.label("", "state", elastic=True)
        self.banner = theme.paragraph("", "banner")
        self.no_help = theme.paragraph("", "banner")  # where the person cannot call
        self.alarm = CarerButton()
        self.alarm.setObjectName("alarm")
        self.alarm.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.alarm.clicked.connect(partial(self._press, Command.START))
        self.buttons = {command: CarerButton(command.value) for command in Command}
        self.decoders, self._decoders_caption = QComboBox(), theme.label("Decoder", "dim")
        self.settings, self.other_view = CarerButton("Settings"), CarerButton()
        self.settings.clicked.connect(self._open_settings)
        self.other_view.clicked.connect(lambda: self._show_plain(self.plain.isHidden()))
        self.keyboards, self.fit = KeyboardBar(source.command), FitPanel()
        self.study = StudyControls(source.command)
        self.home = HomeMenu(file) if file else None
        if self.home:
            self.keyboards.row.addWidget(self.home)
        self.plain, self._full = PlainView(narrow), QWidget()
        self.typed = theme.label("", "typed", elastic=True)
        self.earlier = theme.label("", "dim", elastic=True)
        self.figures = {name: theme.label("–", "figure") for name in FIGURES}
        self.status = {name: theme.label("", "dim", elastic=True) for name in STATUS}
        self.log = QPlainTextEdit()
        self.log.setReadOnly(True)
        self.scores = ScoresPanel(view.config.targets)
        self._traces, self._averages = TracesPanel(), AveragesPanel(view.config.keyboard.home)
        self._maps, self._contacts = PatternMaps(), ContactMap()
        self._averages_panel = theme.Panel("Onset and offset", self._averages)
        # Until there is something to decode, the middle belongs to the electrodes.
        self._large_contacts, self._middle = ContactMap(), QStackedWidget()
        quality = theme.Panel("Signal quality: mend any that is not green", self._large_contacts)
        self._curves = CurvesPanel()
        for panel in (quality, self._averages_panel, self._curves):
            self._middle.addWidget(panel)
        self._contact_panel = theme.Panel("Electrodes", self._contacts)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 8, 10, 6)
        column.addLayout(self._top_bar(view))
        column.addWidget(self.alarm)
        column.addWidget(self.banner)
        column.addWidget(self.no_help)
        self.transport = None
        if isinstance(source, Replay) and view.playback:
            self.transport = PlaybackBar(source, view.playback)
            column.addWidget(self.transport)
        full = QVBoxLayout(self._full)
        full.setContentsMargins(0, 0, 0, 0)
        full.addLayout(self._main_panels() if narrow else self._panels(), 1)
        full.addLayout(self._status_bar())
        column.addWidget(self._full, 1)
        column.addWidget(self.plain, 1)
        column.addWidget(self.study)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._on_timer)
        self._worked_s = time.thread_time()
        self._timer.start(REFRESH_MS)
        self._show_plain(view.config.monitor == "plain")

    def _on_timer(self) -> None:
        """Redraw, and slow the timer if this thread has used more than its share of a core."""
        before_s, self._worked_s = self._worked_s, time.thread_time()
        fair_ms = round(1000 * (self._worked_s - before_s) / CORE_SHARE)
        self._timer.setInterval(min(max(fair_ms, REFRESH_MS), SLOWEST_MS))
        self.refresh()

    def refresh(self) -> None:
        """Show the source's current view, or close the window if the source has ended."""
        view, old = self._source.dashboard.view, self._shown
        self._shown, self._source.dashboard.drawn_s = view, time.monotonic()
        if view.ended:
            self.close()
            return
        self.state.setText(view.state)
        if old is None or view.config is not old.config:
            use_language(view.config.carer_language)
            self._condition = view.config.condition
            listed = [self.decoders.itemText(i) for i in range(self.decoders.count())]
            names = self._condition.compatible_decoders
            if (
                names := [view.config.decoder.name] if view.is_on_large_targets else names
            ) != listed:
                self.decoders.clear()
                self.decoders.addItems(names)
        self.keyboards.show_view(view)
        self.study.show_view(view)
        if not self.decoders.view().isVisible():  # type: ignore[union-attr]
            self.decoders.setCurrentText(view.config.decoder.name)
        self.alarm.setText(_alarm_text(view, self._narrow))
        self.alarm.setVisible(bool(view.alarm))
        self.no_help.setText("" if view.playback else view.config.keyboard.help_warning)
        self.no_help.setVisible(bool(self.no_help.text()))
        # The plain view has its own sentence for the banner, unless there is a warning to accept.
        is_plain, halted = not self.plain.isHidden(), Command.START in view.offered
        banner = view.banner or ("" if is_plain else view.unsaved or view.reminder)
        if halted and view.banner:  # a carer who is about to leave must know of a silent alarm
            banner = f"{banner} {view.reminder}".strip()
        self.banner.setText(banner)
        self.banner.setVisible(bool(banner) and (halted or not is_plain))
        self.settings.setVisible(self._file is not None)
        self.settings.setEnabled(view.may_change_settings)
        if self.home:
            self.home.may_change = view.may_change_settings
        for command, button in self.buttons.items():
            button.setEnabled(command in view.offered)
            button.setVisible(command in view.offered or command not in RARE)
        self.buttons[Command.START].setText("Wake" if view.asleep else Command.START.value)
        if is_plain:
            self.plain.show_view(view)
        else:
            self._show_details(view, old)

    def _show_plain(self, is_plain: bool) -> None:
        """Switch to the plain view, or to the detailed one."""
        self.plain.hide()  # first, or the window would grow to hold both views
        self.no_help.setStyleSheet("font-size: 20px" if is_plain else "")
        for detail in (self._full, self.decoders, self._decoders_caption):
            detail.setVisible(not is_plain)
        self.plain.setVisible(is_plain)
        self.other_view.setText("Details" if is_plain else "Plain view")
        self._shown = None
        self.refresh()

    def _open_settings(self) -> None:
        if self._file and not (self.dialog and self.dialog.isVisible()):
            self.dialog = SettingsDialog(self._file, self)
            self.dialog.show()

    def _show_details(self, view: View, old: View | None) -> None:
        """Update those panels of the detailed view whose data differs from the `old` view's."""

        def changed(field: str) -> bool:
            return old is None or getattr(view, field) is not getattr(old, field)

        for name, label in self.status.items():
            label.setText(f"{name}:  {view.status.get(name, 'waiting')}")
        self._show_text(view)
        if self.transport and view.playback:
            self.transport.show_playback(view.playback)
        if view.eeg and changed("eeg"):
            self._traces.show_signal(view.eeg, view.ch_names)
        if changed("contacts"):
            for contacts in (self._contacts, self._large_contacts):
                contacts.show_contacts(view.ch_names, view.contacts)
            sizes_uv = [contact.noise_uv for contact in view.contacts]
            detail = f"median {np.median(sizes_uv):.0f} µV" if sizes_uv else "no signal"
            self._contact_panel.detail.setText(detail)
        has_moved = old and (view.cue, view.groups) != (old.cue, old.groups)
        if changed("evidence") or changed("config") or has_moved:
            self._show_evidence(view)
        # A narrow window has room for one of the two, and the electrodes come first.
        has_room = not self._narrow or self._middle.currentIndex() > 0
        eyes = view.eyes if view.is_on_large_targets and has_room else None
        if self._narrow and eyes:
            self._middle.hide()  # first, or the window would grow to hold both
        self.fit.show_fit(eyes, screen_of(self._condition.display))
        self._middle.setHidden(self._narrow and eyes is not None)
        if changed("notes"):
            self.log.setPlainText("\n".join(view.notes))
            self.log.moveCursor(self.log.textCursor().MoveOperation.End)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Escape:
            self._source.command(Command.PAUSE)
        elif event and event.key() == Qt.Key.Key_Space:
            self._source.command(Command.START)
        elif event and event.key() == Qt.Key.Key_F2:
            self.settings.click()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self._timer.stop()
        for dialog in filter(None, (self.dialog, self.home and self.home.dialog, self.study.form)):
            dialog.close()
        if not self._source.dashboard.view.ended:
            self._source.command(Command.STOP)

    def _show_text(self, view: View) -> None:
        """Show the typed text, and the figures of a copy task."""
        *finished, line = view.lines or ("",)
        metrics, room = self.typed.fontMetrics(), max(self.typed.width() - 8, 99)
        self.typed.setText(metrics.elidedText(f"{line}▏", Qt.TextElideMode.ElideLeft, room))
        self.earlier.setText("   ↵   ".join(reversed(finished[-5:])))
        if score := view.score:
            texts = [f"{score.accuracy:.0%}", f"{score.seconds_per_selection:.1f}"]
            texts.append(f"{score.itr_bits_per_min:.1f}")
        else:
            texts = ["–"] * len(FIGURES)
        for label, text in zip(self.figures.values(), texts, strict=True):
            label.setText(text)

    def _show_evidence(self, view: View) -> None:
        """Show the decoder's scores and maps, and its curves or averages in the middle panel."""
        evidence = view.evidence
        responses = evidence.responses if evidence else None
        if evidence and evidence.curves:
            self._curves.show_curves(evidence.curves)
            self._middle.setCurrentWidget(self._curves)
        else:
            self._middle.setCurrentIndex(1 if responses else 0)  # the averages, or the electrodes
        page = view.config.keyboard.page(view.page)
        self.scores.show_evidence(evidence, *score_labels(view, self._condition.targets))
        self._averages.show_evidence(evidence if responses else None, page, view.cue)
        self._maps.show_maps(view.ch_names, evidence.maps if evidence else {})
        detail = ""
        if responses:
            begin_ms, end_ms = responses.times_ms[[0, -1]]
            detail = (
                f"on blue, off orange · {begin_ms:.0f} to {end_ms:.0f} ms · "
                f"±{self._averages.range_uv} µV"
            )
        self._averages_panel.detail.setText(detail)
        title = "LEARNED RESPONSE" if self._averages.shared else "ONSET AND OFFSET"
        self._averages_panel.title.setText(title)

    def _top_bar(self, view: View) -> QBoxLayout:
        """Lay out the state and buttons: in one row, two with a badge, or more if narrow."""
        bar = QHBoxLayout()
        bar.setSpacing(8)
        middle = QHBoxLayout() if self._narrow or view.badge else bar
        badges, last = (QHBoxLayout(), QHBoxLayout()) if self._narrow else (bar, middle)
        bar.addWidget(theme.label(f"{view.config.subject[:24]}  ·", "state"))
        bar.addWidget(self.state, 1)
        if view.badge:
            badges.addWidget(theme.label(view.badge, "badge"), 0, Qt.AlignmentFlag.AlignVCenter)
        self._decoders_caption.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.decoders.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.decoders.textActivated.connect(self._source.switch_decoder)
        last.addWidget(self._decoders_caption)
        last.addWidget(self.decoders)
        for command, button in self.buttons.items():
            button.setObjectName(command.name.lower())
            if command is Command.STANDBY:
                button.setMenu(self._standby_menu())
            else:
                button.clicked.connect(partial(self._press, command))
            (last if command in RARE else middle).addWidget(button)
        last.addWidget(self.settings)
        last.addWidget(self.other_view)
        # Without focus, a stray Space cannot press Stop.
        others = (self.alarm, self.decoders, self.log, self.settings, self.other_view)
        for control in (*others, *self.buttons.values()):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        whole = QVBoxLayout()
        for row in dict.fromkeys((bar, badges, middle, last)):  # each distinct row once
            whole.addLayout(row)
        if view.badge and not self._narrow:  # the state's row then has room
            bar.insertWidget(2, self.keyboards, 2)
        else:
            whole.addWidget(self.keyboards)
        return whole

    def _standby_menu(self) -> QMenu:
        menu = QMenu(self)
        for minutes in STANDBY_MINUTES:
            length = f"{minutes} min" if minutes < 60 else f"{minutes // 60} h"
            choose = partial(self._press, Standby(60 * minutes))
            menu.addAction(tr(f"For {length}, then the alarm calls"), choose)
        return menu

    def _press(self, command: Command | Standby, _checked: bool = False) -> None:
        self._source.command(command)

    def _main_panels(self) -> QVBoxLayout:
        """Lay out the panels of a narrow window."""
        column = QVBoxLayout()
        column.addWidget(self.fit, 2)
        column.addWidget(self._middle, 5)
        column.addWidget(self.scores, 5)
        column.addWidget(self.typed)  # without a panel, since the plots need the height
        column.addWidget(theme.Panel("Log", self.log), 1)
        return column

    def _panels(self) -> QGridLayout:
        """Lay out the panels of a wide window."""
        figures = QWidget()
        table = QGridLayout(figures)
        table.setContentsMargins(0, 0, 0, 0)
        for i, (name, figure) in enumerate(self.figures.items()):
            table.addWidget(figure, 0, i, Qt.AlignmentFlag.AlignCenter)
            table.addWidget(theme.label(name, "dim"), 1, i, Qt.AlignmentFlag.AlignCenter)
        grid = QGridLayout()
        grid.setSpacing(8)
        middle = QVBoxLayout()
        middle.addWidget(self.fit, 1)
        middle.addWidget(self._middle, 1)
        grid.addLayout(middle, 0, 1)
        for panel, *place in (
            (self._traces, 0, 0),
            (self.scores, 0, 2),
            (self._contact_panel, 1, 0),
            (theme.Panel("Scalp maps", self._maps), 1, 1),
            (theme.Panel("Log", self.log), 1, 2),
            (theme.Panel("Typed text", self.typed, self.earlier), 2, 0, 1, 2),
            (theme.Panel("Copy task", figures), 2, 2),
        ):
            grid.addWidget(panel, *place)
        for i, (wide, tall) in enumerate(zip((28, 46, 26), (68, 32, 0), strict=True)):
            grid.setColumnStretch(i, wide)
            grid.setRowStretch(i, tall)
        return grid

    def _status_bar(self) -> QGridLayout:
        bar, columns = QGridLayout(), 1 if self._narrow else 2
        bar.setVerticalSpacing(0)
        for i, label in enumerate(self.status.values()):
            bar.addWidget(label, *divmod(i, columns))
        return bar


def _alarm_text(view: View, narrow: bool) -> str:
    """Return the words on the red bar: the cause, and under it any urgent phrase."""
    fault = "ALARM" if narrow else tr(view.alarm).rstrip(".")
    cause = "CALL FOR HELP" if view.alarm == HELP else fault
    text = f"{cause}  ·  click {'' if narrow else 'here '}to clear it"
    phrase = view.urgent.replace("&", "&&")  # a button takes a single & for a shortcut
    return f"{text}\n“{phrase}”" if phrase else text
