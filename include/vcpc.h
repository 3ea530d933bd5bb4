/*
 * libvcpc: isomorphism, containment and common structure of vertex-coloured unordered trees.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from src/ffi by `make header`.
 *
 * The codes are those of "Prufer codes on vertex-colored rooted trees", by Darling and Fickes.
 *
 * This asks whether one tree is inside another. Build it with: cc first.c $(pkg-config --cflags --libs vcpc)
 *
 *     vcpc_tree *pattern = NULL, *host = NULL;
 *     bool found = false;
 *     if (vcpc_tree_parse("{a{b}}", 6, NULL, &pattern, NULL) == VCPC_OK &&
 *         vcpc_tree_parse("{r{a{c}{b}}}", 12, NULL, &host, NULL) == VCPC_OK)
 *         vcpc_subtree(pattern, host, &found, NULL);
 *     vcpc_tree_free(pattern);
 *     vcpc_tree_free(host);
 *
 * In costs, m is the number of a pattern's vertices, and n that of any other tree's.
 *
 * These conventions hold for every function.
 *
 * Errors     A call that can fail returns a vcpc_status, and takes a last `vcpc_error **` that may be NULL.
 *            On failure it stores an error there, for you to free, and writes no other output. On success it
 *            leaves `*error` alone. Any call may fail with BAD_ARGUMENT, OUT_OF_MEMORY or INTERNAL, and any
 *            that fills a buffer with BUFFER_TOO_SMALL; each function lists its other VCPC_ERROR_* statuses.
 * Ownership  A handle that comes through `out` is yours, to release with its own _free function. Handles may
 *            be freed in any order. Inputs are copied, never kept, except for a callback's context.
 * NULL       (NULL, 0) is an empty array, NULL options are the defaults, _free(NULL) does nothing, and the
 *            size or count of a NULL handle is 0. Any other NULL is an error unless the function allows it.
 * Buffers    A capacity counts items. If one is too small, vcpc_error_needed gives the right one, and `length`
 *            is not set. Where there is a `length` output, (NULL, 0) gets the length alone, but does all the
 *            work. Text is UTF-8, and gets a NUL that `length` does not count, so it needs length + 1 bytes.
 * Vertices   They keep the numbers that you gave them, from 0. map[pattern vertex] = host vertex.
 * Threads    Immutable handles may be shared. No thread outlives the call that started it.
 * Callbacks  A callback may call any function, and may change or free any handle, even one that its
 *            own call was given: the call goes on with what it had on entry. Only stepping a cursor within its
 *            own step is refused. Your own memory is not protected. Until the call returns, do not change or
 *            free the arrays, strings and outputs that you passed to it, and keep the callback's context valid.
 *
 * The sections come in the order of use.
 *
 *   1. Version
 *   2. Statuses and errors
 *   3. Options
 *   4. Large answers
 *   5. Trees
 *   6. Reading and writing text
 *   7. Plans and warnings
 *   8. Codes, keys and fingerprints
 *   9. Comparing and matching two trees
 *  10. Sites, counts and cursors
 *  11. Corpora
 *  12. Reading a corpus
 *  13. Streams
 *  14. Building a corpus tree by tree
 *  15. Attributes
 *  16. Pairs
 *  17. Searching and joining corpora
 *  18. The order of a corpus
 *  19. Counts
 *  20. Queries
 *  21. Sets of queries
 *  22. The results of a query
 *  23. Mining frequent and rare trees
 *  24. Repeats
 *  25. Splits
 *  26. Distances
 *  27. Differences
 *  28. Nearest trees
 *  29. A growing index
 *  30. Forests from weighted graphs
 *  31. Pictures and reports
 */

#ifndef VCPC_H
#define VCPC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ===========================================================================================================
 * 1. Version
 *
 * The constants give the version that a program was compiled against, and `vcpc_version` gives the one
 * that it runs with.
 * ===========================================================================================================
 */

/**
 * Programs built against one major version work with all its later releases.
 */
#define VCPC_VERSION_MAJOR 1

/**
 * Goes up when functions or constants are added.
 */
#define VCPC_VERSION_MINOR 2

/**
 * Goes up with fixes.
 */
#define VCPC_VERSION_PATCH 0

/**
 * The version of this header as one number, for comparing.
 */
#define VCPC_VERSION (((VCPC_VERSION_MAJOR * 1000000) + (VCPC_VERSION_MINOR * 1000)) + VCPC_VERSION_PATCH)

/**
 * `VCPC_VERSION` as the library that is loaded has it.
 */
uint32_t vcpc_version(void);

/* ===========================================================================================================
 * 2. Statuses and errors
 *
 * A status says what kind of thing went wrong, which is enough for a program to act on. An error adds a
 * message for people and, for text, the place.
 * ===========================================================================================================
 */

/**
 * What a call that can fail returns: `VCPC_OK`, or one of `VCPC_ERROR_*`.
 */
typedef int32_t vcpc_status;

/**
 * Success.
 */
#define VCPC_OK 0

/**
 * A NULL pointer, an unknown constant, an index out of range, or the like.
 */
#define VCPC_ERROR_BAD_ARGUMENT 1

/**
 * The vertices and edges do not form one rooted tree.
 */
#define VCPC_ERROR_NOT_A_TREE 2

/**
 * Rows, a search array, a Prufer sequence or a key that no tree has.
 */
#define VCPC_ERROR_BAD_CODE 3

/**
 * Text that breaks the rules of its format.
 */
#define VCPC_ERROR_PARSE 4

/**
 * A file could not be read or written.
 */
#define VCPC_ERROR_IO 5

/**
 * An output buffer is too short. `vcpc_error_needed` gives the capacity that it needs.
 */
#define VCPC_ERROR_BUFFER_TOO_SMALL 6

/**
 * The call gave up at a limit. The answer is unknown; it is not "no".
 */
#define VCPC_ERROR_LIMIT 7

/**
 * A count does not fit in 64 bits.
 */
#define VCPC_ERROR_OVERFLOW 8

/**
 * An allocation failed.
 */
#define VCPC_ERROR_OUT_OF_MEMORY 9

/**
 * The progress callback asked to stop.
 */
#define VCPC_ERROR_CANCELLED 10

/**
 * The request is well formed, but this release cannot serve it.
 */
#define VCPC_ERROR_UNSUPPORTED 11

/**
 * A bug in this library.
 */
#define VCPC_ERROR_INTERNAL 12

/**
 * Why a call failed, or why a tree was skipped. Immutable.
 */
typedef struct vcpc_error vcpc_error;

/**
 * A few words for a status, such as "not a tree". The string is static.
 */
const char *vcpc_status_name(vcpc_status status);

/**
 * The status that came with an error; `VCPC_OK` for NULL.
 */
vcpc_status vcpc_error_status(const struct vcpc_error *error);

/**
 * The cause and the place, in English. Never NULL. The string lives as long as the error.
 */
const char *vcpc_error_message(const struct vcpc_error *error);

/**
 * The line of an error in text, counting from 1; otherwise 0.
 */
uint64_t vcpc_error_line(const struct vcpc_error *error);

/**
 * The column of an error in text, counting characters from 1; otherwise 0.
 */
uint64_t vcpc_error_column(const struct vcpc_error *error);

/**
 * After BUFFER_TOO_SMALL, the capacity that the buffer needs, with room for a text's NUL; otherwise 0. If a call fills several
 * buffers, the message says which one that is.
 */
size_t vcpc_error_needed(const struct vcpc_error *error);

/**
 * Frees an error.
 */
void vcpc_error_free(struct vcpc_error *error);

/* ===========================================================================================================
 * 3. Options
 *
 * Every call that takes options also takes NULL, for the defaults. To change one, make options, call its
 * setter, and pass them to as many calls as you like. A call ignores the settings that do not concern it.
 * The general settings are here, and the others are beside the functions that they affect.
 * ===========================================================================================================
 */

/**
 * Optional settings. A call works from those that it had on entry, and keeps nothing. Calls on several
 * threads may share them while no setter runs.
 */
typedef struct vcpc_options vcpc_options;

/**
 * Makes options with every default. Free them with `vcpc_options_free`.
 */
vcpc_status vcpc_options_new(struct vcpc_options **out, struct vcpc_error **error);

/**
 * Sets the most threads that a call may use, the caller's included. The default, 0, is one for each
 * core. No answer depends on it.
 */
vcpc_status vcpc_options_set_threads(struct vcpc_options *options,
                                     uint32_t threads,
                                     struct vcpc_error **error);

/**
 * A bound on a call: one of `VCPC_LIMIT_*`.
 */
typedef int32_t vcpc_limit;

/**
 * Steps for one pair of trees, under the minor relation, in counting and in distances, or for one result of a query.
 * The default, 1,000,000,000, is some seconds.
 */
#define VCPC_LIMIT_WORK 0

/**
 * Bytes in results and tables that can outgrow the input, such as the pairs of an order. None by default.
 */
#define VCPC_LIMIT_MEMORY 1

/**
 * Bytes of text that is read, after decompression. The default is 4 GiB, and none for a stream or a saved file.
 */
#define VCPC_LIMIT_INPUT 2

/**
 * Bytes in one label that is read. The default is 1 MiB.
 */
#define VCPC_LIMIT_LABEL 3

/**
 * Trees that mining may find, or results of a query that are held at once. The default is 10,000,000.
 */
#define VCPC_LIMIT_RESULTS 4

/**
 * Sets a limit, past which calls fail with LIMIT. UINT64_MAX is none.
 */
vcpc_status vcpc_options_set_limit(struct vcpc_options *options,
                                   vcpc_limit limit,
                                   uint64_t value,
                                   struct vcpc_error **error);

/**
 * Told how much of the current stage of a call is done, and the total, which is 0 if unknown. A call may
 * have several stages; each counts from 0, and may end short of its total. Returns true to go on and false
 * to cancel. It must return: no longjmp, and no exception may leave it.
 */
typedef bool (*vcpc_progress)(void *context, uint64_t done, uint64_t total);

/**
 * Sets a callback that long calls run every few milliseconds, always on the calling thread; NULL for
 * none, the default. `context` is passed to it, and may be NULL. A call that is already running goes on
 * with the callback and the context that it started with.
 */
vcpc_status vcpc_options_set_progress(struct vcpc_options *options,
                                      vcpc_progress progress,
                                      void *context,
                                      struct vcpc_error **error);

/**
 * Frees options.
 */
void vcpc_options_free(struct vcpc_options *options);

/* ===========================================================================================================
 * 4. Large answers
 *
 * Some calls give a handle that owns their answer, so that you need not ask for its length first. A `vcpc_text` holds
 * text or bytes, and a `vcpc_table` holds some lists of numbers. Both are immutable, and are read in place.
 * ===========================================================================================================
 */

/**
 * Text or bytes.
 */
typedef struct vcpc_text vcpc_text;

/**
 * The bytes, followed by a NUL. They last until the handle is freed. A NULL handle gives "".
 */
const char *vcpc_text_data(const struct vcpc_text *answer);

/**
 * The number of bytes, without that NUL.
 */
size_t vcpc_text_length(const struct vcpc_text *answer);

/**
 * Frees a text.
 */
void vcpc_text_free(struct vcpc_text *answer);

/**
 * Lists of numbers, called columns. The call that makes a table says which columns it has.
 */
typedef struct vcpc_table vcpc_table;

/**
 * A column of a table: one of `VCPC_COLUMN_*`.
 */
typedef int32_t vcpc_column;

/**
 * How often each thing occurs.
 */
#define VCPC_COLUMN_COUNTS 0

/**
 * How large each is.
 */
#define VCPC_COLUMN_SIZES 1

/**
 * The class of each.
 */
#define VCPC_COLUMN_CLASSES 2

/**
 * The pattern of each.
 */
#define VCPC_COLUMN_PATTERNS 3

/**
 * The tree that each is in.
 */
#define VCPC_COLUMN_TREES 4

/**
 * The vertices of each, back to back.
 */
#define VCPC_COLUMN_VERTICES 5

/**
 * The numbers of a column, which last until the table is freed. It is NULL if the table has no such column.
 */
const uint32_t *vcpc_table_data(const struct vcpc_table *columns, vcpc_column column);

/**
 * How many numbers a column has.
 */
size_t vcpc_table_length(const struct vcpc_table *columns, vcpc_column column);

/**
 * Frees a table.
 */
void vcpc_table_free(struct vcpc_table *columns);

/* ===========================================================================================================
 * 5. Trees
 *
 * A tree has a root, and a label on each vertex, which is a number or a name. Arrays carry labels as
 * numbers called colours. `vcpc_tree_vertex_label` gives the label of a vertex, and `vcpc_tree_label` the
 * label behind a colour. These functions build a tree from arrays and look at it; the next section reads
 * one from text.
 * ===========================================================================================================
 */

/**
 * A rooted tree with a label on each vertex and no order among siblings. Immutable.
 */
typedef struct vcpc_tree vcpc_tree;

/**
 * The parent of a root, and "none" elsewhere.
 */
#define VCPC_NONE UINT32_MAX

/**
 * Builds a tree from each vertex's parent, `VCPC_NONE` for the root, and its label, a number. Vertices
 * may come in any order. `colors` may be NULL for all 0.
 *
 * Errors: NOT_A_TREE, naming a vertex. O(n log n).
 */
vcpc_status vcpc_tree_from_parents(const uint32_t *parents,
                                   const uint32_t *colors,
                                   size_t size,
                                   struct vcpc_tree **out,
                                   struct vcpc_error **error);

/**
 * Builds a tree from each vertex's id and its parent's id, such as a database has them, and its label, a number.
 * The root is the one vertex whose parent is itself, or is no vertex's id. Vertices are numbered in the order
 * given. `colors` may be NULL for all 0.
 *
 * Errors: NOT_A_TREE, naming an id. O(n log n).
 */
vcpc_status vcpc_tree_from_ids(const int64_t *ids,
                               const int64_t *parent_ids,
                               const uint32_t *colors,
                               size_t size,
                               struct vcpc_tree **out,
                               struct vcpc_error **error);

/**
 * Builds a tree of `size` vertices from its edges. If `root` is `VCPC_NONE`, each edge leads from a parent
 * in `sources` to its child in `targets`. Otherwise edges have no direction, and the tree hangs from
 * `root`. `colors` has `size` labels, or is NULL for all 0.
 *
 * Errors: NOT_A_TREE, naming an edge or a vertex. O(n log n).
 */
vcpc_status vcpc_tree_from_edges(const uint32_t *sources,
                                 const uint32_t *targets,
                                 size_t edge_count,
                                 const uint32_t *colors,
                                 size_t size,
                                 uint32_t root,
                                 struct vcpc_tree **out,
                                 struct vcpc_error **error);

/**
 * Makes a tree with the label `labels[c]` in place of each colour `c`. This is how a tree that was built
 * from arrays, or decoded, gets names. Labels are UTF-8, and one that spells a number is that number.
 * `lengths` may be NULL if each label ends at its NUL.
 *
 * Errors: BAD_ARGUMENT if a colour has no label. O(n log n).
 */
vcpc_status vcpc_tree_relabel(const struct vcpc_tree *tree,
                              const char *const *labels,
                              const size_t *lengths,
                              size_t label_count,
                              struct vcpc_tree **out,
                              struct vcpc_error **error);

/**
 * Makes a tree with the same edges, labels, attributes and vertex numbers, and `root` as its root.
 * O(n log n).
 */
vcpc_status vcpc_tree_reroot(const struct vcpc_tree *tree,
                             uint32_t root,
                             struct vcpc_tree **out,
                             struct vcpc_error **error);

/**
 * Reroots a tree at its canonical centre. Two trees are isomorphic as undirected trees exactly when these
 * are isomorphic. O(n log n).
 */
vcpc_status vcpc_tree_recenter(const struct vcpc_tree *tree,
                               struct vcpc_tree **out,
                               struct vcpc_error **error);

/**
 * The number of vertices, n.
 */
size_t vcpc_tree_size(const struct vcpc_tree *tree);

/**
 * Writes each vertex's parent, `VCPC_NONE` for the root. Needs n items. O(n).
 */
vcpc_status vcpc_tree_parents(const struct vcpc_tree *tree,
                              uint32_t *parents,
                              size_t capacity,
                              struct vcpc_error **error);

/**
 * Writes each vertex's colour: its label if all the tree's labels are numbers, or else its label's rank
 * among them. Needs n items. O(n).
 */
vcpc_status vcpc_tree_colors(const struct vcpc_tree *tree,
                             uint32_t *colors,
                             size_t capacity,
                             struct vcpc_error **error);

/**
 * Writes each vertex's place in preorder over the sorted tree. Needs n items. O(n).
 */
vcpc_status vcpc_tree_canonical_numbers(const struct vcpc_tree *tree,
                                        uint32_t *numbers,
                                        size_t capacity,
                                        struct vcpc_error **error);

/**
 * Writes, for each vertex, the lowest vertex that an automorphism can send it to. Needs n items. O(n).
 */
vcpc_status vcpc_tree_orbits(const struct vcpc_tree *tree,
                             uint32_t *orbits,
                             size_t capacity,
                             struct vcpc_error **error);

/**
 * Counts the isomorphisms of a tree onto itself.
 *
 * Errors: OVERFLOW. O(n).
 */
vcpc_status vcpc_count_automorphisms(const struct vcpc_tree *tree,
                                     uint64_t *count,
                                     struct vcpc_error **error);

/**
 * Writes the label of a vertex, as text. O(n), so use `vcpc_tree_vertex_labels` for many.
 */
vcpc_status vcpc_tree_vertex_label(const struct vcpc_tree *tree,
                                   uint32_t vertex,
                                   char *text,
                                   size_t capacity,
                                   size_t *length,
                                   struct vcpc_error **error);

/**
 * Writes the label of each vertex, back to back: vertex `v` has the text from `offsets[v]` up to
 * `offsets[v + 1]`. `offsets` needs n + 1 items. O(n + length).
 */
vcpc_status vcpc_tree_vertex_labels(const struct vcpc_tree *tree,
                                    uint64_t *offsets,
                                    size_t offsets_capacity,
                                    char *text,
                                    size_t capacity,
                                    size_t *length,
                                    struct vcpc_error **error);

/**
 * The number of distinct labels, or 0 if all are numbers and so the colours are the labels.
 */
size_t vcpc_tree_label_count(const struct vcpc_tree *tree);

/**
 * Writes the label that a colour stands for in this tree, as text. A colour is not a vertex: for an item
 * of a map, use `vcpc_tree_vertex_label`.
 *
 * Errors: BAD_ARGUMENT if the tree has names and no such colour. O(length).
 */
vcpc_status vcpc_tree_label(const struct vcpc_tree *tree,
                            uint32_t color,
                            char *text,
                            size_t capacity,
                            size_t *length,
                            struct vcpc_error **error);

/**
 * Frees a tree.
 */
void vcpc_tree_free(struct vcpc_tree *tree);

/* ===========================================================================================================
 * 6. Reading and writing text
 *
 * A tree can be read from bracket notation, Newick, NEXUS, JSON, S-expressions, CoNLL-U, IUPAC-condensed
 * glycans, SWC, XML, traces or a table. The format is recognised from the content, so NULL options usually do.
 * The settings here also apply when a corpus or a forest is read.
 * ===========================================================================================================
 */

/**
 * Reads text that holds exactly one tree, such as `{a{b}{c}}`, in any format, compressed with gzip or not.
 * Vertices are numbered as written.
 *
 * Errors: PARSE, with a line and column; LIMIT, UNSUPPORTED, CANCELLED. O(length + n log n).
 */
vcpc_status vcpc_tree_parse(const char *text,
                            size_t length,
                            const struct vcpc_options *options,
                            struct vcpc_tree **out,
                            struct vcpc_error **error);

/**
 * As `vcpc_tree_parse`, from a file, or from file descriptor 0 if `path` is "-".
 *
 * Errors: IO too.
 */
vcpc_status vcpc_tree_read(const char *path,
                           const struct vcpc_options *options,
                           struct vcpc_tree **out,
                           struct vcpc_error **error);

/**
 * Writes the tree in the format of `options`, on one line, with siblings in canonical order. Two trees have
 * the same text exactly when they are isomorphic, except that JSON shows their attributes too, and Newick their
 * "length".
 *
 * Errors: UNSUPPORTED for a format that is only read. O(length).
 */
vcpc_status vcpc_tree_write(const struct vcpc_tree *tree,
                            const struct vcpc_options *options,
                            char *text,
                            size_t capacity,
                            size_t *length,
                            struct vcpc_error **error);

/**
 * As `vcpc_tree_write`, in one call for a text of any length. Free it with `vcpc_text_free`.
 */
vcpc_status vcpc_tree_write_alloc(const struct vcpc_tree *tree,
                                  const struct vcpc_options *options,
                                  struct vcpc_text **out,
                                  struct vcpc_error **error);

/**
 * A way to write trees as text: one of `VCPC_FORMAT_*`.
 */
typedef int32_t vcpc_format;

/**
 * The default: recognised from the content when reading, and bracket notation when writing.
 */
#define VCPC_FORMAT_AUTO 0

/**
 * `{a{b}{c}}`
 */
#define VCPC_FORMAT_BRACKET 1

/**
 * `(b,c)a;`
 */
#define VCPC_FORMAT_NEWICK 2

/**
 * JSON or JSON Lines: nested, node-link or flat records. It is written nested.
 */
#define VCPC_FORMAT_JSON 3

/**
 * Penn-style S-expressions. Read only.
 */
#define VCPC_FORMAT_SEXPR 4

/**
 * CoNLL-U dependency trees. Read only.
 */
#define VCPC_FORMAT_CONLLU 5

/**
 * A table, whatever its separator, with a row for each vertex, edge or tree. Read only.
 */
#define VCPC_FORMAT_CSV 6

/**
 * The trees of a NEXUS file. Read only.
 */
#define VCPC_FORMAT_NEXUS 7

/**
 * Glycans in IUPAC-condensed notation, one a line: `Gal(b1-4)[Fuc(a1-3)]GlcNAc`. Read only.
 */
#define VCPC_FORMAT_IUPAC 8

/**
 * SWC neurons. Read only.
 */
#define VCPC_FORMAT_SWC 9

/**
 * Any JSON value, as the tree of its objects, keys, arrays and values. Read only, and only if it is named.
 */
#define VCPC_FORMAT_DOCUMENT 10

/**
 * An XML document, as the tree of its elements, attributes and texts. Read only.
 */
#define VCPC_FORMAT_XML 11

/**
 * Traces in the JSON of OTLP or Jaeger, each as the tree of its spans. Read only.
 */
#define VCPC_FORMAT_TRACE 12

/**
 * A picture that needs no Graphviz. It is only for the calls that draw.
 */
#define VCPC_FORMAT_SVG 13

/**
 * Sets the format to read or write.
 */
vcpc_status vcpc_options_set_format(struct vcpc_options *options,
                                    vcpc_format format,
                                    struct vcpc_error **error);

/**
 * Sets the encoding of text that has no byte-order mark, by its WHATWG name, such as "windows-1252"; NULL
 * for UTF-8, the default. An unknown name fails the call that reads.
 */
vcpc_status vcpc_options_set_encoding(struct vcpc_options *options,
                                      const char *name,
                                      struct vcpc_error **error);

/**
 * Which vertices keep their labels when text is read: one of `VCPC_COLORING_*`.
 */
typedef int32_t vcpc_coloring;

/**
 * All of them, the default.
 */
#define VCPC_COLORING_ALL 0

/**
 * The leaves. The others get the empty label.
 */
#define VCPC_COLORING_LEAVES 1

/**
 * The inner vertices. The leaves are dropped: in S-expressions just the words, and in documents just the values.
 */
#define VCPC_COLORING_INNER 2

/**
 * None: every vertex gets the empty label.
 */
#define VCPC_COLORING_SHAPE 3

/**
 * Sets which vertices keep their labels when text is read.
 */
vcpc_status vcpc_options_set_coloring(struct vcpc_options *options,
                                      vcpc_coloring coloring,
                                      struct vcpc_error **error);

/**
 * A way to read a phylogeny as its branching alone: one of `VCPC_TOPOLOGY_*`.
 */
typedef int32_t vcpc_topology;

/**
 * The default: trees are read as they are written.
 */
#define VCPC_TOPOLOGY_NONE 0

/**
 * Only leaves keep their labels, and a vertex with exactly one child is replaced by that child. With
 * distinct leaf names, trees are then isomorphic exactly when they have the same clades.
 */
#define VCPC_TOPOLOGY_ROOTED 1

/**
 * Besides, a root with two children becomes an edge between them, and the tree is recentred. With distinct
 * leaf names, trees are then isomorphic exactly when they have the same splits.
 */
#define VCPC_TOPOLOGY_UNROOTED 2

/**
 * Sets whether each tree is read as its topology. The vertices that remain are numbered from 0, in the
 * order in which they were written.
 */
vcpc_status vcpc_options_set_topology(struct vcpc_options *options,
                                      vcpc_topology topology,
                                      struct vcpc_error **error);

/**
 * The part that a column, JSON key or NHX tag plays: one of `VCPC_FIELD_*`.
 */
typedef int32_t vcpc_field;

/**
 * A vertex's label. Several names with "+" between, such as "UPOS+DEPREL", make one label of their values.
 */
#define VCPC_FIELD_LABEL 0

/**
 * A vertex's id.
 */
#define VCPC_FIELD_ID 1

/**
 * The id of a vertex's parent.
 */
#define VCPC_FIELD_PARENT 2

/**
 * The id of a vertex's tree.
 */
#define VCPC_FIELD_TREE 3

/**
 * A vertex's children, in nested JSON.
 */
#define VCPC_FIELD_CHILDREN 4

/**
 * One end of an edge. In an edge list, it is the parent.
 */
#define VCPC_FIELD_SOURCE 5

/**
 * The other end.
 */
#define VCPC_FIELD_TARGET 6

/**
 * An edge's weight.
 */
#define VCPC_FIELD_WEIGHT 7

/**
 * The columns, separated by commas, whose values say which graph an edge is in.
 */
#define VCPC_FIELD_GRAPH 8

/**
 * In a table of vertices: those with one value here become one vertex.
 */
#define VCPC_FIELD_MERGE 9

/**
 * The column that holds a whole tree in each row.
 */
#define VCPC_FIELD_TREES 10

/**
 * Names the column, JSON key or NHX tag that plays a part; NULL for the usual names, the default.
 */
vcpc_status vcpc_options_set_field(struct vcpc_options *options,
                                   vcpc_field field,
                                   const char *name,
                                   struct vcpc_error **error);

/* ===========================================================================================================
 * 7. Plans and warnings
 *
 * A reader chooses what the options leave open, such as a table's separator and its column of labels. You can
 * see those choices, and make them yourself. Where one was close, or something is left out, there is a warning.
 * ===========================================================================================================
 */

/**
 * Makes options that read a file as `options` do, but with nothing left to guess: its *plan*. They are a copy of
 * `options`, without the callbacks, in which every choice of the reader is set. It reads the whole file, and gives
 * its warnings. A bad tree is only a warning here, but without `skip_bad` the plan has just the choices made before it.
 *
 * Errors: IO; PARSE or UNSUPPORTED if the format is not known; LIMIT, CANCELLED. Near linear.
 */
vcpc_status vcpc_options_sniff(const char *path,
                               const struct vcpc_options *options,
                               struct vcpc_options **out,
                               struct vcpc_error **error);

/**
 * As `vcpc_options_sniff`, for a text.
 */
vcpc_status vcpc_options_sniff_text(const char *text,
                                    size_t length,
                                    const struct vcpc_options *options,
                                    struct vcpc_options **out,
                                    struct vcpc_error **error);

/**
 * Writes the options for reading that are not at their defaults, as flags of the vcpc command: on one line, and
 * quoted for a shell. `strict`, limits and threads are not among them. O(length).
 */
vcpc_status vcpc_options_flags(const struct vcpc_options *options,
                               char *text,
                               size_t capacity,
                               size_t *length,
                               struct vcpc_error **error);

/**
 * Sets what stands between the cells of a table: one ASCII character, `\t` for a tab, a space for any run of blanks,
 * U+2502 for the lines of a box, or "" in a table of one column; NULL to have it chosen, the default. Any other fails
 * the call that reads.
 */
vcpc_status vcpc_options_set_separator(struct vcpc_options *options,
                                       const char *separator,
                                       struct vcpc_error **error);

/**
 * Sets what starts a line of a table that is a comment, or "" for none; NULL to have it chosen, the default.
 */
vcpc_status vcpc_options_set_comment(struct vcpc_options *options,
                                     const char *start,
                                     struct vcpc_error **error);

/**
 * Sets the words that mark a root where its parent would stand, with just a comma between them; NULL for the usual
 * ones, the default. An empty parent always marks a root.
 */
vcpc_status vcpc_options_set_missing(struct vcpc_options *options,
                                     const char *words,
                                     struct vcpc_error **error);

/**
 * Sets the line of a table's header, counting from 1. With 0 there is none, and the columns are named 1, 2 and so
 * on. With `VCPC_NONE`, the default, it is looked for.
 */
vcpc_status vcpc_options_set_header(struct vcpc_options *options,
                                    uint32_t line,
                                    struct vcpc_error **error);

/**
 * What becomes of an orphan, a vertex whose parent is absent: one of `VCPC_ORPHANS_*`.
 */
typedef int32_t vcpc_orphans;

/**
 * The default: it is a root in traces, and an error elsewhere.
 */
#define VCPC_ORPHANS_AUTO 0

/**
 * Its tree is a bad one.
 */
#define VCPC_ORPHANS_ERROR 1

/**
 * It is a root. A tree that then has several roots gets one more vertex above them, with the empty label and the
 * last number.
 */
#define VCPC_ORPHANS_ROOT 2

/**
 * Sets what becomes of an orphan, in rows and in traces.
 */
vcpc_status vcpc_options_set_orphans(struct vcpc_options *options,
                                     vcpc_orphans orphans,
                                     struct vcpc_error **error);

/**
 * Told of a close choice, of structure that is left out, or of an option that does nothing. The warning has a
 * message and a place, as an error has, and lives until the callback returns. The message names the option that
 * settles it, as a flag of the vcpc command. Returns true to go on, and false to fail the call with the warning.
 */
typedef bool (*vcpc_warning)(void *context, const struct vcpc_error *warning);

/**
 * Sets a callback that is run once for each cause of a warning, always on the calling thread; NULL for none, the
 * default. The rules for a progress callback hold for it too.
 */
vcpc_status vcpc_options_set_warning(struct vcpc_options *options,
                                     vcpc_warning warning,
                                     void *context,
                                     struct vcpc_error **error);

/**
 * Sets whether a warning fails the call, with the warning's status and without running the callback. By default it
 * does not.
 */
vcpc_status vcpc_options_set_strict(struct vcpc_options *options,
                                    bool strict,
                                    struct vcpc_error **error);

/* ===========================================================================================================
 * 8. Codes, keys and fingerprints
 *
 * A code writes a tree down in a form that all isomorphic trees share, and from which the tree can be
 * built again. Codes and search arrays hold colours, while a key holds the labels too, so use the key to
 * store or look up a tree, or its fingerprint where a fixed size matters. The classical Prufer sequence is
 * different: it follows the tree's own vertex numbers.
 *
 * Canonical order sorts siblings by their labels, and then by what is below them, so that it depends on
 * the tree alone. A vertex's canonical number is its place in preorder over the sorted tree.
 * ===========================================================================================================
 */

/**
 * Writes the vertex-coloured Prufer code: a column for each vertex in pruning order, with its parent's
 * canonical number above (`VCPC_NONE` for the root, which is last) and its colour below. Each row needs
 * n items. O(n).
 */
vcpc_status vcpc_encode(const struct vcpc_tree *tree,
                        uint32_t *parents_row,
                        uint32_t *colors_row,
                        size_t capacity,
                        struct vcpc_error **error);

/**
 * Builds the tree with this code. Its vertices are numbered canonically, and its labels are the colours.
 *
 * Errors: BAD_CODE, naming a column, for any rows that `vcpc_encode` cannot give. O(n log n).
 */
vcpc_status vcpc_decode(const uint32_t *parents_row,
                        const uint32_t *colors_row,
                        size_t size,
                        struct vcpc_tree **out,
                        struct vcpc_error **error);

/**
 * Reads parents and children off a code, by the paper's adjacency lemma: the vertex pruned in column `i`
 * is a child of the one pruned in column `columns[i]`. The last gets `VCPC_NONE`. Needs `size` items.
 *
 * Errors: BAD_CODE, naming a column. O(n).
 */
vcpc_status vcpc_parent_columns(const uint32_t *parents_row,
                                size_t size,
                                uint32_t *columns,
                                size_t capacity,
                                struct vcpc_error **error);

/**
 * Writes the full search array, flattened. Its first list holds the root's colour; then each vertex, in
 * canonical order, has a list of its children's colours. `lengths` needs n + 1 items, one for each list,
 * and `colors` needs n. O(n).
 */
vcpc_status vcpc_search_array(const struct vcpc_tree *tree,
                              uint32_t *lengths,
                              size_t lengths_capacity,
                              uint32_t *colors,
                              size_t colors_capacity,
                              struct vcpc_error **error);

/**
 * Builds the tree with this full search array. Its vertices are numbered canonically, and its labels are
 * the colours.
 *
 * Errors: BAD_CODE, naming a list, for anything that `vcpc_search_array` cannot give. O(n log n).
 */
vcpc_status vcpc_tree_from_search_array(const uint32_t *lengths,
                                        size_t list_count,
                                        const uint32_t *colors,
                                        size_t size,
                                        struct vcpc_tree **out,
                                        struct vcpc_error **error);

/**
 * Writes the classical Prufer sequence over the tree's own vertex numbers, ignoring labels and the root.
 * Needs n - 2 items, or none for one vertex. O(n).
 */
vcpc_status vcpc_prufer_encode(const struct vcpc_tree *tree,
                               uint32_t *sequence,
                               size_t capacity,
                               struct vcpc_error **error);

/**
 * Builds the tree of `length + 2` vertices, numbered from 0, with this classical Prufer sequence, and
 * hangs it from `root`. `colors` has a label for each vertex, or is NULL for all 0.
 *
 * Errors: BAD_CODE, naming a position. O(n) for the edges, and O(n log n) to sort the tree.
 */
vcpc_status vcpc_prufer_decode(const uint32_t *sequence,
                               size_t length,
                               const uint32_t *colors,
                               uint32_t root,
                               struct vcpc_tree **out,
                               struct vcpc_error **error);

/**
 * Writes the key: the code and its labels as one versioned byte string, the same on every platform. Keys
 * are equal exactly when trees are isomorphic. O(length).
 */
vcpc_status vcpc_key(const struct vcpc_tree *tree,
                     uint8_t *key,
                     size_t capacity,
                     size_t *length,
                     struct vcpc_error **error);

/**
 * Builds the tree with this key. Its vertices are numbered canonically.
 *
 * Errors: BAD_CODE for anything that `vcpc_key` cannot give; UNSUPPORTED for a later version's key.
 * O(length + n log n).
 */
vcpc_status vcpc_tree_from_key(const uint8_t *key,
                               size_t length,
                               struct vcpc_tree **out,
                               struct vcpc_error **error);

/**
 * The bytes in a fingerprint.
 */
#define VCPC_FINGERPRINT_SIZE 16

/**
 * Writes a fixed 128-bit hash of the key. It is not cryptographic. Needs `VCPC_FINGERPRINT_SIZE` bytes. O(n).
 */
vcpc_status vcpc_fingerprint(const struct vcpc_tree *tree,
                             uint8_t *fingerprint,
                             size_t capacity,
                             struct vcpc_error **error);

/* ===========================================================================================================
 * 9. Comparing and matching two trees
 *
 * Two trees are isomorphic when they differ only in their vertex numbers and the order of siblings.
 * Matching looks for one tree, the pattern, inside another, the host, and a relation says what "inside"
 * means. A "yes" can come with a map, which gives the host vertex for each pattern vertex.
 * ===========================================================================================================
 */

/**
 * Sets `*order` to -1, 0 or 1 as `a` is before, isomorphic to, or after `b` in the total order of full
 * search arrays. O(n).
 */
vcpc_status vcpc_compare(const struct vcpc_tree *a,
                         const struct vcpc_tree *b,
                         int32_t *order,
                         struct vcpc_error **error);

/**
 * Says whether two trees are isomorphic. If so, and `map` is not NULL, writes the vertex of `b` for each
 * vertex of `a`; `map` needs an item for each. O(n).
 */
vcpc_status vcpc_isomorphism(const struct vcpc_tree *a,
                             const struct vcpc_tree *b,
                             bool *found,
                             uint32_t *map,
                             size_t capacity,
                             struct vcpc_error **error);

/**
 * Says whether `pattern` is a subtree of `host`: `vcpc_match` with the defaults and no map.
 */
vcpc_status vcpc_subtree(const struct vcpc_tree *pattern,
                         const struct vcpc_tree *host,
                         bool *found,
                         struct vcpc_error **error);

/**
 * A meaning of "inside": one of `VCPC_RELATION_*`. Each maps pattern vertices one-to-one to host vertices
 * of the same label.
 */
typedef int32_t vcpc_relation;

/**
 * Each child goes to a child of its parent's image. The root may land anywhere. O(m^1.5 n).
 */
#define VCPC_RELATION_SUBTREE 0

/**
 * As subtree, keeping the canonical order of siblings: the paper's theorem, repaired. O(mn).
 */
#define VCPC_RELATION_ORDERED 1

/**
 * A better name for ORDERED, which has nothing to do with the order in which trees are written.
 */
#define VCPC_RELATION_CANONICAL 1

/**
 * As subtree, root on root. O(m^1.5 n).
 */
#define VCPC_RELATION_ROOTED 2

/**
 * As subtree, covering a host vertex and all its descendants. Linear, without wildcards.
 */
#define VCPC_RELATION_COMPLETE 3

/**
 * Edges go to edges, whatever their direction. O(m^1.5 n).
 */
#define VCPC_RELATION_UNROOTED 4

/**
 * Each edge goes to a downward path, and the paths share only their ends. O(m^1.5 n).
 */
#define VCPC_RELATION_TOPOLOGICAL 5

/**
 * Ancestors stay ancestors, and no others become so: tree inclusion. Exponential in the number of
 * different children of a pattern vertex, so it runs under the work limit.
 */
#define VCPC_RELATION_MINOR 6

/**
 * Says whether `pattern`, of m vertices, is in `host`, of n. If so, and `map` is not NULL, writes the host
 * vertex for each pattern vertex; `map` needs m items.
 *
 * Errors: LIMIT, CANCELLED, UNSUPPORTED. Each relation's constant gives its cost.
 */
vcpc_status vcpc_match(const struct vcpc_tree *pattern,
                       const struct vcpc_tree *host,
                       vcpc_relation relation,
                       const struct vcpc_options *options,
                       bool *found,
                       uint32_t *map,
                       size_t capacity,
                       struct vcpc_error **error);

/**
 * Sets a label that, in a pattern, matches any label of a host; NULL for none, the default. The ordered
 * relation then fails with UNSUPPORTED.
 */
vcpc_status vcpc_options_set_wildcard(struct vcpc_options *options,
                                      const char *label,
                                      size_t length,
                                      struct vcpc_error **error);

/* ===========================================================================================================
 * 10. Sites, counts and cursors
 *
 * A pattern may be a subtree of a host in many ways. A site is a host vertex on which the pattern's root
 * can land. Maps that differ only by a symmetry of the pattern are one occurrence. There can be very many
 * of either, so a cursor yields them one at a time.
 * ===========================================================================================================
 */

/**
 * Writes the host vertices on which the pattern's root can land under the subtree relation, ascending. Room
 * for every host vertex is always enough.
 *
 * Errors: CANCELLED. O(m^1.5 n).
 */
vcpc_status vcpc_sites(const struct vcpc_tree *pattern,
                       const struct vcpc_tree *host,
                       const struct vcpc_options *options,
                       uint32_t *sites,
                       size_t capacity,
                       size_t *length,
                       struct vcpc_error **error);

/**
 * Counts the occurrences under the subtree relation: maps, counting as one those that differ by an
 * automorphism of the pattern. Without wildcards, these are the sets of host vertices that a map covers.
 *
 * Errors: OVERFLOW, LIMIT, CANCELLED. Exponential in the number of different pattern siblings that compete
 * for the same host vertices, so it runs under the work limit.
 */
vcpc_status vcpc_count_occurrences(const struct vcpc_tree *pattern,
                                   const struct vcpc_tree *host,
                                   const struct vcpc_options *options,
                                   uint64_t *count,
                                   struct vcpc_error **error);

/**
 * Counts the maps under the subtree relation. Errors and cost as for `vcpc_count_occurrences`.
 */
vcpc_status vcpc_count_maps(const struct vcpc_tree *pattern,
                            const struct vcpc_tree *host,
                            const struct vcpc_options *options,
                            uint64_t *count,
                            struct vcpc_error **error);

/**
 * Yields the maps of a pattern into a host, one at a time. One thread at a time may use it.
 */
typedef struct vcpc_cursor vcpc_cursor;

/**
 * Makes a cursor that yields one map for each occurrence, by ascending site. It takes its wildcard from
 * `options`. O(m + n).
 */
vcpc_status vcpc_cursor_of_occurrences(const struct vcpc_tree *pattern,
                                       const struct vcpc_tree *host,
                                       const struct vcpc_options *options,
                                       struct vcpc_cursor **out,
                                       struct vcpc_error **error);

/**
 * As `vcpc_cursor_of_occurrences`, but the cursor yields every map.
 */
vcpc_status vcpc_cursor_of_maps(const struct vcpc_tree *pattern,
                                const struct vcpc_tree *host,
                                const struct vcpc_options *options,
                                struct vcpc_cursor **out,
                                struct vcpc_error **error);

/**
 * Says whether there is another map. If so, and `map` is not NULL, writes it; `map` needs m items. It takes
 * its progress callback from `options`.
 *
 * Errors: CANCELLED. After that or OUT_OF_MEMORY, every later step fails alike. BAD_ARGUMENT, which does no
 * harm, from within the callback of this cursor's own step. Polynomial for each step.
 */
vcpc_status vcpc_cursor_next(struct vcpc_cursor *cursor,
                             const struct vcpc_options *options,
                             bool *found,
                             uint32_t *map,
                             size_t capacity,
                             struct vcpc_error **error);

/**
 * Frees a cursor, finished or not.
 */
void vcpc_cursor_free(struct vcpc_cursor *cursor);

/* ===========================================================================================================
 * 11. Corpora
 *
 * A corpus holds many trees, and puts those that are isomorphic in one class. Make one from arrays or,
 * as the next sections show, from text or with a builder. Then search it, order it or mine it. What is
 * known of each tree or each class comes as one array.
 * ===========================================================================================================
 */

/**
 * A list of trees, sorted into isomorphism classes. Trees are numbered as they were given, and classes in
 * order of first appearance. Immutable.
 */
typedef struct vcpc_corpus vcpc_corpus;

/**
 * Builds a corpus from trees laid back to back. Tree `i` has `sizes[i]` vertices, numbered from 0 within
 * it, as for `vcpc_tree_from_parents`. With a `label_count` of 0 the colours are the labels; otherwise
 * they index `labels`, as for `vcpc_tree_relabel`.
 *
 * Errors: NOT_A_TREE, naming a tree and a vertex; CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_from_parents(const uint32_t *parents,
                                     const uint32_t *colors,
                                     size_t vertex_count,
                                     const uint32_t *sizes,
                                     size_t tree_count,
                                     const char *const *labels,
                                     const size_t *lengths,
                                     size_t label_count,
                                     const struct vcpc_options *options,
                                     struct vcpc_corpus **out,
                                     struct vcpc_error **error);

/**
 * Builds the corpus that `vcpc_corpus_pack` made these bytes of.
 *
 * Errors: BAD_CODE; UNSUPPORTED for a later version's bytes; CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_unpack(const uint8_t *packed,
                               size_t length,
                               const struct vcpc_options *options,
                               struct vcpc_corpus **out,
                               struct vcpc_error **error);

/**
 * Makes a corpus of the trees with these numbers, in this order, with their ids and attributes.
 *
 * Errors: CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_select(const struct vcpc_corpus *corpus,
                               const uint32_t *trees,
                               size_t tree_count,
                               const struct vcpc_options *options,
                               struct vcpc_corpus **out,
                               struct vcpc_error **error);

/**
 * Makes a corpus of the same trees, each as `vcpc_tree_recenter` makes it, so that its classes are those of
 * undirected trees.
 *
 * Errors: CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_recenter(const struct vcpc_corpus *corpus,
                                 const struct vcpc_options *options,
                                 struct vcpc_corpus **out,
                                 struct vcpc_error **error);

/**
 * The number of trees.
 */
size_t vcpc_corpus_size(const struct vcpc_corpus *corpus);

/**
 * The number of isomorphism classes.
 */
size_t vcpc_corpus_class_count(const struct vcpc_corpus *corpus);

/**
 * The number of vertices in all the trees together.
 */
size_t vcpc_corpus_vertex_count(const struct vcpc_corpus *corpus);

/**
 * Writes the number of vertices in each tree. Needs an item for each tree. Linear.
 */
vcpc_status vcpc_corpus_tree_sizes(const struct vcpc_corpus *corpus,
                                   uint32_t *sizes,
                                   size_t capacity,
                                   struct vcpc_error **error);

/**
 * Writes the parents of all the trees, back to back, each in its own tree's numbers. Needs an item for each vertex.
 * Linear.
 */
vcpc_status vcpc_corpus_parents(const struct vcpc_corpus *corpus,
                                uint32_t *parents,
                                size_t capacity,
                                struct vcpc_error **error);

/**
 * Writes the class of each tree. Needs an item for each tree. Linear.
 */
vcpc_status vcpc_corpus_classes(const struct vcpc_corpus *corpus,
                                uint32_t *classes,
                                size_t capacity,
                                struct vcpc_error **error);

/**
 * Writes the first tree of each class. Needs an item for each class. Linear.
 */
vcpc_status vcpc_corpus_representatives(const struct vcpc_corpus *corpus,
                                        uint32_t *trees,
                                        size_t capacity,
                                        struct vcpc_error **error);

/**
 * Writes how many trees each class has. Needs an item for each class. Linear.
 */
vcpc_status vcpc_corpus_class_sizes(const struct vcpc_corpus *corpus,
                                    uint32_t *sizes,
                                    size_t capacity,
                                    struct vcpc_error **error);

/**
 * Writes the trees of a class, ascending. The first call indexes the corpus, and later ones take O(length).
 */
vcpc_status vcpc_corpus_members(const struct vcpc_corpus *corpus,
                                uint32_t class_number,
                                uint32_t *trees,
                                size_t capacity,
                                size_t *length,
                                struct vcpc_error **error);

/**
 * Makes a handle of one of the trees, with its attributes, its vertices numbered as they were given.
 * O(n log n).
 */
vcpc_status vcpc_corpus_tree(const struct vcpc_corpus *corpus,
                             uint32_t index,
                             struct vcpc_tree **out,
                             struct vcpc_error **error);

/**
 * Writes the id that a tree had in its file, which is empty if it had none. O(length).
 */
vcpc_status vcpc_corpus_id(const struct vcpc_corpus *corpus,
                           uint32_t index,
                           char *text,
                           size_t capacity,
                           size_t *length,
                           struct vcpc_error **error);

/**
 * Writes the id of each tree, back to back: tree `t` has the bytes from `offsets[t]` up to `offsets[t + 1]`.
 * `offsets` needs an item for each tree and one more. O(length).
 */
vcpc_status vcpc_corpus_ids(const struct vcpc_corpus *corpus,
                            uint64_t *offsets,
                            size_t offsets_capacity,
                            char *text,
                            size_t capacity,
                            size_t *length,
                            struct vcpc_error **error);

/**
 * Writes the key of each class, back to back: class `c` has the bytes from `offsets[c]` up to `offsets[c + 1]`.
 * `offsets` needs an item for each class and one more. Near linear.
 */
vcpc_status vcpc_corpus_class_keys(const struct vcpc_corpus *corpus,
                                   uint64_t *offsets,
                                   size_t offsets_capacity,
                                   uint8_t *keys,
                                   size_t keys_capacity,
                                   size_t *length,
                                   struct vcpc_error **error);

/**
 * Writes every tree as `vcpc_tree_write` does, each on a line of its own, without ids.
 *
 * Errors: UNSUPPORTED, CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_write(const struct vcpc_corpus *corpus,
                              const struct vcpc_options *options,
                              char *text,
                              size_t capacity,
                              size_t *length,
                              struct vcpc_error **error);

/**
 * As `vcpc_corpus_write`, in one call for a text of any length. Free it with `vcpc_text_free`.
 */
vcpc_status vcpc_corpus_write_alloc(const struct vcpc_corpus *corpus,
                                    const struct vcpc_options *options,
                                    struct vcpc_text **out,
                                    struct vcpc_error **error);

/**
 * Writes the trees, with their vertex numbers, ids and attributes, as bytes to store or send. They are the same
 * on every platform, and every later release reads them. Release 1.0 reads those with no attributes. Linear.
 */
vcpc_status vcpc_corpus_pack(const struct vcpc_corpus *corpus,
                             uint8_t *packed,
                             size_t capacity,
                             size_t *length,
                             struct vcpc_error **error);

/**
 * As `vcpc_corpus_pack`, in one call for any number of bytes. Cast `vcpc_text_data` to `const uint8_t *` to unpack them.
 */
vcpc_status vcpc_corpus_pack_alloc(const struct vcpc_corpus *corpus,
                                   struct vcpc_text **out,
                                   struct vcpc_error **error);

/**
 * Writes the trees, with their ids, attributes and classes, to a file that `vcpc_corpus_read` opens much faster than
 * text, or to file descriptor 1 if `path` is "-". The file appears whole or not at all, even on a kill or a full disk,
 * and is on the disk when the call returns. It is the same on every platform, and every later release reads it.
 * To get the attributes back, ask for them with `vcpc_options_set_attributes` when you read it.
 *
 * Errors: IO, CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_save(const struct vcpc_corpus *corpus,
                             const char *path,
                             const struct vcpc_options *options,
                             struct vcpc_error **error);

/**
 * Frees a corpus.
 */
void vcpc_corpus_free(struct vcpc_corpus *corpus);

/* ===========================================================================================================
 * 12. Reading a corpus
 *
 * A corpus can be read from text, from files or from an Arrow stream, with the same settings as one tree. One
 * bad tree fails the call, unless you ask for bad trees to be skipped. The corpus then tells you of each.
 * ===========================================================================================================
 */

/**
 * Reads text that holds any number of trees, in any format, compressed with gzip or not. It also takes the bytes of
 * a saved or a packed corpus, of which it keeps only the attributes that the options ask for.
 *
 * Errors: PARSE, with a line and column; BAD_CODE for a damaged corpus; LIMIT, UNSUPPORTED, CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_parse(const char *text,
                              size_t length,
                              const struct vcpc_options *options,
                              struct vcpc_corpus **out,
                              struct vcpc_error **error);

/**
 * As `vcpc_corpus_parse`, from a file, or from file descriptor 0 if `path` is "-".
 *
 * Errors: IO too.
 */
vcpc_status vcpc_corpus_read(const char *path,
                             const struct vcpc_options *options,
                             struct vcpc_corpus **out,
                             struct vcpc_error **error);

/**
 * Reads several files into one corpus. Each may have its own format. A tree that has no id is named by its
 * file's path, followed by ":" and its number there if the file has several.
 *
 * Errors: as for `vcpc_corpus_read`, naming the file. Near linear.
 */
vcpc_status vcpc_corpus_read_files(const char *const *paths,
                                   size_t path_count,
                                   const struct vcpc_options *options,
                                   struct vcpc_corpus **out,
                                   struct vcpc_error **error);

/**
 * A stream of Arrow's C data interface, whose specification defines it.
 */
struct ArrowArrayStream;

/**
 * Reads the rows of an Arrow stream, as those of a table are read: a row for each vertex, edge or tree. It reads
 * the stream to its end, and holds all its arrays until then, but it does not release the stream. An error names
 * its row, counting from 0, and its line is that number plus 2, as below a header.
 *
 * Errors: PARSE; IO if the stream fails; UNSUPPORTED for a type that is needed and not read; LIMIT, CANCELLED.
 * Near linear.
 */
vcpc_status vcpc_corpus_from_arrow(struct ArrowArrayStream *stream,
                                   const struct vcpc_options *options,
                                   struct vcpc_corpus **out,
                                   struct vcpc_error **error);

/**
 * Makes a corpus of the same trees with other ids, one for each. If `lengths` is NULL, each id ends at its NUL.
 *
 * Errors: CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_with_ids(const struct vcpc_corpus *corpus,
                                 const char *const *ids,
                                 const size_t *lengths,
                                 size_t id_count,
                                 const struct vcpc_options *options,
                                 struct vcpc_corpus **out,
                                 struct vcpc_error **error);

/**
 * Sets whether a bad tree is left out of a corpus that is read. By default it fails the call. A fault that is
 * not within one tree, such as a missing file, fails the call in either case.
 */
vcpc_status vcpc_options_set_skip_bad(struct vcpc_options *options, bool skip, struct vcpc_error **error);

/**
 * The number of bad trees that were left out when a corpus was read. One that is made from another has none.
 */
size_t vcpc_corpus_skipped_count(const struct vcpc_corpus *corpus);

/**
 * Makes an error that gives the cause and the place of one of the trees that were left out. They are numbered
 * from 0, in the order of the text. Free it with `vcpc_error_free`. O(length of the message).
 */
vcpc_status vcpc_corpus_skipped(const struct vcpc_corpus *corpus,
                                uint32_t index,
                                struct vcpc_error **out,
                                struct vcpc_error **error);

/* ===========================================================================================================
 * 13. Streams
 *
 * A stream reads files or pipes as a series of corpora, in little memory however long they are. A corpus comes
 * when a megabyte or so has been read, or when a pipe pauses. A file whose trees do not come one after another
 * gives a single one.
 * ===========================================================================================================
 */

/**
 * Yields corpora one at a time. One thread at a time may use it.
 */
typedef struct vcpc_stream vcpc_stream;

/**
 * Makes a stream of the trees that `vcpc_corpus_read` gives for one path, or `vcpc_corpus_read_files` for several.
 * Each file is opened when its turn comes. Free the stream with `vcpc_stream_free`.
 */
vcpc_status vcpc_corpus_stream(const char *const *paths,
                               size_t path_count,
                               struct vcpc_stream **out,
                               struct vcpc_error **error);

/**
 * Makes the next corpus, waiting for it if need be, or writes NULL after the last. The corpus is yours to free, and
 * may outlive the stream. Give the same options for reading at every step.
 *
 * Errors: as for `vcpc_corpus_read`, but an attribute that no tree has is an error only at the end, in place of the
 * last corpus. After any of those, every later step fails alike. BAD_ARGUMENT, which does no harm, from within the
 * callback of this stream's own step. Near linear in what is read.
 */
vcpc_status vcpc_stream_next(struct vcpc_stream *stream,
                             const struct vcpc_options *options,
                             struct vcpc_corpus **out,
                             struct vcpc_error **error);

/**
 * Frees a stream, finished or not, and closes its file.
 */
void vcpc_stream_free(struct vcpc_stream *stream);

/* ===========================================================================================================
 * 14. Building a corpus tree by tree
 *
 * When the trees are already handles, make a corpus of them in one call, or add them to a builder as they come.
 * ===========================================================================================================
 */

/**
 * Makes a corpus of copies of some trees, which it does not change. It has every attribute that any tree has,
 * empty where a tree lacks it.
 *
 * Errors: CANCELLED. Near linear.
 */
vcpc_status vcpc_corpus_from_trees(struct vcpc_tree *const *trees,
                                   size_t tree_count,
                                   const struct vcpc_options *options,
                                   struct vcpc_corpus **out,
                                   struct vcpc_error **error);

/**
 * Gathers trees for a corpus. One thread at a time may use it.
 */
typedef struct vcpc_builder vcpc_builder;

/**
 * Makes a builder with no trees.
 */
vcpc_status vcpc_builder_new(struct vcpc_builder **out, struct vcpc_error **error);

/**
 * Adds copies of some trees, which it does not change. On failure the builder is as it was. Linear.
 */
vcpc_status vcpc_builder_add(struct vcpc_builder *builder,
                             struct vcpc_tree *const *trees,
                             size_t tree_count,
                             struct vcpc_error **error);

/**
 * As `vcpc_builder_add`, for all the trees of a corpus, with their ids too.
 */
vcpc_status vcpc_builder_add_corpus(struct vcpc_builder *builder,
                                    const struct vcpc_corpus *corpus,
                                    struct vcpc_error **error);

/**
 * Makes the corpus of the trees so far. The builder keeps them, and can go on.
 *
 * Errors: CANCELLED. Near linear.
 */
vcpc_status vcpc_builder_build(const struct vcpc_builder *builder,
                               const struct vcpc_options *options,
                               struct vcpc_corpus **out,
                               struct vcpc_error **error);

/**
 * Frees a builder.
 */
void vcpc_builder_free(struct vcpc_builder *builder);

/* ===========================================================================================================
 * 15. Attributes
 *
 * Beside its label, a vertex may have attributes: named texts, such as a word's lemma or a branch's length.
 * A vertex that lacks one has the empty text. They take no part in codes, keys, classes or relations. They
 * are kept only if you ask for them, and stay with their vertices when a tree is relabelled, rerooted,
 * selected or packed. Names are matched without regard to letter case, spaces, hyphens and underscores.
 *
 * A list of texts is written back to back: item `i` has the bytes of `text` from `offsets[i]` up to
 * `offsets[i + 1]`. So `offsets` needs an item for each text and one more.
 * ===========================================================================================================
 */

/**
 * Sets the attributes to keep when text is read or a forest is made. The name "*" keeps all, and (NULL, 0)
 * none, the default. A name that the input does not have fails the call that reads, with BAD_ARGUMENT.
 */
vcpc_status vcpc_options_set_attributes(struct vcpc_options *options,
                                        const char *const *names,
                                        size_t name_count,
                                        struct vcpc_error **error);

/**
 * The number of a tree's attributes.
 */
size_t vcpc_tree_attribute_count(const struct vcpc_tree *tree);

/**
 * Writes the name of each of a tree's attributes. O(length).
 */
vcpc_status vcpc_tree_attribute_names(const struct vcpc_tree *tree,
                                      uint64_t *offsets,
                                      size_t offsets_capacity,
                                      char *text,
                                      size_t capacity,
                                      size_t *length,
                                      struct vcpc_error **error);

/**
 * Writes each vertex's value of an attribute. `offsets` needs n + 1 items.
 *
 * Errors: BAD_ARGUMENT, listing the names, if there is no such attribute. Near linear in n + length.
 */
vcpc_status vcpc_tree_attribute(const struct vcpc_tree *tree,
                                const char *name,
                                uint64_t *offsets,
                                size_t offsets_capacity,
                                char *text,
                                size_t capacity,
                                size_t *length,
                                struct vcpc_error **error);

/**
 * Makes the same tree with more attributes. One that it already has under just that name is replaced.
 * `values` has n texts for the first name, then n for the second, and so on. They are UTF-8, and `lengths`
 * may be NULL if each ends at its NUL.
 *
 * Errors: LIMIT for more than 4,096 attributes. Linear.
 */
vcpc_status vcpc_tree_with_attributes(const struct vcpc_tree *tree,
                                      const char *const *names,
                                      size_t name_count,
                                      const char *const *values,
                                      const size_t *lengths,
                                      size_t value_count,
                                      struct vcpc_tree **out,
                                      struct vcpc_error **error);

/**
 * The number of a corpus's attributes. Each of its trees has them all, though their values may be empty.
 */
size_t vcpc_corpus_attribute_count(const struct vcpc_corpus *corpus);

/**
 * Writes the name of each of a corpus's attributes. O(length).
 */
vcpc_status vcpc_corpus_attribute_names(const struct vcpc_corpus *corpus,
                                        uint64_t *offsets,
                                        size_t offsets_capacity,
                                        char *text,
                                        size_t capacity,
                                        size_t *length,
                                        struct vcpc_error **error);

/**
 * As `vcpc_tree_attribute`, for the vertices of all the trees, back to back. `offsets` needs
 * `vcpc_corpus_vertex_count` items and one more.
 */
vcpc_status vcpc_corpus_attribute(const struct vcpc_corpus *corpus,
                                  const char *name,
                                  uint64_t *offsets,
                                  size_t offsets_capacity,
                                  char *text,
                                  size_t capacity,
                                  size_t *length,
                                  struct vcpc_error **error);

/**
 * As `vcpc_tree_with_attributes`, with `vcpc_corpus_vertex_count` values for each name: those of all the
 * trees, back to back.
 *
 * Errors: CANCELLED too. Near linear.
 */
vcpc_status vcpc_corpus_with_attributes(const struct vcpc_corpus *corpus,
                                        const char *const *names,
                                        size_t name_count,
                                        const char *const *values,
                                        const size_t *lengths,
                                        size_t value_count,
                                        const struct vcpc_options *options,
                                        struct vcpc_corpus **out,
                                        struct vcpc_error **error);

/* ===========================================================================================================
 * 16. Pairs
 *
 * A join and an order, in the next two sections, both answer with pairs of a pattern and a host that
 * contains it. Read them for one pattern or one host, or all at once.
 * ===========================================================================================================
 */

/**
 * A set of (pattern, host) pairs, each saying that the pattern is in the host. Immutable.
 */
typedef struct vcpc_pairs vcpc_pairs;

/**
 * The number of patterns, paired or not.
 */
size_t vcpc_pairs_pattern_count(const struct vcpc_pairs *pairs);

/**
 * The number of hosts, paired or not.
 */
size_t vcpc_pairs_host_count(const struct vcpc_pairs *pairs);

/**
 * The number of pairs.
 */
uint64_t vcpc_pairs_count(const struct vcpc_pairs *pairs);

/**
 * Writes the patterns in a host, ascending: what it contains. O(length log length).
 */
vcpc_status vcpc_pairs_patterns_in(const struct vcpc_pairs *pairs,
                                   uint32_t host,
                                   uint32_t *patterns,
                                   size_t capacity,
                                   size_t *length,
                                   struct vcpc_error **error);

/**
 * Writes the hosts of a pattern, ascending: what contains it. The first call indexes all the pairs, and later
 * ones take O(length).
 */
vcpc_status vcpc_pairs_hosts_of(const struct vcpc_pairs *pairs,
                                uint32_t pattern,
                                uint32_t *hosts,
                                size_t capacity,
                                size_t *length,
                                struct vcpc_error **error);

/**
 * Writes all the pairs as compressed sparse rows: the hosts of pattern `p` are those from `offsets[p]` up to
 * `offsets[p + 1]`, ascending. `offsets` needs an item for each pattern and one more, and `hosts` an item
 * for each pair. Linear.
 */
vcpc_status vcpc_pairs_rows(const struct vcpc_pairs *pairs,
                            uint64_t *offsets,
                            size_t offsets_capacity,
                            uint32_t *hosts,
                            size_t hosts_capacity,
                            struct vcpc_error **error);

/**
 * Sets whether an order or a join carries on when the search for a minor gives up on a pair, at the work limit.
 * By default that fails the call. A search has no list of undecided pairs, and fails in either case.
 */
vcpc_status vcpc_options_set_keep_going(struct vcpc_options *options,
                                        bool keep_going,
                                        struct vcpc_error **error);

/**
 * Writes the pairs on which the search gave up, ascending, as two items each: the pattern, and then the host.
 * They are not among the other pairs. Linear.
 */
vcpc_status vcpc_pairs_undecided(const struct vcpc_pairs *pairs,
                                 uint32_t *items,
                                 size_t capacity,
                                 size_t *length,
                                 struct vcpc_error **error);

/**
 * Frees pairs.
 */
void vcpc_pairs_free(struct vcpc_pairs *pairs);

/* ===========================================================================================================
 * 17. Searching and joining corpora
 *
 * A search matches one tree against every tree of a corpus, and a join matches every tree of one corpus
 * against every tree of another. Both take a relation, and both answer in tree numbers.
 * ===========================================================================================================
 */

/**
 * Writes the trees that contain `pattern`, ascending. Room for every tree of the corpus is always enough, and
 * saves searching once more for the length.
 *
 * Errors: LIMIT, CANCELLED, UNSUPPORTED. The first search builds an index that the corpus keeps.
 */
vcpc_status vcpc_corpus_hosts_of(const struct vcpc_corpus *corpus,
                                 const struct vcpc_tree *pattern,
                                 vcpc_relation relation,
                                 const struct vcpc_options *options,
                                 uint32_t *trees,
                                 size_t capacity,
                                 size_t *length,
                                 struct vcpc_error **error);

/**
 * Writes the trees that are in `host`, ascending. Otherwise as `vcpc_corpus_hosts_of`.
 */
vcpc_status vcpc_corpus_patterns_in(const struct vcpc_corpus *corpus,
                                    const struct vcpc_tree *host,
                                    vcpc_relation relation,
                                    const struct vcpc_options *options,
                                    uint32_t *trees,
                                    size_t capacity,
                                    size_t *length,
                                    struct vcpc_error **error);

/**
 * Finds every pair of a tree of `patterns` and a tree of `hosts` that contains it, equal trees included. The
 * pairs hold tree numbers, not classes.
 *
 * Errors and cost as for `vcpc_order_new`.
 */
vcpc_status vcpc_join(const struct vcpc_corpus *patterns,
                      const struct vcpc_corpus *hosts,
                      vcpc_relation relation,
                      const struct vcpc_options *options,
                      struct vcpc_pairs **out,
                      struct vcpc_error **error);

/* ===========================================================================================================
 * 18. The order of a corpus
 *
 * An order says which classes of one corpus are inside which. Its covers are the pairs with no class
 * between, which are the ones to draw.
 * ===========================================================================================================
 */

/**
 * Which classes of a corpus are in which. Immutable.
 */
typedef struct vcpc_order vcpc_order;

/**
 * Finds every pair of classes of which the first is in the second and has fewer vertices.
 *
 * Errors: LIMIT, CANCELLED, UNSUPPORTED. At worst it matches every pair of classes. Work is shared between
 * equal subtrees, so on most corpora it takes far less; docs/performance.md has measurements.
 */
vcpc_status vcpc_order_new(const struct vcpc_corpus *corpus,
                           vcpc_relation relation,
                           const struct vcpc_options *options,
                           struct vcpc_order **out,
                           struct vcpc_error **error);

/**
 * The number of pairs.
 */
uint64_t vcpc_order_pair_count(const struct vcpc_order *order);

/**
 * Makes a handle of the order's pairs, without copying them. Patterns and hosts are both classes. O(1).
 */
vcpc_status vcpc_order_pairs(const struct vcpc_order *order,
                             struct vcpc_pairs **out,
                             struct vcpc_error **error);

/**
 * Works out the pairs with no class between: the Hasse diagram.
 *
 * Errors: LIMIT, CANCELLED. Time follows the number of pairs beneath each cover.
 */
vcpc_status vcpc_order_covers(const struct vcpc_order *order,
                              const struct vcpc_options *options,
                              struct vcpc_pairs **out,
                              struct vcpc_error **error);

/**
 * Writes, for each class, how many trees of the corpus contain it, its own members included. Needs an item
 * for each class. Linear.
 */
vcpc_status vcpc_order_supports(const struct vcpc_order *order,
                                uint32_t *supports,
                                size_t capacity,
                                struct vcpc_error **error);

/**
 * Finds the class that contains the most trees of the corpus, and how many, its own members included. Ties
 * go to the lowest class. An empty corpus gives `VCPC_NONE` and 0. Linear.
 */
vcpc_status vcpc_order_most_representative(const struct vcpc_order *order,
                                           uint32_t *class_number,
                                           uint32_t *tree_count,
                                           struct vcpc_error **error);

/**
 * Frees an order.
 */
void vcpc_order_free(struct vcpc_order *order);

/* ===========================================================================================================
 * 19. Counts
 *
 * How often each of many patterns occurs in each of many trees is a sparse matrix, with a row for each
 * pattern and a column for each tree. With mined trees as the patterns, these are features for machine learning.
 * ===========================================================================================================
 */

/**
 * A sparse matrix of counts. Immutable.
 */
typedef struct vcpc_counts vcpc_counts;

/**
 * What is counted: one of `VCPC_UNIT_*`.
 */
typedef int32_t vcpc_unit;

/**
 * As `vcpc_sites` lists them.
 */
#define VCPC_UNIT_SITES 0

/**
 * As `vcpc_count_occurrences` counts them.
 */
#define VCPC_UNIT_OCCURRENCES 1

/**
 * As `vcpc_count_maps` counts them.
 */
#define VCPC_UNIT_MAPS 2

/**
 * Counts how often each tree of `patterns` is a subtree of each tree of `hosts`.
 *
 * Errors: OVERFLOW, LIMIT, CANCELLED. It costs a `vcpc_join`, and a count for each pair of classes found.
 */
vcpc_status vcpc_join_counts(const struct vcpc_corpus *patterns,
                             const struct vcpc_corpus *hosts,
                             vcpc_unit unit,
                             const struct vcpc_options *options,
                             struct vcpc_counts **out,
                             struct vcpc_error **error);

/**
 * The number of patterns or queries, found or not.
 */
size_t vcpc_counts_pattern_count(const struct vcpc_counts *matrix);

/**
 * The number of hosts.
 */
size_t vcpc_counts_host_count(const struct vcpc_counts *matrix);

/**
 * The number of counts that are not 0.
 */
uint64_t vcpc_counts_pair_count(const struct vcpc_counts *matrix);

/**
 * As `vcpc_pairs_rows`, for the counts that are not 0. `counts` gets the count for each item of `hosts`.
 */
vcpc_status vcpc_counts_rows(const struct vcpc_counts *matrix,
                             uint64_t *offsets,
                             size_t offsets_capacity,
                             uint32_t *hosts,
                             size_t hosts_capacity,
                             uint64_t *counts,
                             size_t counts_capacity,
                             struct vcpc_error **error);

/**
 * Frees counts.
 */
void vcpc_counts_free(struct vcpc_counts *matrix);

/* ===========================================================================================================
 * 20. Queries
 *
 * A query is a pattern with tests in place of labels, such as {VERB {NOUN|PROPN deprel=obj @o}}, which is a
 * verb with a noun or a name as its object. docs/queries.md teaches the language. A result is the vertex on
 * which the query's root lands, followed by those of its @ names. A name in an alternative that was not chosen has
 * `VCPC_NONE`. Queries are put to a corpus; for one tree,
 * make one with `vcpc_corpus_from_trees`.
 *
 * Every call that runs a query fails with BAD_ARGUMENT if the corpus lacks an attribute that the query uses,
 * and may fail with CANCELLED. With no ".." and no "where", the time to the next result is polynomial.
 * With either it may be exponential, and the call fails with LIMIT at the work limit.
 *
 * Regular expressions are the one part of the library that aborts if memory runs out. They take at most
 * some tens of megabytes for a query.
 * ===========================================================================================================
 */

/**
 * A query that has been parsed. Immutable.
 */
typedef struct vcpc_query vcpc_query;

/**
 * Reads a query.
 *
 * Errors: PARSE, with the column and what was expected there; LIMIT if it is too large. Near linear.
 */
vcpc_status vcpc_query_parse(const char *text,
                             size_t length,
                             struct vcpc_query **out,
                             struct vcpc_error **error);

/**
 * Writes the query as it was given. O(length).
 */
vcpc_status vcpc_query_text(const struct vcpc_query *query,
                            char *text,
                            size_t capacity,
                            size_t *length,
                            struct vcpc_error **error);

/**
 * The number of a query's names. A result has one vertex more.
 */
size_t vcpc_query_name_count(const struct vcpc_query *query);

/**
 * Writes the names, without their @, as a list of texts in the order in which results have them. O(length).
 */
vcpc_status vcpc_query_names(const struct vcpc_query *query,
                             uint64_t *offsets,
                             size_t offsets_capacity,
                             char *text,
                             size_t capacity,
                             size_t *length,
                             struct vcpc_error **error);

/**
 * The number of attributes that trees must be read with to answer a query.
 */
size_t vcpc_query_attribute_count(const struct vcpc_query *query);

/**
 * Writes the names of those attributes, as a list of texts. O(length).
 */
vcpc_status vcpc_query_attribute_names(const struct vcpc_query *query,
                                       uint64_t *offsets,
                                       size_t offsets_capacity,
                                       char *text,
                                       size_t capacity,
                                       size_t *length,
                                       struct vcpc_error **error);

/**
 * Writes the trees that have a match, ascending. Room for every tree of the corpus is always enough.
 */
vcpc_status vcpc_query_trees_in(const struct vcpc_query *query,
                                const struct vcpc_corpus *corpus,
                                const struct vcpc_options *options,
                                uint32_t *trees,
                                size_t capacity,
                                size_t *length,
                                struct vcpc_error **error);

/**
 * Writes the number of results in each tree. `counts` needs an item for each.
 */
vcpc_status vcpc_query_counts_in(const struct vcpc_query *query,
                                 const struct vcpc_corpus *corpus,
                                 const struct vcpc_options *options,
                                 uint64_t *counts,
                                 size_t capacity,
                                 struct vcpc_error **error);

/**
 * Counts the results of each of some queries, which it does not change, in each tree. A row is a query.
 *
 * Errors: LIMIT at the memory limit too.
 */
vcpc_status vcpc_query_count_matrix(struct vcpc_query *const *queries,
                                    size_t query_count,
                                    const struct vcpc_corpus *corpus,
                                    const struct vcpc_options *options,
                                    struct vcpc_counts **out,
                                    struct vcpc_error **error);

/**
 * Writes lines that point out likely slips in a query, such as a value that no vertex has, with the nearest that one
 * does have. If the query has results, only near misses are named. The wording is for people, and may change.
 * It searches for the first result, unless this is the last corpus that the query was put to.
 */
vcpc_status vcpc_query_hint_in(const struct vcpc_query *query,
                               const struct vcpc_corpus *corpus,
                               const struct vcpc_options *options,
                               char *text,
                               size_t capacity,
                               size_t *length,
                               struct vcpc_error **error);

/**
 * Frees a query.
 */
void vcpc_query_free(struct vcpc_query *query);

/* ===========================================================================================================
 * 21. Sets of queries
 *
 * A set is for queries that are put to one small tree after another, such as the rules of a service. There, a query
 * that lacks a label, a value or an edge that it needs costs next to nothing. The answers are those of each query alone.
 * ===========================================================================================================
 */

/**
 * Queries that are asked together. Immutable.
 */
typedef struct vcpc_queryset vcpc_queryset;

/**
 * Makes a set of copies of some queries, numbered as they are given. It takes about as long as parsing them.
 */
vcpc_status vcpc_queryset_new(struct vcpc_query *const *queries,
                              size_t query_count,
                              struct vcpc_queryset **out,
                              struct vcpc_error **error);

/**
 * Writes the numbers of the queries that have a match in any of the trees, ascending. Room for every query is always enough.
 */
vcpc_status vcpc_queryset_queries_in(const struct vcpc_queryset *set,
                                     const struct vcpc_corpus *corpus,
                                     const struct vcpc_options *options,
                                     uint32_t *queries,
                                     size_t capacity,
                                     size_t *length,
                                     struct vcpc_error **error);

/**
 * Counts the results of each query in each tree. A row is a query.
 *
 * Errors: LIMIT at the memory limit too.
 */
vcpc_status vcpc_queryset_count_matrix(const struct vcpc_queryset *set,
                                       const struct vcpc_corpus *corpus,
                                       const struct vcpc_options *options,
                                       struct vcpc_counts **out,
                                       struct vcpc_error **error);

/**
 * Frees a set of queries.
 */
void vcpc_queryset_free(struct vcpc_queryset *set);

/* ===========================================================================================================
 * 22. The results of a query
 *
 * Take them all at once, as flat arrays, or one at a time from a cursor. Either way they come by tree, and
 * then in ascending order of their vertices. Errors and costs are those of the section before.
 * ===========================================================================================================
 */

/**
 * All the results of a query in a corpus. Immutable.
 */
typedef struct vcpc_results vcpc_results;

/**
 * Finds all the results.
 *
 * Errors: LIMIT at the results limit and the memory limit too.
 */
vcpc_status vcpc_query_results_in(const struct vcpc_query *query,
                                  const struct vcpc_corpus *corpus,
                                  const struct vcpc_options *options,
                                  struct vcpc_results **out,
                                  struct vcpc_error **error);

/**
 * The number of results.
 */
size_t vcpc_results_count(const struct vcpc_results *results);

/**
 * The number of vertices in one result: the root's, and one for each name.
 */
size_t vcpc_results_width(const struct vcpc_results *results);

/**
 * Writes the tree of each result. Linear.
 */
vcpc_status vcpc_results_trees(const struct vcpc_results *results,
                               uint32_t *trees,
                               size_t capacity,
                               struct vcpc_error **error);

/**
 * Writes the vertices of each result, back to back: count times width items. Linear.
 */
vcpc_status vcpc_results_vertices(const struct vcpc_results *results,
                                  uint32_t *vertices,
                                  size_t capacity,
                                  struct vcpc_error **error);

/**
 * Frees results.
 */
void vcpc_results_free(struct vcpc_results *results);

/**
 * Yields the results of a query one at a time. One thread at a time may use it.
 */
typedef struct vcpc_query_cursor vcpc_query_cursor;

/**
 * Makes a cursor, before the first result. It runs each test once on each distinct value of the corpus.
 */
vcpc_status vcpc_query_cursor_in(const struct vcpc_query *query,
                                 const struct vcpc_corpus *corpus,
                                 const struct vcpc_options *options,
                                 struct vcpc_query_cursor **out,
                                 struct vcpc_error **error);

/**
 * Says whether there is another result. If so, writes its tree and its vertices; `vertices` needs an item for
 * each name and one more. It takes its work limit and its progress callback from `options`.
 *
 * Errors: after LIMIT, CANCELLED or OUT_OF_MEMORY, every later step fails alike. BAD_ARGUMENT, which does no
 * harm, from within the callback of this cursor's own step.
 */
vcpc_status vcpc_query_cursor_next(struct vcpc_query_cursor *cursor,
                                   const struct vcpc_options *options,
                                   bool *found,
                                   uint32_t *tree,
                                   uint32_t *vertices,
                                   size_t capacity,
                                   struct vcpc_error **error);

/**
 * Frees a cursor, finished or not.
 */
void vcpc_query_cursor_free(struct vcpc_query_cursor *cursor);

/**
 * Writes a list of `count` texts: an attribute's value at vertex `vertices[i]` of tree `trees[i]`, for each `i`.
 * As in a query, the name may also be label, #children, #size, #depth or #index.
 *
 * Errors: BAD_ARGUMENT, listing the names, if there is no such attribute. Linear in count + length.
 */
vcpc_status vcpc_corpus_attribute_at(const struct vcpc_corpus *corpus,
                                     const char *name,
                                     const uint32_t *trees,
                                     const uint32_t *vertices,
                                     size_t count,
                                     uint64_t *offsets,
                                     size_t offsets_capacity,
                                     char *text,
                                     size_t capacity,
                                     size_t *length,
                                     struct vcpc_error **error);

/**
 * Writes a whole match behind one result in `host`: the host vertex for each vertex of the query that is under
 * no "!" and in no test, in the order in which they are written. One in an alternative that was not chosen has `VCPC_NONE`.
 * Room for 4,096 is always enough, and with no alternatives so is room for every host vertex.
 *
 * Errors: BAD_ARGUMENT if `result` is not a result in `host`.
 */
vcpc_status vcpc_query_match_in(const struct vcpc_query *query,
                                const struct vcpc_tree *host,
                                const uint32_t *result,
                                size_t width,
                                const struct vcpc_options *options,
                                uint32_t *vertices,
                                size_t capacity,
                                size_t *length,
                                struct vcpc_error **error);

/**
 * Writes a Graphviz picture of `host` that highlights that match, and shows the query's names.
 */
vcpc_status vcpc_query_draw_result(const struct vcpc_query *query,
                                   const struct vcpc_tree *host,
                                   const uint32_t *result,
                                   size_t width,
                                   const struct vcpc_options *options,
                                   char *text,
                                   size_t capacity,
                                   size_t *length,
                                   struct vcpc_error **error);

/* ===========================================================================================================
 * 23. Mining frequent and rare trees
 *
 * Mining finds the subtrees that many trees of a corpus share, whether or not they are trees of the corpus
 * themselves. A subtree's support is the number of trees that contain it.
 * ===========================================================================================================
 */

/**
 * Which frequent trees to report: one of `VCPC_FREQUENT_*`.
 */
typedef int32_t vcpc_frequent;

/**
 * All of them.
 */
#define VCPC_FREQUENT_ALL 0

/**
 * Those that no larger tree of the same support contains.
 */
#define VCPC_FREQUENT_CLOSED 1

/**
 * Those that no larger frequent tree contains.
 */
#define VCPC_FREQUENT_MAXIMAL 2

/**
 * Frequent or rare trees, and their supports. Immutable.
 */
typedef struct vcpc_mined vcpc_mined;

/**
 * Gives the least number of trees that make up a share of a corpus, and at least 1: the `min_support` for that
 * share, which must be above 0 and at most 1. Constant time.
 */
vcpc_status vcpc_corpus_min_support_for(const struct vcpc_corpus *corpus,
                                        double share,
                                        uint32_t *min_support,
                                        struct vcpc_error **error);

/**
 * Finds the trees that are subtrees of at least `min_support` trees of a corpus. The highest support comes
 * first, and then the smaller tree. Only trees of `min_size` to `max_size` vertices are reported, which does
 * not change what is closed or maximal; pass 0 and UINT32_MAX for all.
 *
 * Errors: LIMIT, CANCELLED. Time follows the number of frequent trees and of their sites, which can be
 * exponential in the size of the corpus's trees. A search for closed or maximal trees passes over most others.
 */
vcpc_status vcpc_mine(const struct vcpc_corpus *corpus,
                      uint32_t min_support,
                      vcpc_frequent which,
                      uint32_t min_size,
                      uint32_t max_size,
                      const struct vcpc_options *options,
                      struct vcpc_mined **out,
                      struct vcpc_error **error);

/**
 * Finds the rare trees: those that are in at least one but fewer than `min_support` trees of a corpus, though every smaller
 * tree inside them is in that many. The highest part support comes first, and then the lowest support. The sizes are as for
 * `vcpc_mine`. `vcpc_corpus_join_places` says where they are. Their vertices are numbered in the order in which they are written.
 *
 * Errors: BAD_ARGUMENT for a `min_support` of 0; LIMIT, CANCELLED. It takes longer than finding all the frequent trees of those sizes does.
 */
vcpc_status vcpc_corpus_mine_rare(const struct vcpc_corpus *corpus,
                                  uint32_t min_support,
                                  uint32_t min_size,
                                  uint32_t max_size,
                                  const struct vcpc_options *options,
                                  struct vcpc_mined **out,
                                  struct vcpc_error **error);

/**
 * Makes a handle of the trees that were found. Each is a class of its own. O(1).
 */
vcpc_status vcpc_mined_corpus(const struct vcpc_mined *mined,
                              struct vcpc_corpus **out,
                              struct vcpc_error **error);

/**
 * Writes the support of each tree. Needs an item for each. Linear.
 */
vcpc_status vcpc_mined_supports(const struct vcpc_mined *mined,
                                uint32_t *supports,
                                size_t capacity,
                                struct vcpc_error **error);

/**
 * Writes the part support of each rare tree: the least support of the smaller trees inside it, or 0 for a single vertex. Needs an
 * item for each. Frequent trees have none, and are a BAD_ARGUMENT. Linear.
 */
vcpc_status vcpc_mined_part_supports(const struct vcpc_mined *mined,
                                     uint32_t *supports,
                                     size_t capacity,
                                     struct vcpc_error **error);

/**
 * Frees what mining found.
 */
void vcpc_mined_free(struct vcpc_mined *mined);

/**
 * Finds where each tree of `patterns` is a subtree of each tree of `hosts`. There is a place for each host vertex on which a pattern's
 * root can land. They come by host, then by pattern, and then by that vertex. The table has TREES and PATTERNS, with an item for each
 * place, and VERTICES, with the host vertex for each vertex of each place's pattern.
 *
 * Errors: LIMIT, CANCELLED. It costs a `vcpc_join`, and a `vcpc_sites` for each pair found.
 */
vcpc_status vcpc_corpus_join_places(const struct vcpc_corpus *patterns,
                                    const struct vcpc_corpus *hosts,
                                    const struct vcpc_options *options,
                                    struct vcpc_table **out,
                                    struct vcpc_error **error);

/* ===========================================================================================================
 * 24. Repeats
 *
 * A complete subtree is a vertex with all its descendants. These calls find the ones that are equal, within trees and
 * among them. They heed the order of siblings if the options say so, take linear time, and can fail with CANCELLED.
 * ===========================================================================================================
 */

/**
 * Finds the complete subtrees that occur at least `min_count` times and have at least `min_size` vertices. With `maximal`, a repeat must
 * somewhere be a whole tree, or have a parent whose subtree occurs fewer than `min_count` times. The largest come first, then the
 * commonest. The table has an item for each in COUNTS, SIZES and CLASSES, and its first place in TREES and VERTICES.
 */
vcpc_status vcpc_corpus_repeats(const struct vcpc_corpus *corpus,
                                uint32_t min_count,
                                uint32_t min_size,
                                bool maximal,
                                const struct vcpc_options *options,
                                struct vcpc_table **out,
                                struct vcpc_error **error);

/**
 * Writes the class of each vertex's complete subtree, for all the trees back to back. Needs an item for each vertex. These classes
 * are numbered in order of first appearance, and their numbers are unrelated to those of `vcpc_corpus_classes`.
 */
vcpc_status vcpc_corpus_subtree_classes(const struct vcpc_corpus *corpus,
                                        const struct vcpc_options *options,
                                        uint32_t *classes,
                                        size_t capacity,
                                        struct vcpc_error **error);

/**
 * Counts how often each of those classes is in each tree. The classes are the patterns of the matrix.
 */
vcpc_status vcpc_corpus_subtree_counts(const struct vcpc_corpus *corpus,
                                       const struct vcpc_options *options,
                                       struct vcpc_counts **out,
                                       struct vcpc_error **error);

/**
 * Makes the corpus of the complete subtree at vertex `vertices[i]` of tree `trees[i]`, for each `i` below `count`. Each keeps its
 * attributes, the order of its vertices, and the id of its tree.
 *
 * Errors: LIMIT too.
 */
vcpc_status vcpc_corpus_subtrees(const struct vcpc_corpus *corpus,
                                 const uint32_t *trees,
                                 const uint32_t *vertices,
                                 size_t count,
                                 const struct vcpc_options *options,
                                 struct vcpc_corpus **out,
                                 struct vcpc_error **error);

/**
 * Makes the same for one vertex of a tree.
 */
vcpc_status vcpc_tree_subtree(const struct vcpc_tree *tree,
                              uint32_t vertex,
                              struct vcpc_tree **out,
                              struct vcpc_error **error);

/* ===========================================================================================================
 * 25. Splits
 *
 * A phylogeny's names are the labels of its leaves. A clade is the names below a vertex, if it has at least two and not all. A
 * split is the two sets of names on either side of an edge, if each has at least two. These calls take near linear time. They
 * fail with BAD_ARGUMENT if the trees have different names, or one has a name twice, and can fail with CANCELLED.
 * ===========================================================================================================
 */

/**
 * Counts the splits of a corpus, or with `rooted` its clades. The commonest come first. The table has each one's number of trees in
 * COUNTS, and its number of names in SIZES. VERTICES has those names, as the leaves of tree 0 that bear them. A split is given as its
 * side without the least name.
 *
 * Errors: LIMIT too, at the memory limit. Time also follows the size of the table.
 */
vcpc_status vcpc_corpus_splits(const struct vcpc_corpus *corpus,
                               bool rooted,
                               const struct vcpc_options *options,
                               struct vcpc_table **out,
                               struct vcpc_error **error);

/**
 * Makes the tree that has the splits, or with `rooted` the clades, of more than half of the trees. A `min_support` that is not 0 keeps
 * only those of them that at least that many trees have. Each inner vertex but the root is labelled by its number of trees.
 *
 * Errors: BAD_ARGUMENT too for an empty corpus, or a `min_support` under half of the trees or above their number.
 */
vcpc_status vcpc_corpus_consensus(const struct vcpc_corpus *corpus,
                                  uint32_t min_support,
                                  bool rooted,
                                  const struct vcpc_options *options,
                                  struct vcpc_tree **out,
                                  struct vcpc_error **error);

/* ===========================================================================================================
 * 26. Distances
 *
 * A distance says how far apart two trees are, and a mapping shows why: it pairs some vertices of one tree with
 * vertices of the other. By default each vertex that is left out costs 1, as does each pair whose labels differ.
 *
 * Two trees of m and n vertices take a matching for each pair of vertices, where equal siblings count as one. A mapping
 * takes 4 m n bytes too. Under EDIT and ROOTED, large trees that are a few edits apart take far less of
 * both. A pair that would pass the work or the memory limit fails with LIMIT. These calls can also fail with
 * CANCELLED.
 * ===========================================================================================================
 */

/**
 * A way to measure distance: one of `VCPC_MEASURE_*`.
 */
typedef int32_t vcpc_measure;

/**
 * Zhang's constrained edit distance, in which separate subtrees must go to separate subtrees.
 */
#define VCPC_MEASURE_EDIT 0

/**
 * The vertices of both trees that are outside a largest common subtree.
 */
#define VCPC_MEASURE_SUBTREE 1

/**
 * As SUBTREE, where that must have both roots as its root.
 */
#define VCPC_MEASURE_ROOTED 2

/**
 * As SUBTREE, whatever the direction of the edges.
 */
#define VCPC_MEASURE_UNROOTED 3

/**
 * The Robinson-Foulds distance: the splits that just one of two phylogenies has, once both are cut down to the names that they
 * share. It takes near linear time, and has no mappings.
 */
#define VCPC_MEASURE_RF 4

/**
 * The same for clades.
 */
#define VCPC_MEASURE_RF_ROOTED 5

/**
 * Whether the order of siblings counts: one of `VCPC_SIBLINGS_*`.
 */
typedef int32_t vcpc_siblings;

/**
 * It does not, and trees are written in canonical order. The default.
 */
#define VCPC_SIBLINGS_UNORDERED 0

/**
 * Siblings have the order of their vertex numbers.
 */
#define VCPC_SIBLINGS_WRITTEN 1

/**
 * Sets whether the order of siblings counts. In written order, EDIT is the classical distance of Tai, and trees are
 * written and drawn as they were given. Matching, queries, mining, consensus, reports and the other measures then fail
 * with UNSUPPORTED.
 */
vcpc_status vcpc_options_set_siblings(struct vcpc_options *options,
                                      vcpc_siblings siblings,
                                      struct vcpc_error **error);

/**
 * Sets the costs of edits under EDIT, as the text of a table with the header `edit,from,to,cost`. An edit is `delete`,
 * `insert` or `relabel`, and `*` is any label. Whatever has no row costs 1, as everything does for NULL, the default.
 * A call that uses the costs warns of a label that none of its trees has.
 *
 * Errors: PARSE, with the line. The earlier costs then stay.
 */
vcpc_status vcpc_options_set_costs(struct vcpc_options *options,
                                   const char *table,
                                   struct vcpc_error **error);

/**
 * Sets whether each distance is divided by the cost of deleting all of one tree and inserting all of the other. Under RF
 * and RF_ROOTED it is divided by the number of splits, or clades, of both.
 */
vcpc_status vcpc_options_set_normalize(struct vcpc_options *options,
                                       bool normalize,
                                       struct vcpc_error **error);

/**
 * Gives the distance between two trees.
 */
vcpc_status vcpc_distance(const struct vcpc_tree *a,
                          const struct vcpc_tree *b,
                          vcpc_measure measure,
                          const struct vcpc_options *options,
                          double *distance,
                          struct vcpc_error **error);

/**
 * Writes a mapping that costs just the distance: for each vertex of `a`, its partner in `b`, or VCPC_NONE. Needs an
 * item for each vertex of `a`.
 */
vcpc_status vcpc_mapping(const struct vcpc_tree *a,
                         const struct vcpc_tree *b,
                         vcpc_measure measure,
                         const struct vcpc_options *options,
                         uint32_t *partners,
                         size_t capacity,
                         struct vcpc_error **error);

/**
 * Makes a largest tree that is inside both, under the relation SUBTREE, ROOTED or UNROOTED; any other fails with
 * UNSUPPORTED. It is a part of `a`, with its attributes, and with its vertices in the same order. If there is none,
 * `*out` is set to NULL.
 */
vcpc_status vcpc_common_subtree(const struct vcpc_tree *a,
                                const struct vcpc_tree *b,
                                vcpc_relation relation,
                                const struct vcpc_options *options,
                                struct vcpc_tree **out,
                                struct vcpc_error **error);

/**
 * Writes the distance from each of the n trees of `corpus` to each of the k of `others`, row by row, which needs n k
 * items. If `others` is NULL, it writes each pair of trees of `corpus` once, which needs n (n - 1) / 2: tree 0 with
 * each later tree, then tree 1 with each later tree, and so on. That layout is a BAD_ARGUMENT for costs
 * that are not symmetric. Each pair of classes is compared once.
 */
vcpc_status vcpc_corpus_distances(const struct vcpc_corpus *corpus,
                                  const struct vcpc_corpus *others,
                                  vcpc_measure measure,
                                  const struct vcpc_options *options,
                                  double *distances,
                                  size_t capacity,
                                  struct vcpc_error **error);

/* ===========================================================================================================
 * 27. Differences
 *
 * A diff lists what turns one tree into another: the edits of a best mapping, and the attributes that partners disagree on.
 * ===========================================================================================================
 */

/**
 * The edits between two trees. It has copies of both.
 */
typedef struct vcpc_diff vcpc_diff;

/**
 * A vertex of the first tree has no partner.
 */
#define VCPC_EDIT_DELETE 0

/**
 * A vertex of the second has none.
 */
#define VCPC_EDIT_INSERT 1

/**
 * Partners have different labels.
 */
#define VCPC_EDIT_RELABEL 2

/**
 * Partners have different values of an attribute. It is no part of the distance.
 */
#define VCPC_EDIT_ATTRIBUTE 3

/**
 * Finds what differs between two trees. Where equal siblings could be paired in several ways, it pairs those whose
 * attributes agree. Free it with `vcpc_diff_free`.
 *
 * Errors: as for `vcpc_mapping`, whose time it takes.
 */
vcpc_status vcpc_diff_new(const struct vcpc_tree *a,
                          const struct vcpc_tree *b,
                          vcpc_measure measure,
                          const struct vcpc_options *options,
                          struct vcpc_diff **out,
                          struct vcpc_error **error);

/**
 * The number of edits: one for each vertex that is deleted, inserted or relabelled, and for each changed attribute.
 */
size_t vcpc_diff_count(const struct vcpc_diff *diff);

/**
 * Writes three items for each edit: one of `VCPC_EDIT_*`, the vertex of the first tree, and that of the second. A deletion or
 * an insertion has `VCPC_NONE` on its other side, unless its whole subtree has moved there. Each vertex of such a subtree has
 * both a deletion and an insertion. Linear.
 */
vcpc_status vcpc_diff_edits(const struct vcpc_diff *diff,
                            uint32_t *edits,
                            size_t capacity,
                            struct vcpc_error **error);

/**
 * Writes the name of the attribute that an edit changes, which is empty for the other kinds of edit. O(length).
 */
vcpc_status vcpc_diff_attribute(const struct vcpc_diff *diff,
                                uint32_t number,
                                char *text,
                                size_t capacity,
                                size_t *length,
                                struct vcpc_error **error);

/**
 * Makes an outline for people, or with the format JSON an object for each edit, one a line. It is empty if nothing differs.
 *
 * Errors: UNSUPPORTED for any other format; CANCELLED. Near linear.
 */
vcpc_status vcpc_diff_write(const struct vcpc_diff *diff,
                            const struct vcpc_options *options,
                            struct vcpc_text **out,
                            struct vcpc_error **error);

/**
 * Frees a diff.
 */
void vcpc_diff_free(struct vcpc_diff *diff);

/* ===========================================================================================================
 * 28. Nearest trees
 *
 * These find each tree's neighbours among `others`, exactly, and without holding all the distances. If `others` is
 * NULL, they are from the corpus itself, and a tree is not its own neighbour, though an equal tree is. The nearest
 * comes first, and among equally near ones the lowest tree number. The first call may build an index, which the corpus
 * of the neighbours keeps.
 * ===========================================================================================================
 */

/**
 * A list of neighbours for each tree of a corpus. Immutable.
 */
typedef struct vcpc_neighbors vcpc_neighbors;

/**
 * Finds each tree's `count` nearest, or all if there are fewer.
 *
 * Errors: LIMIT, CANCELLED. At worst it compares every pair of classes; sizes and label counts rule out most.
 */
vcpc_status vcpc_corpus_nearest(const struct vcpc_corpus *corpus,
                                uint32_t count,
                                const struct vcpc_corpus *others,
                                vcpc_measure measure,
                                const struct vcpc_options *options,
                                struct vcpc_neighbors **out,
                                struct vcpc_error **error);

/**
 * Finds for each tree all those that are at most `distance` away. Errors and cost as for `vcpc_corpus_nearest`.
 */
vcpc_status vcpc_corpus_within(const struct vcpc_corpus *corpus,
                               double distance,
                               const struct vcpc_corpus *others,
                               vcpc_measure measure,
                               const struct vcpc_options *options,
                               struct vcpc_neighbors **out,
                               struct vcpc_error **error);

/**
 * The number of neighbours in all the lists together.
 */
size_t vcpc_neighbors_count(const struct vcpc_neighbors *neighbors);

/**
 * Writes all the lists: those of tree `i` are the items from `offsets[i]` up to `offsets[i + 1]` of `trees` and
 * `distances`. `offsets` needs an item for each tree of the corpus and one more, and the others an item for each
 * neighbour. Linear.
 */
vcpc_status vcpc_neighbors_rows(const struct vcpc_neighbors *neighbors,
                                uint64_t *offsets,
                                size_t offsets_capacity,
                                uint32_t *trees,
                                size_t trees_capacity,
                                double *distances,
                                size_t distances_capacity,
                                struct vcpc_error **error);

/**
 * Frees neighbours.
 */
void vcpc_neighbors_free(struct vcpc_neighbors *neighbors);

/* ===========================================================================================================
 * 29. A growing index
 *
 * An index is for a program that sees trees one at a time. Between any two it says which class a tree is in, how
 * often that was seen, and which known trees are near. Trees are numbered as they are added, and classes in order
 * of first appearance, as in a corpus.
 * ===========================================================================================================
 */

/**
 * A list of trees that grows. Any number of threads may ask it while none adds.
 */
typedef struct vcpc_index vcpc_index;

/**
 * Makes an index with copies of the trees of a corpus, or an empty one if `start` is NULL. Free it with
 * `vcpc_index_free`. Near linear.
 */
vcpc_status vcpc_index_new(const struct vcpc_corpus *start,
                           struct vcpc_index **out,
                           struct vcpc_error **error);

/**
 * Adds a copy of a tree, with its attributes and an id, and writes its class. The id may be empty. On failure the
 * index is as it was.
 *
 * Errors: BAD_ARGUMENT while any other call is using the index. O(n) on average.
 */
vcpc_status vcpc_index_add(struct vcpc_index *index,
                           const struct vcpc_tree *tree,
                           const char *id,
                           size_t length,
                           uint32_t *class_number,
                           struct vcpc_error **error);

/**
 * Writes the class of the trees that are equal to this one, or `VCPC_NONE` if there are none. O(n).
 */
vcpc_status vcpc_index_find(const struct vcpc_index *index,
                            const struct vcpc_tree *tree,
                            uint32_t *class_number,
                            struct vcpc_error **error);

/**
 * The number of trees.
 */
size_t vcpc_index_size(const struct vcpc_index *index);

/**
 * The number of isomorphism classes.
 */
size_t vcpc_index_class_count(const struct vcpc_index *index);

/**
 * Writes how many trees a class has. O(1).
 */
vcpc_status vcpc_index_class_size(const struct vcpc_index *index,
                                  uint32_t class_number,
                                  uint32_t *size,
                                  struct vcpc_error **error);

/**
 * Writes the id that a tree was added with. O(length).
 */
vcpc_status vcpc_index_id(const struct vcpc_index *index,
                          uint32_t number,
                          char *text,
                          size_t capacity,
                          size_t *length,
                          struct vcpc_error **error);

/**
 * Finds the `count` trees that are nearest to this one, as `vcpc_corpus_nearest` does for a corpus of one tree. Free
 * them with `vcpc_neighbors_free`.
 *
 * Errors: LIMIT, CANCELLED. It costs what that call does. First it may have to bring the search index up to date, which
 * rebuilds a class some tens of times in all.
 */
vcpc_status vcpc_index_nearest(const struct vcpc_index *index,
                               const struct vcpc_tree *tree,
                               uint32_t count,
                               vcpc_measure measure,
                               const struct vcpc_options *options,
                               struct vcpc_neighbors **out,
                               struct vcpc_error **error);

/**
 * As `vcpc_index_nearest`, for all the trees that are at most `distance` away.
 */
vcpc_status vcpc_index_within(const struct vcpc_index *index,
                              const struct vcpc_tree *tree,
                              double distance,
                              vcpc_measure measure,
                              const struct vcpc_options *options,
                              struct vcpc_neighbors **out,
                              struct vcpc_error **error);

/**
 * Makes the corpus of the trees so far, with the same numbers for trees and classes. Save it, or ask it anything else.
 *
 * Errors: CANCELLED. Near linear.
 */
vcpc_status vcpc_index_corpus(const struct vcpc_index *index,
                              const struct vcpc_options *options,
                              struct vcpc_corpus **out,
                              struct vcpc_error **error);

/**
 * Frees an index.
 */
void vcpc_index_free(struct vcpc_index *index);

/* ===========================================================================================================
 * 30. Forests from weighted graphs
 *
 * A weighted graph, such as a table of freight flows, is cut into trees by keeping its heaviest edges. You
 * choose the roots, which are called rulers. `vcpc_forest_corpus` then gives the trees as a corpus.
 * ===========================================================================================================
 */

/**
 * The trees of one or more weighted graphs on the same vertices: one tree for each ruler in each graph. With
 * r rulers, graph g has the trees from g * r on. Immutable.
 */
typedef struct vcpc_forest vcpc_forest;

/**
 * Cuts a graph of `size` vertices into a tree for each ruler. Edges have no direction, and the weights between
 * two vertices add up. Edges are taken by falling weight, and on a tie by their vertex numbers, except those
 * that would close a cycle or join two rulers. Loops and edges of no weight are dropped, and parts without a
 * ruler are left out. Colours and labels are as for `vcpc_corpus_from_parents`.
 *
 * Errors: BAD_ARGUMENT, naming the edge, for an unknown vertex or a weight that is NaN, infinite or negative;
 * OVERFLOW, CANCELLED. O(e log e).
 */
vcpc_status vcpc_forest_from_edges(const uint32_t *sources,
                                   const uint32_t *targets,
                                   const double *weights,
                                   size_t edge_count,
                                   const uint32_t *colors,
                                   size_t size,
                                   const char *const *labels,
                                   const size_t *lengths,
                                   size_t label_count,
                                   const uint32_t *rulers,
                                   size_t ruler_count,
                                   const struct vcpc_options *options,
                                   struct vcpc_forest **out,
                                   struct vcpc_error **error);

/**
 * As `vcpc_forest_from_edges`, from a table of edges and a table of vertices. The fields of `options` name
 * their columns: SOURCE, TARGET, WEIGHT and GRAPH in the first, and ID, LABEL and MERGE in the second. The
 * rulers are the vertices with one of `ruler_labels`; `lengths` may be NULL if each ends at its NUL. Vertices
 * and graphs are numbered in the order of their names. One path may be "-", for standard input.
 *
 * Errors: IO, PARSE, LIMIT and UNSUPPORTED too.
 */
vcpc_status vcpc_forest_read(const char *edges_path,
                             const char *vertices_path,
                             const char *const *ruler_labels,
                             const size_t *lengths,
                             size_t label_count,
                             const struct vcpc_options *options,
                             struct vcpc_forest **out,
                             struct vcpc_error **error);

/**
 * Sets the decimal mark of weights in a table, '.' or ','. With 0, the default, the weights themselves must
 * show it. Any other fails the call that reads.
 */
vcpc_status vcpc_options_set_decimal_mark(struct vcpc_options *options, char mark, struct vcpc_error **error);

/**
 * Makes a corpus of the trees, with the attributes that were asked for when the forest was made. Each one's id
 * is its graph's name and its ruler's, with "/" between. Linear.
 */
vcpc_status vcpc_forest_corpus(const struct vcpc_forest *forest,
                               struct vcpc_corpus **out,
                               struct vcpc_error **error);

/**
 * Writes the graph's vertex for each vertex of a tree, ascending. O(length).
 */
vcpc_status vcpc_forest_vertices(const struct vcpc_forest *forest,
                                 uint32_t tree,
                                 uint32_t *vertices,
                                 size_t capacity,
                                 size_t *length,
                                 struct vcpc_error **error);

/**
 * Writes the weight of each tree's edges. Needs an item for each tree. Linear.
 */
vcpc_status vcpc_forest_weights(const struct vcpc_forest *forest,
                                double *weights,
                                size_t capacity,
                                struct vcpc_error **error);

/**
 * The number of vertices in each graph.
 */
size_t vcpc_forest_vertex_count(const struct vcpc_forest *forest);

/**
 * Writes a vertex's id in its table, or else its number. O(length).
 */
vcpc_status vcpc_forest_vertex_name(const struct vcpc_forest *forest,
                                    uint32_t vertex,
                                    char *text,
                                    size_t capacity,
                                    size_t *length,
                                    struct vcpc_error **error);

/**
 * The number of graphs.
 */
size_t vcpc_forest_graph_count(const struct vcpc_forest *forest);

/**
 * Writes the values that a graph's edges share in their table, with "/" between. O(length).
 */
vcpc_status vcpc_forest_graph_name(const struct vcpc_forest *forest,
                                   uint32_t graph,
                                   char *text,
                                   size_t capacity,
                                   size_t *length,
                                   struct vcpc_error **error);

/**
 * Writes the vertices of a graph that are in none of its trees, ascending. Linear.
 */
vcpc_status vcpc_forest_left_out(const struct vcpc_forest *forest,
                                 uint32_t graph,
                                 uint32_t *vertices,
                                 size_t capacity,
                                 size_t *length,
                                 struct vcpc_error **error);

/**
 * Writes, for each graph, how many of its connected parts have no ruler, lone vertices included. Needs an item
 * for each graph. Linear.
 */
vcpc_status vcpc_forest_left_out_parts(const struct vcpc_forest *forest,
                                       uint32_t *counts,
                                       size_t capacity,
                                       struct vcpc_error **error);

/**
 * Frees a forest.
 */
void vcpc_forest_free(struct vcpc_forest *forest);

/* ===========================================================================================================
 * 31. Pictures and reports
 *
 * A picture is text in the DOT language, which Graphviz turns into an image, or with the format SVG it is that image. Any other
 * format gives DOT. A vertex is captioned by its attributes. In SVG, a picture has a legend, a tree of over 300 vertices is folded, and
 * the attribute "weight", or the one that the field WEIGHT names, gives the edges their widths. A named one that is above 0 on no edge
 * is a BAD_ARGUMENT. Drawing takes near linear time.
 * ===========================================================================================================
 */

/**
 * Makes a picture of a tree, each label in its own colour.
 */
vcpc_status vcpc_tree_draw(const struct vcpc_tree *tree,
                           const struct vcpc_options *options,
                           struct vcpc_text **out,
                           struct vcpc_error **error);

/**
 * Makes a picture of `host` that highlights `pattern` in it. `map` has the host vertex for each of the pattern's `size`, under any
 * relation. Its length and range are checked, but not that it is a match.
 */
vcpc_status vcpc_tree_draw_match(const struct vcpc_tree *pattern,
                                 const struct vcpc_tree *host,
                                 const uint32_t *map,
                                 size_t size,
                                 const struct vcpc_options *options,
                                 struct vcpc_text **out,
                                 struct vcpc_error **error);

/**
 * Makes a picture of two trees, that shows what a mapping keeps, relabels, deletes and inserts. `map` has the partner in `b`, or
 * VCPC_NONE, for each of the `size` vertices of `a`.
 */
vcpc_status vcpc_tree_draw_mapping(const struct vcpc_tree *a,
                                   const struct vcpc_tree *b,
                                   const uint32_t *map,
                                   size_t size,
                                   const struct vcpc_options *options,
                                   struct vcpc_text **out,
                                   struct vcpc_error **error);

/**
 * Makes the picture of each tree in turn. In SVG it is one picture, with the first trees side by side under their ids.
 *
 * Errors: CANCELLED.
 */
vcpc_status vcpc_corpus_draw(const struct vcpc_corpus *corpus,
                             const struct vcpc_options *options,
                             struct vcpc_text **out,
                             struct vcpc_error **error);

/**
 * Makes the Hasse diagram of a corpus: its classes, with a line from each to those that cover it. `covers` must come from an order
 * of this corpus, which is not always checked.
 *
 * Errors: LIMIT for over 1,000 classes in SVG; CANCELLED.
 */
vcpc_status vcpc_corpus_draw_order(const struct vcpc_corpus *corpus,
                                   const struct vcpc_pairs *covers,
                                   const struct vcpc_options *options,
                                   struct vcpc_text **out,
                                   struct vcpc_error **error);

/**
 * Makes a report in HTML that needs no network: the commonest classes, the most representative tree, the motifs, the rare parts and
 * the Hasse diagram. It chooses its own thresholds, and a section that reaches a limit says so. `title` may be "".
 *
 * Errors: CANCELLED. A section may ask several questions, and each takes at most an eighth of the work limit.
 */
vcpc_status vcpc_corpus_report(const struct vcpc_corpus *corpus,
                               const char *title,
                               const struct vcpc_options *options,
                               struct vcpc_text **out,
                               struct vcpc_error **error);

/**
 * As `vcpc_tree_draw` with no options, into your buffer.
 */
vcpc_status vcpc_draw_tree(const struct vcpc_tree *tree,
                           char *text,
                           size_t capacity,
                           size_t *length,
                           struct vcpc_error **error);

/**
 * As `vcpc_tree_draw_match` with no options, into your buffer.
 */
vcpc_status vcpc_draw_match(const struct vcpc_tree *pattern,
                            const struct vcpc_tree *host,
                            const uint32_t *map,
                            size_t size,
                            char *text,
                            size_t capacity,
                            size_t *length,
                            struct vcpc_error **error);

/**
 * As `vcpc_tree_draw_mapping` with no options, into your buffer.
 */
vcpc_status vcpc_draw_mapping(const struct vcpc_tree *a,
                              const struct vcpc_tree *b,
                              const uint32_t *map,
                              size_t size,
                              char *text,
                              size_t capacity,
                              size_t *length,
                              struct vcpc_error **error);

/**
 * As `vcpc_corpus_draw_order` with no options, into your buffer.
 */
vcpc_status vcpc_draw_order(const struct vcpc_corpus *corpus,
                            const struct vcpc_pairs *covers,
                            char *text,
                            size_t capacity,
                            size_t *length,
                            struct vcpc_error **error);

#ifdef __cplusplus
}  /* extern "C" */
#endif

#endif  /* VCPC_H */
