//! Another Rust static library, with its own copy of the standard library and of its unwinder.

#[unsafe(no_mangle)]
pub extern "C" fn other_library_catches_a_panic() -> bool {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(0))).is_err()
}
