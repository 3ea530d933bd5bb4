// What the benchmarks share: random trees, a clock, and checked calls into the C ABI.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <malloc.h>
#include <memory>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "vcpc.h"

using Numbers = std::vector<uint32_t>;
template <typename T> using Owned = std::unique_ptr<T, void (*)(T *)>;
using Tree = Owned<vcpc_tree>;
using Corpus = Owned<vcpc_corpus>;
using Options = Owned<vcpc_options>;

inline vcpc_error *error;

inline void require(bool holds, const char *what) {
    if (!holds) std::fprintf(stderr, "benchmark failed: %s\n", what), std::exit(1);
}

inline void check(vcpc_status status) {
    if (status != VCPC_OK) require(false, vcpc_error_message(error));
}

// The least time of some runs, in seconds.
template <typename Work> double best_of(int runs, Work work) {
    double best = 1e300;
    while (runs--) {
        auto start = std::chrono::steady_clock::now();
        work();
        best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return best;
}

inline Options with_threads(uint32_t threads) {
    vcpc_options *options;
    check(vcpc_options_new(&options, &error));
    check(vcpc_options_set_threads(options, threads, &error));
    return {options, vcpc_options_free};
}

struct Arrays {
    Numbers parents, colors;

    Tree tree() const {
        vcpc_tree *tree;
        check(vcpc_tree_from_parents(parents.data(), colors.data(), parents.size(), &tree, &error));
        return {tree, vcpc_tree_free};
    }
};

// Uniform among trees on `size` numbered vertices, by Aldous and Broder's walk, and renumbered so that
// parents come first.
inline Arrays random_tree(std::mt19937_64 &random, uint32_t size, uint32_t colors) {
    Arrays tree{{VCPC_NONE}, {}};
    for (uint32_t at = 0; tree.parents.size() < size;) {
        uint32_t next = random() % size;
        if (next >= tree.parents.size()) next = tree.parents.size(), tree.parents.push_back(at);
        at = next;
    }
    while (tree.colors.size() < size) tree.colors.push_back(random() % colors);
    return tree;
}

// Trees back to back.
struct Flat {
    Numbers parents, colors, sizes;

    void add(const Arrays &tree) {
        parents.insert(parents.end(), tree.parents.begin(), tree.parents.end());
        colors.insert(colors.end(), tree.colors.begin(), tree.colors.end());
        sizes.push_back(tree.parents.size());
    }

    Corpus corpus(const vcpc_options *options) const {
        vcpc_corpus *corpus;
        check(vcpc_corpus_from_parents(parents.data(), colors.data(), parents.size(), sizes.data(), sizes.size(),
                                       nullptr, nullptr, 0, options, &corpus, &error));
        return {corpus, vcpc_corpus_free};
    }
};

// The paper's corpus: `count` trees of 1 to `largest` vertices.
inline Flat random_corpus(uint32_t largest, uint32_t count, uint32_t colors) {
    std::mt19937_64 random(1);
    Flat flat;
    while (count--) flat.add(random_tree(random, 1 + random() % largest, colors));
    return flat;
}

inline Tree tree_of(const Corpus &corpus, uint32_t index) {
    vcpc_tree *tree;
    check(vcpc_corpus_tree(corpus.get(), index, &tree, &error));
    return {tree, vcpc_tree_free};
}

inline bool is_subtree(const Tree &pattern, const Tree &host) {
    bool found;
    check(vcpc_subtree(pattern.get(), host.get(), &found, &error));
    return found;
}

inline Arrays arrays_of(const Tree &tree) {
    size_t size = vcpc_tree_size(tree.get());
    Arrays arrays{Numbers(size), Numbers(size)};
    check(vcpc_tree_parents(tree.get(), arrays.parents.data(), size, &error));
    check(vcpc_tree_colors(tree.get(), arrays.colors.data(), size, &error));
    return arrays;
}

inline uint64_t pair_count(const Corpus &corpus, vcpc_relation relation, const Options &options) {
    vcpc_order *order;
    check(vcpc_order_new(corpus.get(), relation, options.get(), &order, &error));
    return vcpc_order_pair_count(Owned<vcpc_order>(order, vcpc_order_free).get());
}

// A line of /proc/self/status, in bytes.
inline double memory(const std::string &name) {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;)
        if (double kibibytes; word == name + ":" && status >> kibibytes) return 1024 * kibibytes;
    return 0;
}

struct Cost {
    double seconds, bytes;
};

// The best time of some runs, and the most memory that the first had beyond what the process held before it.
template <typename Work> Cost cost_of(int runs, Work work) {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5;
    double before = memory("VmRSS"), seconds = best_of(1, work), bytes = memory("VmHWM") - before;
    return {std::min(seconds, best_of(runs - 1, work)), bytes};
}

template <typename Parent> Arrays shaped(uint32_t size, uint32_t colors, Parent parent) {
    std::mt19937_64 random(size);
    Arrays tree;
    for (uint32_t vertex = 0; vertex < size; vertex++) {
        tree.parents.push_back(vertex ? parent(vertex) : VCPC_NONE);
        tree.colors.push_back(random() % colors);
    }
    return tree;
}

inline Arrays named_shape(const std::string &name, uint32_t size, uint32_t colors) {
    std::mt19937_64 random(size);
    if (name == "path") return shaped(size, colors, [](uint32_t vertex) { return vertex - 1; });
    if (name == "star") return shaped(size, colors, [](uint32_t) { return 0; });
    if (name == "caterpillar") return shaped(size, colors, [](uint32_t vertex) { return (vertex - 1) / 2 * 2; });
    if (name == "binary") return shaped(size, colors, [](uint32_t vertex) { return (vertex - 1) / 2; });
    if (name == "recursive") return shaped(size, colors, [&](uint32_t vertex) { return random() % vertex; });
    return random_tree(random, size, colors);
}

inline std::string text_of(const Corpus &corpus, vcpc_format format) {
    Options writing = with_threads(1);
    size_t length;
    check(vcpc_options_set_format(writing.get(), format, &error));
    check(vcpc_corpus_write(corpus.get(), writing.get(), nullptr, 0, &length, &error));
    std::string text(length, 0);
    check(vcpc_corpus_write(corpus.get(), writing.get(), text.data(), length + 1, &length, &error));
    return text;
}
