/* Bad input gets its own status and a message that names the place, and no output is written. */
#include "check.h"

#define ROW(...) ((const uint32_t[]){__VA_ARGS__})

static vcpc_tree *untouched;

static void parents_that_are_no_tree(void) {
    const vcpc_status status = VCPC_ERROR_NOT_A_TREE;
    FAILS(status, "no root: vertex 0", vcpc_tree_from_parents, ROW(1, 0), NULL, 2, &untouched);
    FAILS(status, "two roots: vertices 0 and 2", vcpc_tree_from_parents, ROW(NONE, 0, NONE), NULL, 3, &untouched);
    FAILS(status, "vertex 1 is on a cycle", vcpc_tree_from_parents, ROW(NONE, 2, 1), NULL, 3, &untouched);
    FAILS(status, "vertex 2 is on a cycle", vcpc_tree_from_parents, ROW(NONE, 2, 2), NULL, 3, &untouched);
    FAILS(status, "vertex 1 has parent 2", vcpc_tree_from_parents, ROW(NONE, 2), NULL, 2, &untouched);
    FAILS(status, "at least one vertex", vcpc_tree_from_parents, NULL, NULL, 0, &untouched);
}

static void edges_that_are_no_tree(void) {
    const vcpc_status status = VCPC_ERROR_NOT_A_TREE;
    FAILS(status, "vertex 2 a second parent", vcpc_tree_from_edges, ROW(0, 1), ROW(2, 2), 2, NULL, 3, NONE, &untouched);
    FAILS(status, "edge 1 has vertex 3", vcpc_tree_from_edges, ROW(0, 1), ROW(1, 3), 2, NULL, 3, 0, &untouched);
    FAILS(status, "edge 1, between", vcpc_tree_from_edges, ROW(1, 2), ROW(2, 1), 2, NULL, 3, 0, &untouched);
    FAILS(status, "edge 1, between", vcpc_tree_from_edges, ROW(0, 0), ROW(1, 0), 2, NULL, 2, 0, &untouched);
    FAILS(status, "vertex 2 is not connected", vcpc_tree_from_edges, ROW(0), ROW(1), 1, NULL, 3, 0, &untouched);
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "root", vcpc_tree_from_edges, ROW(0), ROW(1), 1, NULL, 2, 2, &untouched);
}

static void rows_that_are_no_code(void) {
    const vcpc_status status = VCPC_ERROR_BAD_CODE;
    FAILS(status, "column 0 has parent 2", vcpc_decode, ROW(2, 0, NONE), ROW(0, 0, 0), 3, &untouched);
    FAILS(status, "column 1 has parent 1", vcpc_decode, ROW(0, 1, NONE), ROW(0, 0, 0), 3, &untouched);
    FAILS(status, "last column, 1", vcpc_decode, ROW(0, 0), ROW(0, 0), 2, &untouched);
    FAILS(status, "column 1 sorts before", vcpc_decode, ROW(0, 0, NONE), ROW(5, 4, 0), 3, &untouched);
    FAILS(status, "at least one column", vcpc_decode, NULL, NULL, 0, &untouched);
    FAILS(status, "position 2 holds 5, out of the range 0 to 4", vcpc_prufer_decode, ROW(4, 4, 5), 3, NULL, 0, &untouched);
    FAILS(status, "list 2", vcpc_tree_from_search_array, ROW(1, 0, 1), 3, ROW(0, 0), 2, &untouched);
    FAILS(status, "byte 1", vcpc_tree_from_key, (const uint8_t *)"\1\11\0", 3, &untouched);
    FAILS(VCPC_ERROR_UNSUPPORTED, "version 2", vcpc_tree_from_key, (const uint8_t *)"\2\1\0\0", 4, &untouched);
}

static void fails_at(const char *text, uint64_t line, uint64_t column) {
    vcpc_error *error = NULL;
    CHECK(vcpc_tree_parse(text, strlen(text), NULL, &untouched, &error) == VCPC_ERROR_PARSE);
    check_at(vcpc_error_line(error) == line && vcpc_error_column(error) == column, vcpc_error_message(error), text, 0);
    vcpc_error_free(error);
}

static void text_that_does_not_parse(void) {
    vcpc_corpus *corpus;
    fails_at("\n {a{b}", 2, 2);
    fails_at("{a}\r\n{\xc3\xa9}}", 2, 4);
    fails_at("{a{b}c}", 1, 6);
    fails_at("{a\\}", 1, 1);
    fails_at("{a\xff}", 1, 3);
    fails_at("", 1, 1);
    FAILS(VCPC_ERROR_PARSE, "2 trees", vcpc_tree_parse, "{a}{b}", 6, NULL, &untouched);
    FAILS(VCPC_ERROR_IO, "no/such/file", vcpc_corpus_read, "no/such/file", NULL, &corpus);
    FAILS(VCPC_ERROR_NOT_A_TREE, "tree 1: vertex 1", vcpc_corpus_from_parents, ROW(NONE, NONE, 1), NULL, 3,
          ROW(1, 2), 2, NULL, NULL, 0, NULL, &corpus);
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "add up to 2", vcpc_corpus_from_parents, ROW(NONE), NULL, 1, ROW(2), 1, NULL,
          NULL, 0, NULL, &corpus);
}

static void bad_arguments(void) {
    const vcpc_status bad = VCPC_ERROR_BAD_ARGUMENT, small = VCPC_ERROR_BUFFER_TOO_SMALL;
    vcpc_tree *tree = parse("{a{b}}");
    uint32_t items[2] = {7, 7};
    char text[6] = "";
    size_t length = 99;
    bool found = false;
    FAILS(bad, "parents is NULL", vcpc_tree_from_parents, NULL, NULL, 1, &untouched);
    FAILS(bad, "out is NULL", vcpc_tree_parse, "{a}", 3, NULL, NULL);
    FAILS(bad, "host is NULL", vcpc_subtree, tree, NULL, &found);
    FAILS(bad, "colors_row is NULL", vcpc_encode, tree, items, NULL, 2);
    FAILS(bad, "no relation 99", vcpc_match, tree, tree, 99, NULL, &found, NULL, 0);
    FAILS(bad, "no colour 2", vcpc_tree_label, tree, 2, text, 6, &length);
    FAILS(bad, "vertex 1 has colour 1", vcpc_tree_relabel, tree, (const char *[]){"x"}, NULL, 1, &untouched);
    FAILS(bad, "label 1", vcpc_tree_relabel, tree, ((const char *[]){"x", "\xff"}), NULL, 2, &untouched);
    FAILS(small, "needs 2", vcpc_encode, tree, items, items, 1);
    FAILS(small, "needs 2", vcpc_match, tree, tree, 0, NULL, &found, items, 1);
    FAILS(small, "needs 7", vcpc_tree_write, tree, NULL, text, 6, &length);
    CHECK(vcpc_subtree(NULL, NULL, NULL, NULL) == bad);
    CHECK(!found && items[0] == 7 && length == 99 && text[0] == 0);
    CHECK(vcpc_tree_size(NULL) == 0 && !strcmp(vcpc_status_name(small), "buffer too small"));
    vcpc_tree_free(NULL);
    vcpc_tree_free(tree);
}

int main(void) {
    parents_that_are_no_tree();
    edges_that_are_no_tree();
    rows_that_are_no_code();
    text_that_does_not_parse();
    bad_arguments();
    CHECK(untouched == NULL);
    return 0;
}
