/* Building, reading, coding and comparing small trees. */
#include "check.h"

static void accessors_use_the_callers_numbers(void) {
    const uint32_t parents[] = {2, 2, NONE, 0}, colors[] = {9, 4, 7, NONE};
    uint32_t items[4];
    char text[16];
    size_t length;
    vcpc_tree *tree;
    OK(vcpc_tree_from_parents, parents, colors, 4, &tree);
    OK(vcpc_tree_parents, tree, items, 4);
    ITEMS(items, 2, 2, NONE, 0);
    OK(vcpc_tree_colors, tree, items, 4);
    ITEMS(items, 9, 4, 7, NONE);
    OK(vcpc_tree_canonical_numbers, tree, items, 4);
    ITEMS(items, 2, 1, 0, 3);
    OK(vcpc_tree_label, tree, 9, text, sizeof text, &length);
    CHECK(vcpc_tree_label_count(tree) == 0 && !strcmp(text, "9"));
    IS_TREE(tree, "{7{4}{9{4294967295}}}");
}

static void edges_may_have_a_direction_or_a_root(void) {
    const uint32_t sources[] = {1, 1, 2}, targets[] = {0, 2, 3}, colors[] = {0, 1, 2, 3};
    vcpc_tree *tree;
    OK(vcpc_tree_from_edges, sources, targets, 3, colors, 4, NONE, &tree);
    IS_TREE(tree, "{1{0}{2{3}}}");
    OK(vcpc_tree_from_edges, sources, targets, 3, colors, 4, 3, &tree);
    IS_TREE(tree, "{3{2{1{0}}}}");
    OK(vcpc_tree_from_edges, NULL, NULL, 0, NULL, 1, NONE, &tree);
    IS_TREE(tree, "{0}");
}

static void names_survive_the_code(void) {
    vcpc_tree *tree = parse("{r{b}{10}{}{9}{b}}"), *bare, *named;
    uint32_t above[6], below[6];
    char texts[5][8];
    const char *labels[5];
    size_t lengths[5];
    OK(vcpc_encode, tree, above, below, 6);
    ITEMS(below, 0, 1, 2, 3, 3, 4);
    CHECK(vcpc_tree_label_count(tree) == 5);
    for (uint32_t color = 0; color < 5; color++) {
        OK(vcpc_tree_label, tree, color, texts[color], 8, &lengths[color]);
        labels[color] = texts[color];
    }
    OK(vcpc_decode, above, below, 6, &bare);
    OK(vcpc_tree_relabel, bare, labels, lengths, 5, &named);
    CHECK(compare(tree, named) == 0);
    vcpc_tree_free(named);
    OK(vcpc_tree_relabel, bare, labels, NULL, 5, &named);
    IS_TREE(named, "{r{9}{10}{}{b}{b}}");
    vcpc_tree_free(bare);
    vcpc_tree_free(tree);
}

static void codes_of_the_classical_kind(void) {
    const uint32_t sequence[] = {4, 4, 1, 4, 4}, row[] = {0, 2, 2, 0, NONE};
    uint32_t items[7];
    vcpc_tree *tree;
    OK(vcpc_prufer_decode, sequence, 5, NULL, 4, &tree);
    OK(vcpc_tree_parents, tree, items, 7);
    ITEMS(items, 4, 4, 4, 1, NONE, 4, 4);
    OK(vcpc_prufer_encode, tree, items, 5);
    ITEMS(items, 4, 4, 1, 4, 4);
    vcpc_tree_free(tree);
    OK(vcpc_parent_columns, row, 5, items, 5);
    ITEMS(items, 4, 3, 3, 4, NONE);
}

static bool same_key(const vcpc_tree *a, const vcpc_tree *b) {
    uint8_t keys[2][64], prints[2][VCPC_FINGERPRINT_SIZE];
    size_t lengths[2];
    for (int i = 0; i < 2; i++) {
        OK(vcpc_key, i ? b : a, keys[i], 64, &lengths[i]);
        OK(vcpc_fingerprint, i ? b : a, prints[i], VCPC_FINGERPRINT_SIZE);
    }
    bool same = lengths[0] == lengths[1] && !memcmp(keys[0], keys[1], lengths[0]);
    CHECK(same == !memcmp(prints[0], prints[1], VCPC_FINGERPRINT_SIZE));
    return same;
}

static void near_twins_differ(void) {
    const char *pairs[][2] = {{"{r{a}{a}{b}}", "{r{c}{c}{b}}"},
                              {"{r{a{x}}{b{y}}}", "{r{a{y}}{b{x}}}"},
                              {"{r{a}{bc}}", "{r{ab}{c}}"},
                              {"{r{a}}", "{r{b}}"}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        vcpc_tree *a = parse(pairs[i][0]), *b = parse(pairs[i][1]);
        bool found = true;
        OK(vcpc_isomorphism, a, b, &found, NULL, 0);
        CHECK(!found && compare(a, b) == -1 && compare(b, a) == 1 && !same_key(a, b));
        vcpc_tree_free(a);
        vcpc_tree_free(b);
    }
}

static void reading_order_does_not_change_the_code(void) {
    vcpc_corpus *corpus = parse_corpus("{z{c}{0}} {r{b{c}}{a}} {r{a}{b{c}}}");
    vcpc_tree *trees[4] = {parse("{r{a}{b{c}}}"), parse("{r{b{c}}{a}}"), NULL, NULL};
    OK(vcpc_corpus_tree, corpus, 1, &trees[2]);
    OK(vcpc_corpus_tree, corpus, 2, &trees[3]);
    vcpc_corpus_free(corpus);
    for (int i = 3; i >= 0; i--) {
        uint32_t above[4], below[4];
        OK(vcpc_encode, trees[i], above, below, 4);
        ITEMS(above, 0, 2, 0, NONE);
        ITEMS(below, 0, 2, 1, 3);
        CHECK(same_key(trees[0], trees[i]));
        vcpc_tree_free(trees[i]);
    }
}

static void maps_lead_from_pattern_to_host(void) {
    const uint32_t parents[][3] = {{NONE, 0, 1}, {2, NONE, 1}}, colors[][3] = {{7, 8, 9}, {9, 7, 8}};
    uint32_t map[3], other_map[3];
    vcpc_tree *a, *b;
    bool found, other_found;
    OK(vcpc_tree_from_parents, parents[0], colors[0], 3, &a);
    OK(vcpc_tree_from_parents, parents[1], colors[1], 3, &b);
    OK(vcpc_isomorphism, a, b, &found, map, 3);
    OK(vcpc_match, a, b, VCPC_RELATION_SUBTREE, NULL, &other_found, other_map, 3);
    CHECK(found && other_found);
    ITEMS(map, 1, 2, 0);
    ITEMS(other_map, 1, 2, 0);
    vcpc_tree_free(a);
    vcpc_tree_free(b);
}

static bool match(const char *pattern_text, const char *host_text, uint32_t *map) {
    vcpc_tree *pattern = parse(pattern_text), *host = parse(host_text);
    bool found;
    OK(vcpc_match, pattern, host, VCPC_RELATION_SUBTREE, NULL, &found, map, 4);
    vcpc_tree_free(pattern);
    vcpc_tree_free(host);
    return found;
}

static void children_are_matched_not_grabbed(void) {
    uint32_t map[4];
    CHECK(match("{r{a}{a{b}}}", "{r{a{b}}{a}}", map));
    ITEMS(map, 0, 3, 1, 2);
    CHECK(!match("{v{n}{n}}", "{v{n}}", map));
    CHECK(!match("{v{n}{n}}", "{v{n{n}}}", map));
    ITEMS(map, 0, 3, 1, 2);
    CHECK(match("{1{2}}", "{a{1{b}{2}}}", map));
    ITEMS(map, 1, 3);
}

int main(void) {
    accessors_use_the_callers_numbers();
    edges_may_have_a_direction_or_a_root();
    names_survive_the_code();
    codes_of_the_classical_kind();
    near_twins_differ();
    reading_order_does_not_change_the_code();
    maps_lead_from_pattern_to_host();
    children_are_matched_not_grabbed();
    return 0;
}
