/* service STATE: reads trees from standard input as they come, and says of each whether it is new. It saves what it has seen in
 * the file STATE every few seconds and when it is stopped, and goes on from there at its next start. Build it so:
 *
 *     cc service.c $(pkg-config --cflags --libs vcpc) -o service */
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "vcpc.h"

enum { SECONDS_BETWEEN_SAVES = 5 };

typedef struct {
    vcpc_index *index;
    const char *path;
    size_t saved_size;
    time_t saved_at;
} state;

static vcpc_error *error;
static volatile sig_atomic_t must_stop;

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

static void save(state *known) {
    vcpc_corpus *all;
    if (vcpc_index_size(known->index) == known->saved_size) return;
    check(vcpc_index_corpus(known->index, NULL, &all, &error));
    check(vcpc_corpus_save(all, known->path, NULL, &error));
    known->saved_size = vcpc_corpus_size(all);
    known->saved_at = time(NULL);
    vcpc_corpus_free(all);
}

static void ask_to_stop(int signal_number) { must_stop = signal_number; }

/* A stream calls this while it waits for input too. */
static bool meanwhile(void *context, uint64_t done, uint64_t total) {
    state *known = context;
    (void)done, (void)total;
    if (difftime(time(NULL), known->saved_at) >= SECONDS_BETWEEN_SAVES) save(known);
    return !must_stop;
}

/* A tree with no id goes by its number. */
static void print_name(const char *id, size_t number) {
    if (*id) fputs(id, stdout);
    else printf("%zu", number);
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
    printf(", at distance %g from ", distance);
    print_name(id, nearest);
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
    print_name(id, vcpc_index_size(index));
    if (class_number == VCPC_NONE) {
        fputs(": new", stdout);
        if (vcpc_index_size(index) > 0) print_nearest(index, tree);
    } else {
        check(vcpc_index_class_size(index, class_number, &times, &error));
        printf(": seen before, %" PRIu32 " in all", times + 1);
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
    state known = {index, argv[1], vcpc_index_size(index), time(NULL)};
    signal(SIGINT, ask_to_stop);
    signal(SIGTERM, ask_to_stop);
    check(vcpc_options_new(&options, &error));
    check(vcpc_options_set_progress(options, meanwhile, &known, &error));
    check(vcpc_options_set_skip_bad(options, true, &error));
    check(vcpc_corpus_stream(&standard_input, 1, &stream, &error));
    while ((status = vcpc_stream_next(stream, options, &batch, &error)) == VCPC_OK && batch) {
        if (vcpc_corpus_skipped_count(batch) > 0) fprintf(stderr, "service: bad trees skipped: %zu\n", vcpc_corpus_skipped_count(batch));
        for (uint32_t number = 0; number < vcpc_corpus_size(batch); number++) see(index, batch, number);
        vcpc_corpus_free(batch);
        fflush(stdout);
    }
    save(&known); /* even if the input has failed */
    if (status == VCPC_ERROR_CANCELLED) vcpc_error_free(error);
    else check(status);
    vcpc_stream_free(stream);
    vcpc_options_free(options);
    vcpc_index_free(index);
    return 0;
}
