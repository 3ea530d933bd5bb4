/* Counts, cursors, wildcards, symmetry, search and join. */
#include "check.h"

static vcpc_tree *star(size_t leaves) {
    uint32_t parents[64] = {NONE};
    vcpc_tree *tree;
    OK(vcpc_tree_from_parents, parents, NULL, leaves + 1, &tree);
    return tree;
}

static void maps_are_not_occurrences(void) {
    vcpc_tree *pattern = parse("{v{n}{n}}"), *host = parse("{v{n}{n}{n}}");
    uint64_t maps, occurrences;
    size_t sites;
    OK(vcpc_count_maps, pattern, host, NULL, &maps);
    OK(vcpc_count_occurrences, pattern, host, NULL, &occurrences);
    OK(vcpc_sites, pattern, host, NULL, NULL, 0, &sites);
    CHECK(maps == 6 && occurrences == 3 && sites == 1);
    vcpc_tree_free(pattern);
    vcpc_tree_free(host);
}

static void counts_do_not_wrap_and_cursors_are_lazy(void) {
    vcpc_tree *pattern = star(30), *host = star(60);
    vcpc_cursor *cursor;
    uint32_t map[31];
    uint64_t count;
    bool found;
    OK(vcpc_count_occurrences, pattern, host, NULL, &count);
    FAILS(VCPC_ERROR_OVERFLOW, "64 bits", vcpc_count_maps, pattern, host, NULL, &count);
    FAILS(VCPC_ERROR_OVERFLOW, "64 bits", vcpc_count_automorphisms, pattern, &count);
    CHECK(count == 118264581564861424u);
    OK(vcpc_cursor_of_occurrences, pattern, host, NULL, &cursor);
    vcpc_tree_free(pattern);
    vcpc_tree_free(host);
    FAILS(VCPC_ERROR_BUFFER_TOO_SMALL, "31", vcpc_cursor_next, cursor, NULL, &found, map, 30);
    for (uint32_t last = 30; last <= 60; last++) {
        OK(vcpc_cursor_next, cursor, NULL, &found, map, 31);
        CHECK(found && map[29] == 29 && map[30] == last);
    }
    vcpc_cursor_free(cursor);
}

static void sites_wildcards_and_limits(void) {
    vcpc_tree *leaf = parse("{a}"), *wild = parse("{*{a}}"), *host = parse("{b{a}{c{a}}}");
    vcpc_options *options;
    uint32_t sites[4];
    size_t length;
    bool found;
    OK(vcpc_options_new, &options);
    OK(vcpc_sites, leaf, host, options, sites, 4, &length);
    CHECK(length == 2 && sites[0] == 1 && sites[1] == 3);
    OK(vcpc_options_set_wildcard, options, "*", 1);
    OK(vcpc_sites, wild, host, options, sites, 4, &length);
    CHECK(length == 2 && sites[0] == 0 && sites[1] == 2);
    FAILS(VCPC_ERROR_UNSUPPORTED, "wildcard", vcpc_match, wild, host, VCPC_RELATION_ORDERED, options, &found, NULL, 0);
    OK(vcpc_options_set_wildcard, options, NULL, 0);
    OK(vcpc_sites, wild, host, options, sites, 4, &length);
    CHECK(length == 0);

    OK(vcpc_options_set_limit, options, VCPC_LIMIT_WORK, 1);
    vcpc_status status = vcpc_match(host, host, VCPC_RELATION_MINOR, options, &found, NULL, 0, NULL);
    CHECK(status == VCPC_ERROR_LIMIT || (status == VCPC_OK && found));
    uint64_t count;
    FAILS(VCPC_ERROR_LIMIT, "work limit of 1", vcpc_count_maps, host, host, options, &count);
    vcpc_options_free(options);
    vcpc_tree_free(leaf);
    vcpc_tree_free(wild);
    vcpc_tree_free(host);
}

static void roots_and_orbits(void) {
    vcpc_tree *tree = parse("{a{b{c{d}}{c{d}}}}"), *other;
    uint32_t orbits[6];
    OK(vcpc_tree_orbits, tree, orbits, 6);
    ITEMS(orbits, 0, 1, 2, 3, 2, 3);
    OK(vcpc_tree_reroot, tree, 3, &other);
    IS_TREE(other, "{d{c{b{a}{c{d}}}}}");
    OK(vcpc_tree_recenter, tree, &other);
    IS_TREE(other, "{b{a}{c{d}}{c{d}}}");
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "no vertex 6", vcpc_tree_reroot, tree, 6, &other);
    vcpc_tree_free(tree);
}

static void search_and_join(void) {
    vcpc_corpus *motifs = parse_corpus("{a{b}} {z} {b} {a{b}}"), *samples = parse_corpus("{b{a}} {a{b}} {r{a{b}}}"), *undirected;
    vcpc_tree *tree = parse("{a{b}}");
    vcpc_pairs *pairs;
    uint32_t items[8];
    uint64_t offsets[5];
    size_t length;
    OK(vcpc_corpus_hosts_of, samples, tree, VCPC_RELATION_SUBTREE, NULL, items, 3, &length);
    CHECK(length == 2 && items[0] == 1 && items[1] == 2);
    OK(vcpc_corpus_patterns_in, samples, tree, VCPC_RELATION_UNROOTED, NULL, items, 3, &length);
    CHECK(length == 2 && items[0] == 0 && items[1] == 1);
    OK(vcpc_corpus_recenter, samples, NULL, &undirected);
    CHECK(vcpc_corpus_size(undirected) == 3 && vcpc_corpus_class_count(undirected) == 2);

    OK(vcpc_join, motifs, samples, VCPC_RELATION_SUBTREE, NULL, &pairs);
    vcpc_corpus_free(motifs);
    vcpc_corpus_free(samples);
    CHECK(vcpc_pairs_pattern_count(pairs) == 4 && vcpc_pairs_host_count(pairs) == 3 && vcpc_pairs_count(pairs) == 7);
    OK(vcpc_pairs_rows, pairs, offsets, 5, items, 7);
    CHECK(!memcmp(offsets, (uint64_t[]){0, 2, 2, 5, 7}, sizeof offsets));
    ITEMS(items, 1, 2, 0, 1, 2, 1, 2);
    vcpc_pairs_free(pairs);
    vcpc_corpus_free(undirected);
    vcpc_tree_free(tree);
}

int main(void) {
    maps_are_not_occurrences();
    counts_do_not_wrap_and_cursors_are_lazy();
    sites_wildcards_and_limits();
    roots_and_orbits();
    search_and_join();
    return 0;
}
