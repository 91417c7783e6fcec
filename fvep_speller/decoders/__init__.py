"""One way of telling the gazed key per file; `table` lists them."""
