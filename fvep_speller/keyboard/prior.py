"""Turns word prediction into a prior probability for each key, which the decoder uses.

A *page* is the set of keys on the screen. An *offer* is a predicted word, shown on a *word key*.
"""

from collections.abc import Mapping

from fvep_speller.keyboard.layout import Action, Key, Page
from fvep_speller.keyboard.prediction.request import ENTER, Prediction
from fvep_speller.keyboard.prediction.words import NUMBER, folded

# The least prior of a key, as a share of the uniform prior. The least likely letter then needs 1.9
# more log odds than without a prior, and the keys that correct the text or call for help 0.7.
LEAST_FOR_TEXT, LEAST_FOR_OTHERS = 0.15, 0.5
MOST_FOR_ENTER = 0.25  # caps Enter's weight: a sentence may look complete before it is
MOST_ODDS_TO_ERASE = 3.0  # caps the erase key's weight, which grows by 0.5 with each erase
ACCENT_TYPED = 0.3  # how often an accent is selected, where the plain letter would find the word


def prior_of(
    page: Page, prediction: Prediction, offers: Mapping[str, str], erased: int, floor: float = 1.0
) -> dict[str, float]:
    """Return the prior probability of each key of the page, by name. They sum to 1.

    `offers` is the text on each word key. `erased` is the number of characters that were just
    erased one by one: the more there are, the likelier is another erase. `floor` multiplies the
    least prior of a key.
    """
    characters = dict(prediction.characters)
    on_page = {key.text.lower() for key in page.doing(Action.TYPE)}
    for character, chance in prediction.characters.items():
        if (plain := folded(character)[:1]) and plain != character:
            typed = 0.0
            if character in on_page:
                typed = ACCENT_TYPED if plain in on_page else 1.0
            characters[character] = typed * chance
            characters[plain] = characters.get(plain, 0) + (1 - typed) * chance

    def weight(key: Key) -> float:
        if key.action is Action.TYPE:
            if key.text.isdecimal():
                return characters.get(NUMBER, 0) / 10
            return characters.get(key.text.lower(), 0)
        if key.action is Action.ERASE:
            return min(erased / 2, MOST_ODDS_TO_ERASE)
        if key.action is Action.ENTER:
            return min(characters.get(ENTER, 0), MOST_FOR_ENTER)
        return prediction.offers.get(offers.get(key.name, ""), 0)

    weights, count = [weight(key) for key in page.keys], len(page.keys)
    if (total := sum(weights)) <= 0:
        return dict.fromkeys(page.names, 1 / count)
    writes = (Action.TYPE, Action.WORD)
    least = [
        floor * (LEAST_FOR_TEXT if k.action in writes else LEAST_FOR_OTHERS) / count
        for k in page.keys
    ]
    share = (1 - sum(least)) / total
    return {name: a + share * b for name, a, b in zip(page.names, least, weights, strict=True)}
