letters: ŵ ŷ
phrases: [ie, na]
texts:
  space: bwlch
