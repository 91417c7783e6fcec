# No two dear keys touch, not even at a corner: yes, no, erase word, sleep, Enter and help. On every
# page the way back is at the bottom left, and the alarm at the bottom right with a gap beside it.
# `order` numbers the keys, which gives each its code or frequency. Recordings depend on it.
pages:
  - name: letters
    rows:
      - [{key: word1, wide: 2}, {key: word2, wide: 2}, {key: word3, wide: 2},
         {key: word4, wide: 2}, {key: word5, wide: 2}, {key: word6, wide: 2}]
      - [{says: yes}, a, b, c, d, e, f, g, h, i, _, {says: no}]
      - [phrases, j, k, l, m, n, o, p, q, r, backspace, undo]
      - [delete-word, s, t, u, v, w, x, y, z, "'", _, _]
      - [{name: digits, label: "123", opens: digits}, _, sleep, _, ",", ".", {key: space, wide: 2},
         "?", enter, _, help]
    order: [word1, word2, word3, word4, word5, word6, undo, delete-word, backspace,
            a, b, c, d, e, f, g, h, i, yes, j, k, l, m, n, o, p, q, r, no,
            s, t, u, v, w, x, y, z, space, phrases, sleep, digits, "'", ",", ".", "?", enter, help]
  - name: digits
    rows:
      - [1, 2, 3, 4, 5, undo, backspace]
      - [6, 7, 8, 9, 0, ".", ","]
      - ["!", "-", ":", "/", "@", "%", "+"]
      - [{name: letters, label: abc, opens: letters}, _, space, enter, _, _, help]
  # Phrases that follow one another in the list are often opposites, so they stand apart.
  - name: phrases
    rows:
      - [phrase1, phrase3, phrase5, phrase7, phrase4, phrase2]
      - [phrase6, phrase9, phrase11, phrase13, phrase15, phrase10]
      - [phrase12, phrase14, phrase16, phrase8, phrase19, phrase21]
      - [letters, phrase18, phrase20, phrase17, _, help]
    order: [phrase1, phrase2, phrase3, phrase4, phrase5, phrase6, phrase7, phrase8, phrase9,
            phrase10, phrase11, phrase12, phrase13, phrase14, phrase15, phrase16, phrase17,
            phrase18, letters, phrase19, phrase20, phrase21, help]
