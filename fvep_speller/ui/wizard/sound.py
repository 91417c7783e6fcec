"""The wizard's page for sound, and for downloading the voice and the language model."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt5.QtWidgets import QComboBox, QFileDialog, QProgressBar

from fvep_speller.adapters.models.store import downloaded_voices
from fvep_speller.adapters.output.alarm import check_loudspeaker, try_siren
from fvep_speller.adapters.output.loudspeaker import fault_of
from fvep_speller.adapters.output.mixer import find_sink
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.live.output import voice_of
from fvep_speller.storage.own_files import SOUND_FILES, banked
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import tr
from fvep_speller.ui.preparation.downloads import fetch_all, lacking_downloads
from fvep_speller.ui.wizard.page import WizardPage, WizardState

SPEAKING_S = 30.0  # the longest wait for the test phrase to be spoken
# The voices that are offered, whose licences docs/licences.md gives.
DESCRIPTIONS = {
    "en_US-ljspeech-medium": "LJ, a woman, American",
    "en_US-john-medium": "John, a man, American",
    "en_GB-cori-high": "Cori, a woman, British",
    "de_DE-thorsten-medium": "Thorsten, a man",
    "es_ES-davefx-medium": "Dave, a man",
    "fr_FR-siwis-medium": "Siwis, a woman",
    "system": "The computer's own voice",
}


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
        self.voices = QComboBox()
        self.voices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.voices.activated.connect(self.slot(self._choose_voice))
        recordings = self.button("Add recordings of their voice…", self._choose_recordings)
        self.add_row(theme.label("Voice"), self.voices, recordings, wide=self.voices)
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
        config = self.draft.config
        own, usual = config.sound.voice, config.language_data.voice
        self.voices.clear()
        for name in dict.fromkeys([usual or "system", *voices_for(config.language), "system", own]):
            if name:
                label = tr(DESCRIPTIONS.get(name, name))
                self.voices.addItem(label, None if name == usual and name != own else name)
        self.voices.setCurrentIndex(max(self.voices.findData(own), 0))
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

    def add_recordings(self, files: list[Path]) -> None:
        phrases = banked(files, self.draft.path, self.draft.written("phrases"), self.draft.config)
        self.draft.set({"phrases": phrases})
        self.spoken.setText(
            f"Recordings added: {len(files)}. Each is played for the words of its name."
        )

    def _choose_recordings(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "", str(Path.home()), SOUND_FILES)[0]:
            self.add_recordings([*map(Path, names)])

    def _choose_voice(self) -> None:
        """Take the voice, and play a sample of it if it is on the computer."""
        self.draft.set({"sound.voice": self.voices.currentData()})
        self._tried.discard("voice")
        self.spoken.clear()

        def go_on(lacking: list[str]) -> None:
            self._show_lacking(lacking)
            if any(what.startswith("voice") for what in lacking):
                self.spoken.setText("Fetch this voice first, and then try it.")
            else:
                self._speak()

        self.run_task(partial(lacking_downloads, self.draft.config), go_on)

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


def voices_for(language: str) -> list[str]:
    """Return the names of the offered and the downloaded voices of a language."""
    prefix = f"{language.partition('-')[0]}_"
    return [name for name in (*DESCRIPTIONS, *downloaded_voices()) if name.startswith(prefix)]
