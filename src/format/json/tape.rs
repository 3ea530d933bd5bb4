//! One JSON value at a time, parsed into a *tape*: a token for it and for each value within, in the order of the text.
//! A token has only places, so nothing is copied, and nothing recurses.

use super::syntax::{byte, characters, expected, plain_string_end, scalar_end, space, starts_with};
use crate::format::text::{error_at, skip_space};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Grow, Text};
use crate::support::meter::Meter;
use crate::support::names::{Excerpt, differ_at_once, letters};
use crate::tree::NONE;

#[derive(Clone, Copy)]
struct Token {
    /// Counted from the start of the whole value.
    at: u32,
    /// How many arrays and objects it is in.
    depth: u32,
    /// How many bytes before the value its key starts, or 0 if it has none. See also [`Tape::far_keys`].
    key: u16,
    /// The first byte of the value, and the [`initial`] of its key. Most questions need no more.
    first: u8,
    initial: u8,
    /// The token after all that is within it. While it is still open, the token that it is in.
    next: u32,
}

#[derive(Default)]
pub struct Tape<'a> {
    pub text: &'a str,
    tokens: Vec<Token>,
    /// The tokens whose keys are too far before them, and where those start.
    far_keys: Vec<(u32, usize)>,
    start: usize,
    /// Where the value ends, or how far a bad one was followed.
    pub end: usize,
    is_whole: bool,
}

impl<'a> Tape<'a> {
    /// Parses the value at `at`, unless it is the one that the tape has.
    pub fn parse(&mut self, text: &'a str, at: usize, meter: &mut Meter<'_>) -> Result<Value<'_, 'a>> {
        if !self.is_whole || self.start != at || !std::ptr::eq(self.text, text) {
            self.tokens.clear();
            self.far_keys.clear();
            (self.text, self.start, self.is_whole) = (text, at, false);
            let mut open = NONE;
            self.end = self.add_tokens(at, &mut open, meter).map_err(|cause| {
                self.end = cause.byte().unwrap_or(at);
                if open != NONE && self.end == text.len() { never_closed(self.value(open).at) } else { cause }
            })?;
            self.is_whole = true;
        }
        Ok(self.value(0))
    }

    fn add_tokens(&mut self, mut at: usize, open: &mut u32, meter: &mut Meter<'_>) -> Result<usize> {
        let (text, mut closer, mut depth) = (self.text, 0, 0);
        loop {
            let start = at;
            if closer == b'}' {
                if byte(text, at) != b'"' {
                    return Err(expected("a key in double quotes", text, at));
                }
                let colon = space(text, scalar_end(text, at)?);
                if byte(text, colon) != b':' {
                    return Err(error_at!(colon, "expected ':'"));
                }
                at = space(text, colon + 1);
            }
            let (index, first) = (self.tokens.len() as u32, byte(text, at));
            let Ok(place) = u32::try_from(at - self.start + 1).map(|after| after - 1) else {
                return Err(error!(Limit, "one JSON value is longer than the limit of 4 GiB"));
            };
            let (key, initial) = match u16::try_from(at - start) {
                Ok(0) => (0, NO_KEY),
                Ok(near) if near < u16::MAX => (near, initial(byte(text, start + 1))),
                _ => self.far_keys.try_push((index, start)).map(|()| (u16::MAX, 0))?,
            };
            let token = Token { at: place, depth, key, first, initial, next: index + 1 };
            if index % 1024 == 0 {
                meter.tick(if index == 0 { 16 } else { 1024 })?;
            }
            let mut end = if matches!(first, b'{' | b'[') {
                self.tokens.try_push(Token { next: std::mem::replace(open, index), ..token })?;
                // In ASCII each closing bracket comes two after its opening one.
                (closer, at, depth) = (first + 2, space(text, at + 1), depth + 1);
                if byte(text, at) != closer {
                    continue;
                }
                at
            } else {
                self.tokens.try_push(token)?;
                scalar_end(text, at)?
            };
            // Closes the arrays and objects that end here.
            loop {
                if *open == NONE {
                    return Ok(end);
                }
                at = space(text, end);
                match byte(text, at) {
                    b',' => break at = space(text, at + 1),
                    found if found != closer => {
                        return Err(error_at!(at, "expected ',' or '{}'", char::from(closer)));
                    }
                    _ => (end, depth) = (at + 1, depth - 1),
                }
                let count = self.tokens.len() as u32;
                *open = std::mem::replace(&mut self.tokens[*open as usize].next, count);
                closer = self.tokens.get(*open as usize).map_or(0, |outer| outer.first + 2);
            }
        }
    }

    #[inline(always)]
    pub fn value(&self, index: u32) -> Value<'_, 'a> {
        let token = self.tokens[index as usize];
        Value { tape: self, index, at: self.start + token.at as usize, token }
    }
}

const NO_KEY: u8 = u8::MAX;

/// A letter or a digit without its case, or else 0. Keys whose first bytes differ in this are different names.
#[inline(always)]
fn initial(first: u8) -> u8 {
    static INITIALS: [u8; 256] = {
        let (mut initials, mut byte) = ([0; 256], 0u8);
        while byte.is_ascii() {
            initials[byte as usize] =
                if byte.is_ascii_alphanumeric() { byte.to_ascii_lowercase() } else { 0 };
            byte += 1;
        }
        initials
    };
    INITIALS[usize::from(first)]
}

pub fn never_closed(open: usize) -> Error {
    error_at!(open, "what opens here is never closed")
}

/// A value on a tape. In an object it is a *member*, and has a key.
#[derive(Clone, Copy)]
pub struct Value<'t, 'a> {
    pub tape: &'t Tape<'a>,
    pub index: u32,
    pub at: usize,
    token: Token,
}

impl<'t, 'a> Value<'t, 'a> {
    #[inline(always)]
    pub fn first_byte(self) -> u8 {
        self.token.first
    }

    #[inline(always)]
    pub fn is_object(self) -> bool {
        self.first_byte() == b'{'
    }

    #[inline(always)]
    pub fn is_array(self) -> bool {
        self.first_byte() == b'['
    }

    #[inline(always)]
    pub fn is_container(self) -> bool {
        matches!(self.first_byte(), b'{' | b'[')
    }

    /// NaN is how pandas writes a gap.
    pub fn is_null(self) -> bool {
        matches!(self.first_byte(), b'n' | b'N')
    }

    /// The text from its start on.
    pub fn onwards(self) -> &'a str {
        &self.tape.text[self.at..]
    }

    /// The members of an object, or the items of an array.
    #[inline(always)]
    pub fn parts(self) -> Parts<'t, 'a> {
        Parts { tape: self.tape, next: self.index + 1, end: self.token.next }
    }

    /// How many arrays and objects it is in.
    #[inline(always)]
    pub fn depth(self) -> usize {
        self.token.depth as usize
    }

    /// The first token after it, and after all that is within it.
    #[inline(always)]
    pub fn after(self) -> u32 {
        self.token.next
    }

    /// The values at any depth within it.
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        (self.index + 1..self.token.next).map(|index| self.tape.value(index))
    }

    /// The items of an array of objects. Null has none.
    pub fn objects(self) -> Result<Parts<'t, 'a>> {
        if !self.is_array() && !self.is_null() {
            return Err(error_at!(self.at, "expected an array of objects"));
        }
        self.parts().try_for_each(Self::expect_object).map(|()| self.parts())
    }

    pub fn expect_object(self) -> Result<()> {
        let advice =
            if self.is_array() { "; write each row as an object, whose keys name its values" } else { "" };
        if self.is_object() { Ok(()) } else { Err(error_at!(self.at, "expected an object{advice}")) }
    }

    /// Where its key starts, if it has one, and otherwise where it does.
    #[inline(always)]
    pub fn key_at(self) -> usize {
        match self.token.key {
            u16::MAX => self.tape.far_keys[self.tape.far_keys.partition_point(|far| far.0 < self.index)].1,
            near => self.at - usize::from(near),
        }
    }

    /// Its key, as a string.
    pub fn key(self) -> Scalar<'a> {
        Scalar { text: self.tape.text, at: self.key_at() }
    }

    /// Whether its key is this name, as a table's column would be, and if so whether it is spelt the same.
    #[inline(always)]
    pub fn matches(self, name: &str) -> Option<bool> {
        let (own, wanted) = (self.token.initial, initial(byte(name, 0)));
        if own != wanted && (own != 0 && wanted != 0 || own == NO_KEY) {
            return None;
        }
        let key = &self.tape.text.as_bytes()[self.key_at() + 1..];
        if key.get(name.len()) == Some(&b'"') && starts_with(key, name.as_bytes()) {
            Some(true)
        } else {
            self.key().matches(name)
        }
    }

    #[inline(always)]
    pub fn has_key(self, names: &[&str]) -> bool {
        match names {
            [only] => self.matches(only).is_some(),
            _ => names.iter().any(|name| self.matches(name).is_some()),
        }
    }

    /// The member with this key. The exact spelling beats any other.
    #[inline(always)]
    pub fn get(self, name: &str) -> Result<Option<Self>> {
        let (mut found, mut is_exact) = (None, false);
        for member in self.parts() {
            match member.matches(name) {
                Some(true) if is_exact => return Err(member.repeated()),
                Some(true) => (found, is_exact) = (Some(member), true),
                Some(false) => found = found.or(Some(member)),
                None => {}
            }
        }
        Ok(found)
    }

    /// The first of these names that it has a member for, and that member.
    #[inline]
    pub fn find<'n>(self, names: &[&'n str]) -> Result<Option<(&'n str, Self)>> {
        names
            .iter()
            .find_map(|&name| self.get(name).map(|found| found.map(|found| (name, found))).transpose())
            .transpose()
    }

    /// Whether it has a member for any of these names.
    #[inline]
    pub fn has(self, names: &[&str]) -> bool {
        self.parts().any(|member| member.has_key(names))
    }

    #[cold]
    pub fn repeated(self) -> Error {
        error_at!(self.key_at(), "the key {} is repeated", Excerpt(self.key().inside()))
    }

    /// R's jsonlite *boxes* a single value, as in `["r"]`, and writes a missing one as `{}` or `[]`. This gives what is in
    /// such a box, or any other scalar.
    #[inline(always)]
    pub fn unboxed(self) -> Option<Scalar<'a>> {
        let text = self.tape.text;
        match self.is_container().then(|| self.token.next - self.index) {
            None => Some(Scalar { text, at: self.at }),
            Some(1) => Some(Scalar { text: "null", at: 0 }),
            Some(2) if self.is_array() => self
                .parts()
                .next()
                .filter(|item| !item.is_container())
                .map(|item| Scalar { text, at: item.at }),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn scalar(self) -> Result<Scalar<'a>> {
        self.unboxed().ok_or_else(|| error_at!(self.at, "expected a string or a number"))
    }

    /// As [`Scalar::borrow_or_append`], for an attribute. An array or an object gives its JSON without white space, unless
    /// it is a box among boxed values.
    pub fn attribute(self, is_boxed: bool, out: &mut Text) -> Result<Option<&'a str>> {
        if let Some(scalar) = self.unboxed().filter(|_| is_boxed || !self.is_container()) {
            return scalar.borrow_or_append(out);
        }
        let (mut rest, mut depth) = (self.onwards(), 0);
        loop {
            depth += isize::from(rest.starts_with(['{', '['])) - isize::from(rest.starts_with(['}', ']']));
            let length = if rest.starts_with('"') { scalar_end(rest, 0)? } else { 1 };
            out.push(&rest[..length])?;
            if depth == 0 {
                return Ok(None);
            }
            rest = skip_space(&rest[length..]);
        }
    }
}

#[derive(Clone)]
pub struct Parts<'t, 'a> {
    tape: &'t Tape<'a>,
    next: u32,
    end: u32,
}

impl<'t, 'a> Iterator for Parts<'t, 'a> {
    type Item = Value<'t, 'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        (self.next < self.end).then(|| self.tape.value(self.next)).inspect(|part| self.next = part.token.next)
    }
}

/// A string, a number or a word, whose syntax has been checked.
#[derive(Clone, Copy)]
pub struct Scalar<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scalar<'a> {
    #[inline(always)]
    pub fn written(self) -> &'a str {
        &self.text[self.at..scalar_end(self.text, self.at).unwrap_or(self.at)]
    }

    /// As it is written, without any quotes.
    pub fn inside(self) -> &'a str {
        let written = self.written();
        if written.starts_with('"') { &written[1..written.len() - 1] } else { written }
    }

    #[inline(never)]
    fn matches(self, name: &str) -> Option<bool> {
        if differ_at_once(&self.text.as_bytes()[self.at + 1..], name.as_bytes()) {
            return None;
        }
        let key = || characters(self.inside()).flatten();
        letters(key()).eq(letters(name.chars())).then(|| key().eq(name.chars()))
    }

    /// Its text, if the JSON has that as it is. Otherwise it is appended to `out`. Null is empty.
    #[inline(always)]
    pub fn borrow_or_append(self, out: &mut Text) -> Result<Option<&'a str>> {
        match byte(self.text, self.at) {
            b'"' => match plain_string_end(self.text.as_bytes(), self.at) {
                Some(end) => Ok(Some(&self.text[self.at + 1..end - 1])),
                None => self.append_unescaped(out).map(|()| None),
            },
            b'n' | b'N' => Ok(Some("")),
            _ => Ok(Some(self.written())),
        }
    }

    fn append_unescaped(self, out: &mut Text) -> Result<()> {
        characters(self.inside()).try_for_each(|character| {
            Ok(out.push_char(
                character.ok_or_else(|| error_at!(self.at, "this string has half of a surrogate pair"))?,
            )?)
        })
    }

    #[inline(always)]
    pub fn text<'s>(self, scratch: &'s mut Text) -> Result<&'s str>
    where
        'a: 's,
    {
        scratch.clear();
        Ok(self.borrow_or_append(scratch)?.unwrap_or(scratch))
    }
}

/// The text of a scalar that may be absent.
#[inline(always)]
pub fn text_of<'s>(value: Option<Value<'_, 's>>, scratch: &'s mut Text) -> Result<&'s str> {
    let Some(value) = value else { return Ok("") };
    value.scalar()?.text(scratch)
}
