/* Assertions and small helpers for the C and C++ tests. A failure prints its place and exits. */
#ifndef VCPC_CHECK_H
#define VCPC_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vcpc.h"

#define NONE VCPC_NONE
#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) check_at((condition), #condition, __FILE__, __LINE__)

/* These two call a function with the arguments given, and an error last. */
#define OK(function, ...) FAILS(VCPC_OK, "", function, __VA_ARGS__)
#define FAILS(status, words, function, ...)                                                        \
    do {                                                                                           \
        vcpc_error *error_ = NULL;                                                                 \
        vcpc_status got_ = function(__VA_ARGS__, &error_);                                         \
        check_status(got_, error_, (status), (words), __FILE__, __LINE__);                         \
    } while (0)

/* Checks that an array starts with these numbers. */
#define ITEMS(array, ...)                                                                          \
    do {                                                                                           \
        const uint32_t wanted_[] = {__VA_ARGS__};                                                  \
        check_at(!memcmp((array), wanted_, sizeof wanted_), #array, __FILE__, __LINE__);           \
    } while (0)

static inline void check_at(bool holds, const char *what, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    exit(1);
}

static inline void check_status(vcpc_status got, vcpc_error *error, vcpc_status wanted, const char *words,
                                const char *file, int line) {
    const char *message = vcpc_error_message(error);
    check_at(got == wanted && vcpc_error_status(error) == got && strstr(message, words), message, file, line);
    vcpc_error_free(error);
}

static inline uint32_t *numbers(size_t count) {
    uint32_t *array = (uint32_t *)calloc(count + 1, sizeof *array);
    CHECK(array != NULL);
    return array;
}

static inline vcpc_tree *parse(const char *text) {
    vcpc_tree *tree;
    OK(vcpc_tree_parse, text, strlen(text), NULL, &tree);
    return tree;
}

static inline vcpc_corpus *parse_corpus(const char *text) {
    vcpc_corpus *corpus;
    OK(vcpc_corpus_parse, text, strlen(text), NULL, &corpus);
    return corpus;
}

/* The caller frees the text. */
static inline char *write_tree(const vcpc_tree *tree, const vcpc_options *options) {
    size_t length;
    OK(vcpc_tree_write, tree, options, NULL, 0, &length);
    char *text = (char *)malloc(length + 1);
    OK(vcpc_tree_write, tree, options, text, length + 1, &length);
    CHECK(strlen(text) == length);
    return text;
}

/* Checks a tree's canonical text, and frees the tree. */
#define IS_TREE(tree, text) is_tree_at((tree), (text), __FILE__, __LINE__)
static inline void is_tree_at(vcpc_tree *tree, const char *wanted, const char *file, int line) {
    char *text = write_tree(tree, NULL);
    check_at(!strcmp(text, wanted), text, file, line);
    free(text);
    vcpc_tree_free(tree);
}

static inline int32_t compare(const vcpc_tree *a, const vcpc_tree *b) {
    int32_t order;
    OK(vcpc_compare, a, b, &order);
    return order;
}

#endif
