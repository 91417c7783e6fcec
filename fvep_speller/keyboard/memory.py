"""What the keyboard remembers of a person between sessions.

That is their finished lines, saved phrases, words that prediction must not offer, and the settings
that they have changed by gaze. Nothing here reads or writes a file.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from fvep_speller.keyboard.layout import SAID, SAVED, Action
from fvep_speller.keyboard.prediction.words import tokens_of
from fvep_speller.keyboard.suggestions import Suggestions

MOST_RECALLED = 2000  # of the latest lines, among which those to say again are looked for


@dataclass(frozen=True)
class Preferences:
    """The choices that a person has made at the keyboard, which are kept between sessions."""

    phrases: tuple[str, ...] = ()  # saved phrases
    forgotten: tuple[str, ...] = ()  # words not to offer, in lower case
    withdrawn: tuple[str, ...] = ()  # lines that were finished, and then taken back with undo
    # Signed steps away from the config's settings. The dwell is the shortest look that selects.
    dwell: int = 0
    brightness: int = 0
    volume: int = 0
    # The keyboard that was last changed to. It holds only while the config has the layout that it
    # took the place of.
    keyboard: str = ""
    instead_of: str = ""
    language: str = ""  # that was last changed to; it holds while it is the config's second

    def standing(self, finished_lines: Iterable[str]) -> list[str]:
        """Return the finished lines that are not blank and were not withdrawn with undo."""
        withdrawn, kept = Counter(self.withdrawn), []
        for line in finished_lines:
            withdrawn[line] -= 1
            if withdrawn[line] < 0 and line.strip():
                kept.append(line)
        return kept


class PersonalMemory:
    """Holds a person's lines and preferences, and keeps word prediction in step with them."""

    def __init__(
        self,
        finished_lines: Iterable[str] = (),
        preferences: Preferences | None = None,
        suggestions: Suggestions | None = None,
    ) -> None:
        self.preferences, self.suggestions = preferences or Preferences(), suggestions
        self._lines = self.preferences.standing(finished_lines)
        if suggestions:
            suggestions.predictor.learn(self._lines)

    @property
    def last_said(self) -> list[str]:
        """The last line or phrase, if there is one."""
        return self._lines[-1:]

    def recalled(
        self, what: str, count: int, is_ready_made: Callable[[str], bool] = lambda line: False
    ) -> list[str]:
        """Return up to `count` saved phrases (SAVED), latest phrases (SAID) or own lines."""
        if what == SAVED:
            return list(self.preferences.phrases[:count])
        found: dict[str, None] = {}
        for line in reversed(self._lines[-MOST_RECALLED:]):
            if is_ready_made(line) == (what == SAID):
                found[line] = None
            if len(found) == count:
                break
        return list(found)

    def add_phrase(self, phrase: str) -> None:
        """Take note of a phrase that was said with one key. Nothing is learned from it."""
        self._lines.append(phrase)

    def learn(self, line: str) -> None:
        """Learn a finished line. Any forgotten word in it may be offered again."""
        if not line.strip():
            return
        self._lines.append(line)
        if self.suggestions:
            self.suggestions.learn(line)
            self._remember(self.suggestions.predictor.tokens_of(line))

    def save(self, phrase: str) -> None:
        self.preferences = replace(self.preferences, phrases=(*self.preferences.phrases, phrase))

    def remove(self, phrase: str) -> None:
        kept = tuple(other for other in self.preferences.phrases if other != phrase)
        self.preferences = replace(self.preferences, phrases=kept)

    def forget(self, word: str) -> None:
        """Stop offering a word. An unknown word is not stored, as it may be private."""
        if self.suggestions and self.suggestions.predictor.row_of(self._token(word)) is None:
            return
        forgotten = dict.fromkeys([*self.preferences.forgotten, self._token(word)])
        self.preferences = replace(self.preferences, forgotten=tuple(forgotten))

    def take_back(self, action: Action, text: str) -> None:
        """Undo the saving or removal of a phrase, the forgetting of a word, or what was said."""
        if action is Action.SAVE:
            self.remove(text)
        elif action is Action.REMOVE:
            self.save(text)
        elif action is Action.FORGET:
            self._remember([self._token(text)])
        elif action in (Action.ENTER, Action.SAY) and text in self._lines:
            del self._lines[len(self._lines) - 1 - self._lines[::-1].index(text)]
            withdrawn = (*self.preferences.withdrawn, text)
            self.preferences = replace(self.preferences, withdrawn=withdrawn)
            if self.suggestions and action is Action.ENTER:
                self.suggestions.unlearn(text)

    def _token(self, word: str) -> str:
        """Return the word in lower case, without an elided word before it."""
        split = self.suggestions.predictor.tokens_of if self.suggestions else tokens_of
        return [word, *split(word)][-1].lower()

    def _remember(self, words: Iterable[str]) -> None:
        """Take these words off the list of forgotten words."""
        wanted = {word.lower() for word in words}
        kept = tuple(word for word in self.preferences.forgotten if word not in wanted)
        self.preferences = replace(self.preferences, forgotten=kept)
