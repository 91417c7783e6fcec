"""Lays out the panels, and keeps them in step with a session's view."""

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
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.runtime.live.dashboard import View, Watched
from fvep_speller.session.alarm import HELP
from fvep_speller.session.states import Command
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.averages import AveragesPanel
from fvep_speller.ui.monitor.heads import ContactMap, PatternMaps
from fvep_speller.ui.monitor.plain import PlainView
from fvep_speller.ui.monitor.plots import CurvesPanel, Scores, Traces
from fvep_speller.ui.monitor.replay import Replay
from fvep_speller.ui.monitor.settings import SettingsDialog
from fvep_speller.ui.monitor.transport import Transport

TITLE = "fvep-speller monitor"
REFRESH_MS, SLOWEST_MS = 125, 400
CORE_SHARE = 0.25  # that drawing may take, since the flicker and the decoder matter more
STATUS = ("Stream", "Frames", "Decode", "Against the profile")
RARE = (Command.CANCEL, Command.TAKE_AMPLIFIER)  # shown only while they are offered
FIGURES = ("Accuracy", "s / selection", "bits / min")


class MonitorWindow(QWidget):
    def __init__(
        self, source: Watched, narrow: bool = False, file: ConfigFile | None = None
    ) -> None:
        """A `narrow` one, beside the keyboard on a small screen, has only the main panels.

        With a `file`, its settings can be changed.
        """
        super().__init__()
        self._narrow = narrow
        self._source, self._file = source, file
        self.dialog: SettingsDialog | None = None
        self._shown: View | None = None
        view = source.dashboard.view
        self.setWindowTitle(TITLE)
        self.setStyleSheet(theme.STYLE + theme.NARROW * narrow)
        self.state = theme.label("", "state", elastic=True)
        self.banner = theme.label("", "banner")
        self.banner.setWordWrap(True)
        self.alarm = QPushButton()
        self.alarm.setObjectName("alarm")
        self.alarm.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.alarm.clicked.connect(partial(self._press, Command.START))
        self.buttons = {command: QPushButton(command.value) for command in Command}
        self.decoders, self._decoders_caption = QComboBox(), theme.label("Decoder", "dim")
        self.settings, self.other_view = QPushButton("Settings"), QPushButton()
        self.settings.clicked.connect(self._open_settings)
        self.other_view.clicked.connect(lambda: self._show_plain(self.plain.isHidden()))
        self.plain, self._full = PlainView(narrow), QWidget()
        self.typed = theme.label("", "typed", elastic=True)
        self.earlier = theme.label("", "dim", elastic=True)
        self.figures = {name: theme.label("–", "figure") for name in FIGURES}
        self.status = {name: theme.label("", "dim", elastic=True) for name in STATUS}
        self.log = QPlainTextEdit()
        self.log.setReadOnly(True)
        self.scores = Scores(view.config.targets)
        self._traces, self._averages = Traces(), AveragesPanel(view.config.keyboard.home)
        self._maps, self._contacts = PatternMaps(), ContactMap()
        self._averages_panel = theme.Panel("Onset and offset", self._averages)
        # Until there is something to decode, the middle belongs to the electrodes.
        self._large_contacts, self._middle = ContactMap(), QStackedWidget()
        self._middle.addWidget(
            theme.Panel("Signal quality: mend any that is not green", self._large_contacts)
        )
        self._middle.addWidget(self._averages_panel)
        self._curves = CurvesPanel()
        self._middle.addWidget(self._curves)
        self._contact_panel = theme.Panel("Electrodes", self._contacts)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 8, 10, 6)
        column.addLayout(self._top_bar(view))
        column.addWidget(self.alarm)
        column.addWidget(self.banner)
        self.transport = None
        if isinstance(source, Replay) and view.playback:
            self.transport = Transport(source, view.playback)
            column.addWidget(self.transport)
        full = QVBoxLayout(self._full)
        full.setContentsMargins(0, 0, 0, 0)
        full.addLayout(self._main_panels() if narrow else self._panels(), 1)
        full.addLayout(self._status_bar())
        column.addWidget(self._full, 1)
        column.addWidget(self.plain, 1)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._on_timer)
        self._worked_s = time.thread_time()
        self._timer.start(REFRESH_MS)
        self._show_plain(view.config.monitor == "plain")

    def _on_timer(self) -> None:
        before_s, self._worked_s = self._worked_s, time.thread_time()
        fair_ms = round(1000 * (self._worked_s - before_s) / CORE_SHARE)
        self._timer.setInterval(min(max(fair_ms, REFRESH_MS), SLOWEST_MS))
        self.refresh()

    def refresh(self) -> None:
        view, old = self._source.dashboard.view, self._shown
        self._shown, self._source.dashboard.drawn_s = view, time.monotonic()
        if view.ended:
            self.close()
            return
        self.state.setText(view.state)
        if old is None or view.config is not old.config:
            self._condition = view.config.condition
            if self._condition.rivals != [
                *map(self.decoders.itemText, range(self.decoders.count()))
            ]:
                self.decoders.clear()
                self.decoders.addItems(self._condition.rivals)
        if not self.decoders.view().isVisible():  # type: ignore[union-attr]
            self.decoders.setCurrentText(view.config.decoder.name)
        cause = "CALL FOR HELP" if view.alarm == HELP else view.alarm.rstrip(".")
        cause = "ALARM" if self._narrow and view.alarm != HELP else cause
        self.alarm.setText(f"{cause}  ·  click {'' if self._narrow else 'here '}to clear it")
        self.alarm.setVisible(bool(view.alarm))
        self.banner.setText(banner := view.banner or view.reminder * self.plain.isHidden())
        # The plain view has a sentence in its place, unless there is a warning to accept.
        is_plain, halted = not self.plain.isHidden(), Command.START in view.offered
        self.banner.setVisible(bool(banner) and (halted or not is_plain))
        self.settings.setVisible(self._file is not None)
        self.settings.setEnabled(view.may_change_settings)
        for command, button in self.buttons.items():
            button.setEnabled(command in view.offered)
            button.setVisible(command in view.offered or command not in RARE)
        self.buttons[Command.START].setText("Wake" if view.asleep else Command.START.value)
        if is_plain:
            self.plain.show_view(view)
        else:
            self._show_details(view, old)

    def _show_plain(self, is_plain: bool) -> None:
        self.plain.setVisible(is_plain)
        for detail in (self._full, self.decoders, self._decoders_caption):
            detail.setVisible(not is_plain)
        self.other_view.setText("Details" if is_plain else "Plain view")
        self._shown = None
        self.refresh()

    def _open_settings(self) -> None:
        if self._file and not (self.dialog and self.dialog.isVisible()):
            self.dialog = SettingsDialog(self._file, self)
            self.dialog.show()

    def _show_details(self, view: View, old: View | None) -> None:
        for name, label in self.status.items():
            label.setText(f"{name}:  {view.status.get(name, 'waiting')}")
        self._show_text(view)
        if self.transport and view.playback:
            self.transport.show_playback(view.playback)
        if view.eeg and (old is None or view.eeg is not old.eeg):
            self._traces.show_signal(view.eeg, view.ch_names)
        if old is None or view.contacts is not old.contacts:
            for contacts in (self._contacts, self._large_contacts):
                contacts.show_contacts(view.ch_names, view.contacts)
            sizes_uv = [contact.noise_uv for contact in view.contacts]
            detail = f"median {np.median(sizes_uv):.0f} µV" if sizes_uv else "no signal"
            self._contact_panel.detail.setText(detail)
        if (
            old is None
            or view.evidence is not old.evidence
            or view.cue != old.cue
            or view.config is not old.config
        ):
            self._show_evidence(view)
        if old is None or view.notes is not old.notes:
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
        if self.dialog:
            self.dialog.close()
        if not self._source.dashboard.view.ended:
            self._source.command(Command.STOP)

    def _show_text(self, view: View) -> None:
        *finished, line = view.lines or ("",)
        room = self.typed.width() - 8
        metrics = self.typed.fontMetrics()
        self.typed.setText(
            metrics.elidedText(f"{line}▏", Qt.TextElideMode.ElideLeft, max(room, 99))
        )
        self.earlier.setText("   ↵   ".join(reversed(finished[-5:])))
        if score := view.score:
            texts = [f"{score.accuracy:.0%}", f"{score.seconds_per_selection:.1f}"]
            texts.append(f"{score.itr_bits_per_min:.1f}")
        else:
            texts = ["–"] * len(FIGURES)
        for label, text in zip(self.figures.values(), texts, strict=True):
            label.setText(text)

    def _show_evidence(self, view: View) -> None:
        evidence = view.evidence
        if evidence and evidence.curves:
            self._curves.show_curves(evidence.curves)
            self._middle.setCurrentWidget(self._curves)
        else:
            self._middle.setCurrentIndex(bool(evidence and evidence.responses))
        page = view.config.keyboard.page(view.page)
        labels = tuple(
            x.name if len(x.name) == 1 else view.words.get(x.name) or x.caption or x.label or x.name
            for x in self._condition.targets.page(view.page).targets
        )
        self.scores.show_evidence(evidence, labels)
        self._averages.show_evidence(
            evidence if evidence and evidence.responses else None, page, view.cue
        )
        self._maps.show_maps(view.ch_names, evidence.maps if evidence else {})
        detail = ""
        if evidence and evidence.responses:
            begin_ms, end_ms = evidence.responses.times_ms[[0, -1]]
            detail = (
                f"on blue, off orange · {begin_ms:.0f} to {end_ms:.0f} ms · "
                f"±{self._averages.range_uv} µV"
            )
        self._averages_panel.detail.setText(detail)
        self._averages_panel.title.setText(
            "LEARNED RESPONSE" if self._averages.shared else "ONSET AND OFFSET"
        )

    def _top_bar(self, view: View) -> QBoxLayout:
        """One row; a badge takes a second, and a narrow window a row for each group."""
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
            button.clicked.connect(partial(self._press, command))
            (last if command in RARE else middle).addWidget(button)
        last.addWidget(self.settings)
        last.addWidget(self.other_view)
        # Without focus, a stray Space cannot press Stop.
        others = (self.alarm, self.decoders, self.log, self.settings, self.other_view)
        for control in (*others, *self.buttons.values()):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        whole = QVBoxLayout()
        for row in dict.fromkeys((bar, badges, middle, last)):
            whole.addLayout(row)
        return whole

    def _press(self, command: Command, _checked: bool = False) -> None:
        self._source.command(command)

    def _main_panels(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.addWidget(self._middle, 5)
        column.addWidget(self.scores, 5)
        column.addWidget(theme.Panel("Typed text", self.typed, self.earlier))
        column.addWidget(theme.Panel("Log", self.log), 2)
        return column

    def _panels(self) -> QGridLayout:
        figures = QWidget()
        table = QGridLayout(figures)
        table.setContentsMargins(0, 0, 0, 0)
        for i, (name, figure) in enumerate(self.figures.items()):
            caption: QLabel = theme.label(name, "dim")
            table.addWidget(figure, 0, i, Qt.AlignmentFlag.AlignCenter)
            table.addWidget(caption, 1, i, Qt.AlignmentFlag.AlignCenter)
        grid = QGridLayout()
        grid.setSpacing(8)
        for panel, *place in (
            (self._traces, 0, 0),
            (self._middle, 0, 1),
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
