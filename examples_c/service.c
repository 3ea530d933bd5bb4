/* service STATE: reads trees from standard input as they come, and says of each whether it is new. It keeps all that it has seen
 * in the file STATE, and goes on from there at its next start. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "vcpc.h"

enum { SECONDS_BETWEEN_SAVES = 60 };

static vcpc_error *error;

static void check(vcpc_status status) {
    if (status == VCPC_OK) return;
    fprintf(stderr, "service: %s\n", vcpc_error_message(error));
    exit(1);
}

static char *allocate_text(size_t length) {
    char *text = malloc(length + 1);
    if (text) return text;
    fputs("service: out of memory\n", stderr);
    exit(1);
}

/* Only a file that is not there means a fresh start. One that is damaged stops the service, so that it is not overwritten. */
static vcpc_index *load(const char *path) {
    vcpc_corpus *known = NULL;
    vcpc_index *index;
    FILE *file = fopen(path, "rb");
    if (file || errno != ENOENT) check(vcpc_corpus_read(path, NULL, &known, &error));
    if (file) fclose(file);
    check(vcpc_index_new(known, &index, &error));
    vcpc_corpus_free(known);
    return index;
}

static void save(const vcpc_index *index, const char *path) {
    vcpc_corpus *all;
    check(vcpc_index_corpus(index, NULL, &all, &error));
    check(vcpc_corpus_save(all, path, NULL, &error));
    vcpc_corpus_free(all);
}

static void print_nearest(const vcpc_index *index, const vcpc_tree *tree) {
    vcpc_neighbors *neighbors;
    uint64_t offsets[2];
    uint32_t nearest;
    double distance;
    size_t length;
    check(vcpc_index_nearest(index, tree, 1, VCPC_MEASURE_EDIT, NULL, &neighbors, &error));
    check(vcpc_neighbors_rows(neighbors, offsets, 2, &nearest, 1, &distance, 1, &error));
    vcpc_neighbors_free(neighbors);
    check(vcpc_index_id(index, nearest, NULL, 0, &length, &error)); /* asks for the length */
    char *id = allocate_text(length);
    check(vcpc_index_id(index, nearest, id, length + 1, &length, &error));
    printf(", at distance %g from %s", distance, id);
    free(id);
}

static void see(vcpc_index *index, const vcpc_corpus *batch, uint32_t number) {
    vcpc_tree *tree;
    uint32_t class_number, times;
    size_t length;
    check(vcpc_corpus_id(batch, number, NULL, 0, &length, &error));
    char *id = allocate_text(length);
    check(vcpc_corpus_id(batch, number, id, length + 1, &length, &error));
    check(vcpc_corpus_tree(batch, number, &tree, &error));
    check(vcpc_index_find(index, tree, &class_number, &error));
    if (class_number == VCPC_NONE) {
        printf("%s: new", id);
        if (vcpc_index_size(index) > 0) print_nearest(index, tree);
    } else {
        check(vcpc_index_class_size(index, class_number, &times, &error));
        printf("%s: seen before, %" PRIu32 " in all", id, times + 1);
    }
    putchar('\n');
    check(vcpc_index_add(index, tree, id, length, &class_number, &error));
    vcpc_tree_free(tree);
    free(id);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: service STATE\n", stderr);
        return 2;
    }
    const char *standard_input = "-";
    vcpc_index *index = load(argv[1]);
    vcpc_options *options;
    vcpc_stream *stream;
    vcpc_corpus *batch;
    vcpc_status status;
    time_t saved_at = time(NULL);
    check(vcpc_options_new(&options, &error));
    check(vcpc_options_set_skip_bad(options, true, &error));
    check(vcpc_corpus_stream(&standard_input, 1, &stream, &error));
    while ((status = vcpc_stream_next(stream, options, &batch, &error)) == VCPC_OK && batch) {
        if (vcpc_corpus_skipped_count(batch) > 0) fprintf(stderr, "service: bad trees skipped: %zu\n", vcpc_corpus_skipped_count(batch));
        for (uint32_t number = 0; number < vcpc_corpus_size(batch); number++) see(index, batch, number);
        vcpc_corpus_free(batch);
        fflush(stdout);
        if (difftime(time(NULL), saved_at) >= SECONDS_BETWEEN_SAVES) {
            save(index, argv[1]);
            saved_at = time(NULL);
        }
    }
    save(index, argv[1]); /* even if the input has failed */
    check(status);
    vcpc_stream_free(stream);
    vcpc_options_free(options);
    vcpc_index_free(index);
    return 0;
}
