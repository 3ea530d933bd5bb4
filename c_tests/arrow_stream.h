/* An Arrow stream of one batch, with the columns id, parent and label. The structs are those of Arrow's specification. */
#ifndef VCPC_ARROW_STREAM_H
#define VCPC_ARROW_STREAM_H

#include "check.h"

struct ArrowSchema {
    const char *format, *name, *metadata;
    int64_t flags, n_children;
    struct ArrowSchema **children, *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length, null_count, offset, n_buffers, n_children;
    const void **buffers;
    struct ArrowArray **children, *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

typedef struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
} ArrowArrayStream;

static struct {
    /* The first is null. */
    int64_t parents[3];
    int batches_left, error, unreleased;
} rows;

static void release_schema(struct ArrowSchema *schema) { schema->release = NULL, rows.unreleased--; }
static void release_array(struct ArrowArray *array) { array->release = NULL, rows.unreleased--; }
static void release_stream(struct ArrowArrayStream *stream) { stream->release = NULL; }
static const char *last_error(struct ArrowArrayStream *stream) { return (void)stream, "the disk is gone"; }

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *out) {
    static struct ArrowSchema id = {"l", "id", NULL, 0, 0, NULL, NULL, release_schema, NULL},
                              parent = {"l", "parent", NULL, 2, 0, NULL, NULL, release_schema, NULL},
                              label = {"u", "label", NULL, 0, 0, NULL, NULL, release_schema, NULL};
    static struct ArrowSchema *fields[] = {&id, &parent, &label}, whole = {"+s", "", NULL, 0, 3, fields, NULL, release_schema, NULL};
    return (void)stream, *out = whole, rows.unreleased++, 0;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *out) {
    static const int64_t ids[] = {9000000001, 9000000002, 9000000003};
    static const int32_t offsets[] = {0, 1, 3, 4};
    static const uint8_t all_but_first = 6;
    static const void *of_id[] = {NULL, ids}, *of_parent[] = {&all_but_first, rows.parents}, *of_label[] = {NULL, offsets, "rNAb"};
    static struct ArrowArray id = {3, 0, 0, 2, 0, of_id, NULL, NULL, release_array, NULL},
                             parent = {3, 1, 0, 2, 0, of_parent, NULL, NULL, release_array, NULL},
                             label = {3, 0, 0, 3, 0, of_label, NULL, NULL, release_array, NULL};
    static struct ArrowArray *columns[] = {&id, &parent, &label}, whole = {3, 0, 0, 1, 3, of_id, columns, NULL, release_array, NULL};
    if (rows.batches_left-- == 0) return (void)stream, out->release = NULL, rows.error;
    return *out = whole, rows.unreleased++, 0;
}

/* A stream at its start. Whatever the last one handed out must have been released. */
static struct ArrowArrayStream *fresh_stream(void) {
    static struct ArrowArrayStream stream = {get_schema, get_next, last_error, release_stream, NULL};
    CHECK(rows.unreleased == 0);
    rows.parents[1] = rows.parents[2] = 9000000001, rows.batches_left = 1, rows.error = 0;
    return &stream;
}

#endif
