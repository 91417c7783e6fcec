# The 25 keys of Lee 2008's control study.
pages:
  - name: main
    rows:
      - [a, b, c, d, e]
      - [f, g, h, i, j]
      - [k, l, m, n, o]
      - [p, q, r, s, t]
      - [u, v, w, B, E]
