/* A small corpus, built each way, and its order. */
#include "check.h"

static const char *const TREES[] = {"{a}", "{r{a}{b}}", "{r{a}}", "{r{b}{a}}", "{x{r{a}{b}}}"};

static void check_classes(const vcpc_corpus *corpus) {
    uint32_t items[5];
    size_t length;
    vcpc_tree *tree;
    CHECK(vcpc_corpus_size(corpus) == 5 && vcpc_corpus_class_count(corpus) == 4);
    OK(vcpc_corpus_classes, corpus, items, 5);
    ITEMS(items, 0, 1, 2, 1, 3);
    OK(vcpc_corpus_representatives, corpus, items, 4);
    ITEMS(items, 0, 1, 2, 4);
    OK(vcpc_corpus_class_sizes, corpus, items, 4);
    ITEMS(items, 1, 2, 1, 1);
    OK(vcpc_corpus_members, corpus, 1, items, 5, &length);
    CHECK(length == 2);
    ITEMS(items, 1, 3);
    OK(vcpc_corpus_tree, corpus, 3, &tree);
    OK(vcpc_tree_canonical_numbers, tree, items, 5);
    ITEMS(items, 0, 2, 1);
    IS_TREE(tree, "{r{a}{b}}");
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "no tree 5", vcpc_corpus_tree, corpus, 5, &tree);
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "no class 4", vcpc_corpus_members, corpus, 4, NULL, 0, &length);
}

/* Frees the corpus, and each handle before those that were made from it. */
static void check_corpus(vcpc_corpus *corpus) {
    uint32_t items[4], best, contained;
    size_t length;
    vcpc_order *order;
    vcpc_pairs *pairs, *covers;
    check_classes(corpus);
    OK(vcpc_order_new, corpus, VCPC_RELATION_SUBTREE, NULL, &order);
    vcpc_corpus_free(corpus);
    CHECK(vcpc_order_pair_count(order) == 6);
    OK(vcpc_order_supports, order, items, 4);
    ITEMS(items, 5, 3, 4, 1);
    OK(vcpc_order_most_representative, order, &best, &contained);
    CHECK(best == 3 && contained == 5);
    OK(vcpc_order_pairs, order, &pairs);
    OK(vcpc_order_covers, order, NULL, &covers);
    vcpc_order_free(order);

    CHECK(vcpc_pairs_count(pairs) == 6 && vcpc_pairs_count(covers) == 3);
    OK(vcpc_pairs_patterns_in, pairs, 3, items, 4, &length);
    CHECK(length == 3);
    ITEMS(items, 0, 1, 2);
    OK(vcpc_pairs_hosts_of, pairs, 2, items, 4, &length);
    CHECK(length == 2);
    ITEMS(items, 1, 3);
    OK(vcpc_pairs_hosts_of, covers, 0, items, 4, &length);
    CHECK(length == 1 && items[0] == 2);
    vcpc_pairs_free(pairs);
    vcpc_pairs_free(covers);
}

static vcpc_corpus *tree_by_tree(void) {
    vcpc_builder *builder;
    vcpc_corpus *corpus;
    OK(vcpc_builder_new, &builder);
    for (size_t i = 0; i < COUNT(TREES); i++) {
        vcpc_tree *tree = parse(TREES[i]);
        OK(vcpc_builder_add, builder, &tree, 1);
        vcpc_tree_free(tree);
    }
    OK(vcpc_builder_build, builder, NULL, &corpus);
    vcpc_builder_free(builder);
    return corpus;
}

static vcpc_corpus *from_arrays(void) {
    const uint32_t parents[] = {NONE, NONE, 0, 0, 1, NONE, NONE, 0, 0, 2, 2, 3, NONE};
    const uint32_t colors[] = {2, 1, 2, 3, 2, 1, 1, 3, 2, 2, 3, 1, 0}, sizes[] = {1, 3, 2, 3, 4};
    const char *labels[] = {"x", "r", "a", "b"};
    vcpc_corpus *corpus;
    OK(vcpc_corpus_from_parents, parents, colors, COUNT(parents), sizes, 5, labels, NULL, 4, NULL, &corpus);
    return corpus;
}

static vcpc_corpus *selected_and_unpacked(void) {
    vcpc_corpus *all = parse_corpus("{x{r{a}{b}}} {r{b}{a}} {unused} {r{a}} {r{a}{b}} {a}"), *some;
    uint8_t bytes[128];
    uint32_t sizes[5];
    uint64_t offsets[5];
    char text[128];
    size_t length;
    OK(vcpc_corpus_select, all, ((uint32_t[]){5, 4, 3, 1, 0}), 5, NULL, &some);
    OK(vcpc_corpus_tree_sizes, some, sizes, 5);
    ITEMS(sizes, 1, 3, 2, 3, 4);
    OK(vcpc_corpus_write, some, NULL, text, sizeof text, &length);
    CHECK(!strcmp(text, "{a}\n{r{a}{b}}\n{r{a}}\n{r{a}{b}}\n{x{r{a}{b}}}\n"));
    OK(vcpc_corpus_class_keys, some, offsets, 5, bytes, sizeof bytes, &length);
    vcpc_tree *tree;
    OK(vcpc_tree_from_key, bytes + offsets[2], offsets[3] - offsets[2], &tree);
    IS_TREE(tree, "{r{a}}");
    OK(vcpc_corpus_pack, some, bytes, sizeof bytes, &length);
    vcpc_corpus_free(all);
    vcpc_corpus_free(some);
    FAILS(VCPC_ERROR_BAD_CODE, "ends", vcpc_corpus_unpack, bytes, length - 1, NULL, &some);
    OK(vcpc_corpus_unpack, bytes, length, NULL, &some);
    return some;
}

static bool stop_at_zero(void *reports_left, uint64_t done, uint64_t total) {
    CHECK(done <= total);
    return (*(int *)reports_left)-- > 0;
}

static void cancelling_and_limits(void) {
    vcpc_corpus *corpus = tree_by_tree();
    vcpc_options *options;
    vcpc_order *order = NULL;
    int reports_left = 0;
    OK(vcpc_options_new, &options);
    OK(vcpc_options_set_threads, options, 2);
    OK(vcpc_options_set_progress, options, stop_at_zero, &reports_left);
    FAILS(VCPC_ERROR_CANCELLED, "cancelled", vcpc_order_new, corpus, VCPC_RELATION_SUBTREE, options, &order);
    OK(vcpc_options_set_progress, options, NULL, NULL);
    OK(vcpc_options_set_limit, options, VCPC_LIMIT_MEMORY, 8);
    FAILS(VCPC_ERROR_LIMIT, "8 bytes", vcpc_order_new, corpus, VCPC_RELATION_SUBTREE, options, &order);
    CHECK(order == NULL);
    vcpc_options_free(options);
    check_corpus(corpus);
}

static void a_corpus_may_be_empty(void) {
    vcpc_corpus *corpus = parse_corpus("\n");
    vcpc_order *order;
    uint32_t best, contained;
    OK(vcpc_order_new, corpus, VCPC_RELATION_ORDERED, NULL, &order);
    OK(vcpc_order_supports, order, NULL, 0);
    OK(vcpc_order_most_representative, order, &best, &contained);
    CHECK(vcpc_order_pair_count(order) == 0 && best == NONE && contained == 0);
    vcpc_order_free(order);
    vcpc_corpus_free(corpus);
}

int main(void) {
    check_corpus(parse_corpus("{a}\n{r{a}{b}}\n{r{a}}\n{r{b}{a}}\n{x{r{a}{b}}}\n"));
    check_corpus(tree_by_tree());
    check_corpus(from_arrays());
    check_corpus(selected_and_unpacked());
    cancelling_and_limits();
    a_corpus_may_be_empty();
    return 0;
}
