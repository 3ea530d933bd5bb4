// write_corpus LARGEST COUNT COLORS: prints a random corpus of the paper's kind.
#include "common.hpp"

int main(int argc, char **argv) {
    require(argc == 4, "usage: write_corpus LARGEST COUNT COLORS");
    Corpus corpus = random_corpus(std::atoi(argv[1]), std::atoi(argv[2]), std::atoi(argv[3])).corpus(nullptr);
    std::fputs(text_of(corpus, VCPC_FORMAT_BRACKET).c_str(), stdout);
}
