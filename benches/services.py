"""Streams, saved files and a growing index."""

import itertools
import statistics
import subprocess
import time
from pathlib import Path

import workloads
from headline import QUERY, million_leaves, posterior
from orders import figure, heading, random_file, row
from racing import Lap, Runner, output, race, release
from reading import treebank

STATEMENTS = 400_000


def opening(programs: Path, command: Path) -> None:
    def read(path: Path, threads: int = 1, version: str | None = None) -> Runner:
        def run() -> Lap:
            printed = output(
                programs / "one_job", threads, 2, path, "read", library=release(programs, version)
            )
            return Lap(float(printed.split()[0]), printed.split()[2:])

        return run

    text, saved, leaves = (
        random_file(programs, 12, 10**6, 4),
        programs / "million.vcpc",
        million_leaves(programs),
    )
    output(command, "save", text, "-o", saved)
    heading("reading", "s", "beside", "its s", "times as fast")
    for job, ours, beside, theirs in [
        ("a million trees, saved", read(saved), "their text", read(text)),
        ("their text, on two threads", read(text, 2), "one thread", read(text)),
        ("a Newick tree of a million leaves", read(leaves), "1.1.0", read(leaves, version="1.1.0")),
    ]:
        times = race(ours, theirs)
        row(job, figure(times[0]), beside, figure(times[1]), figure(times[1] / times[0]))


def peak_megabytes(copies: int, path: Path, *command: object) -> float:
    """It is read from the process itself, just before its input ends."""
    text = path.read_bytes()
    with subprocess.Popen(list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as child:
        assert child.stdin
        child.stdin.writelines(itertools.repeat(text, copies))
        status = Path(f"/proc/{child.pid}/status").read_text()
    assert child.returncode == 0
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def streaming(programs: Path, command: Path) -> None:
    heading("a gigabyte through a pipe", "peak MB")
    trees, sentences = random_file(programs, 12, 10**6, 4), treebank(programs, 80)
    jobs = [(trees, ["search", "{0{1}{2}{3}}"]), (trees, ["encode"]), (posterior(programs), ["convert"])]
    for path, arguments in [
        *jobs,
        (sentences, ["query", QUERY]),
        (sentences, ["convert", "--to=json", "--attributes=*"]),
    ]:
        if path:
            peak = peak_megabytes(10**9 // path.stat().st_size, path, command, *arguments)
            row(f"`{arguments[0]}` on {path.name}", figure(peak))
    delays = []
    with subprocess.Popen(
        [command, "convert"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:
        assert child.stdin and child.stdout
        for _ in range(50):
            start = time.perf_counter()
            print("{a{b}}", file=child.stdin, flush=True)
            assert child.stdout.readline() == "{a{b}}\n"
            delays.append(1e3 * (time.perf_counter() - start))
    usual, first = figure(statistics.median(delays)), figure(delays[0])
    print(f"\nA lone tree is answered after {usual} ms, and the first after {first}.")


def services(programs: Path) -> None:
    command = programs.parent / "release/vcpc"
    opening(programs, command)
    print()
    streaming(programs, command)
    print()
    path = workloads.write(programs / "statements", workloads.statements(STATEMENTS + 1000))
    print(output(programs / "growing", path, STATEMENTS))
