"""Running libvcpc and a rival side by side."""

import os
import resource
import shutil
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Lap(NamedTuple):
    seconds: float
    answer: object


def race(*runners: Callable[[], Lap], rounds: int = 5, patience: float = 10) -> list[float]:
    """The best time of each. They take turns, so that a busy spell of the machine slows them all alike.

    Their answers must agree. One that has used up its `patience`, in seconds, sits out the other rounds.
    """
    times: list[list[float]] = [[] for _ in runners]
    answers = []
    for _ in range(rounds):
        for runner, own in zip(runners, times, strict=True):
            if sum(own) < patience:
                lap = runner()
                own.append(lap.seconds)
                answers.append(lap.answer)
    assert all(answer == answers[0] for answer in answers), f"the answers differ: {str(answers)[:500]}"
    return [min(own) for own in times]


def timed(work: Callable[[], object]) -> Callable[[], Lap]:
    """A runner for work in this process, by CPU time."""

    def run() -> Lap:
        start = time.process_time()
        answer = work()
        return Lap(time.process_time() - start, answer)

    return run


def release(programs: Path, version: str | None) -> Path:
    """The folder with the library of an earlier release, or with today's."""
    return programs.parent / (f"releases/{version}/target/release" if version else "release")


def python_release(programs: Path, version: str) -> Path:
    """Makes a folder with the Python package of an earlier release, for PYTHONPATH."""
    source, package = release(programs, version).parents[1], programs / f"python-{version}/vcpc"
    shutil.copytree(source / "bindings/python/vcpc", package, dirs_exist_ok=True)
    for file in release(programs, version) / "libvcpc.so", source / "include/vcpc.h":
        shutil.copy(file, package)
    return package.parent


def output(*command: object, library: Path | None = None) -> str:
    environment = os.environ | ({"LD_LIBRARY_PATH": str(library)} if library else {})
    return subprocess.check_output(list(map(str, command)), env=environment, text=True)


def process(answer: Callable[[str], object], *command: object) -> Callable[[], Lap]:
    """A runner for a whole process, by CPU time. `answer` is given what it prints."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def run() -> Lap:
        start = spent()
        printed = output(*command)
        return Lap(spent() - start, answer(printed))

    return run
