"""Labels and buttons that are given English, and show it in the carer's language."""

from contextlib import suppress
from typing import Any, ClassVar
from weakref import WeakSet

from PyQt5.QtCore import QLocale
from PyQt5.QtWidgets import QCheckBox, QLabel, QPushButton, QRadioButton

from fvep_speller.ui.translation import translated


class _Shown:
    language = "en"
    widgets: ClassVar["WeakSet[_Translating]"] = WeakSet()


def use_language(code: str | None) -> None:
    """Show all words in this language from now on. None is the computer's own."""
    _Shown.language = (code or QLocale.system().name())[:2]
    for widget in list(_Shown.widgets):
        with suppress(RuntimeError):  # Qt has deleted it
            widget.setText(widget.english)


def language() -> str:
    return _Shown.language


def tr(english: str) -> str:
    """Return a text in the carer's language, for a widget that is none of those below."""
    return translated(english, _Shown.language)


class _Translating:
    def __init__(self, text: str = "") -> None:
        super().__init__()
        _Shown.widgets.add(self)
        self.setText(text)

    def setText(self, text: Any) -> None:
        self.english = str(text)
        super().setText(tr(self.english))  # type: ignore[misc]

    def clear(self) -> None:
        self.setText("")


class CarerLabel(_Translating, QLabel):
    """A label in the carer's language."""


class CarerButton(_Translating, QPushButton):
    """A button in the carer's language."""


class CarerChoice(_Translating, QRadioButton):
    """A radio button in the carer's language."""


class CarerCheckBox(_Translating, QCheckBox):
    """A check box in the carer's language."""
