"""Draws the first table of docs/performance.md as docs/pictures/speed.svg."""

import re
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.figure

DOCS = Path(__file__).parents[1] / "docs"


def main() -> None:
    blocks = (DOCS / "performance.md").read_text("utf-8").split("\n\n")
    lines = next(block for block in blocks if block.startswith("|")).splitlines()[2:]
    rows = [[cell.strip(" \\*") for cell in line.strip("|").split("|")] for line in reversed(lines)]
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "vcpc", "font.family": "sans-serif"})
    chart: Any = matplotlib.figure.Figure(figsize=(9.5, 0.36 * len(rows) + 0.7), layout="constrained")
    axes = chart.add_subplot(xscale="log", xlim=(0.02, 3e4), xlabel="times as fast as the strongest rival")
    ratios = [float(row[-1].replace(",", "")) for row in rows]
    jobs = [re.sub(r"\[(.*)\]\(.*\)", r"\1", row[0]) for row in rows]
    # Bars start at 1, so that a lost race points the other way.
    colors = ["#4a86b8" if ratio >= 1 else "#d9822b" for ratio in ratios]
    axes.barh(jobs, [ratio - 1 for ratio in ratios], left=1, color=colors)
    axes.axvline(1, color="black", linewidth=0.8)
    for place, (row, ratio) in enumerate(zip(rows, ratios, strict=True)):
        axes.text(1.15 * max(ratio, 1), place, f"{row[-1]} × {row[4].replace('`', '')}", va="center")
    axes.spines[["top", "right"]].set_visible(False)
    chart.savefig(DOCS / "pictures/speed.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
