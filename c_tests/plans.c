/* Plans and warnings, Arrow streams, and the caller's own ids. */
#include "arrow_stream.h"

static bool count_warning(void *count, const vcpc_error *warning) {
    CHECK(vcpc_error_line(warning) == 3 && strstr(vcpc_error_message(warning), "--missing"));
    return ++*(int *)count < 3;
}

static void plans_and_warnings(void) {
    const char *text = "from;to\nr;a\nNA;b\n";
    char flags[200];
    size_t length;
    int warnings = 0;
    vcpc_options *options, *plan;
    vcpc_corpus *corpus;
    OK(vcpc_options_new, &options);
    OK(vcpc_options_set_warning, options, count_warning, &warnings);
    OK(vcpc_options_sniff_text, text, strlen(text), options, &plan);
    OK(vcpc_options_flags, plan, flags, sizeof flags, &length);
    CHECK(warnings == 1 && strstr(flags, "--separator ';' --header 1") && strstr(flags, "--missing NA"));
    OK(vcpc_corpus_parse, text, strlen(text), options, &corpus);
    vcpc_corpus_free(corpus);
    FAILS(VCPC_ERROR_PARSE, "--missing", vcpc_corpus_parse, text, strlen(text), options, &corpus);
    OK(vcpc_options_set_strict, plan, true);
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "words is not UTF-8", vcpc_options_set_missing, plan, "\xa7");
    OK(vcpc_options_set_missing, plan, "");
    OK(vcpc_corpus_parse, text, strlen(text), plan, &corpus);
    CHECK(warnings == 3 && vcpc_corpus_vertex_count(corpus) == 4);
    vcpc_corpus_free(corpus), vcpc_options_free(options), vcpc_options_free(plan);
}

static void arrow_streams(void) {
    struct ArrowArrayStream *stream = fresh_stream();
    const char *ids[] = {"mine"};
    char id[16];
    size_t length;
    vcpc_corpus *corpus, *named;
    vcpc_tree *tree;
    OK(vcpc_corpus_from_arrow, stream, NULL, &corpus);
    OK(vcpc_corpus_tree, corpus, 0, &tree);
    IS_TREE(tree, "{r{NA}{b}}");
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "0 ids for 1", vcpc_corpus_with_ids, corpus, ids, NULL, 0, NULL, &named);
    OK(vcpc_corpus_with_ids, corpus, ids, NULL, 1, NULL, &named);
    OK(vcpc_corpus_id, named, 0, id, sizeof id, &length);
    CHECK(!strcmp(id, "mine"));
    vcpc_corpus_free(corpus), vcpc_corpus_free(named);
    fresh_stream(), rows.parents[2] = 77;
    FAILS(VCPC_ERROR_PARSE, "row 2 (line 4): the parent \"77\"", vcpc_corpus_from_arrow, stream, NULL, &corpus);
    fresh_stream(), rows.batches_left = 2;
    FAILS(VCPC_ERROR_PARSE, "on row 0 too", vcpc_corpus_from_arrow, stream, NULL, &corpus);
    fresh_stream(), rows.error = 5;
    FAILS(VCPC_ERROR_IO, "the disk is gone", vcpc_corpus_from_arrow, stream, NULL, &corpus);
    fresh_stream()->release(stream);
    FAILS(VCPC_ERROR_BAD_ARGUMENT, "released", vcpc_corpus_from_arrow, stream, NULL, &corpus);
}

static void own_ids(void) {
    const int64_t ids[] = {INT64_MAX, -5, 70000000000}, tree_of[] = {-5, 0, -5}, cycle[] = {70000000000, 0, INT64_MAX};
    const int64_t two_roots[] = {INT64_MAX, 0, -5};
    const uint32_t colors[] = {1, 2, 3};
    vcpc_tree *tree;
    OK(vcpc_tree_from_ids, ids, tree_of, colors, 3, &tree);
    IS_TREE(tree, "{2{1}{3}}");
    FAILS(VCPC_ERROR_NOT_A_TREE, "9223372036854775807 is on a cycle", vcpc_tree_from_ids, ids, cycle, NULL, 3, &tree);
    FAILS(VCPC_ERROR_NOT_A_TREE, "and -5 are both roots", vcpc_tree_from_ids, ids, two_roots, NULL, 3, &tree);
    FAILS(VCPC_ERROR_NOT_A_TREE, "have the id -5", vcpc_tree_from_ids, tree_of, ids, NULL, 3, &tree);
}

int main(void) {
    plans_and_warnings(), arrow_streams(), own_ids();
    return 0;
}
