// distance_job THREADS RUNS FILE JOB [ARGUMENT...]: prints the best time of a job, the size of its answer and a checksum of
// that. On one thread the time is CPU time. It calls only what 1.1.0 has, so that it runs on that library too. Measures go
// by their numbers.
//
//   matrix MEASURE                 its checksum is the sum of the distances
//   within|nearest MEASURE NUMBER  the neighbours of every tree, with nothing cached
//   ask_within|ask_nearest MEASURE NUMBER QUESTIONS   the same for one tree of another file, once the index is built
//   read, distance, mapping        of the two trees on the file's two lines
#include <ctime>

#include "common.hpp"

struct Answer {
    unsigned long long size = 0, checksum = 0;

    // In order, so that ties must agree too.
    void add(const vcpc_neighbors *neighbors, size_t lists) {
        const size_t count = vcpc_neighbors_count(neighbors);
        std::vector<uint64_t> offsets(lists + 1);
        Numbers trees(count);
        std::vector<double> distances(count);
        check(vcpc_neighbors_rows(neighbors, offsets.data(), lists + 1, trees.data(), count, distances.data(), count, &error));
        for (uint64_t offset : offsets) checksum = checksum * 1000003 + offset;
        for (size_t at = 0; at < count; at++) checksum = checksum * 1000003 + (uint64_t(distances[at]) << 32 | trees[at]);
        size += count;
    }
};

static Options options(nullptr, vcpc_options_free);
static int threads, runs;
static double best = 1e300;

template <typename Work> static void keep_best_time(Work work) {
    const std::clock_t start = std::clock();
    const double wall = best_of(1, work);
    best = std::min(best, threads == 1 ? double(std::clock() - start) / CLOCKS_PER_SEC : wall);
}

static Corpus read(const char *path) {
    vcpc_corpus *corpus;
    check(vcpc_corpus_read(path, options.get(), &corpus, &error));
    return {corpus, vcpc_corpus_free};
}

static Answer matrix(const char *path, vcpc_measure measure) {
    Answer answer;
    for (int run = 0; run < runs; run++) {
        Corpus corpus = read(path);
        const size_t size = vcpc_corpus_size(corpus.get()), count = size * (size - 1) / 2;
        std::unique_ptr<double[]> distances(new double[count]);
        keep_best_time([&] { check(vcpc_corpus_distances(corpus.get(), nullptr, measure, options.get(), distances.get(), count, &error)); });
        answer = {count, 0};
        for (size_t at = 0; at < count; at++) answer.checksum += distances[at];
    }
    return answer;
}

struct Question {
    bool is_within;
    vcpc_measure measure;
    uint32_t number;

    Owned<vcpc_neighbors> ask(const Corpus &own, const vcpc_corpus *others) const {
        vcpc_neighbors *found;
        check(is_within ? vcpc_corpus_within(own.get(), number, others, measure, options.get(), &found, &error)
                        : vcpc_corpus_nearest(own.get(), number, others, measure, options.get(), &found, &error));
        return {found, vcpc_neighbors_free};
    }
};

static Answer of_every_tree(const char *path, Question question) {
    Answer answer;
    for (int run = 0; run < runs; run++) {
        Corpus corpus = read(path);
        Owned<vcpc_neighbors> found(nullptr, vcpc_neighbors_free);
        keep_best_time([&] { found = question.ask(corpus, nullptr); });
        (answer = {}).add(found.get(), vcpc_corpus_size(corpus.get()));
    }
    return answer;
}

static Answer one_at_a_time(const char *path, Question question, const char *questions) {
    const Corpus corpus = read(path), asked = read(questions);
    std::vector<Corpus> trees;
    for (uint32_t index = 0; index < vcpc_corpus_size(asked.get()); index++) {
        vcpc_corpus *one;
        check(vcpc_corpus_select(asked.get(), &index, 1, options.get(), &one, &error));
        trees.emplace_back(one, vcpc_corpus_free);
    }
    question.ask(trees[0], corpus.get());
    Answer answer;
    for (int run = 0; run < runs; run++) {
        answer = {};
        keep_best_time([&] {
            for (const Corpus &tree : trees) answer.add(question.ask(tree, corpus.get()).get(), 1);
        });
    }
    best /= trees.size();
    return answer;
}

static std::string label(const Tree &tree, uint32_t vertex) {
    char text[256];
    size_t length;
    check(vcpc_tree_vertex_label(tree.get(), vertex, text, sizeof text, &length, &error));
    return {text, length};
}

static Answer two_trees(const char *path, const std::string &job) {
    std::ifstream file(path);
    std::string texts[2];
    std::vector<Tree> trees;
    for (std::string &text : texts) std::getline(file, text);
    auto parse = [&] {
        trees.clear();
        for (const std::string &text : texts) {
            vcpc_tree *tree;
            check(vcpc_tree_parse(text.data(), text.size(), options.get(), &tree, &error));
            trees.emplace_back(tree, vcpc_tree_free);
        }
    };
    parse();
    const size_t size = vcpc_tree_size(trees[0].get()), both = size + vcpc_tree_size(trees[1].get());
    double distance = 0;
    Numbers partners(size);
    for (int run = 0; run < runs; run++)
        keep_best_time([&] {
            if (job == "read") return parse();
            const vcpc_tree *a = trees[0].get(), *b = trees[1].get();
            check(job == "distance" ? vcpc_distance(a, b, VCPC_MEASURE_EDIT, options.get(), &distance, &error)
                                    : vcpc_mapping(a, b, VCPC_MEASURE_EDIT, options.get(), partners.data(), size, &error));
        });
    if (job == "mapping") {
        distance = both;
        for (size_t vertex = 0; vertex < size; vertex++)
            if (partners[vertex] != VCPC_NONE) distance -= 1 + (label(trees[0], vertex) == label(trees[1], partners[vertex]));
    }
    return {both, static_cast<unsigned long long>(distance)};
}

int main(int count, char **arguments) {
    require(count >= 5, "usage: distance_job THREADS RUNS FILE JOB [ARGUMENT...]");
    auto word = [&](int index) { return require(index < count, "an argument is missing"), arguments[index]; };
    auto number = [&](int index) { return std::atoi(word(index)); };
    options = with_threads(threads = number(1)), runs = number(2);
    const char *path = word(3);
    const std::string job = word(4);
    auto question = [&] { return Question{job.find("within") != job.npos, number(5), uint32_t(number(6))}; };
    Answer answer;
    if (job == "matrix") answer = matrix(path, number(5));
    else if (job == "within" || job == "nearest") answer = of_every_tree(path, question());
    else if (job == "ask_within" || job == "ask_nearest") answer = one_at_a_time(path, question(), word(7));
    else if (job == "read" || job == "distance" || job == "mapping") answer = two_trees(path, job);
    else require(false, "there is no such job");
    std::printf("%g %llu %llu\n", best, answer.size, answer.checksum);
}
