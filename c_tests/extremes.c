/* Very deep and very wide trees, on a thread with a small stack. Anything quadratic would not finish. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "check.h"

/* Sets of relations, a bit each. */
enum { LAST_RELATION = VCPC_RELATION_MINOR, ALL = 127, ORDERED = 2, COMPLETE = 8, UNROOTED = 16 };

static vcpc_tree *build(uint32_t *parents, uint32_t *colors, uint32_t size) {
    vcpc_tree *tree;
    parents[0] = NONE;
    OK(vcpc_tree_from_parents, parents, colors, size, &tree);
    free(parents);
    free(colors);
    return tree;
}

static vcpc_tree *path(uint32_t size) {
    uint32_t *parents = numbers(size);
    for (uint32_t vertex = 1; vertex < size; vertex++) parents[vertex] = vertex - 1;
    return build(parents, NULL, size);
}

/* A root over leaves coloured `first`, `first + step`, and so on. */
static vcpc_tree *star(uint32_t leaves, uint32_t first, uint32_t step) {
    uint32_t *colors = numbers(leaves + 1);
    for (uint32_t leaf = 0; leaf < leaves; leaf++) colors[1 + leaf] = first + leaf * step;
    return build(numbers(leaves + 1), colors, leaves + 1);
}

/* A root over arms that differ only in their tips. With `extra`, each has one more leaf, which reverses
 * their canonical order. */
static vcpc_tree *arms(uint32_t count, bool extra) {
    uint32_t each = extra ? 3 : 2, size = 1 + count * each, *parents = numbers(size), *colors = numbers(size);
    for (uint32_t arm = 0, at = 1; arm < count; arm++, at += each) {
        parents[at + 1] = at, colors[at + 1] = 2 * count + arm;
        if (extra) parents[at + 2] = at, colors[at + 2] = count - arm;
    }
    return build(parents, colors, size);
}

static vcpc_tree *star_with_arm(uint32_t leaves, uint32_t tip) {
    uint32_t size = leaves + 3, *parents = numbers(size), *colors = numbers(size);
    parents[size - 1] = size - 2, colors[size - 1] = tip;
    return build(parents, colors, size);
}

static bool match(const vcpc_tree *pattern, const vcpc_tree *host, vcpc_relation relation) {
    size_t size = vcpc_tree_size(pattern);
    uint32_t *map = numbers(size), *used = numbers(vcpc_tree_size(host));
    bool found;
    OK(vcpc_match, pattern, host, relation, NULL, &found, map, size);
    for (size_t vertex = 0; found && vertex < size; vertex++) CHECK(used[map[vertex]]++ == 0);
    free(map);
    free(used);
    return found;
}

/* Checks a pair directly and as a corpus, and frees both. The pattern must be the smaller. */
static void check_pair(vcpc_tree *pattern, vcpc_tree *host, int relations_that_hold) {
    vcpc_builder *builder;
    vcpc_corpus *corpus;
    OK(vcpc_builder_new, &builder);
    OK(vcpc_builder_add, builder, &pattern, 1);
    OK(vcpc_builder_add, builder, &host, 1);
    OK(vcpc_builder_build, builder, NULL, &corpus);
    for (vcpc_relation relation = 0; relation <= LAST_RELATION; relation++) {
        bool wanted = relations_that_hold >> relation & 1;
        vcpc_order *order;
        CHECK(match(pattern, host, relation) == wanted);
        CHECK(match(host, host, relation));
        OK(vcpc_order_new, corpus, relation, NULL, &order);
        CHECK(vcpc_order_pair_count(order) == wanted);
        vcpc_order_free(order);
    }
    vcpc_corpus_free(corpus);
    vcpc_builder_free(builder);
    vcpc_tree_free(pattern);
    vcpc_tree_free(host);
}

static void a_path_of_a_million(void) {
    enum { SIZE = 1000000 };
    vcpc_tree *built = path(SIZE), *decoded;
    char *text = write_tree(built, NULL);
    vcpc_tree *parsed = parse(text);
    uint32_t *above = numbers(SIZE), *below = numbers(SIZE);
    OK(vcpc_encode, parsed, above, below, SIZE);
    CHECK(above[0] == SIZE - 2 && strlen(text) == 3 * SIZE);
    OK(vcpc_decode, above, below, SIZE, &decoded);
    CHECK(compare(built, parsed) == 0 && compare(built, decoded) == 0);
    for (vcpc_relation relation = 0; relation <= LAST_RELATION; relation++) CHECK(match(built, parsed, relation));
    vcpc_tree *centered;
    vcpc_cursor *cursor;
    uint64_t count;
    bool found;
    OK(vcpc_tree_recenter, built, &centered);
    CHECK(match(centered, built, VCPC_RELATION_UNROOTED) && match(built, centered, VCPC_RELATION_UNROOTED));
    OK(vcpc_count_maps, built, parsed, NULL, &count);
    OK(vcpc_cursor_of_maps, built, parsed, NULL, &cursor);
    OK(vcpc_cursor_next, cursor, NULL, &found, above, SIZE);
    CHECK(count == 1 && found && above[SIZE - 1] == SIZE - 1);
    vcpc_cursor_free(cursor);
    vcpc_tree_free(centered);
    free(text);
    free(above);
    free(below);
    vcpc_tree_free(built);
    vcpc_tree_free(parsed);
    vcpc_tree_free(decoded);
}

static void *run(void *unused) {
    const uint32_t widths[] = {63, 64, 65, 100000};
    a_path_of_a_million();
    check_pair(path(50000), path(100000), ALL);
    check_pair(star_with_arm(1000, 0), star_with_arm(1001, 1), 0);
    check_pair(path(3), star(100000, 0, 0), UNROOTED);
    for (size_t i = 0; i < COUNT(widths); i++) {
        uint32_t width = widths[i];
        check_pair(star(width - 1, 1, 0), star(width, 1, 0), ALL - COMPLETE);
        check_pair(star(width - 1, 2, 1), star(width, 1, 1), ALL - COMPLETE);
        check_pair(star(width - 1, 3, 1), star(width, 1, 1), 0);
        check_pair(star(width, 0, 0), arms(width, true), ALL - COMPLETE);
        check_pair(star(width + 1, 0, 0), arms(width, true), 0);
        check_pair(arms(width, false), arms(width, true), ALL - COMPLETE - ORDERED);
    }
    return unused;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, 256 * 1024));
    CHECK(!pthread_create(&thread, &attributes, run, NULL) && !pthread_join(thread, NULL));
    return pthread_attr_destroy(&attributes);
}
