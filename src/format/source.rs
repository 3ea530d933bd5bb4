//! From a file or bytes to text, and from a place in the text to a line and column.

use std::io;
use std::path::Path;

use crate::support::error::{Error, Result, error};
use crate::support::memory::OutOfMemory;

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::OutOfMemory => OutOfMemory.into(),
        _ => error!(Io, "{cause}"),
    })
}

pub fn decode(bytes: &[u8]) -> Result<&str> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    std::str::from_utf8(bytes).map_err(|cause| {
        let at = cause.valid_up_to();
        locate(error!(Parse, "byte 0x{:02X} is not UTF-8", bytes[at]), bytes, at)
    })
}

/// Gives `error` the line and column of byte `at`.
pub fn locate(error: Error, text: &[u8], at: usize) -> Error {
    let (mut line, mut column) = (1, 1);
    for (index, &byte) in text[..at].iter().enumerate() {
        match byte {
            b'\r' if text.get(index + 1) == Some(&b'\n') => {}
            b'\n' | b'\r' => (line, column) = (line + 1, 1),
            // The rest of a character.
            0x80..0xC0 => {}
            _ => column += 1,
        }
    }
    error.at(line, column)
}
