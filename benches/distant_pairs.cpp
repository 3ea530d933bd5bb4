// distant_pairs: prints the cost of a distance and of a mapping, for two large trees that are far apart.
#include "common.hpp"

static double distance(const Tree &a, const Tree &b, vcpc_measure measure) {
    double found;
    check(vcpc_distance(a.get(), b.get(), measure, nullptr, &found, &error));
    return found;
}

int main() {
    std::puts("| two large trees in four colours: the distance; a mapping | edit | subtree | rooted | unrooted |\n|---|---|---|---|---|");
    for (auto [shape, size] : {std::pair{"random", 5000u}, {"star", 100000u}, {"path", 10000u}}) {
        Tree a = named_shape(shape, size, 4).tree(), b = named_shape(shape, size + 1, 4).tree();
        std::printf("| %s, of %u vertices |", shape, size);
        for (vcpc_measure measure = 0; measure <= VCPC_MEASURE_UNROOTED; measure++) {
            double found;
            Cost cost = cost_of(1, [&] { found = distance(a, b, measure); });
            Numbers partners(size), own = arrays_of(a).colors, theirs = arrays_of(b).colors;
            Cost mapping = cost_of(1, [&] { check(vcpc_mapping(a.get(), b.get(), measure, nullptr, partners.data(), size, &error)); });
            double paid = 2 * size + 1;
            for (uint32_t vertex = 0; vertex < size; vertex++)
                if (partners[vertex] != VCPC_NONE) paid -= 1 + (own[vertex] == theirs[partners[vertex]]);
            require(paid == found, "the mapping does not cost the distance");
            std::printf(" %.2f s; %.2f s, %.0f MB |", cost.seconds, mapping.seconds, mapping.bytes / 1e6);
        }
        std::puts("");
    }
}
