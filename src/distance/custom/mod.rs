//! Distances with the user's costs, in written order, or as shares of the greatest that they could be.
//!
//! Such a distance need not be a metric or a whole number, so the filters and the lanes of the plain measures do not serve.
//! All the methods here find the greatest *gain* of a mapping. A pair of vertices gains what deleting the one and inserting the
//! other would cost, less the cost of relabelling. The distance is the cost of deleting one tree and inserting the other, less
//! that gain.
//!
//! | file | job |
//! |---|---|
//! | `rules`, `prices` | the table of costs; the same in whole numbers, for the labels at hand |
//! | `subtrees` | unordered siblings: the constrained distance, for blocks of trees or for two |
//! | `listing` | trees in written order |
//! | `classical`, `band`, `forests` | in written order: any two trees; two that are near each other; blocks of small ones |
//! | `pair` | two trees, and which of those methods to use |
//! | `items`, `matrix`, `neighbors` | the distinct trees of two corpora; all their pairs; the near ones |

mod band;
mod block_colors;
mod classical;
mod forests;
mod items;
mod listing;
pub mod matrix;
pub mod neighbors;
pub mod pair;
mod prices;
pub mod rules;
mod subtrees;
