/* With its address space limited, as by `ulimit -v`, work that is too large returns a status. */
#define _POSIX_C_SOURCE 200809L
#include <sys/resource.h>

#include "check.h"

/* A star for each set of `labels` different leaves: 3^labels pairs, less one for each star. */
static vcpc_corpus *all_stars(uint32_t labels) {
    uint32_t count = 1u << labels, *parents = numbers(count * labels), *colors = numbers(count * labels);
    uint32_t *sizes = numbers(count), at = 0;
    vcpc_corpus *corpus;
    for (uint32_t set = 0; set < count; set++) {
        uint32_t root = at++;
        parents[root] = NONE;
        for (uint32_t leaf = 0; leaf < labels; leaf++)
            if (set >> leaf & 1) colors[at++] = 1 + leaf;
        sizes[set] = at - root;
    }
    OK(vcpc_corpus_from_parents, parents, colors, at, sizes, count, NULL, NULL, 0, NULL, &corpus);
    free(parents), free(colors), free(sizes);
    return corpus;
}

int main(void) {
    const struct rlimit limit = {160 << 20, 160 << 20};
    vcpc_corpus *large = all_stars(17), *small = all_stars(8);
    vcpc_corpus *one = parse_corpus("{r{a}{b}{c}{d}{e}{f}{g}{h}{i}{j}{k}{l}{m}{n}{o}{p}{q}{s}{t}{u}{v}{w}{x}{y}{z}}");
    vcpc_options *options;
    vcpc_order *order;
    vcpc_mined *mined;
    OK(vcpc_options_new, &options);
    CHECK(!setrlimit(RLIMIT_AS, &limit));
    for (uint32_t threads = 1; threads <= 64; threads *= 64) {
        OK(vcpc_options_set_threads, options, threads);
        FAILS(VCPC_ERROR_OUT_OF_MEMORY, "out of memory", vcpc_order_new, large, VCPC_RELATION_SUBTREE, options, &order);
        FAILS(VCPC_ERROR_OUT_OF_MEMORY, "out of memory", vcpc_mine, one, 1, VCPC_FREQUENT_ALL, 0, 99, options, &mined);
        OK(vcpc_order_new, small, VCPC_RELATION_SUBTREE, options, &order);
        CHECK(vcpc_order_pair_count(order) == 6561 - 256);
        vcpc_order_free(order);
    }
    vcpc_options_free(options);
    vcpc_corpus_free(large), vcpc_corpus_free(small), vcpc_corpus_free(one);
    return 0;
}
