//! Forcing a method, so that tests can run each one on every input.

/// A way to answer a question. It is for this project's tests, and is no part of the library's interface.
///
/// `distance/method.rs` and `order/method.rs` describe them. A question that the forced method cannot answer is answered
/// as usual.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Table,
    Lanes,
    PortableLanes,
    Bounded,
    Variants,
    Trie,
    Paths,
    TopDown,
    BottomUp,
    PairMatcher,
    /// A stream reads windows of this many bytes.
    Windows(u32),
}
