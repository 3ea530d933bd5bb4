// One tree of ten million vertices, from its parent array to its code.
#include "common.hpp"

constexpr uint32_t SIZE = 10000000;

int main() {
    std::puts("| shape | one colour, s | four colours, s | bytes a vertex |\n|---|---|---|---|");
    Numbers above(SIZE), below(SIZE);
    for (const char *name : {"path", "star", "caterpillar", "binary", "random", "recursive"}) {
        std::printf("| %s |", name);
        double bytes = 0;
        for (uint32_t colors : {1, 4}) {
            Arrays arrays = named_shape(name, SIZE, colors);
            Cost cost = cost_of(2, [&] { check(vcpc_encode(arrays.tree().get(), above.data(), below.data(), SIZE, &error)); });
            // Decoding accepts only canonical rows.
            vcpc_tree *decoded;
            check(vcpc_decode(above.data(), below.data(), SIZE, &decoded, &error));
            vcpc_tree_free(decoded);
            std::printf(" %.2f |", cost.seconds);
            bytes = std::max(bytes, cost.bytes);
        }
        std::printf(" %.0f |\n", bytes / SIZE);
    }
}
