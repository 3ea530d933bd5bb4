// Against nauty and Boost.Graph. With a file, times Boost on the pairs in it instead, for run.py.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/vf2_sub_graph_iso.hpp>
#include <map>
#include <numeric>

#include "common.hpp"

// nauty's headers spell C11's keyword.
#define _Thread_local thread_local
#include <nauty/nausparse.h>

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS, uint32_t>;

static Graph boost_graph(const Arrays &tree) {
    Graph graph;
    for (uint32_t color : tree.colors) add_vertex(color, graph);
    for (size_t vertex = 0; vertex < tree.parents.size(); vertex++)
        if (tree.parents[vertex] != VCPC_NONE) add_edge(tree.parents[vertex], vertex, graph);
    return graph;
}

static bool boost_is_subtree(const Graph &pattern, const Graph &host) {
    auto same_color = [&](size_t a, size_t b) { return pattern[a] == host[b]; };
    auto stop = [](auto, auto) { return false; };
    return boost::vf2_subgraph_iso(pattern, host, stop, boost::vertex_order_by_mult(pattern), boost::vertices_equivalent(same_color));
}

// Each pair in the file is two trees, each its size and then its parents and colours.
static void boost_on_file(const char *path) {
    std::ifstream file(path);
    std::vector<Graph> graphs;
    for (size_t size; file >> size;) {
        Arrays tree{Numbers(size), Numbers(size)};
        for (Numbers *row : {&tree.parents, &tree.colors})
            for (uint32_t &entry : *row) file >> entry;
        graphs.push_back(boost_graph(tree));
    }
    std::string answers;
    double seconds = best_of(1, [&] {
        for (size_t i = 0; i < graphs.size(); i += 2) answers += boost_is_subtree(graphs[i], graphs[i + 1]) ? '1' : '0';
    });
    std::printf("%g %s\n", seconds, answers.c_str());
}

static void pairs_against_boost() {
    constexpr size_t EVERY = 41;
    Corpus corpus = random_corpus(12, 10000, 4).corpus(nullptr);
    Numbers firsts(vcpc_corpus_class_count(corpus.get()));
    check(vcpc_corpus_representatives(corpus.get(), firsts.data(), firsts.size(), &error));
    std::vector<Tree> trees;
    std::vector<Graph> graphs;
    for (uint32_t first : firsts) trees.push_back(tree_of(corpus, first)), graphs.push_back(boost_graph(arrays_of(trees.back())));
    std::vector<size_t> by_size(trees.size());
    std::iota(by_size.begin(), by_size.end(), 0);
    auto size = [&](size_t tree) { return num_vertices(graphs[tree]); };
    std::stable_sort(by_size.begin(), by_size.end(), [&](size_t a, size_t b) { return size(a) < size(b); });

    // Only pairs whose pattern is the smaller, since both sides refuse the others at once.
    size_t tested = 0, found = 0;
    auto each_pair = [&](size_t step, auto test) {
        tested = found = 0;
        for (size_t host = 0; host < trees.size(); host += step) {
            auto end = std::partition_point(by_size.begin(), by_size.end(), [&](size_t tree) { return size(tree) < size(host); });
            for (auto pattern = by_size.begin(); pattern < end; pattern++) found += test(*pattern, host);
            tested += end - by_size.begin();
        }
    };
    auto ours = [&](size_t pattern, size_t host) { return is_subtree(trees[pattern], trees[host]); };
    auto theirs = [&](size_t pattern, size_t host) { return boost_is_subtree(graphs[pattern], graphs[host]); };
    each_pair(EVERY, [&](size_t pattern, size_t host) { return ours(pattern, host) != theirs(pattern, host); });
    require(found == 0, "Boost disagrees");
    double boost = best_of(2, [&] { each_pair(EVERY, theirs); }) / 1e-9;
    boost /= tested;
    double own = best_of(3, [&] { each_pair(1, ours); }) / 1e-9;
    own /= tested;
    require(found == pair_count(corpus, VCPC_RELATION_SUBTREE, with_threads(0)), "the order disagrees");
    std::printf("| `vcpc_subtree` on the smaller and larger of each two classes, ns a pair | %.1f | Boost VF2 | %.0f\\* | %.0f |\n", own, boost, boost / own);
}

// The undirected tree, with the root in a cell of its own and the other vertices in a cell for each colour.
struct NautyTree {
    std::vector<size_t> starts;
    std::vector<int> degrees, edges, vertices, cells;
    Numbers colors;

    NautyTree(const uint32_t *parents, const uint32_t *own_colors, uint32_t size) : vertices(size) {
        std::vector<std::vector<int>> neighbors(size);
        for (uint32_t vertex = 1; vertex < size; vertex++) neighbors[vertex].push_back(parents[vertex]), neighbors[parents[vertex]].push_back(vertex);
        for (auto &list : neighbors) starts.push_back(edges.size()), degrees.push_back(list.size()), edges.insert(edges.end(), list.begin(), list.end());
        std::iota(vertices.begin(), vertices.end(), 0);
        std::sort(vertices.begin() + 1, vertices.end(), [&](int a, int b) { return own_colors[a] < own_colors[b]; });
        for (int vertex : vertices) colors.push_back(own_colors[vertex]);
        for (uint32_t at = 0; at < size; at++) cells.push_back(at > 0 && at + 1 < size && colors[at] == colors[at + 1]);
    }

    void canonise(sparsegraph &canonical) {
        int size = vertices.size(), order[64], partition[64], orbits[64];
        std::copy(vertices.begin(), vertices.end(), order), std::copy(cells.begin(), cells.end(), partition);
        SG_DECL(graph);
        graph.nv = size, graph.nde = edges.size(), graph.v = starts.data(), graph.d = degrees.data(), graph.e = edges.data();
        DEFAULTOPTIONS_SPARSEGRAPH(options);
        options.getcanon = TRUE, options.defaultptn = FALSE;
        statsblk statistics;
        sparsenauty(&graph, order, partition, orbits, &options, &statistics, &canonical);
    }
};

static void classes_against_nauty(uint32_t count) {
    Flat flat = random_corpus(12, count, 4);
    std::vector<NautyTree> trees;
    size_t start = 0;
    for (uint32_t size : flat.sizes) trees.emplace_back(&flat.parents[start], &flat.colors[start], size), start += size;
    SG_DECL(canonical);
    Options options = with_threads(1);
    int runs = count < 1000000 ? 9 : 3;
    double nauty = best_of(runs, [&] { for (auto &tree : trees) tree.canonise(canonical); }) / 1e-9 / start;
    double own = best_of(runs, [&] { flat.corpus(options.get()); }) / 1e-9 / start;

    Numbers classes(count);
    check(vcpc_corpus_classes(flat.corpus(options.get()).get(), classes.data(), count, &error));
    std::map<Numbers, uint32_t> seen;
    for (uint32_t index = 0; index < count; index++) {
        trees[index].canonise(canonical), sortlists_sg(&canonical);
        Numbers form = trees[index].colors;
        for (int vertex = 0; vertex < canonical.nv; vertex++) {
            form.push_back(VCPC_NONE);
            form.insert(form.end(), canonical.e + canonical.v[vertex], canonical.e + canonical.v[vertex] + canonical.d[vertex]);
        }
        require(seen.emplace(form, seen.size()).first->second == classes[index], "nauty disagrees");
    }
    SG_FREE(canonical);
    std::printf("| arrays to classes, %u trees, ns a vertex | %.1f | nauty, canonical forms alone | %.0f | %.1f |\n", count, own, nauty, nauty / own);
}

int main(int argc, char **argv) {
    if (argc > 1) return boost_on_file(argv[1]), 0;
    std::puts("| job, on random trees of up to 12 vertices | libvcpc | peer | its time | ratio |\n|---|---|---|---|---|");
    for (uint32_t count : {10000, 100000, 1000000}) classes_against_nauty(count);
    pairs_against_boost();
}
