//! Threads, cores, files, memory hints and vector instructions, straight from the system.
//!
//! Where the standard library has a version, it aborts if an allocation fails, or leaves global
//! state behind. A library that C programs load and unload can have neither.
#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
mod cpu_quota;
mod hints;
mod input;
mod lanes;
mod output;
mod threads;
mod vector;

pub use hints::{prefer_huge_pages, prefer_huge_pages_for, prefetch};
pub use input::Input;
pub use lanes::{LANES, LaneWork, Lanes, Words, run_on_lanes};
pub use output::{joined, replace_file};
pub use threads::{core_count, run_beside};
pub use vector::control_bytes;
