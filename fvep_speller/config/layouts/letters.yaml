# Five rows of 3 degree keys fit a 24 inch screen at 60 cm. On every page the way back is at the
# bottom left and the alarm at the bottom right, with a gap beside it.
pages:
  - name: letters
    rows:
      - [word1, word2, word3, word4, word5, word6, _, undo, delete-word, backspace]
      - [a, b, c, d, e, f, g, h, i, {says: yes}]
      - [j, k, l, m, n, o, p, q, r, {says: no}]
      - [s, t, u, v, w, x, y, z, space, phrases]
      - [sleep, _, {name: digits, label: "123", opens: digits}, "'", ",", ".", "?", enter, _, help]
  - name: digits
    rows:
      - [1, 2, 3, 4, 5, undo, backspace]
      - [6, 7, 8, 9, 0, ".", ","]
      - ["!", "-", ":", "/", "@", "%", "+"]
      - [{name: letters, label: abc, opens: letters}, _, space, enter, _, _, help]
  - name: phrases
    rows:
      - [phrase1, phrase2, phrase3, phrase4, phrase5, phrase6]
      - [phrase7, phrase8, phrase9, phrase10, phrase11, phrase12]
      - [phrase13, phrase14, phrase15, phrase16, phrase17, phrase18]
      - [letters, phrase19, phrase20, phrase21, _, help]
