// one_job THREADS RUNS FILE JOB [ARGUMENT...]: prints the best time of a job, its peak bytes, the size of its answer and a
// checksum of that. It calls only what 1.0.0 has, so that it runs on that library too. Relations go by their numbers.
//
//   read                            from the file to its corpus; it gives the classes and the vertices
//   order RELATION                  from a corpus that has been read, with nothing cached
//   file RELATION                   the same from the file
//   loop RELATION                   vcpc_match on each class and each larger one
//   covers                          from the order under subtree
//   join RELATION EVERY             one tree in EVERY with the whole corpus
//   hosts|patterns RELATION EVERY [FILE]   a search for one tree in EVERY, of this file or another, once the index is built
//   mine SUPPORT WHICH LARGEST
#include "common.hpp"

struct Answer {
    unsigned long long size = 0, checksum = 0;

    // In any order.
    void add(uint64_t first, uint64_t second) {
        uint64_t mixed = (first << 32 | second) * 0x9E3779B97F4A7C15;
        size++, checksum += mixed ^ mixed >> 29;
    }

    void add(const vcpc_pairs *pairs) {
        Numbers patterns(vcpc_pairs_pattern_count(pairs));
        for (size_t host = 0, length; host < vcpc_pairs_host_count(pairs); host++) {
            check(vcpc_pairs_patterns_in(pairs, host, patterns.data(), patterns.size(), &length, &error));
            while (length--) add(patterns[length], host);
        }
    }
};

static Options options(nullptr, vcpc_options_free);
static int runs;
static Cost best{1e300, 0};

static Corpus read(const char *path) {
    vcpc_corpus *corpus;
    check(vcpc_corpus_read(path, options.get(), &corpus, &error));
    return {corpus, vcpc_corpus_free};
}

// `work` makes a handle from what `prepare` makes, afresh for each run. Returns the last.
template <typename T, typename Prepare, typename Work> static Owned<T> measure(void (*free)(T *), Prepare prepare, Work work) {
    Owned<T> result(nullptr, free);
    for (int run = 0; run < runs; run++) {
        result.reset();
        auto input = prepare();
        T *made;
        auto once = [&] { check(work(input, &made)); };
        if (run == 0) best = cost_of(1, once);
        else best.seconds = std::min(best.seconds, best_of(1, once));
        result.reset(made);
    }
    return result;
}

static Numbers one_in(uint32_t every, const Corpus &corpus) {
    Numbers chosen;
    for (uint32_t index = 0; index < vcpc_corpus_size(corpus.get()); index += every) chosen.push_back(index);
    return chosen;
}

static Answer order(const char *path, vcpc_relation relation, bool from_file) {
    auto prepare = [&] { return from_file ? Corpus(nullptr, vcpc_corpus_free) : read(path); };
    auto order = measure(vcpc_order_free, prepare, [&](Corpus &corpus, vcpc_order **out) {
        if (from_file) corpus = read(path);
        return vcpc_order_new(corpus.get(), relation, options.get(), out, &error);
    });
    vcpc_pairs *pairs;
    check(vcpc_order_pairs(order.get(), &pairs, &error));
    Answer answer;
    answer.add(Owned<vcpc_pairs>(pairs, vcpc_pairs_free).get());
    return answer;
}

static Answer loop(const Corpus &corpus, vcpc_relation relation) {
    Numbers firsts(vcpc_corpus_class_count(corpus.get())), sizes;
    check(vcpc_corpus_representatives(corpus.get(), firsts.data(), firsts.size(), &error));
    std::vector<Tree> trees;
    for (uint32_t first : firsts) trees.push_back(tree_of(corpus, first)), sizes.push_back(vcpc_tree_size(trees.back().get()));
    Answer answer;
    best = cost_of(1, [&] {
        for (size_t host = 0; host < trees.size(); host++)
            for (size_t pattern = 0; pattern < trees.size(); pattern++) {
                bool found = false;
                if (sizes[pattern] < sizes[host])
                    check(vcpc_match(trees[pattern].get(), trees[host].get(), relation, nullptr, &found, nullptr, 0, &error));
                if (found) answer.add(pattern, host);
            }
    });
    return answer;
}

static Answer covers(const Corpus &corpus) {
    vcpc_order *made;
    check(vcpc_order_new(corpus.get(), VCPC_RELATION_SUBTREE, nullptr, &made, &error));
    Owned<vcpc_order> order(made, vcpc_order_free);
    auto find = [&](vcpc_order *order, vcpc_pairs **out) { return vcpc_order_covers(order, options.get(), out, &error); };
    Answer answer;
    answer.add(measure(vcpc_pairs_free, [&] { return order.get(); }, find).get());
    return answer;
}

static Answer join(const char *path, vcpc_relation relation, uint32_t every) {
    auto prepare = [&] {
        Corpus hosts = read(path);
        Numbers chosen = one_in(every, hosts);
        vcpc_corpus *patterns;
        check(vcpc_corpus_select(hosts.get(), chosen.data(), chosen.size(), options.get(), &patterns, &error));
        return std::pair{Corpus(patterns, vcpc_corpus_free), std::move(hosts)};
    };
    Answer answer;
    answer.add(measure(vcpc_pairs_free, prepare, [&](auto &both, vcpc_pairs **out) {
                   return vcpc_join(both.first.get(), both.second.get(), relation, options.get(), out, &error);
               }).get());
    return answer;
}

static Answer search(const Corpus &corpus, const Corpus &others, bool for_hosts, vcpc_relation relation, uint32_t every) {
    std::vector<Tree> trees;
    for (uint32_t index : one_in(every, others)) trees.push_back(tree_of(others, index));
    Numbers found(vcpc_corpus_size(corpus.get()));
    Answer answer;
    auto ask = [&](size_t index) {
        size_t length;
        auto function = for_hosts ? vcpc_corpus_hosts_of : vcpc_corpus_patterns_in;
        check(function(corpus.get(), trees[index].get(), relation, options.get(), found.data(), found.size(), &length, &error));
        while (length--) answer.add(index, found[length]);
    };
    ask(0);
    best = cost_of(runs, [&] {
        answer = {};
        for (size_t index = 0; index < trees.size(); index++) ask(index);
    });
    return answer;
}

static Answer mine(const char *path, uint32_t support, vcpc_frequent which, uint32_t largest) {
    auto mined = measure(vcpc_mined_free, [&] { return read(path); }, [&](Corpus &corpus, vcpc_mined **out) {
        return vcpc_mine(corpus.get(), support, which, 0, largest, options.get(), out, &error);
    });
    vcpc_corpus *found;
    check(vcpc_mined_corpus(mined.get(), &found, &error));
    Corpus trees(found, vcpc_corpus_free);
    Numbers supports(vcpc_corpus_size(found));
    check(vcpc_mined_supports(mined.get(), supports.data(), supports.size(), &error));
    Answer answer;
    for (uint32_t support : supports) answer.add(answer.size, support);
    answer.checksum ^= std::hash<std::string>()(text_of(trees, VCPC_FORMAT_BRACKET));
    return answer;
}

static Answer read_only(const char *path) {
    auto corpus = measure(vcpc_corpus_free, [] { return 0; }, [&](int, vcpc_corpus **out) { return vcpc_corpus_read(path, options.get(), out, &error); });
    Numbers sizes(vcpc_corpus_size(corpus.get()));
    check(vcpc_corpus_tree_sizes(corpus.get(), sizes.data(), sizes.size(), &error));
    return {vcpc_corpus_class_count(corpus.get()), std::accumulate(sizes.begin(), sizes.end(), 0ull)};
}

int main(int count, char **arguments) {
    require(count >= 5, "usage: one_job THREADS RUNS FILE JOB [ARGUMENT...]");
    auto number = [&](int index) { return require(index < count, "an argument is missing"), std::atoi(arguments[index]); };
    options = with_threads(number(1)), runs = number(2);
    const char *path = arguments[3];
    std::string job = arguments[4];
    Answer answer;
    if (job == "order" || job == "file") answer = order(path, number(5), job == "file");
    else if (job == "read") answer = read_only(path);
    else if (job == "loop") answer = loop(read(path), number(5));
    else if (job == "covers") answer = covers(read(path));
    else if (job == "join") answer = join(path, number(5), number(6));
    else if (job == "mine") answer = mine(path, number(5), number(6), number(7));
    else if (job == "hosts" || job == "patterns")
        answer = search(read(path), read(count > 7 ? arguments[7] : path), job == "hosts", number(5), number(6));
    else require(false, "there is no such job");
    std::printf("%f %.0f %llu %llu\n", best.seconds, best.bytes, answer.size, answer.checksum);
}
