// A pattern of 1,000 vertices in a random host of 100,000, under each relation.
#include "common.hpp"

constexpr uint32_t PATTERN = 1000, HOST = 100000;

// A random part of the host that holds its root, so that only the ordered and complete relations can miss it.
static Arrays part_of(const Arrays &host, std::mt19937_64 &random) {
    std::vector<Numbers> children(HOST);
    for (uint32_t vertex = 1; vertex < HOST; vertex++) children[host.parents[vertex]].push_back(vertex);
    Arrays part;
    std::vector<std::pair<uint32_t, uint32_t>> frontier{{0, VCPC_NONE}};
    while (part.parents.size() < PATTERN) {
        std::swap(frontier[random() % frontier.size()], frontier.back());
        auto [vertex, parent] = frontier.back();
        frontier.pop_back();
        for (uint32_t child : children[vertex]) frontier.emplace_back(child, part.parents.size());
        part.parents.push_back(parent);
        part.colors.push_back(host.colors[vertex]);
    }
    return part;
}

static void row(const char *name, uint32_t colors, const Tree &pattern, const Tree &host, Numbers must_hold) {
    std::printf("| %s | %u |", name, colors);
    Numbers map(PATTERN);
    for (uint32_t relation = 0; relation <= VCPC_RELATION_MINOR; relation++) {
        bool found;
        double seconds = best_of(2, [&] {
            check(vcpc_match(pattern.get(), host.get(), relation, nullptr, &found, map.data(), PATTERN, &error));
        });
        require(found || !std::count(must_hold.begin(), must_hold.end(), relation), "a part of the host is not found");
        std::printf(" %.1f%s |", 1e3 * seconds, found ? "*" : "");
    }
    std::puts("");
}

int main() {
    std::puts("| pattern | colours | subtree | ordered | rooted | complete | unrooted | topological | minor |");
    std::puts("|---|---|---|---|---|---|---|---|---|");
    for (uint32_t colors : {1, 10}) {
        std::mt19937_64 random(colors);
        Arrays arrays = random_tree(random, HOST, colors);
        Tree host = arrays.tree(), part = part_of(arrays, random).tree();
        vcpc_tree *turned;
        check(vcpc_tree_reroot(part.get(), PATTERN - 1, &turned, &error));
        row("part of the host", colors, part, host, {0, 2, 4, 5, 6});
        row("that part, rerooted", colors, {turned, vcpc_tree_free}, host, {4});
        row("random", colors, random_tree(random, PATTERN, colors).tree(), host, {});
    }
    std::puts("\nMilliseconds, with the map; * marks those found.");
}
