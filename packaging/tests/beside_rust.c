/* Links libvcpc.a and another Rust archive into one program. */
#include "check.h"

bool other_library_catches_a_panic(void);

int main(void) {
    CHECK(other_library_catches_a_panic());
    IS_TREE(parse("{r{b}{a}}"), "{r{a}{b}}");
    return 0;
}
