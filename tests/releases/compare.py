"""Checks on seeded files that whatever an earlier release read rightly still gives the same trees and ids,
and that the flags of `vcpc sniff` give them too.

Usage: compare.py COUNT COMMAND EARLIER_COMMAND...
"""

import shlex
import subprocess
import sys
from collections import Counter

from ordinary import file


def run(command, text, *arguments):
    done = subprocess.run([command, *arguments], input=text.encode(), capture_output=True, check=False)
    return done.stdout.decode() if done.returncode == 0 else None


def are_right(lines, wanted):
    return lines is not None and sorted(line.split("\t")[-1] for line in lines.splitlines()) == wanted


def main(count, command, *earlier):
    tally, faults = Counter(), 0
    for seed in range(int(count)):
        kind, text, trees = file(seed)
        wanted = sorted(run(command, "\n".join(trees), "convert", "--from", "bracket").splitlines())
        now, *before = (run(each, text, "convert", "--ids") for each in (command, *earlier))
        tally.update(
            each
            for each, lines in zip((command, *earlier), (now, *before), strict=True)
            if are_right(lines, wanted)
        )
        right = [lines for lines in before if are_right(lines, wanted)]
        flags = now and run(command, text, "sniff")
        if right and now not in right:
            fault = "is no longer read as it was"
        elif flags and run(command, text, "convert", "--ids", *shlex.split(flags)) != now:
            fault = f"is read otherwise with {flags}"
        else:
            continue
        faults += 1
        print(f"seed {seed}, {kind}, {fault}: {text[:600]!r}")
    print(*(f"{each} reads {tally[each]} of {count} rightly" for each in (command, *earlier)), sep="\n")
    return faults > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
