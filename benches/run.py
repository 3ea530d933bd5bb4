"""Prints the figures of docs/performance.md, and more: run.py TARGET_FOLDER [TABLE...]."""

import importlib
import shutil
import sys
from pathlib import Path

from racing import output, release

ROOT = Path(__file__).parents[1]
# Each table that is made in Python, and the module with the function of that name.
IN_PYTHON = {
    "headline": "headline",
    **dict.fromkeys(["matrices", "within", "nearest", "versions"], "distances"),
    "small_calls": "small_calls",
    "orders": "orders",
    "growth": "orders",
    "paper": "orders",
    **dict.fromkeys(["large", "loose", "minors", "mining", "treebanks", "others", "tenfold"], "corpora"),
    "reading": "reading",
    "frames": "frames",
    "queries": "queries",
    "services": "services",
    "differences": "differences",
    "parts": "parts",
}
IN_CPP = ["native_peers", "large_tree", "large_pairs", "distant_pairs", "search", "scaling"]


def use_release_build(target: Path) -> None:
    """Puts the Python package on the path, with the ordinary release build of the library inside."""
    package = target / "benches" / "python" / "vcpc"
    shutil.copytree(ROOT / "bindings" / "python" / "vcpc", package, dirs_exist_ok=True)
    for file in target / "release" / "libvcpc.so", ROOT / "include" / "vcpc.h":
        shutil.copy(file, package)
    sys.path.insert(0, str(package.parent))


def main(target: Path, tables: list[str]) -> None:
    if unknown := set(tables) - {*IN_PYTHON, *IN_CPP}:
        sys.exit(f"there is no table {min(unknown)}; choose from {', '.join([*IN_PYTHON, *IN_CPP])}")
    use_release_build(target)
    for name in tables or [*IN_PYTHON, *IN_CPP]:
        print(f"\n## {name}\n", flush=True)
        if name in IN_PYTHON:
            getattr(importlib.import_module(IN_PYTHON[name]), name)(target / "benches")
        else:
            print(output(target / "benches" / name), flush=True)
            print("The same with release 1.1.0:\n")
            print(output(target / "benches" / name, library=release(target / "benches", "1.1.0")), end="")
    print("\n* Scaled up from a sample.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
