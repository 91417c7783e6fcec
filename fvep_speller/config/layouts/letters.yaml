# No two costly keys touch on the first two pages, not even at a corner: yes, no, erase word, sleep,
# Enter and help. On every page the way back is at the bottom left, and the alarm at the bottom right
# with a gap beside it. `order` numbers the keys, which gives each its code or frequency. Recordings
# depend on it. config/letters.py adds the language's letters and the categories of phrases, and
# widens the urgent phrases. config/added_pages.py has the pages for care, the room and boards.
pages:
  - name: letters
    rows:
      - [{key: word1, wide: 2}, {key: word2, wide: 2}, {key: word3, wide: 2},
         {key: word4, wide: 2}, {key: word5, wide: 2}, {key: word6, wide: 2}]
      - [{name: "yes", says: "yes"}, a, b, c, d, e, f, g, h, i, hush, {name: "no", says: "no"}]
      - [phrases, j, k, l, m, n, o, p, q, r, backspace, undo]
      - [delete-word, s, t, u, v, w, x, y, z, "'", accents, _]
      - [{name: digits, label: "123", opens: digits}, more, sleep, shift, ",", ".",
         {key: space, wide: 2}, "?", enter, _, help]
    order: [word1, word2, word3, word4, word5, word6, undo, delete-word, backspace,
            a, b, c, d, e, f, g, h, i, yes, j, k, l, m, n, o, p, q, r, no,
            s, t, u, v, w, x, y, z, space, phrases, sleep, digits, "'", ",", ".", "?", enter, help]
  - name: digits
    rows:
      - [1, 2, 3, 4, 5, "+", "=", "*", undo, backspace]
      - [6, 7, 8, 9, 0, ".", ",", ":", ";", "%"]
      - ["!", "?", "-", "/", "@", "'", '"', "(", ")", "&"]
      - ["#", "$", "€", "£", {name: underscore, types: _}, _, _, _, _, _]
      - [{name: letters, label: abc, opens: letters}, more, accents, {does: shift}, {does: hush},
         {key: space, wide: 2}, enter, _, help]
    order: [1, 2, 3, 4, 5, undo, backspace, 6, 7, 8, 9, 0, ".", ",", "!", "-", ":", "/", "@", "%",
            "+", letters, space, enter, help]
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
  - name: more
    rows:
      - [{does: save}, _, {does: private}, _, {does: forget}, _, {does: clear}]
      - [{name: mine, label: my phrases, opens: mine},
         {name: edit, label: change a word, opens: edit},
         {name: earlier, label: say again, opens: earlier}, documents, comfort, pain,
         {name: move, label: move me, opens: move}]
      - [{does: use-large}, _, {does: check}, _, {does: use-yes-no}, _, {does: talk-or-write}]
      - [_, room, _, computer]
      - [letters, undo, hush, _, {does: language}, _, help]
    order: [save, private, forget, mine, earlier, comfort, check, letters, undo, hush, help]
  - name: mine
    rows:
      - [{does: saved1}, {does: saved2}, {does: saved3}, {does: saved4}, {does: saved5}]
      - [{does: saved6}, {does: saved7}, {does: saved8}, {does: saved9}, {does: saved10}]
      - [{does: saved11}, {does: saved12}, {does: saved13}, {does: saved14}, {does: saved15}]
      - [{does: saved16}, {does: saved17}, {does: saved18}, {does: saved19}, {does: saved20}]
      - [letters, undo, {does: remove}, _, help]
  - name: earlier
    rows:
      - [{does: earlier1, wide: 2}, {does: earlier2, wide: 2}, {does: earlier3, wide: 2}]
      - [{does: earlier4, wide: 2}, {does: earlier5, wide: 2}, {does: earlier6, wide: 2}]
      - [{does: earlier7, wide: 2}, {does: earlier8, wide: 2}, {does: earlier9, wide: 2}]
      - [{does: said1, wide: 2}, {does: said2, wide: 2}, {does: said3, wide: 2}]
      - [letters, _, _, _, _, help]
    order: [earlier1, earlier2, earlier3, earlier4, earlier5, earlier6, earlier7, earlier8,
            earlier9, letters, help]
  - name: comfort
    rows:
      - [{does: longer-dwell, wide: 2}, _, {does: brighter, wide: 2}, _, {does: louder, wide: 2}]
      - [_]
      - [{does: shorter-dwell, wide: 2}, _, {does: dimmer, wide: 2}, _, {does: softer, wide: 2}]
      - [_]
      - [letters, _, _, {does: reset, wide: 2}, _, _, help]
  - name: edit
    rows:
      - [{does: pick1}, {does: pick2}, {does: pick3}, {does: pick4}, {does: pick5}, {does: pick6}]
      - [{does: pick7}, {does: pick8}, {does: pick9}, {does: pick10}, {does: pick11},
         {does: pick12}]
      - [{does: pick13}, {does: pick14}, {does: pick15}, {does: pick16}, {does: pick17},
         {does: pick18}]
      - [{does: scroll-back}, {does: scroll-on}, {does: read}, {does: delete}, {does: insert}, _]
      - [letters, undo, hush, _, _, help]
  - name: documents
    rows:
      - [{does: document1, wide: 2}, {does: document2, wide: 2}, {does: document3, wide: 2}]
      - [{does: document4, wide: 2}, {does: document5, wide: 2}, {does: document6, wide: 2}]
      - [{does: scroll-back}, {does: scroll-on}, _, {does: new-document, wide: 2}, _]
      - [letters, _, _, _, _, help]
  - name: computer
    rows:
      - [{sends: esc, label: Esc}, _, {sends: up, label: ↑}, _, {sends: page up, label: page up}, _,
         {sends: copy, label: copy}]
      - [{sends: tab, label: Tab}, {sends: left, label: ←}, {sends: down, label: ↓},
         {sends: right, label: →}, {sends: page down, label: page down},
         {sends: shift+tab, label: Tab back}]
      - [{sends: ctrl+a, label: select all}, _, {sends: alt+tab, label: next window}, _,
         {sends: enter, label: Return}, _, {sends: ctrl+v, label: paste}]
      - [_]
      - [letters, _, _, _, _, _, help]
