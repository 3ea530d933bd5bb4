//! The C interface: pointers in, statuses out. No algorithm lives here.
//!
//! Doc comments on exported items are the text of include/vcpc.h. Every function has the one safety
//! contract that the header's preface gives: pointers are NULL or valid for their stated lengths, and
//! handles are live ones of the right type.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]
// The signatures are C's, where an array takes two arguments.
#![allow(clippy::too_many_arguments)]

mod arguments;
mod handle;

// In the order of the header.
mod version;

mod status;

mod constants;

mod options;

mod tree;

mod code;

mod matching;

mod occurrences;

mod corpus;

mod order;

mod mining;

mod forest;

mod draw;
