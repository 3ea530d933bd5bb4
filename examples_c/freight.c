/* The paper's freight study: cut each commodity's flows into a tree for each seaport, order the trees by
 * containment, and draw the most representative one and the Hasse diagram.
 *
 *     freight FLOWS.csv ZONES.csv TREE.dot HASSE.dot
 *
 * The columns are those of the made-up network in examples_c/freight/. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "vcpc.h"

static vcpc_error *error;

static void check(vcpc_status status) {
    if (status != VCPC_OK) fprintf(stderr, "freight: %s\n", vcpc_error_message(error)), exit(1);
}

static void *allocate(size_t bytes) {
    void *memory = malloc(bytes + 1);
    if (!memory) perror("freight"), exit(1);
    return memory;
}

static void save(const char *path, char *text) {
    FILE *file = fopen(path, "w");
    if (!file || fputs(text, file) == EOF || fclose(file) == EOF) perror(path), exit(1);
    free(text);
}

static vcpc_corpus *read_trees(const char *flows, const char *zones) {
    const struct {
        vcpc_field field;
        const char *name;
    } columns[] = {{VCPC_FIELD_SOURCE, "origin"},   {VCPC_FIELD_TARGET, "destination"}, {VCPC_FIELD_WEIGHT, "tons"},
                   {VCPC_FIELD_GRAPH, "commodity"}, {VCPC_FIELD_ID, "zone"},            {VCPC_FIELD_MERGE, "region"},
                   {VCPC_FIELD_LABEL, "class"}};
    const char *rulers[] = {"seaport"};
    vcpc_options *options;
    vcpc_forest *forest;
    vcpc_corpus *trees;
    check(vcpc_options_new(&options, &error));
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        check(vcpc_options_set_field(options, columns[i].field, columns[i].name, &error));
    check(vcpc_forest_read(flows, zones, rulers, NULL, 1, options, &forest, &error));
    check(vcpc_forest_corpus(forest, &trees, &error));
    printf("%zu graphs, %zu trees\n", vcpc_forest_graph_count(forest), vcpc_corpus_size(trees));
    vcpc_forest_free(forest);
    vcpc_options_free(options);
    return trees;
}

static void draw_most_representative(const vcpc_corpus *trees, const vcpc_order *order, const char *path) {
    uint32_t best, contained, first;
    size_t length;
    check(vcpc_order_most_representative(order, &best, &contained, &error));
    check(vcpc_corpus_members(trees, best, NULL, 0, &length, &error));
    uint32_t *members = allocate(length * sizeof *members);
    check(vcpc_corpus_members(trees, best, members, length, &length, &error));
    first = members[0];
    free(members);

    check(vcpc_corpus_id(trees, first, NULL, 0, &length, &error));
    char *text = allocate(length);
    check(vcpc_corpus_id(trees, first, text, length + 1, &length, &error));
    printf("most representative: %s, which contains %" PRIu32 " trees\n", text, contained);
    free(text);

    vcpc_tree *tree;
    check(vcpc_corpus_tree(trees, first, &tree, &error));
    check(vcpc_draw_tree(tree, NULL, 0, &length, &error));
    text = allocate(length);
    check(vcpc_draw_tree(tree, text, length + 1, &length, &error));
    save(path, text);
    vcpc_tree_free(tree);
}

int main(int argc, char **argv) {
    if (argc != 5) return fputs("usage: freight FLOWS.csv ZONES.csv TREE.dot HASSE.dot\n", stderr), 2;
    vcpc_corpus *trees = read_trees(argv[1], argv[2]);
    vcpc_order *order;
    vcpc_pairs *covers;
    check(vcpc_order_new(trees, VCPC_RELATION_SUBTREE, NULL, &order, &error));
    check(vcpc_order_covers(order, NULL, &covers, &error));
    printf("%zu classes, %" PRIu64 " pairs, %" PRIu64 " covers\n", vcpc_corpus_class_count(trees),
           vcpc_order_pair_count(order), vcpc_pairs_count(covers));
    draw_most_representative(trees, order, argv[3]);

    size_t length;
    check(vcpc_draw_order(trees, covers, NULL, 0, &length, &error));
    char *text = allocate(length);
    check(vcpc_draw_order(trees, covers, text, length + 1, &length, &error));
    save(argv[4], text);

    vcpc_pairs_free(covers);
    vcpc_order_free(order);
    vcpc_corpus_free(trees);
    return 0;
}
