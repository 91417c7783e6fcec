"""`python -m fvep_speller` is the `fvep-speller` command."""

from fvep_speller.cli.main import main

raise SystemExit(main())
