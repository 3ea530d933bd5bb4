// growing FILE COUNT: adds the first COUNT trees of a file to an index, and asks it about the rest.
#include "common.hpp"

using Index = Owned<vcpc_index>;
using Row = std::pair<Numbers, std::vector<double>>;

static const Options options = with_threads(1);
// The nearest of a large tree with no near neighbour would take most of the time, in an index or a corpus alike.
constexpr size_t MOST_VERTICES_ASKED = 40;

static Index new_index() {
    vcpc_index *index;
    check(vcpc_index_new(nullptr, &index, &error));
    return {index, vcpc_index_free};
}

static uint32_t add(const Index &index, const Tree &tree) {
    uint32_t class_number;
    check(vcpc_index_add(index.get(), tree.get(), "id", 2, &class_number, &error));
    return class_number;
}

static Row row_of(vcpc_neighbors *found) {
    Row row{Numbers(vcpc_neighbors_count(found)), std::vector<double>(vcpc_neighbors_count(found))};
    uint64_t offsets[2];
    check(vcpc_neighbors_rows(found, offsets, 2, row.first.data(), row.first.size(), row.second.data(), row.first.size(), &error));
    vcpc_neighbors_free(found);
    return row;
}

// A radius of 0 stands for the nearest tree.
static Row ask(const Index &index, const Tree &tree, double radius) {
    vcpc_neighbors *found;
    check(radius ? vcpc_index_within(index.get(), tree.get(), radius, VCPC_MEASURE_EDIT, options.get(), &found, &error)
                 : vcpc_index_nearest(index.get(), tree.get(), 1, VCPC_MEASURE_EDIT, options.get(), &found, &error));
    return row_of(found);
}

static Row ask(const Corpus &known, const Tree &tree, double radius) {
    vcpc_tree *handle = tree.get();
    vcpc_corpus *made;
    vcpc_neighbors *found;
    check(vcpc_corpus_from_trees(&handle, 1, options.get(), &made, &error));
    const Corpus one(made, vcpc_corpus_free);
    check(radius ? vcpc_corpus_within(made, radius, known.get(), VCPC_MEASURE_EDIT, options.get(), &found, &error)
                 : vcpc_corpus_nearest(made, 1, known.get(), VCPC_MEASURE_EDIT, options.get(), &found, &error));
    return row_of(found);
}

static void show(const char *job, double seconds, const char *beside, double theirs) {
    std::printf("| %s | %.3g | %s | %.3g | %.2f |\n", job, 1e6 * seconds, beside, 1e6 * theirs, seconds / theirs);
}

static void time_look_ups(const Index &index, const Corpus &known, const std::vector<Tree> &asked) {
    for (auto [job, radius] : {std::pair{"within 1", 1.0}, {"within 2", 2.0}, {"the nearest", 0.0}}) {
        for (const Tree &tree : asked) require(ask(index, tree, radius) == ask(known, tree, radius), "the neighbours differ");
        auto each = [&, radius = radius](const auto &trees) {
            return best_of(3, [&] { std::for_each(asked.begin(), asked.end(), [&](const Tree &tree) { ask(trees, tree, radius); }); }) / asked.size();
        };
        show(job, each(index), "a finished corpus", each(known));
    }
}

// A look-up also pays for bringing the search index up to date, which a finished corpus does once.
static void time_growth(const std::vector<Tree> &trees, const std::vector<Tree> &asked) {
    const Index index = new_index();
    std::vector<double> adds, look_ups;
    const Cost cost = cost_of(1, [&] {
        for (const Tree &tree : trees) {
            adds.push_back(best_of(1, [&] { add(index, tree); }));
            if (adds.size() % 10 == 0) look_ups.push_back(best_of(1, [&] { ask(index, asked[look_ups.size() % asked.size()], 1); }));
        }
    });
    std::printf("\n| while it grows, in µs | mean | median | 99%% | slowest |\n|---|---|---|---|---|\n");
    for (auto [job, times] : {std::pair{"an add", adds}, {"within 1, after every tenth add", look_ups}}) {
        std::sort(times.begin(), times.end());
        std::printf("| %s | %.3g | %.3g | %.3g | %.0f |\n", job, 1e6 * std::accumulate(times.begin(), times.end(), 0.0) / times.size(),
                    1e6 * times[times.size() / 2], 1e6 * times[times.size() / 100 * 99], 1e6 * times.back());
    }
    std::printf("\nWith its search index it took at most %.0f MB.\n", cost.bytes / 1e6);
}

int main(int count, char **arguments) {
    require(count == 3, "usage: growing FILE COUNT");
    vcpc_corpus *made;
    check(vcpc_corpus_read(arguments[1], options.get(), &made, &error));
    Corpus corpus(made, vcpc_corpus_free);
    std::vector<Tree> trees, asked;
    size_t vertices = 0, length;
    for (uint32_t number = 0; number < vcpc_corpus_size(made); number++) {
        Tree tree = tree_of(corpus, number);
        if (number < std::stoul(arguments[2])) vertices += vcpc_tree_size(tree.get()), trees.push_back(std::move(tree));
        else if (vcpc_tree_size(tree.get()) <= MOST_VERTICES_ASKED) asked.push_back(std::move(tree));
    }
    Numbers classes(vcpc_corpus_size(made));
    check(vcpc_corpus_classes(made, classes.data(), classes.size(), &error));

    Index index = new_index();
    std::vector<uint8_t> key(1 << 24);
    auto each = [&](auto work) { return best_of(1, [&] { for (size_t at = 0; at < trees.size(); at++) work(at); }) / trees.size(); };
    auto make_key = [&](size_t at) { check(vcpc_key(trees[at].get(), key.data(), key.size(), &length, &error)); };
    auto add_next = [&](size_t at) { require(add(index, trees[at]) == classes[at], "the classes differ"); };
    const double bytes = cost_of(1, [&] { each(add_next); }).bytes;
    double keying = 1, adding = 1;
    for (int run = 0; run < 3; run++) index = new_index(), keying = std::min(keying, each(make_key)), adding = std::min(adding, each(add_next));
    std::printf("%zu trees with %zu vertices, in %zu classes, take %.0f MB.\n\n", trees.size(), vertices, vcpc_index_class_count(index.get()), bytes / 1e6);
    std::printf("| call | µs | beside | its µs | times as long |\n|---|---|---|---|---|\n");
    show("add", adding, "`vcpc_key`", keying);
    show("find", each([&](size_t at) { check(vcpc_index_find(index.get(), trees[at].get(), &classes[at], &error)); }), "`vcpc_key`", keying);
    check(vcpc_index_corpus(index.get(), options.get(), &made, &error));
    corpus.reset(made);
    time_look_ups(index, corpus, asked);
    time_growth(trees, asked);
}
