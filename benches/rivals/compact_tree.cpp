// compact_tree FILE: prints the best CPU time that CompactTree takes to read a Newick tree, and its number of vertices.
#include <algorithm>
#include <cstdio>
#include <ctime>

#include "compact_tree.h"

int main(int, char **arguments) {
    double best = 1e300;
    size_t vertices = 0;
    for (int run = 0; run < 2; run++) {
        const std::clock_t start = std::clock();
        const compact_tree tree(arguments[1]);
        best = std::min(best, double(std::clock() - start) / CLOCKS_PER_SEC);
        vertices = tree.get_num_nodes();
    }
    std::printf("%g %zu\n", best, vertices);
}
