/* Reads every file of tests/samples with each allocation failing in turn, and cancelled at each progress report. A
 * call must say that it ran out of memory or was cancelled, or else give just what an undisturbed one gives. */
#include <glob.h>

enum { MOST_SAMPLE_BYTES = 1 << 16 };

struct sample {
    const char *path;
    char text[MOST_SAMPLE_BYTES];
    size_t length;
    vcpc_options *options;
};

struct outcome {
    vcpc_status status;
    /* A hash of the error, or of the packed corpus and the errors of its skipped trees. */
    uint64_t digest;
    long allocations, reports;
    size_t attributes, skipped;
};

static long sample_calls;

#define EXPECT_OF(sample, condition) check_at((condition), #condition, (sample)->path, __LINE__)

static void digest(struct outcome *outcome, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) outcome->digest = outcome->digest * 1000003 + ((const uint8_t *)bytes)[i];
}

static void digest_and_free(struct outcome *outcome, vcpc_error *error) {
    digest(outcome, vcpc_error_message(error), strlen(vcpc_error_message(error)));
    vcpc_error_free(error);
}

static bool count_down(void *reports_left, uint64_t done, uint64_t total) {
    return (void)done, (void)total, (*(long *)reports_left)-- > 0;
}

static struct outcome read_sample(const struct sample *sample, long first, long last, long last_report) {
    static uint8_t packed[4 * MOST_SAMPLE_BYTES];
    struct outcome outcome = {0};
    vcpc_corpus *corpus = NULL;
    vcpc_error *error = NULL;
    long before = live_blocks, reports_left = last_report;
    OK(vcpc_options_set_progress, sample->options, count_down, &reports_left);
    allocations = 0, first_failure = first, last_failure = last;
    outcome.status = vcpc_corpus_parse(sample->text, sample->length, sample->options, &corpus, &error);
    outcome.allocations = allocations, outcome.reports = last_report - reports_left, first_failure = LONG_MAX, sample_calls++;
    EXPECT_OF(sample, outcome.status != VCPC_ERROR_INTERNAL && (outcome.status == VCPC_OK) == (corpus != NULL));
    digest_and_free(&outcome, error);
    if (corpus) {
        size_t length;
        OK(vcpc_corpus_pack, corpus, packed, sizeof packed, &length);
        digest(&outcome, packed, length);
    }
    outcome.attributes = vcpc_corpus_attribute_count(corpus), outcome.skipped = vcpc_corpus_skipped_count(corpus);
    for (uint32_t index = 0; index < outcome.skipped; index++) {
        OK(vcpc_corpus_skipped, corpus, index, &error);
        digest_and_free(&outcome, error);
    }
    vcpc_corpus_free(corpus);
    EXPECT_OF(sample, live_blocks == before);
    return outcome;
}

/* Returns the undisturbed outcome, which is an error for a file that holds no trees. */
static struct outcome disturb(const struct sample *sample) {
    const struct outcome calm = read_sample(sample, LONG_MAX, 0, LONG_MAX);
    /* Past the first few hundred, allocations repeat the same places for further trees, so they are sampled. */
    for (long number = 0; number < calm.allocations; number += 1 + number / 400) {
        for (int for_good = 0; for_good < 2; for_good++) {
            struct outcome got = read_sample(sample, number, for_good ? LONG_MAX : number, LONG_MAX);
            EXPECT_OF(sample, got.status == VCPC_ERROR_OUT_OF_MEMORY || (got.status == calm.status && got.digest == calm.digest));
        }
    }
    for (long last_report = 0; last_report < calm.reports; last_report++) {
        struct outcome got = read_sample(sample, LONG_MAX, 0, last_report);
        EXPECT_OF(sample, got.status == VCPC_ERROR_CANCELLED && got.reports == last_report + 1);
    }
    return calm;
}

/* Spoils a text in a way that breaks a tree in most formats: by taking out the first bracket or separator from the
 * middle on. */
static void damage(struct sample *sample) {
    size_t at = sample->length / 2;
    while (at < sample->length && !strchr("{}()\t,", sample->text[at])) at++;
    if (at == sample->length) at = sample->length / 2, sample->text[at] = '(';
    else memmove(sample->text + at, sample->text + at + 1, --sample->length - at);
}

/* Returns the number of calls that it made. */
static long try_samples(void) {
    static struct sample sample;
    size_t attributes = 0, skipped = 0;
    glob_t found;
    CHECK(glob("tests/samples/*", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        FILE *file = fopen(sample.path = found.gl_pathv[i], "rb");
        EXPECT_OF(&sample, file != NULL);
        sample.length = fread(sample.text, 1, sizeof sample.text, file);
        EXPECT_OF(&sample, feof(file) && fclose(file) == 0);
        OK(vcpc_options_new, &sample.options);
        OK(vcpc_options_set_attributes, sample.options, ALL, 1);
        for (vcpc_topology topology = VCPC_TOPOLOGY_UNROOTED; topology >= VCPC_TOPOLOGY_NONE; topology--) {
            OK(vcpc_options_set_topology, sample.options, topology);
            attributes += disturb(&sample).attributes;
        }
        if (strstr(sample.path, ".json")) {
            OK(vcpc_options_set_format, sample.options, VCPC_FORMAT_DOCUMENT);
            EXPECT_OF(&sample, disturb(&sample).status == VCPC_OK);
            OK(vcpc_options_set_format, sample.options, VCPC_FORMAT_AUTO);
        }
        damage(&sample);
        OK(vcpc_options_set_skip_bad, sample.options, true);
        skipped += disturb(&sample).skipped;
        vcpc_options_free(sample.options);
    }
    globfree(&found);
    CHECK(attributes > 0 && skipped > 1);
    return sample_calls;
}
