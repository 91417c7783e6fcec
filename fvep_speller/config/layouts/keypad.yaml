# The keypad of Lee 2006 and Lee 2008.
pages:
  - name: main
    rows:
      - [1, 2, 3, 4]
      - [5, 6, 7, 8]
      - [9, 0, B, E]
