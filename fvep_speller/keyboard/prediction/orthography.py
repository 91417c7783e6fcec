"""Builds a language's word list: frequencies from wordfreq, and spellings from simplemma.

wordfreq's lists fold case, ß and Greek's final sigma. They are restored from simplemma's
dictionaries, which have each inflected form in its right case, with its lemma.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.words import folded, in_word

MOST_WORDS = 60_000
TRUSTED_WORDS = 15_000  # rarer ones are often misspelt, and must be in the dictionary
OWN_FORM = 0.02  # pseudo-frequency of a lemma without other forms, as a share of the word's


# German has ß after a diphthong, and after the long vowel of these few stems.
LONG_VOWEL = re.compile(
    "(?:ei|ie|eu|äu|au(?=ßer|ßen)|strau|gr[oöuü]|f[uüä]|sp[aä]|str[aä]|bl[oö]|s[üo]|st[oö]|m[aä]"
    "|b[uü]|fra|verga|(?:^|be|ge)s[aä]|^a)ß"
)


class LemmaFrequencies(NamedTuple):
    """The summed frequency of each lemma's inflected forms."""

    certain: dict[str, float]  # of the forms that belong to no other lemma
    possible: dict[str, float]  # of all forms that may belong to this lower-case lemma


class Entry(NamedTuple):
    """A word's frequency and capitalisation."""

    frequency: float
    capital_form: str  # London, TV, Haus; and Can, as at the start of a sentence
    capital: float  # the chance that it has that form in mid-sentence


def listed_words(language: Language) -> dict[str, Entry]:
    """Return the entry of each word, keyed in lower case; {} if wordfreq lacks the language."""
    lemmas = _lemmas(language.code)
    frequencies: dict[str, float] = {}
    commonest: dict[str, float] = {}  # of the words that fold alike
    for listed, frequency in _by_frequency(language.code):
        if len(frequencies) >= MOST_WORDS:
            break
        if f"{listed}'" in language.elisions:
            if len(listed) > 1 and listed in lemmas:  # un, un'
                frequencies[listed] = frequency
            listed += "'"
        for word, share in _spellings(listed, lemmas).items():
            is_known = not lemmas or word in lemmas or language.capital(word) in lemmas
            is_typo = commonest.setdefault(folded(word), frequency) > 3 * frequency  # dont, tambien
            if is_known or word[-1] == "'" or (len(frequencies) < TRUSTED_WORDS and not is_typo):
                frequencies[word] = share * frequency
    uses = LemmaFrequencies(defaultdict(float), defaultdict(float))
    for word, frequency in frequencies.items():
        lower, capital = lemmas.get(word), lemmas.get(language.capital(word))
        uses.possible[lower or ""] += frequency
        if not capital or capital == lower or not lower:
            uses.certain[lower or capital or ""] += frequency
    return {word: _entry(word, f, lemmas, uses, language) for word, f in frequencies.items()}


def _entry(
    word: str,
    frequency: float,
    lemmas: Mapping[str, str],
    uses: LemmaFrequencies,
    language: Language,
) -> Entry:
    """Estimate how a word is capitalised.

    If it belongs to two lemmas, the one whose other forms are used more wins: Häuser against
    hauste.
    """
    form = language.capital(word)
    lower, capital = lemmas.get(word), lemmas.get(form)
    for lemma in filter(None, (capital, lower)):
        if lemma != word and lemma.lower() == word and (lemma == lower or not lower):
            return Entry(frequency, lemma, 1.0)
    if capital is None or capital.islower():
        return Entry(frequency, form, 0.0)
    if lower is None:
        return Entry(frequency, form, 1.0)
    as_capital, as_lower = uses.certain[capital], uses.possible[lower] - frequency
    if not word.startswith(lower):  # a verb's bare stem is rarer than a noun: gruppe, Gruppe
        as_capital, as_lower = as_capital + frequency, uses.certain[lower]
    as_capital += 0.2 * OWN_FORM * frequency
    return Entry(frequency, form, as_capital / (as_capital + as_lower + OWN_FORM * frequency))


def _spellings(listed: str, lemmas: Mapping[str, str]) -> dict[str, float]:
    """Restore ß and the final sigma, and return each spelling with its share of the frequency."""
    word = re.sub("(?<=.)\u03c3$", "ς", listed)
    if "ss" not in word or "Straße" not in lemmas or word.count("ss") > 3:
        return {word: 1.0}
    first, *rest = word.split("ss")
    forms = (
        first + "".join(s + part for s, part in zip(joints, rest, strict=True))
        for joints in product(("ss", "ß"), repeat=len(rest))
    )
    known = [form for form in forms if form in lemmas or form.capitalize() in lemmas]
    # The dictionary has Swiss spellings (gross) and old ones (daß) too.
    sharp = [x for x in known if 0 < x.count("ß") == len(LONG_VOWEL.findall(x))]
    if sharp and word in known and re.search("(ma|bu)ßen?$", word.replace("ss", "ß")):
        return {word: 0.5, sharp[0]: 0.5}
    return {(sharp or known or [word])[0]: 1.0}


def _by_frequency(code: str) -> Iterator[tuple[str, float]]:
    """Yield wordfreq's words with their frequencies, commonest first."""
    import wordfreq  # slow, and only layouts with word keys need it

    if file := wordfreq.available_languages().get(code):
        for centibels, words in enumerate(wordfreq.read_cBpack(file)):
            for word in words:
                if word.isalpha() or (all(map(in_word, word)) and word[0] != "'"):
                    yield word, 10 ** (-centibels / 100)


def _lemmas(code: str) -> Mapping[str, str]:
    """Return simplemma's map from inflected form to lemma; {} if it lacks the language."""
    from simplemma.strategies.dictionaries import DefaultDictionaryFactory

    try:
        return DefaultDictionaryFactory().get_dictionary(code)
    except ValueError:
        return {}
