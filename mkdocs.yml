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
      - large.md
      - alarm.md
  - For a researcher:
      - Start here: researchers.md
      - methods.md
      - study.md
      - amplifiers.md
      - python.md
      - figures.md
  - For a contributor:
      - Start here: contributing.md
      - architecture.md
  - Reference:
      - customising.md
      - commands.md
      - config.md
      - formats.md
      - licences.md
      - API: api/index.html
