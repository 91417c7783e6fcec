"""Word prediction from word lists, n-grams and a neural language model.

An "offer" is the text on a word key: a word, a few words, or the rest of an earlier line. A
"chance" is a probability. `guessing.guess` is the entry point.
"""
