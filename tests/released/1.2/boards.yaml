layout: large
boards: phrases.obz
