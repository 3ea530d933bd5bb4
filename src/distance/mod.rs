//! How far apart trees are. docs/distances.md defines the measures.
//!
//! Every comparison has a *probe*, one tree that is laid out once, and any number of other trees. Read in this order:
//!
//! | file | job |
//! |---|---|
//! | `probe`, `table` | the recurrence, over the subtrees of the probe and the shapes of the others |
//! | `pair` | two trees, and the mapping behind their distance |
//! | `classes`, `matrix` | all the pairs of two corpora |
//! | `bounds`, `neighbors` | only the near pairs |

mod batches;
mod block;
mod bounded;
mod classes;
mod joined;
mod lane_matching;
mod lanes;
pub mod matrix;
mod method;
mod neighbors;
mod pair;
mod probe;
mod searcher;
mod shortlist;
mod similar;
mod sweep;
mod table;
mod tokens;
mod trace;
mod variants;

pub use neighbors::Neighbors;

/// A way to measure how far apart two trees are. Each is a metric, and gives whole numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// The fewest deletions, insertions and relabellings of vertices, where separate subtrees must go to separate
    /// subtrees: Zhang's constrained edit distance.
    #[default]
    Edit,
    /// The vertices of both trees that are outside a largest common subtree.
    Subtree,
    /// As `Subtree`, where that must have both roots as its root.
    Rooted,
    /// As `Subtree`, whatever the direction of the edges.
    Unrooted,
}
