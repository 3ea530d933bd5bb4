// The ranges that vcpc.hpp takes and gives. It is built as C++17, as C++20, and without exceptions.
// With the argument "fail", it makes a call that fails.
#include <deque>
#include <list>
#include <set>
#include <tuple>
#if __cplusplus >= 202002L
#include <ranges>
#include <span>
#endif

#include "check.h"
#include "vcpc.hpp"

using namespace vcpc;

static void parameters_take_any_range() {
    const Tree tree = Tree::from_labels({none, 0, 0}, {"r", "a", "b"});
    const uint32_t parents[] = {none, 0, 0};
    const char *labels[] = {"r", "a", "b"};
    CHECK(Tree::from_labels(parents, labels) == tree && ListOf<uint32_t>(parents).data() == parents);
    CHECK(Tree::from_labels(std::list<long>{-1, 0, 0}, std::deque<std::string_view>{"r", "b", "a"}) == tree);
    CHECK(Tree::from_labels({parents, parents + 2}, {labels, labels + 2}).size() == 2);
    const Bytes key = Tree::from_parents({none}, {200}).key();
    CHECK(Tree::from_key(std::string(key.begin(), key.end())).write() == "{200}");
    CHECK(Corpus(std::set{tree, tree.reroot(1)}).select(std::array<size_t, 3>{1, 1, 0}).class_count() == 2);
    CHECK(QuerySet(std::list{Query::parse("{x}"), Query::parse("{a}")}).queries_in(tree) == Numbers{1});
}

static_assert(!std::is_convertible_v<std::vector<vcpc_tree *>, ListOf<Tree>>, "it would free the caller's handles");
static_assert(!std::is_convertible_v<std::array<bool, 2>, ListOf<uint32_t>> && !std::is_convertible_v<std::string, ListOf<uint32_t>>);

static void parameters_take_what_a_vector_did() {
    const std::vector<size_t> wide{size_t(-1), 0};
    const Numbers parents{none, 0};
    const Tree tree = Tree::from_parents(std::cref(parents));
    CHECK(Tree::from_parents(wide) == tree && Tree::from_parents({parents.begin(), parents.end()}) == tree);
    CHECK(tree.relabel({1, "x"}).write() == "{x{x}}" && Corpus::from_trees<std::vector<Tree>>({tree}).size() == 1);
}

static void numbers_must_fit() {
#ifdef __cpp_exceptions
    for (const int64_t parent : {int64_t{-2}, int64_t{1} << 32}) {
        try {
            (void)Tree::from_parents(std::vector<int64_t>{-1, parent});
            CHECK(false);
        } catch (const Error &error) {
            CHECK(error.status() == VCPC_ERROR_BAD_ARGUMENT);
        }
    }
#endif
}

static void a_corpus_has_random_access() {
    const Corpus corpus = Corpus::parse("{a} {a{b}} {a{b}{c}} {a{b}{c}{d}}");
    CHECK(corpus.end() - corpus.begin() == 4 && corpus.begin()[2] == corpus[2] && (corpus.end() - 1)->size() == 4);
    CHECK(*std::make_reverse_iterator(corpus.end()) == corpus[3]);
    CHECK(std::partition_point(corpus.begin(), corpus.end(), [](const Tree &tree) { return tree.size() < 3; }) == corpus.begin() + 2);
    auto outlives_its_corpus = Corpus::parse("{x} {y}").begin();
    CHECK((outlives_its_corpus++)->write() == "{x}" && outlives_its_corpus->write() == "{y}");
    const vcpc_tree *handle = outlives_its_corpus->get();
    CHECK(outlives_its_corpus[-1].write() == "{x}" && outlives_its_corpus->get() == handle && vcpc_tree_size(handle) == 1);
    size_t vertices = 0;
    for (auto &tree : corpus) vertices += tree.size();
    CHECK(vertices == corpus.vertex_count());
}

static void neighbors_and_results_are_ranges() {
    const Corpus corpus = Corpus::parse("{x{y}{z}} {a} {p{q}{r}} {a{b}}");
    std::vector<std::tuple<uint32_t, uint32_t, double>> near;
    for (auto [tree, neighbor, distance] : corpus.within(1)) near.emplace_back(tree, neighbor, distance);
    CHECK((near == decltype(near){{1, 3, 1.0}, {3, 1, 1.0}}) && corpus.within(0).size() == 0);
    const Results results = Query::parse("{a}").results_in(corpus);
    Numbers trees;
    for (const Result &result : results) trees.push_back(result.tree);
    CHECK(trees == results.trees && results.size() == 2 && results[1].tree == 3 && results[1].vertices == Numbers{0});
}

static void answers_may_be_longer_than_the_first_guess() {
    for (const size_t length : {254u, 255u, 256u, 257u, 5000u}) {
        const std::string label(length, 'x');
        CHECK(Tree::from_labels({none}, {label}).palette() == Labels{label});
    }
}

static void views_and_spans() {
#ifdef __cpp_lib_ranges
    static_assert(std::ranges::random_access_range<Corpus> && std::ranges::sized_range<Corpus>);
    static_assert(std::ranges::random_access_range<Neighbors> && std::ranges::random_access_range<Results>);
    const Corpus corpus = Corpus::parse("{a} {a{b}} {a{b}{c}}");
    CHECK(Corpus(corpus | std::views::filter([](const Tree &tree) { return tree.size() > 1; })).vertex_count() == 5);
    CHECK(corpus.select(std::views::iota(0, 3) | std::views::reverse)[0] == corpus[2]);
    const Numbers parents{none, 0, 1};
    const Bytes packed = corpus.pack();
    CHECK(Tree::from_parents(std::span(parents).first(2)).size() == 2 && Corpus::unpack(std::as_bytes(std::span(packed))).size() == 3);
#endif
}

int main(int count, char **) {
    if (count > 1) (void)Tree::parse("{a");
    parameters_take_any_range();
    parameters_take_what_a_vector_did();
    numbers_must_fit();
    a_corpus_has_random_access();
    neighbors_and_results_are_ranges();
    answers_may_be_longer_than_the_first_guess();
    views_and_spans();
}
