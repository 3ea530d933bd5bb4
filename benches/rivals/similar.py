"""similar.py FILE: the edit distance of the two bracket trees of FILE, in time that follows the distance.

It works from the top down under a bound, and doubles the bound until the answer fits. Because the distance is
a metric, equal children can be paired at once, so only the paths that lead to an edit are visited.
"""

import re
import sys
from collections import Counter
from collections.abc import Callable
from functools import cache

import numpy
from scipy.optimize import linear_sum_assignment

Distance = Callable[[int, int, int], int]
labels: list[str] = []
children: list[tuple[int, ...]] = []
sizes: list[int] = []


@cache
def shape(label: str, below: tuple[int, ...]) -> int:
    labels.append(label)
    children.append(below)
    sizes.append(1 + sum(sizes[child] for child in below))
    return len(labels) - 1


def parse(text: str) -> int:
    stack: list[tuple[str, list[int]]] = [("", [])]
    for token in re.findall(r"\{[^{}]*|\}", text):
        if token == "}":
            label, below = stack.pop()
            stack[-1][1].append(shape(label, tuple(sorted(below))))
        else:
            stack.append((token[1:], []))
    return stack[0][1][0]


def or_through_one_child(best: int, distance: Distance, a: int, b: int, bound: int) -> int:
    """Tries mapping all of one side into a single child of the other."""
    for x, y in [(child, b) for child in set(children[a])] + [(a, child) for child in set(children[b])]:
        left_out = sizes[a] - sizes[x] + sizes[b] - sizes[y]
        if left_out < best:
            best = min(best, left_out + distance(x, y, min(bound, best - 1) - left_out))
    return min(best, bound + 1)


@cache
def trees(a: int, b: int, bound: int) -> int:
    """The distance, or bound + 1 if it is greater."""
    if a == b:
        return 0
    if bound < 1 or abs(sizes[a] - sizes[b]) > bound:
        return bound + 1
    relabel = labels[a] != labels[b]
    return or_through_one_child(relabel + forests(a, b, bound - relabel), trees, a, b, bound)


@cache
def forests(a: int, b: int, bound: int) -> int:
    """The same for what is below the two roots."""
    if children[a] == children[b]:
        return 0
    if bound < 1 or abs(sizes[a] - sizes[b]) > bound:
        return bound + 1
    ours, theirs = Counter(children[a]), Counter(children[b])
    left, right = list((ours - theirs).elements()), list((theirs - ours).elements())
    # Each child that is left costs at least 1.
    best, each = bound + 1, bound + 1 - max(len(left), len(right))
    if each > 0:
        gains = numpy.zeros((len(left), len(right)))
        for i, j in numpy.ndindex(gains.shape):
            if (distance := trees(left[i], right[j], each)) <= each:
                gains[i, j] = sizes[left[i]] + sizes[right[j]] - distance
        best = min(
            best,
            sum(sizes[child] for child in left + right)
            - int(gains[linear_sum_assignment(gains, True)].sum()),
        )
    return or_through_one_child(best, forests, a, b, bound)


def distance(a: int, b: int) -> int:
    bound = 1
    while (found := trees(a, b, bound)) > bound:
        bound *= 2
    return found


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    with open(sys.argv[1]) as file:
        print(distance(*map(parse, file)))
