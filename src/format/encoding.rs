//! From bytes to characters.

use std::borrow::Cow;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::text::{Locator, error_at};
use crate::support::error::{Result, error};
use crate::support::memory::{Text, filled};
use crate::support::meter::Meter;
use crate::support::names::same_name;
use crate::support::options::Options;

const BLOCK: usize = 1 << 16;

/// Names that Python, R, Java and iconv use, and that no spelling turns into the WHATWG's.
const ALIASES: [(&str, &str); 15] = [
    ("utf-8-sig", "utf-8"),
    ("utf-8-bom", "utf-8"),
    ("utf-16", "utf-16le"),
    ("utf-16le", "utf-16le"),
    ("utf-16be", "utf-16be"),
    ("ucs-2le", "utf-16le"),
    ("ucs-2be", "utf-16be"),
    ("latin-9", "iso-8859-15"),
    ("mac-roman", "macintosh"),
    ("mac-cyrillic", "x-mac-cyrillic"),
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
];

fn named(name: &str) -> Result<&'static Encoding> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let alias = ALIASES.iter().find(|alias| same_name(alias.0, name));
    if let Some(encoding) = find(name).or_else(|| find(alias?.1)) {
        return Ok(encoding);
    }
    // `latin-1` and `euc_kr` are spelt `latin1` and `euc-kr`.
    for joiner in ["", "-"] {
        let mut label = Text::default();
        for (index, part) in name.split(['-', '_', ' ']).enumerate() {
            write!(label, "{}{part}", if index == 0 { "" } else { joiner })?;
        }
        if let Some(encoding) = find(&label) {
            return Ok(encoding);
        }
    }
    Err(error!(BadArgument, "there is no encoding {name:?}"))
}

/// UTF-16 with no mark shows by its zero bytes: each ASCII character has one, and trees are punctuated in ASCII.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let is_ascii_in = |unit: &[u8], low: usize| matches!(unit[low], 1..0x80) && unit[1 - low] == 0;
    let (first, last) = (bytes.first_chunk::<4>()?, bytes.last_chunk::<2>()?);
    // Labels may have NULs anywhere, but no UTF-16 starts as a row of a code does, with `0 0 -` or `-` and a tab.
    let row = bytes.iter().position(|&byte| !matches!(byte, b'0'..=b'9' | b' ')).map(|end| &bytes[end..]);
    if row.is_some_and(|rest| rest.starts_with(b"-\t")) {
        return None;
    }
    [(UTF_16LE, 0), (UTF_16BE, 1)].into_iter().find_map(|(encoding, low)| {
        let starts_so = is_ascii_in(&first[..2], low) && first[3 - low] == 0;
        // UTF-8 may have a NUL in a label, but not as its last byte or as the one before a lone last `}`.
        let ascii_units = bytes.chunks_exact(2).take(1024).filter(|unit| is_ascii_in(unit, low)).count();
        let ends_so = bytes.len() % 2 == 0 && is_ascii_in(last, low) && ascii_units > 1;
        (starts_so || ends_so || ascii_units > 16 && std::str::from_utf8(bytes).is_err()).then_some(encoding)
    })
}

/// The encoding that XML names in its declaration. That cannot be UTF-16 if it can be read as ASCII.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label_no_replacement(after.split(|byte| b"\"'".contains(byte)).nth(1)?)
        .map(Encoding::output_encoding)
}

/// The encoding of a text that starts with these bytes, and the length of its byte-order mark.
pub fn choose(bytes: &[u8], options: &Options<'_>) -> Result<(&'static Encoding, usize)> {
    let given = options.encoding.map(named).transpose()?;
    let unmarked =
        || (given.or_else(|| declared(bytes)).or_else(|| unmarked_utf16(bytes)).unwrap_or(UTF_8), 0);
    Ok(Encoding::for_bom(bytes).unwrap_or_else(unmarked))
}

/// The text, without its byte-order mark, and the name of its encoding. UTF-8 is not copied.
pub fn decode<'a>(bytes: &'a [u8], meter: &mut Meter<'_>) -> Result<(Cow<'a, str>, &'static str)> {
    let (encoding, mark) = choose(bytes, meter.job.options)?;
    if encoding == UTF_8 {
        let text =
            as_utf8(&bytes[mark..], true).map_err(|cause| Locator::new(&bytes[mark..]).locate(cause))?;
        return Ok((text.into(), encoding.name()));
    }
    let mut text = Text::default();
    convert(&mut encoding.new_decoder_without_bom_handling(), &bytes[mark..], true, &mut text, meter)
        .map_err(|cause| Locator::new(text.as_bytes()).locate(cause))?;
    Ok((text.into_string().into(), encoding.name()))
}

/// Unless these bytes `are_last`, they may end within a character, which is then left out.
pub fn as_utf8(bytes: &[u8], are_last: bool) -> Result<&str> {
    simdutf8::compat::from_utf8(bytes).or_else(|cause| {
        let (at, byte) = (cause.valid_up_to(), bytes[cause.valid_up_to()]);
        match cause.error_len() {
            None if !are_last => as_utf8(&bytes[..at], true),
            _ => Err(error_at!(
                at,
                "byte 0x{byte:02X} is not UTF-8; save the file as UTF-8, or name its encoding"
            )),
        }
    })
}

/// Appends what some bytes stand for. The decoder remembers a character that they end within.
pub fn convert(
    decoder: &mut Decoder,
    mut bytes: &[u8],
    are_last: bool,
    text: &mut Text,
    meter: &mut Meter<'_>,
) -> Result<()> {
    let mut block = filled(0, BLOCK)?;
    loop {
        let (outcome, read, written) =
            decoder.decode_to_utf8_without_replacement(bytes, &mut block, are_last);
        text.push(std::str::from_utf8(&block[..written]).expect("a decoder writes whole characters"))?;
        bytes = &bytes[read..];
        meter.tick(read)?;
        match outcome {
            DecoderResult::InputEmpty => return Ok(()),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                return Err(error_at!(text.len(), "the text is not valid {}", decoder.encoding().name()));
            }
        }
    }
}
