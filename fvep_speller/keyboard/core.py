"""The keyboard in use: its page, its text, the words on offer, and what each key then does."""

from dataclasses import dataclass
from itertools import takewhile

from fvep_speller.keyboard.editor import Editor, Text
from fvep_speller.keyboard.layout import ASLEEP, Action, Key, Layout
from fvep_speller.keyboard.prediction import Guess, Predictor
from fvep_speller.keyboard.scanner import Scanner
from fvep_speller.keyboard.words import folded, in_word, last_word

# The rest of the prior is even, so the least likely key costs only ln 2 more than without one.
LANGUAGE_SHARE = 0.5
TAKES_OFFER = 0.7  # how often a person uses the word key when their word is on it


@dataclass(frozen=True)
class Effect:
    """What one selection did."""

    key: Key
    shown: str  # the key in words
    word: str = ""  # that it finished
    line: str | None = None  # that it finished, or the phrase that it said
    erased: int = 0  # characters off the end of the line, before those `typed`
    typed: str = ""


class Keyboard:
    """The one place where selections become text: live, in replays, in reports and benchmarks."""

    def __init__(
        self,
        layout: Layout,
        predictor: Predictor | None = None,
        spaced: bool = True,
        scanned: bool = False,
    ) -> None:
        """`spaced`: the language has spaces between its words. `scanned`: a switch drives it."""
        self.layout, self.page, self.editor = layout, layout.home, Editor()
        self.scanner = Scanner(self.page) if scanned else None
        self._predictor, self._spaced = predictor, spaced
        self._guessed: tuple[object, Guess] = (None, Guess({}, {}))

    @property
    def line(self) -> str:
        return self.editor.line

    @property
    def lacks_word_list(self) -> bool:
        return self._predictor is not None and not self._predictor.has_word_list

    @property
    def asleep(self) -> bool:
        return self.page.name == ASLEEP

    @property
    def offers(self) -> dict[str, str]:
        """The word on each word key of the page, as far as there are any."""
        names = [key.name for key in self.page.doing(Action.WORD)]
        return dict(zip(names, self._guess().words, strict=False))

    @property
    def prior(self) -> dict[str, float]:
        """The chance of each key of the page."""
        guess, keys = self._guess(), self.page.keys
        offered = dict(zip(self.page.doing(Action.WORD), guess.words.values(), strict=False))
        spelled = 1 - TAKES_OFFER * sum(offered.values())
        weights = [
            TAKES_OFFER * offered.get(key, 0)
            + spelled
            * guess.letters.get("" if key.text == " " else key.text, 0)
            * (key.action is Action.TYPE)
            for key in keys
        ]
        if (total := sum(weights)) <= 0:
            return dict.fromkeys(self.page.names, 1 / len(keys))
        return {
            key.name: LANGUAGE_SHARE * weight / total + (1 - LANGUAGE_SHARE) / len(keys)
            for key, weight in zip(keys, weights, strict=True)
        }

    def turn_to(self, page: str) -> None:
        if (turned := self.layout.page(page)) is not self.page:
            self.page = turned
            if self.scanner:
                self.scanner.turn_to(turned)

    def key_for(self, selection: str, now_s: float) -> str | None:
        """The key that a decoder's selection stands for. A switch needs several for one."""
        if self.scanner:
            return self.scanner.command(selection, now_s)
        return selection if selection in self.page.names else None

    def press(self, name: str, offers: dict[str, str] | None = None) -> Effect:
        """`offers` are those that were shown, where markers tell of them."""
        key, editor = self.layout.keys[name], self.editor
        before, shown, word, line = editor.line, key.spoken, "", None
        if key.action is Action.TYPE:
            editor.type(key.text)
            word = "" if in_word(key.text[0]) else last_word(before)
        elif key.action is Action.WORD:
            shown = word = (self.offers if offers is None else offers).get(name, "")
            self._complete(word)
        elif key.action is Action.ENTER:
            word, line = last_word(before), self.end_line()
            return Effect(key, shown, word, line, len(before) - len(line), "\n")
        elif key.action is Action.SAY:
            line = key.text
            editor.finished.append(line)
            self.turn_to(self.layout.home.name)
        elif key.action is Action.OPEN:
            self.turn_to(key.text)
        elif key.action is Action.ERASE:
            editor.erase()
        elif key.action is Action.ERASE_WORD:
            editor.erase_word()
        elif key.action is Action.UNDO:
            editor.undo()
        kept = sum(1 for _ in takewhile(bool, map(str.__eq__, before, editor.line)))
        return Effect(key, shown, word, line, len(before) - kept, editor.line[kept:])

    def trial(self, page: str, text: Text) -> "Keyboard":
        """A keyboard with the same words, on which keys can be tried."""
        other = Keyboard(self.layout, self._predictor, self._spaced)
        other.turn_to(page)
        other.editor.restore(text)
        return other

    def end_line(self) -> str:
        line = self.editor.end_line()
        if self._predictor:
            self._predictor.learn(line)
        self._guessed = (None, self._guessed[1])
        return line

    def _complete(self, word: str) -> None:
        begun = last_word(self.editor.line)
        while not self._spaced and not folded(word).startswith(folded(begun)):
            begun = begun[1:]
        if word:
            self.editor.complete(begun, word, self._spaced)

    def _guess(self) -> Guess:
        if (state := (self.page.name, self.editor.line)) != self._guessed[0]:
            guess, count = Guess({}, {}), len(self.page.doing(Action.WORD))
            if self._predictor and count:
                letters = [k.text for k in self.page.doing(Action.TYPE) if in_word(k.text[0])]
                guess = self._predictor.guess(self.editor.line, count, letters)
            self._guessed = (state, guess)
        return self._guessed[1]
