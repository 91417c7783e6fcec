"""Passes room keys on to the output, and tells the person what came of each. Nothing waits."""

from concurrent.futures import Future

from fvep_speller.core.errors import for_log
from fvep_speller.keyboard.layout import Key
from fvep_speller.session.ports import Outcome
from fvep_speller.session.tasks.base import TaskContext
from fvep_speller.session.tasks.free_typing import FreeTyping

WAITING, FAILED = "waiting", "it did not work"


class RoomKeys:
    """Holds the room keys whose outcome is not yet known."""

    def __init__(self, context: TaskContext, typing: FreeTyping) -> None:
        self._context, self._typing = context, typing
        self._pending: dict[str, tuple[str, Future[Outcome]]] = {}  # by name, with the label

    def operate(self, key: Key) -> None:
        """Begin a key's work, unless its last is still going on: a second could reverse it."""
        context, label = self._context, key.label.removeprefix("✓ ")
        if key.text not in self._pending:
            outcome = context.ports.output.operate(context.settings, key.text)
            self._pending[key.text] = (label, outcome)
        self._tell(label, WAITING)

    def advance(self, now_s: float, seconds: float) -> None:
        """Show and say the outcomes that have come in."""
        context = self._context
        for name in [name for name, (_, outcome) in self._pending.items() if outcome.done()]:
            label, outcome = self._pending.pop(name)
            error = outcome.exception()
            told, problem = Outcome(FAILED, for_log(error)) if error else outcome.result()
            sentence = self._tell(label, told)
            if context.settings.speech:
                context.ports.output.confirm("", sentence)
            if problem:
                context.note(f"The room key '{label}' failed: {problem}.")

    def _tell(self, label: str, english: str) -> str:
        self._typing.told = f"{label}: {self._context.settings.language.translated(english)}"
        return self._typing.told
