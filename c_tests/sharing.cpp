// From C++: many threads share one tree, one corpus and one order.
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "check.h"

template <typename T> using Owned = std::unique_ptr<T, void (*)(T *)>;

constexpr uint32_t STARS = 600;

// Star number `i` has `i` leaves, so it is in every later one.
static std::string stars() {
    std::string text, leaves;
    for (uint32_t i = 0; i < STARS; i++, leaves += "{b}") text += "{a" + leaves + "}\n";
    return text;
}

static void use(const vcpc_tree *pattern, const vcpc_corpus *corpus, const vcpc_order *order, const vcpc_pairs *pairs) {
    for (uint32_t i = 0; i < STARS; i += 97) {
        vcpc_tree *host;
        bool found;
        size_t length;
        OK(vcpc_corpus_tree, corpus, i, &host);
        OK(vcpc_subtree, pattern, host, &found);
        CHECK(found == (i >= 2));
        vcpc_tree_free(host);
        OK(vcpc_corpus_members, corpus, i, nullptr, 0, &length);
        CHECK(length == 1);
        OK(vcpc_pairs_hosts_of, pairs, i, nullptr, 0, &length);
        CHECK(length == STARS - 1 - i);
    }
    vcpc_pairs *covers;
    vcpc_order *ordered;
    OK(vcpc_order_covers, order, nullptr, &covers);
    OK(vcpc_order_new, corpus, VCPC_RELATION_ORDERED, nullptr, &ordered);
    CHECK(vcpc_pairs_count(covers) == STARS - 1 && vcpc_order_pair_count(ordered) == vcpc_pairs_count(pairs));
    vcpc_pairs_free(covers);
    vcpc_order_free(ordered);
}

int main() {
    Owned<vcpc_tree> pattern(parse("{a{b}{b}}"), vcpc_tree_free);
    Owned<vcpc_corpus> corpus(parse_corpus(stars().c_str()), vcpc_corpus_free);
    vcpc_order *order;
    vcpc_pairs *pairs;
    OK(vcpc_order_new, corpus.get(), VCPC_RELATION_SUBTREE, nullptr, &order);
    OK(vcpc_order_pairs, order, &pairs);
    std::vector<std::thread> threads;
    for (int i = 0; i < 8; i++) threads.emplace_back(use, pattern.get(), corpus.get(), order, pairs);
    for (auto &thread : threads) thread.join();
    vcpc_order_free(order);
    vcpc_pairs_free(pairs);
}
