// topologies FILE [splits]: the unrooted topologies and the splits of a Newick sample, by 64-bit fingerprints, which may collide.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unordered_map>
#include <unordered_set>
#include <vector>
using u64 = uint64_t;
static inline u64 mix(u64 x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
}
int main(int c, char **v) {
    int fd = open(v[1], O_RDONLY);
    struct stat s;
    fstat(fd, &s);
    const char *p = (char *)mmap(0, s.st_size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, fd, 0), *e = p + s.st_size;
    bool stop[256] = {};
    for (char ch : "(),:[;")
        stop[(unsigned char)ch] = true;
    std::unordered_set<u64> topo;
    std::unordered_map<u64, int> support;
    std::vector<u64> st, splits;
    size_t trees = 0, kids = 0;
    u64 last = 0;
    while ((p = (char *)memchr(p, '(', e - p))) {
        splits.clear();
        st.clear();
        kids = 0;
        bool leaf = false;
        for (;;) {
            char ch = *p;
            if (ch == '(') {
                kids += st.size() == 1;
                st.push_back(0);
                p++;
                leaf = true;
            } else if (ch == ',')
                p++, leaf = true;
            else if (ch == '[')
                p = (char *)memchr(p, ']', e - p) + 1;
            else if (ch == ')') {
                last = st.back();
                st.pop_back();
                p++;
                leaf = false;
                if (st.empty())
                    break;
                splits.push_back(last);
                st.back() ^= last;
            } else if (leaf) {
                u64 h = 14695981039346656037ull;
                while (!stop[(unsigned char)*p])
                    h = (h ^ *p++) * 1099511628211ull;
                h = mix(h);
                st.back() ^= h;
                leaf = false;
                if (st.size() == 1)
                    kids++, splits.push_back(0), splits.push_back(h);
            } else
                for (p++; !stop[(unsigned char)*p];)
                    p++;
        }
        // A 0 marks a leaf under the root. With a root of two children, the two root edges are one split, or a trivial one.
        u64 sum = 0, skip = 0;
        bool rootleaf = false;
        size_t n = 0;
        for (size_t i = 0; i < splits.size(); i++)
            if (!splits[i])
                rootleaf = true, skip = splits[++i];
            else
                splits[n++] = splits[i];
        splits.resize(n);
        if (kids == 2) {
            if (rootleaf)
                splits.erase(std::find(splits.begin(), splits.end(), skip ^ last));
            else
                splits.pop_back();
        }
        for (u64 x : splits) {
            x = std::min(x, x ^ last);
            sum += mix(x);
            if (c > 2)
                support[x]++;
        }
        topo.insert(sum);
        trees++;
    }
    size_t major = 0;
    for (auto &[k, n] : support)
        major += 2 * size_t(n) > trees;
    printf("%zu topologies %zu trees %zu splits %zu majority\n", topo.size(), trees, support.size(), major);
}
