/* Formats, pictures, mining and forests. */
#include "check.h"

static void options_choose_what_is_read_and_written(void) {
    vcpc_options *options;
    vcpc_corpus *corpus;
    vcpc_tree *tree;
    char text[512];
    size_t length;
    IS_TREE(parse("('it''s','x(1):y,z')r;"), "{r{it's}{x(1):y,z}}");
    IS_TREE(parse("A;"), "{A}");
    IS_TREE(parse("(A);"), "{{A}}");

    OK(vcpc_options_new, &options);
    OK(vcpc_options_set_field, options, VCPC_FIELD_LABEL, "DEPREL");
    OK(vcpc_options_set_coloring, options, VCPC_COLORING_INNER);
    OK(vcpc_corpus_read, "tests/samples/trees.conllu", options, &corpus);
    OK(vcpc_corpus_id, corpus, 1, text, sizeof text, &length);
    CHECK(!strcmp(text, "second"));
    OK(vcpc_corpus_tree, corpus, 0, &tree);
    OK(vcpc_options_set_format, options, VCPC_FORMAT_JSON);
    OK(vcpc_tree_write, tree, options, text, sizeof text, &length);
    CHECK(!strcmp(text, "{\"label\":\"root\",\"children\":[{\"label\":\"dep\"}]}"));
    OK(vcpc_options_set_format, options, VCPC_FORMAT_CSV);
    FAILS(VCPC_ERROR_UNSUPPORTED, "Newick", vcpc_tree_write, tree, options, text, sizeof text, &length);
    OK(vcpc_draw_tree, tree, text, sizeof text, &length);
    CHECK(strstr(text, "v0 -> v1;") != NULL);
    OK(vcpc_draw_match, tree, tree, ((uint32_t[]){0, 1}), 2, text, sizeof text, &length);
    CHECK(strstr(text, "v0 -> v1 [penwidth") != NULL);
    vcpc_tree_free(tree);

    OK(vcpc_options_set_format, options, VCPC_FORMAT_AUTO);
    OK(vcpc_options_set_encoding, options, "latin1");
    OK(vcpc_tree_parse, "{\xe9{b}}", 6, options, &tree);
    IS_TREE(tree, "{\xc3\xa9}");
    FAILS(VCPC_ERROR_PARSE, "trees.nwk: the text holds 2 trees", vcpc_tree_read, "tests/samples/trees.nwk", NULL, &tree);
    CHECK(freopen("tests/samples/trees.nwk", "r", stdin) != NULL);
    vcpc_corpus_free(corpus);
    OK(vcpc_corpus_read, "-", NULL, &corpus);
    CHECK(vcpc_corpus_size(corpus) == 2);
    vcpc_corpus_free(corpus);
    vcpc_options_free(options);
}

static void mining_counts_repeats(void) {
    vcpc_corpus *corpus = parse_corpus("{r{a}{b}} {r{b}{a}}"), *frequent;
    vcpc_mined *mined;
    uint32_t supports[6];
    OK(vcpc_mine, corpus, 2, VCPC_FREQUENT_ALL, 0, UINT32_MAX, NULL, &mined);
    OK(vcpc_mined_supports, mined, supports, 6);
    ITEMS(supports, 2, 2, 2, 2, 2, 2);
    OK(vcpc_mined_corpus, mined, &frequent);
    vcpc_mined_free(mined);
    CHECK(vcpc_corpus_size(frequent) == 6);
    vcpc_corpus_free(frequent);
    vcpc_corpus_free(corpus);
}

static void a_forest_leads_back_to_its_graph(void) {
    const uint32_t sources[] = {0, 1, 2, 4}, targets[] = {1, 2, 3, 5}, colors[] = {0, 1, 1, 0, 1, 1}, rulers[] = {3, 0};
    double weights[] = {5, 3, 4, 9};
    const char *labels[] = {"port", "town"};
    uint32_t items[6];
    char text[16];
    size_t length;
    vcpc_forest *forest;
    vcpc_corpus *corpus;
    OK(vcpc_forest_from_edges, sources, targets, weights, 4, colors, 6, labels, NULL, 2, rulers, 2, NULL, &forest);
    OK(vcpc_forest_vertices, forest, 0, items, 6, &length);
    CHECK(length == 2 && items[0] == 2 && items[1] == 3);
    OK(vcpc_forest_left_out, forest, 0, items, 6, &length);
    CHECK(length == 2 && items[0] == 4 && items[1] == 5);
    OK(vcpc_forest_left_out_parts, forest, items, 1);
    OK(vcpc_forest_weights, forest, weights, 2);
    CHECK(items[0] == 1 && weights[0] == 4 && weights[1] == 5 && vcpc_forest_vertex_count(forest) == 6);
    OK(vcpc_forest_corpus, forest, &corpus);
    vcpc_forest_free(forest);
    CHECK(vcpc_corpus_size(corpus) == 2 && vcpc_corpus_class_count(corpus) == 1);
    vcpc_corpus_free(corpus);
    weights[2] = -1;
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "edge 2", vcpc_forest_from_edges, sources, targets, weights, 4, NULL, 6, NULL, NULL, 0,
          rulers, 2, NULL, &forest);

    vcpc_options *options;
    OK(vcpc_options_new, &options);
    OK(vcpc_options_set_field, options, VCPC_FIELD_GRAPH, "good");
    OK(vcpc_options_set_decimal_mark, options, '.');
    OK(vcpc_forest_read, "tests/samples/flows.csv", "tests/samples/places.csv", labels, NULL, 1, options, &forest);
    OK(vcpc_forest_graph_name, forest, 1, text, sizeof text, &length);
    CHECK(vcpc_forest_graph_count(forest) == 2 && !strcmp(text, "timber"));
    OK(vcpc_forest_vertex_name, forest, 3, text, sizeof text, &length);
    CHECK(!strcmp(text, "4"));
    vcpc_forest_free(forest);
    vcpc_options_free(options);
}

int main(void) {
    options_choose_what_is_read_and_written();
    mining_counts_repeats();
    a_forest_leads_back_to_its_graph();
    return 0;
}
