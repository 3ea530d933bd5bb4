/* A thread loads the library, uses it, unloads it and ends; several times over. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <pthread.h>

#include "check.h"

static void *use_once(void *unused) {
    vcpc_status (*corpus_parse)(const char *, size_t, const vcpc_options *, vcpc_corpus **, vcpc_error **);
    void (*corpus_free)(vcpc_corpus *);
    vcpc_corpus *corpus;
    void *library = dlopen("libvcpc.so.1", RTLD_NOW);
    CHECK(library != NULL);
    *(void **)&corpus_parse = dlsym(library, "vcpc_corpus_parse");
    *(void **)&corpus_free = dlsym(library, "vcpc_corpus_free");
    CHECK(corpus_parse("{a{b}}", 6, NULL, &corpus, NULL) == VCPC_OK);
    corpus_free(corpus);
    CHECK(dlclose(library) == 0);
    return unused;
}

int main(void) {
    for (int round = 0; round < 20; round++) {
        pthread_t thread;
        CHECK(!pthread_create(&thread, NULL, use_once, NULL) && !pthread_join(thread, NULL));
    }
    return 0;
}
