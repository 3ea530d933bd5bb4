/* The two files of tests/vectors, through the C interface. */
#include "check.h"

enum { LINE = 8192, MOST = 256, FIELDS = 12 };

static char line[LINE];
static char *field[FIELDS];

static bool next_row(FILE *file) {
    if (!fgets(line, LINE, file)) return false;
    for (int i = 0; i < FIELDS; i++) field[i] = strtok(i ? NULL : line, "\t\n");
    return true;
}

static int for_each_row(const char *path, void (*check_row)(void)) {
    FILE *file = fopen(path, "r");
    int rows = 0;
    CHECK(file != NULL && next_row(file));
    for (; next_row(file); rows++) check_row();
    fclose(file);
    return rows;
}

static void check_numbers(const uint32_t *row, size_t size, bool dash, const char *wanted) {
    char text[LINE], *end = text;
    for (size_t i = 0; i < size; i++) end += dash && row[i] == NONE ? sprintf(end, " -") : sprintf(end, " %u", row[i]);
    check_at(!strcmp(text + 1, wanted), field[0], __FILE__, __LINE__);
}

static void check_search_array(const uint32_t *lengths, const uint32_t *colors, size_t size, const char *wanted) {
    char text[LINE], *end = text;
    for (size_t list = 0; list <= size; list++) {
        end += sprintf(end, list ? ",[" : "[[");
        for (uint32_t i = 0; i < lengths[list]; i++) end += sprintf(end, i ? ",%u" : "%u", *colors++);
        end += sprintf(end, list < size ? "]" : "]]");
    }
    check_at(!strcmp(text, wanted), field[0], __FILE__, __LINE__);
}

static void check_codes(void) {
    vcpc_tree *tree = parse(field[0]), *back;
    size_t size = vcpc_tree_size(tree), length;
    uint32_t above[MOST], below[MOST];
    uint8_t key[LINE];

    OK(vcpc_encode, tree, above, below, MOST);
    check_numbers(above, size, true, field[2]);
    check_numbers(below, size, false, field[3]);
    OK(vcpc_decode, above, below, size, &back);
    IS_TREE(back, field[1]);

    OK(vcpc_search_array, tree, above, MOST, below, MOST);
    check_search_array(above, below, size, field[4]);
    OK(vcpc_tree_from_search_array, above, size + 1, below, size, &back);
    IS_TREE(back, field[1]);

    uint64_t automorphisms;
    OK(vcpc_count_automorphisms, tree, &automorphisms);
    CHECK(automorphisms == strtoull(field[5], NULL, 10));

    OK(vcpc_key, tree, key, sizeof key, &length);
    OK(vcpc_tree_from_key, key, length, &back);
    IS_TREE(back, field[1]);
    IS_TREE(tree, field[1]);
}

static uint64_t drain(vcpc_cursor *cursor) {
    uint64_t count = 0;
    for (bool found = true; found; count += found) OK(vcpc_cursor_next, cursor, NULL, &found, NULL, 0);
    vcpc_cursor_free(cursor);
    return count;
}

static void check_relations(void) {
    vcpc_tree *pattern = parse(field[0]), *host = parse(field[1]);
    uint32_t map[MOST];
    bool found;
    OK(vcpc_subtree, pattern, host, &found);
    CHECK(found == atoi(field[2]));
    for (vcpc_relation relation = 0; relation <= VCPC_RELATION_MINOR; relation++) {
        OK(vcpc_match, pattern, host, relation, NULL, &found, NULL, 0);
        CHECK(found == atoi(field[2 + relation]));
        OK(vcpc_match, pattern, host, relation, NULL, &found, map, MOST);
        CHECK(found == atoi(field[2 + relation]));
    }
    size_t sites;
    uint64_t occurrences, maps;
    vcpc_cursor *cursor;
    OK(vcpc_sites, pattern, host, NULL, map, MOST, &sites);
    CHECK(sites == strtoull(field[9], NULL, 10));
    OK(vcpc_count_occurrences, pattern, host, NULL, &occurrences);
    OK(vcpc_cursor_of_occurrences, pattern, host, NULL, &cursor);
    CHECK(occurrences == strtoull(field[10], NULL, 10) && drain(cursor) == occurrences);
    OK(vcpc_count_maps, pattern, host, NULL, &maps);
    OK(vcpc_cursor_of_maps, pattern, host, NULL, &cursor);
    CHECK(maps == strtoull(field[11], NULL, 10) && drain(cursor) == maps);
    vcpc_tree_free(pattern);
    vcpc_tree_free(host);
}

int main(void) {
    CHECK(for_each_row("tests/vectors/codes.tsv", check_codes) == 150);
    CHECK(for_each_row("tests/vectors/relations.tsv", check_relations) == 357);
    return 0;
}
