"""The example configs, in a checkout or wherever pip has put them."""

from importlib import metadata
from pathlib import Path

from fvep_speller.core.errors import UsageError


def examples() -> dict[str, Path]:
    checkout = Path(__file__).parents[2]
    if (checkout / "pyproject.toml").exists():
        paths = list(checkout.glob("configs/*.yaml"))
    else:
        installed = metadata.files("fvep-speller") or []
        paths = [Path(str(file.locate())) for file in installed if file.parent.name == "configs"]
    return {path.stem: path for path in sorted(paths)}


def example(name: str) -> Path:
    if name not in (found := examples()):
        raise UsageError(f"There is no example '{name}': choose from {', '.join(found)}.")
    return found[name]
