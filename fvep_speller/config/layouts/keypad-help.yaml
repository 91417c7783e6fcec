# The keypad, whose keys keep their numbers, and the call for help. A gap keeps that from Enter.
pages:
  - name: main
    rows:
      - [1, 2, 3, 4]
      - [5, 6, 7, 8]
      - [9, 0, B, E, _, help]
