import random
from pathlib import Path

import pytest
import vcpc


@pytest.fixture
def root():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def random_corpus():
    def make(count, most_vertices, colors):
        rng = random.Random(1)
        sizes = [rng.randint(1, most_vertices) for _ in range(count)]
        parents = [rng.randrange(vertex) if vertex else None for size in sizes for vertex in range(size)]
        return vcpc.Corpus.from_parents(parents, rng.choices(colors, k=len(parents)), sizes)

    return make
