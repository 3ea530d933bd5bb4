/* A program as built against release 1.0.0: it has that header's declarations and numbers, and bytes that it
 * stored. It must pass with every later release, so never change it. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct handle handle;
uint32_t vcpc_version(void);
uint64_t vcpc_error_column(const handle *), vcpc_pairs_count(const handle *), vcpc_order_pair_count(const handle *);
void vcpc_error_free(handle *), vcpc_options_free(handle *), vcpc_tree_free(handle *), vcpc_corpus_free(handle *);
void vcpc_order_free(handle *), vcpc_pairs_free(handle *), vcpc_mined_free(handle *);
int32_t vcpc_options_new(handle **, handle **);
int32_t vcpc_options_set_format(handle *, int32_t, handle **);
int32_t vcpc_tree_parse(const char *, size_t, const handle *, handle **, handle **);
int32_t vcpc_tree_from_key(const uint8_t *, size_t, handle **, handle **);
int32_t vcpc_tree_write(const handle *, const handle *, char *, size_t, size_t *, handle **);
int32_t vcpc_encode(const handle *, uint32_t *, uint32_t *, size_t, handle **);
int32_t vcpc_key(const handle *, uint8_t *, size_t, size_t *, handle **);
int32_t vcpc_match(const handle *, const handle *, int32_t, const handle *, bool *, uint32_t *, size_t, handle **);
int32_t vcpc_corpus_unpack(const uint8_t *, size_t, const handle *, handle **, handle **);
int32_t vcpc_corpus_hosts_of(const handle *, const handle *, int32_t, const handle *, uint32_t *, size_t, size_t *, handle **);
int32_t vcpc_order_new(const handle *, int32_t, const handle *, handle **, handle **);
int32_t vcpc_order_covers(const handle *, const handle *, handle **, handle **);
int32_t vcpc_mine(const handle *, uint32_t, int32_t, uint32_t, uint32_t, const handle *, handle **, handle **);
int32_t vcpc_mined_supports(const handle *, uint32_t *, size_t, handle **);

#define CHECK(condition) \
    if (!(condition)) return fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), 1

/* {r{7}{a{é}}}, and a corpus of {r{é}{7}} and {7}. */
static const uint8_t KEY[] = {1, 4, 4, 1, '7', 1, 'a', 1, 'r', 2, 0xc3, 0xa9, 0, 2, 0, 0, 3, 1, 2};
static const uint8_t PACKED[] = {0x89, 'V', 'C', 'P', 'C', 1, 3, 1, '7', 1, 'r', 2, 0xc3, 0xa9, 2, 0, 3, 0, 1, 1, 2, 1, 0, 0, 1, 0, 0};

int main(void) {
    handle *stored, *pattern, *options, *corpus, *order, *covers, *mined, *error;
    uint32_t above[4], below[4];
    uint8_t key[32];
    char text[32];
    size_t length;
    bool found;
    CHECK(vcpc_version() / 1000000 == 1);
    CHECK(!vcpc_tree_from_key(KEY, sizeof KEY, &stored, NULL));
    CHECK(!vcpc_key(stored, key, sizeof key, &length, NULL) && length == sizeof KEY && !memcmp(key, KEY, length));
    CHECK(!vcpc_encode(stored, above, below, 4, NULL) && !memcmp(above, (uint32_t[]){0, 2, 0, UINT32_MAX}, sizeof above));
    CHECK(vcpc_encode(stored, above, below, 3, NULL) == 6);
    CHECK(!vcpc_options_new(&options, NULL) && !vcpc_options_set_format(options, 2, NULL));
    CHECK(!vcpc_tree_write(stored, options, text, sizeof text, &length, NULL) && !strcmp(text, "(7,('é')a)r;"));
    CHECK(vcpc_tree_parse(" {r", 3, NULL, &pattern, &error) == 4 && vcpc_error_column(error) == 2);
    CHECK(!vcpc_tree_parse("{r{é}}", 7, NULL, &pattern, NULL));
    for (int32_t relation = 0; relation < 7; relation++)
        CHECK(!vcpc_match(pattern, stored, relation, NULL, &found, above, 4, NULL) && found == (relation >= 5));
    CHECK(above[0] == 0 && above[1] == 3);

    CHECK(!vcpc_corpus_unpack(PACKED, sizeof PACKED, NULL, &corpus, NULL));
    CHECK(!vcpc_corpus_hosts_of(corpus, pattern, 0, NULL, above, 4, &length, NULL) && length == 1 && above[0] == 0);
    CHECK(!vcpc_order_new(corpus, 0, NULL, &order, NULL) && vcpc_order_pair_count(order) == 1);
    CHECK(!vcpc_order_covers(order, NULL, &covers, NULL) && vcpc_pairs_count(covers) == 1);
    CHECK(!vcpc_mine(corpus, 1, 1, 0, UINT32_MAX, NULL, &mined, NULL));
    CHECK(!vcpc_mined_supports(mined, above, 2, NULL) && above[0] == 2 && above[1] == 1);
    vcpc_tree_free(stored), vcpc_tree_free(pattern), vcpc_options_free(options), vcpc_corpus_free(corpus);
    vcpc_order_free(order), vcpc_pairs_free(covers), vcpc_mined_free(mined), vcpc_error_free(error);
    return 0;
}
