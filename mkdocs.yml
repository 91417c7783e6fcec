# Built by scripts/manual.
site_name: fvep-speller
site_dir: build/site
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false, titles_only: true}
extra_css: [site.css]
hooks: [scripts/manuals/hooks.py]
validation: {omitted_files: warn, unrecognized_links: warn, anchors: warn}
not_in_nav: /repository/
nav:
  - index.md
  - install.md
  - safety.md
  - upgrading.md
  - For a carer:
      - Start here: first-session.md
      - conversation.md
      - writing.md
      - large.md
      - switch-key.md
      - faults.md
      - alarm.md
      - unattended.md
      - room.md
      - boards.md
      - voice.md
      - languages.md
  - For a researcher:
      - Start here: researchers.md
      - sessions.md
      - study.md
      - amplifiers.md
      - screens.md
      - methods.md
      - decoders.md
      - days.md
      - prediction.md
      - importing.md
      - python.md
      - figures.md
  - For a contributor:
      - Start here: contributing.md
      - architecture.md
      - licences.md
  - Reference:
      - commands.md
      - config.md
      - formats.md
      - API: api/index.html
