/* A loadable SQLite extension. Build and load it so:
 *
 *     cc -shared -fPIC sqlite_trees.c $(pkg-config --cflags --libs vcpc) -o trees.so
 *     sqlite> .load ./trees
 *
 * tree_key(id, parent, label) is an aggregate over the rows of one tree. Ids are integers, and the root's parent is NULL. It gives
 * a blob that is the same just for equal trees.
 *
 * is_subtree(pattern, host) takes each tree as such a key, or as text. */
#include <sqlite3ext.h>
#include <string.h>

#include "vcpc.h"

SQLITE_EXTENSION_INIT1

/* The rows so far. A vertex's colour is its own number, so each has its own entry in the table of labels. */
typedef struct {
    int64_t *ids, *parents;
    uint32_t *colors;
    char **labels;
    size_t *lengths;
    size_t count, room;
    bool has_failed;
} rows;

/* Says whether the call succeeded, and otherwise makes its error that of the statement. */
static bool succeeded(sqlite3_context *context, vcpc_status status, vcpc_error **error) {
    if (status == VCPC_OK) return true;
    sqlite3_result_error(context, vcpc_error_message(*error), -1);
    vcpc_error_free(*error);
    return false;
}

static void *resized(rows *tree, void *array, size_t item_size) {
    void *larger = sqlite3_realloc64(array, (sqlite3_uint64)tree->room * item_size);
    tree->has_failed |= !larger;
    return larger ? larger : array;
}

static void make_room(rows *tree) {
    if (tree->count < tree->room) return;
    tree->room = 2 * tree->room + 16;
    tree->ids = resized(tree, tree->ids, sizeof *tree->ids);
    tree->parents = resized(tree, tree->parents, sizeof *tree->parents);
    tree->colors = resized(tree, tree->colors, sizeof *tree->colors);
    tree->labels = resized(tree, tree->labels, sizeof *tree->labels);
    tree->lengths = resized(tree, tree->lengths, sizeof *tree->lengths);
}

static void add_row(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    rows *tree = sqlite3_aggregate_context(context, sizeof *tree);
    if (!tree) {
        sqlite3_result_error_nomem(context);
        return;
    }
    bool is_root = sqlite3_value_type(values[1]) == SQLITE_NULL;
    if (sqlite3_value_numeric_type(values[0]) != SQLITE_INTEGER || (!is_root && sqlite3_value_numeric_type(values[1]) != SQLITE_INTEGER)) {
        tree->has_failed = true;
        sqlite3_result_error(context, "tree_key needs ids that are integers", -1);
        return;
    }
    const unsigned char *label = sqlite3_value_text(values[2]);
    size_t length = (size_t)sqlite3_value_bytes(values[2]), row = tree->count;
    make_room(tree);
    if (tree->has_failed || !(tree->labels[row] = sqlite3_malloc64(length + 1))) {
        tree->has_failed = true;
        sqlite3_result_error_nomem(context);
        return;
    }
    if (label) memcpy(tree->labels[row], label, length);
    tree->lengths[row] = length;
    tree->ids[row] = sqlite3_value_int64(values[0]);
    tree->parents[row] = sqlite3_value_int64(values[is_root ? 0 : 1]);
    tree->colors[row] = (uint32_t)tree->count++;
}

static void give_key(sqlite3_context *context, const vcpc_tree *tree) {
    vcpc_error *error;
    size_t length;
    if (!succeeded(context, vcpc_key(tree, NULL, 0, &length, &error), &error)) return;
    uint8_t *key = sqlite3_malloc64(length);
    if (!key) {
        sqlite3_result_error_nomem(context);
    } else if (succeeded(context, vcpc_key(tree, key, length, &length, &error), &error)) {
        sqlite3_result_blob64(context, key, length, sqlite3_free);
    } else {
        sqlite3_free(key);
    }
}

/* SQLite calls this after an error too. With no rows, the result is NULL. */
static void finish_key(sqlite3_context *context) {
    rows *tree = sqlite3_aggregate_context(context, 0);
    vcpc_tree *numbered = NULL, *labelled = NULL;
    vcpc_error *error;
    if (!tree) return;
    const char *const *labels = (const char *const *)tree->labels;
    if (!tree->has_failed &&
        succeeded(context, vcpc_tree_from_ids(tree->ids, tree->parents, tree->colors, tree->count, &numbered, &error), &error) &&
        succeeded(context, vcpc_tree_relabel(numbered, labels, tree->lengths, tree->count, &labelled, &error), &error))
        give_key(context, labelled);
    vcpc_tree_free(numbered);
    vcpc_tree_free(labelled);
    while (tree->count > 0) sqlite3_free(tree->labels[--tree->count]);
    void *arrays[] = {tree->ids, tree->parents, tree->colors, tree->labels, tree->lengths};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) sqlite3_free(arrays[i]);
}

static bool read_tree(sqlite3_context *context, sqlite3_value *value, vcpc_tree **tree) {
    vcpc_error *error;
    bool is_key = sqlite3_value_type(value) == SQLITE_BLOB;
    const void *bytes = is_key ? sqlite3_value_blob(value) : sqlite3_value_text(value);
    size_t length = (size_t)sqlite3_value_bytes(value);
    return succeeded(context, is_key ? vcpc_tree_from_key(bytes, length, tree, &error) : vcpc_tree_parse(bytes, length, NULL, tree, &error),
                     &error);
}

static void is_subtree(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    vcpc_tree *pattern = NULL, *host = NULL;
    vcpc_error *error;
    bool found;
    if (sqlite3_value_type(values[0]) == SQLITE_NULL || sqlite3_value_type(values[1]) == SQLITE_NULL) return;
    if (read_tree(context, values[0], &pattern) && read_tree(context, values[1], &host) &&
        succeeded(context, vcpc_subtree(pattern, host, &found, &error), &error))
        sqlite3_result_int(context, found);
    vcpc_tree_free(pattern);
    vcpc_tree_free(host);
}

/* SQLite finds this by the file's name. */
int sqlite3_trees_init(sqlite3 *database, char **message, const sqlite3_api_routines *api) {
    (void)message;
    SQLITE_EXTENSION_INIT2(api)
    int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS;
    int status = sqlite3_create_function(database, "tree_key", 3, flags, NULL, NULL, add_row, finish_key);
    return status != SQLITE_OK ? status : sqlite3_create_function(database, "is_subtree", 2, flags, NULL, is_subtree, NULL, NULL);
}
