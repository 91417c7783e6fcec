"""The chance of each key, as the decoder is given it."""

from collections.abc import Mapping

from fvep_speller.keyboard.layout import Action, Key, Page
from fvep_speller.keyboard.prediction.question import ENTER, Prediction
from fvep_speller.keyboard.prediction.words import NUMBER, folded

# What no guess takes from a key, in even shares. The least likely letter then needs 1.9 more log
# odds than without a prior, and the keys that mend the text or call for help 0.7.
LEAST_FOR_TEXT, LEAST_FOR_OTHERS = 0.15, 0.5
MOST_FOR_ENTER = 0.25  # a sentence may be whole before the person has done
MOST_ODDS_TO_ERASE = 3.0
ACCENT_TYPED = 0.3  # how often an accent is selected, where the plain letter would find the word


def prior_of(
    page: Page, guess: Prediction, offers: Mapping[str, str], erased: int
) -> dict[str, float]:
    """`erased` characters have just gone, one by one. The more, the likelier it is to go on."""
    characters = dict(guess.characters)
    on_page = {key.text.lower() for key in page.doing(Action.TYPE)}
    for character, chance in guess.characters.items():
        if (plain := folded(character)[:1]) and plain != character:
            typed = (
                ACCENT_TYPED if character in on_page and plain in on_page else character in on_page
            )
            characters[character] = typed * chance
            characters[plain] = characters.get(plain, 0) + (1 - typed) * chance

    def weight(key: Key) -> float:
        if key.action is Action.TYPE:
            is_digit = key.text.isdecimal()
            return (
                characters.get(NUMBER, 0) / 10 if is_digit else characters.get(key.text.lower(), 0)
            )
        if key.action is Action.ERASE:
            return min(erased / 2, MOST_ODDS_TO_ERASE)
        if key.action is Action.ENTER:
            return min(characters.get(ENTER, 0), MOST_FOR_ENTER)
        return guess.offers.get(offers.get(key.name, ""), 0)

    weights, count = [weight(key) for key in page.keys], len(page.keys)
    if (total := sum(weights)) <= 0:
        return dict.fromkeys(page.names, 1 / count)
    writes = (Action.TYPE, Action.WORD)
    least = [
        (LEAST_FOR_TEXT if k.action in writes else LEAST_FOR_OTHERS) / count for k in page.keys
    ]
    share = (1 - sum(least)) / total
    return {name: a + share * b for name, a, b in zip(page.names, least, weights, strict=True)}
