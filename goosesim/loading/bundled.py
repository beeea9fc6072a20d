"""The scenarios that ship with the package."""

from pathlib import Path

from goosesim.errors import InputError, Place, suggest

# Found by position, not by import: a user's own `configs` folder must not stand in for it.
ROOT = Path(__file__).resolve().parents[2] / "configs"


def bundled_names() -> list[str]:
    """The scenarios that can be run. Files in deeper folders are parts of them."""
    return sorted(f"{path.parent.name}/{path.stem}" for path in ROOT.glob("*/*.yaml"))


def bundled_path(name: str) -> Path | None:
    stem = name.removeprefix("configs/").removesuffix(".yaml")
    path = ROOT / f"{stem}.yaml"
    inside = not Path(stem).is_absolute() and ".." not in Path(stem).parts
    return path if inside and _exists(path) else None


def find_file(name: str | Path, folder: Path = Path(), place: Place | None = None) -> Path:
    """A file in `folder`, or else the bundled one of that name."""
    path = folder / name
    if _exists(path) and not path.is_dir():
        return path
    if bundled := bundled_path(Path(name).as_posix()):
        return bundled
    if _exists(path):
        raise InputError(f"{name} is a folder, not a file", place)
    neighbours = path.parent.glob("*.*") if _exists(path.parent) else ()
    known = [*bundled_names(), *(str(Path(name).parent / near.name) for near in neighbours)]
    cause = f"there is no file or bundled scenario {str(name)!r}"
    raise InputError(cause + suggest(str(name), known), place)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):  # such as a name that is too long
        return False
