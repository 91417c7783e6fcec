"""The self-contained HTML page of figures and tables that `fvep-speller report` writes."""
