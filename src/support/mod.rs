//! What every other module stands on. Nothing here knows about trees.

pub mod bits;
pub mod counts;
pub mod error;
pub mod extensions;
pub mod hashing;
pub mod lists;
pub mod memory;
pub mod meter;
pub mod method;
pub mod names;
pub mod options;
pub mod parallel;
pub mod partition;
pub mod system;
pub mod warnings;
