"""The monitor's buttons that change between `letters`, `large` and `yes-no`."""

from collections.abc import Callable
from functools import partial

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QHBoxLayout, QWidget

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.keyboard.layout import LARGE, LETTERS, YES_NO
from fvep_speller.runtime.live.dashboard import View
from fvep_speller.session.tuning import NewKeyboard
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import CarerButton

# As on the keys with which the person changes them.
CAPTIONS = {LETTERS: "Small keys", LARGE: "Large keys", YES_NO: "Yes / no"}
RECORDED, FIXED = "As it was recorded.", "It cannot be changed in a study, a copy or `calibrate`."
UNFITTED = "Large keys begin with a calibration, which fits them to the eyes."


class KeyboardBar(QWidget):
    """A button for each keyboard, of which the one in use is lit. `ask` gets the requests."""

    def __init__(self, ask: Callable[[NewKeyboard], None]) -> None:
        super().__init__()
        self._ask, self._in_use = ask, ""
        self._config: Config | None = None
        self._obstacles: dict[str, str] = {}  # why the config does not allow a keyboard, by name
        self.buttons = {name: CarerButton(caption) for name, caption in CAPTIONS.items()}
        self.reason = theme.Hint()
        self.row = row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(theme.label("Keyboard", "dim"))
        for name, button in self.buttons.items():
            button.setCheckable(True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or a stray Space would press it
            button.clicked.connect(partial(self._press, name))
            row.addWidget(button)
        row.addWidget(self.reason, 1)

    def show_view(self, view: View) -> None:
        if view.config is not self._config:
            self._config, self._in_use = view.config, view.config.session_settings.keyboard
            self._obstacles = {name: _obstacle(view.config, name) for name in CAPTIONS}
        fixed = RECORDED if view.playback else "" if view.may_change_keyboard else FIXED
        for name, button in self.buttons.items():
            reason = fixed or self._obstacles[name]
            button.setChecked(name == self._in_use)
            button.setEnabled(not reason)
            button.setToolTip(reason)
        obstacle = next(filter(None, self._obstacles.values()), "")
        self.reason.setText(fixed or obstacle or ("" if view.eyes else UNFITTED))
        self.reason.setToolTip(self.reason.text())

    def _press(self, name: str, _checked: bool = False) -> None:
        """Ask for a keyboard. Its button is lit only once the session has changed to it."""
        self.buttons[name].setChecked(name == self._in_use)
        self._ask(NewKeyboard(name))


def _obstacle(config: Config, name: str) -> str:
    try:
        config.with_keyboard(name)
    except SpellerError as error:
        return str(error)
    return ""
