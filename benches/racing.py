"""Running libvcpc and a rival side by side."""

import functools
import os
import pickle
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, NamedTuple


class Lap(NamedTuple):
    seconds: float
    answer: object


Runner = Callable[[], Lap]


def race(*runners: Runner, rounds: int = 5, patience: float = 10) -> list[float]:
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


def timed(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> Runner:
    """A runner for work in this process, by default by CPU time."""

    def run() -> Lap:
        start = clock()
        answer = work()
        return Lap(clock() - start, answer)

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


def now_and_before(programs: Path, prepare: Callable[..., Runner], *arguments: object) -> list[Runner]:
    """The runner that `prepare` makes here, and the same in a Python that has release 1.1.0."""

    @functools.cache
    def pipes() -> tuple[IO[bytes], IO[bytes]]:
        environment = os.environ | {"PYTHONPATH": str(python_release(programs, "1.1.0"))}
        command, pipe = [sys.executable, __file__], subprocess.PIPE
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment)
        assert child.stdin and child.stdout
        pickle.dump((prepare, arguments), child.stdin)
        return child.stdin, child.stdout

    def before() -> Lap:
        requests, laps = pipes()
        requests.write(b".")
        requests.flush()
        return Lap(*pickle.load(laps))

    return [prepare(*arguments), before]


def serve_laps() -> None:
    """The other end of `now_and_before`. It runs a lap for each byte that comes."""
    prepare, arguments = pickle.load(sys.stdin.buffer)
    runner = prepare(*arguments)
    while sys.stdin.buffer.read(1):
        pickle.dump(tuple(runner()), sys.stdout.buffer)
        sys.stdout.flush()


def output(*command: object, library: Path | None = None) -> str:
    environment = os.environ | ({"LD_LIBRARY_PATH": str(library)} if library else {})
    return subprocess.check_output(list(map(str, command)), env=environment, text=True)


def process(answer: Callable[[str], object], *command: object) -> Runner:
    """A runner for a whole process, by CPU time. `answer` is given what it prints."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def run() -> Lap:
        start = spent()
        printed = output(*command)
        return Lap(spent() - start, answer(printed))

    return run


if __name__ == "__main__":
    serve_laps()
