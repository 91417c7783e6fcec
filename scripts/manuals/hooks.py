"""For MkDocs: makes the README the first page, and copies in the files that pages link to."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)\)")  # a link from a page to the repository


def _readme() -> str:
    """Return it with its links as they would be from docs/."""
    text = re.sub(r"\]\((?!http|#|docs/)", "](../", (ROOT / "README.md").read_text("utf-8"))
    return text.replace("](docs/", "](")


def _copy_of(name: str) -> str:
    """Browsers show a .txt file, and would only download others."""
    return f"repository/{name}/index.md" if (ROOT / name).is_dir() else f"repository/{name}.txt"


def on_config(config: Any) -> None:
    def as_on_github(heading: str, _: str) -> str:
        return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")

    config.mdx_configs.setdefault("toc", {})["slugify"] = as_on_github


def on_files(files: Any, config: Any) -> None:
    def add(name: str, content: str) -> None:
        if not files.get_file_from_path(name):
            files.append(File.generated(config, name, content=content))

    add("index.md", _readme())
    add("api/index.html", "")  # pdoc writes it afterwards
    linked = {
        x for page in files.documentation_pages() for x in OUTSIDE.findall(page.content_string)
    }
    for name in sorted(linked):
        path = ROOT / name
        inside = sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path]
        for file in filter(Path.exists, inside):  # MkDocs tells of a missing one
            add(_copy_of(file.relative_to(ROOT).as_posix()), file.read_text("utf-8"))
        if path.is_dir():
            links = (f"- [{file.name}]({file.name}.txt)" for file in inside)
            add(_copy_of(name), "\n".join([f"# {name}", "", *links]))


def on_page_markdown(markdown: str, **_: Any) -> str:
    return OUTSIDE.sub(lambda link: f"]({_copy_of(link[1])})", markdown)
