"""Word prediction from word lists, n-grams and a neural language model.

An "offer" is the text on a word key: a word, a few words, or the rest of an earlier line. A
"chance" is a probability. `guessing.guess` is the entry point.

1. **Word list.** Up to 60,000 words from wordfreq, which covers about 40 languages. Its lists fold
   case, `ß` and `ς`; simplemma's dictionaries restore them. A word with two readings, such as
   `essen` and `Essen`, is judged by its other forms and the word before it, and is sometimes wrong.
2. **Talk and care.** The language file's words of care are added, and trigrams of its sentences are
   interpolated in Witten and Bell's way.
3. **Neural model.** It reads a dozen of those sentences, the last two to nine lines, and the line
   so far. A word has the chance of its first token, shared among the words that begin with that
   token as step 2 would share it. This counts for 0.8 of the mixture. One more pass tries a further
   word after the likeliest offers.
4. **The person.** Their 4-grams are interpolated over that. An earlier line is offered as far as
   its start is too unusual to have come again by chance.
5. **Choice.** Offers are taken one at a time, each the one that adds most to the expected saving.
   An offer's prior is its chance times how often this person takes an offer that fits; the rest
   goes to its next letter.
"""
