pages:
  - name: main
    rows:
      - [word1, é, {types: "good morning ", label: morning}, more]
      - [sleep, _, enter, help]
  - name: more
    rows:
      - [{says: 谢谢}, phrase1, main]
