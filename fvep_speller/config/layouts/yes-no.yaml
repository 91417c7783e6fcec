# For paradigms without large targets. With them, config/letters.py puts all keys on the first page,
# and the selection scheme gives each answer a target and the others the third.
pages:
  - name: answers
    rows:
      - [{name: "yes", says: "yes"}, _, _, _, {name: "no", says: "no"}]
      - [_]
      - [{name: more, label: more, opens: more}, _, _, _, help]
  - name: more
    rows:
      - [{name: answers, label: yes / no, opens: answers}, _, _, _, {does: use-letters}]
      - [_]
      - [_, _, _, _, help]
