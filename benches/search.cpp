// Search in a million trees, against a loop over them.
#include "common.hpp"

constexpr uint32_t TREES = 1000000, QUERIES = 10;

int main() {
    Options options = with_threads(1);
    Corpus corpus = random_corpus(12, TREES, 4).corpus(options.get());
    std::vector<Tree> trees;
    for (uint32_t index = 0; index < TREES; index++) trees.push_back(tree_of(corpus, index));
    std::mt19937_64 random(2);
    Numbers found(TREES), looped;

    std::puts("| query | vertices | trees found | loop, ms | search, ms | ratio | first search, ms |\n|---|---|---|---|---|---|---|");
    for (auto [hosts, size] : {std::pair{true, 9u}, {true, 7u}, {true, 5u}, {true, 2u}, {false, 12u}}) {
        double loop = 0, search = 0, first = 0;
        size_t length, total = 0;
        for (uint32_t query = 0; query < QUERIES; query++) {
            Tree tree = random_tree(random, size, 4).tree();
            auto ask = [&, hosts = hosts] {
                auto function = hosts ? vcpc_corpus_hosts_of : vcpc_corpus_patterns_in;
                check(function(corpus.get(), tree.get(), VCPC_RELATION_SUBTREE, options.get(), found.data(), TREES, &length, &error));
            };
            double seconds = best_of(1, ask);
            if (query == 0) first = seconds, seconds = best_of(1, ask);
            search += seconds;
            looped.clear();
            loop += best_of(1, [&, hosts = hosts] {
                for (uint32_t index = 0; index < TREES; index++)
                    if (hosts ? is_subtree(tree, trees[index]) : is_subtree(trees[index], tree)) looped.push_back(index);
            });
            require(std::equal(looped.begin(), looped.end(), found.begin(), found.begin() + length), "search and loop disagree");
            total += length;
        }
        std::printf("| %s | %u | %zu | %.1f | %.2f | %.0f | %.1f |\n", hosts ? "hosts of" : "patterns in", size, total / QUERIES,
                    1e3 * loop / QUERIES, 1e3 * search / QUERIES, loop / search, 1e3 * first);
    }
}
