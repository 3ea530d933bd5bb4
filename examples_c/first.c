/* Encode a tree, compare two, and find one inside another. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vcpc.h"

static vcpc_error *error;

static void check(vcpc_status status) {
    if (status != VCPC_OK) fprintf(stderr, "%s\n", vcpc_error_message(error)), exit(1);
}

int main(void) {
    const uint32_t parents[] = {VCPC_NONE, 0, 0}, colors[] = {2, 2, 0};
    const char *text = "{1{2{0}{2}{2}}}";
    vcpc_tree *small, *large;
    check(vcpc_tree_from_parents(parents, colors, 3, &small, &error));
    check(vcpc_tree_parse(text, strlen(text), NULL, &large, &error));

    uint32_t above[3], below[3];
    int32_t order;
    bool found;
    check(vcpc_encode(small, above, below, 3, &error));
    check(vcpc_compare(small, large, &order, &error));
    check(vcpc_subtree(small, large, &found, &error));
    printf("code: %u %u - over %u %u %u\n", above[0], above[1], below[0], below[1], below[2]);
    printf("same: %s\ninside: %s\n", order == 0 ? "yes" : "no", found ? "yes" : "no");

    vcpc_tree_free(small);
    vcpc_tree_free(large);
    return 0;
}
