//! Backslash escapes, which keep a label with any characters on one line of a C string.

use crate::support::memory::{Allocated, Text};
use crate::tree::label::Label;

/// The character that a backslash and `letter` stand for, if not the letter itself.
pub fn control(letter: u8) -> Option<&'static str> {
    match letter {
        b'n' => Some("\n"),
        b'r' => Some("\r"),
        b'0' => Some("\0"),
        _ => None,
    }
}

pub fn is_needed(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\0')
}

pub fn write(character: char, out: &mut Text) -> Allocated {
    match character {
        '\\' => out.push("\\\\"),
        '\n' => out.push("\\n"),
        '\r' => out.push("\\r"),
        '\0' => out.push("\\0"),
        _ => out.push_char(character),
    }
}

/// Any text, on one line.
pub fn write_plain(label: Label<'_>, out: &mut Text) -> Allocated {
    match label {
        Label::Number(number) => out.push_number(number),
        Label::Name(name) => name.chars().try_for_each(|character| write(character, out)),
    }
}
