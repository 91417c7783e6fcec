"""The wizard's page for sound, and for downloading the voice and the language model."""

from collections.abc import Callable
from functools import partial

from PyQt5.QtWidgets import QProgressBar

from fvep_speller.adapters.output.alarm import check_loudspeaker, try_siren
from fvep_speller.adapters.output.loudspeaker import fault_of
from fvep_speller.adapters.output.mixer import find_sink
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.live.output import voice_of
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.preparation.downloads import fetch_all, lacking_downloads
from fvep_speller.ui.wizard.page import WizardPage, WizardState

SPEAKING_S = 30.0  # the longest wait for the test phrase to be spoken


class SoundPage(WizardPage):
    """Plays the voice and the alarm. For a new config, both must be tried before Next."""

    def __init__(self, state: WizardState) -> None:
        text = (
            "Try the voice and the alarm before you go on. The alarm plays at full volume, and "
            "should reach another room."
        )
        super().__init__(state, "Sound", text)
        self.fetch = self.button("Fetch from the internet", self._fetch)
        self.speak = self.button("Try the voice", self._speak)
        self.ring = self.button("Try the alarm", self._ring)
        self.fetched, self.spoken, self.rung = (theme.paragraph() for _ in range(3))
        self._progress, self._tried = QProgressBar(), set[str]()
        self._progress.setRange(0, 0)
        for button, result in (
            (self.fetch, self.fetched),
            (self.speak, self.spoken),
            (self.ring, self.rung),
        ):
            button.setFixedWidth(230)
            result.setFixedHeight(80)
            self.add_row(button, result)
            self.body.addSpacing(10)
        self.body.addWidget(self._progress)
        self.body.addStretch()

    def enter(self) -> None:
        self._progress.hide()
        if not self.is_busy:
            self.run_task(partial(lacking_downloads, self.draft.config), self._show_lacking)

    def isComplete(self) -> bool:
        return (self._tried == {"voice", "alarm"} or not self.draft.is_new) and not self.is_busy

    def attempt(self, action: Callable[[], None]) -> bool:
        """Run `action` as on any page, and show the progress bar while a background task runs."""
        try:
            return super().attempt(action)
        finally:
            self._progress.setVisible(self.is_busy)

    def _show_lacking(self, lacking: list[str]) -> None:
        self.fetch.setVisible(bool(lacking))
        self.fetched.setText(
            "A natural voice and better word prediction need one download, of up to 330 MB. "
            "They then work without the internet. The speller also works without them."
            if lacking
            else "All that there is to download for this language is on the computer."
        )

    def _fetch(self) -> None:
        fetch = partial(fetch_all, self.draft.config, lambda text: None)
        self.run_task(fetch, lambda _: self._show_lacking([]))

    def _speak(self) -> None:
        def show(said: str) -> None:
            self._tried.add("voice")
            self.spoken.setText(said)

        self.run_task(partial(_try_voice, self.draft.config), show)

    def _ring(self) -> None:
        def show(result: tuple[str, str]) -> None:
            fault, warning = result
            self._tried.add("alarm")
            if fault:
                self.rung.clear()
                raise SpellerError(f"{fault} Without it the person cannot call you.")
            self.rung.setText(
                "It sounds when the person calls for help, or cannot type. If you heard nothing, "
                "check the loudspeaker's own switch, cable and volume."
            )
            self.problem.setText(warning)

        self.run_task(lambda: (try_siren(), check_loudspeaker()), show)


def _try_voice(config: Config) -> str:
    """Speak a test phrase as a session would. Return why it was not heard, or a confirmation."""
    notes: list[str] = []
    phrase = f"1, 2, 3, {config.subject}"  # suits any language, and is not taken for a real call
    voice = voice_of(config, notes.append)
    notes.clear()  # the page says already if the voice is not downloaded
    voice.confirm("", phrase)
    voice.close(SPEAKING_S)
    return " ".join(notes) or fault_of(find_sink(), True) or f"It has said: “{phrase}”"
