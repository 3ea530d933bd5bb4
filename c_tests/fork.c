/* Threaded calls work before a fork, and after it in both processes. */
#define _POSIX_C_SOURCE 200809L
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { TREES = 2000 };

static void order_on_threads(const vcpc_corpus *corpus) {
    vcpc_options *options;
    vcpc_order *order;
    OK(vcpc_options_new, &options);
    OK(vcpc_options_set_threads, options, 4);
    OK(vcpc_order_new, corpus, VCPC_RELATION_SUBTREE, options, &order);
    CHECK(vcpc_order_pair_count(order) == TREES - 1);
    vcpc_order_free(order);
    vcpc_options_free(options);
}

int main(void) {
    static char text[16 * TREES] = "{0}";
    for (int tree = 1; tree < TREES; tree++) sprintf(text + strlen(text), "{0{%d}}", tree);
    vcpc_corpus *corpus = parse_corpus(text);
    order_on_threads(corpus);
    pid_t child = fork();
    int status = 0;
    alarm(120);
    order_on_threads(corpus);
    vcpc_corpus_free(corpus);
    CHECK(child == 0 || (waitpid(child, &status, 0) == child && status == 0));
    return 0;
}
