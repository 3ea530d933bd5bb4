//! Borrowing a frame from a stream of Arrow's C data interface. The three structs are those of its specification.

use std::ffi::CStr;
use std::ptr::null_mut;

use libc::{c_char, c_int, c_void};

use super::arguments::{array, bytes, utf8};
use crate::corpus::Corpus;
use crate::format::frame::{Chunk, Column, Fixed, Frame, Meaning, Values};
use crate::format::read_frame;
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Grow, boxed, collect_results};
use crate::support::meter::Job;
use crate::support::options::Options;

/// Types that nest more deeply are not read, so the recursion here is bounded.
const DEEPEST: usize = 16;

#[repr(C)]
struct Schema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *const *const Schema,
    dictionary: *const Schema,
    release: Option<unsafe extern "C" fn(*mut Schema)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct Array {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const c_char,
    children: *const *const Array,
    dictionary: *const Array,
    release: Option<unsafe extern "C" fn(*mut Array)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct Stream {
    get_schema: Option<unsafe extern "C" fn(*mut Stream, *mut Schema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut Stream, *mut Array) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut Stream) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Stream)>,
    private_data: *mut c_void,
}

// Only what a stream has handed over is ever owned, and so dropped. The specification allows it to be moved.
impl Drop for Schema {
    fn drop(&mut self) {
        self.release.inspect(|release| unsafe { release(self) });
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        self.release.inspect(|release| unsafe { release(self) });
    }
}

impl Corpus {
    /// Reads the rows of an Arrow C stream, as those of a table are read: a row for each vertex, edge or tree. It reads
    /// the stream to its end, but does not release it. An error names its row, counting from 0.
    ///
    /// # Safety
    ///
    /// `stream` must point to a `struct ArrowArrayStream` that keeps to Arrow's specification, such as the
    /// `FFI_ArrowArrayStream` of the crate `arrow`.
    pub unsafe fn from_arrow(stream: *mut c_void, options: &Options<'_>) -> Result<Self> {
        let job = Job::new(options);
        let meter = &mut job.meter();
        let (stream, mut arrays) = (stream.cast::<Stream>(), Vec::new());
        let Some(&Stream {
            get_schema: Some(get_schema), get_next: Some(get_next), release: Some(_), ..
        }) = (unsafe { stream.as_ref() })
        else {
            return Err(error!(BadArgument, "the stream is NULL, or has been released"));
        };
        // SAFETY: with every field zero, a schema or an array is one that has been released.
        let mut schema: Schema = unsafe { std::mem::zeroed() };
        unsafe { check(stream, get_schema(stream, &mut schema)) }?;
        // Choosing the columns takes more than one look at the rows, so all are held. They are not copied.
        loop {
            let mut next: Array = unsafe { std::mem::zeroed() };
            unsafe { check(stream, get_next(stream, &mut next)) }?;
            if next.release.is_none() {
                break;
            }
            arrays.try_push(next)?;
            meter.poll()?;
        }
        let parsed = read_frame(&unsafe { frame(&schema, &arrays) }?, meter)?;
        drop(arrays);
        Self::from_parsed(parsed, meter)
    }
}

unsafe fn check(stream: *mut Stream, status: c_int) -> Result<()> {
    if status == 0 {
        return Ok(());
    }
    let message = unsafe { (*stream).get_last_error.map_or(null_mut(), |last| last(stream).cast_mut()) };
    Err(error!(
        Io,
        "the Arrow stream failed with error {status}: {}",
        unsafe { text(message) }.unwrap_or_default()
    ))
}

fn invalid() -> Error {
    error!(BadArgument, "an Arrow array does not agree with its schema")
}

fn size(number: i64) -> Result<usize> {
    usize::try_from(number).map_err(|_| invalid())
}

unsafe fn text<'a>(text: *const c_char) -> Result<&'a str> {
    if text.is_null() {
        Ok("")
    } else {
        utf8(unsafe { CStr::from_ptr(text) }.to_bytes(), "a name in the schema")
    }
}

unsafe fn children<'a, T>(children: *const *const T, count: i64) -> Result<Vec<&'a T>> {
    collect_results(
        unsafe { array(children, size(count)?, "children") }?
            .iter()
            .map(|child| unsafe { child.as_ref() }.ok_or_else(invalid)),
    )
}

unsafe fn frame<'a>(schema: &'a Schema, arrays: &'a [Array]) -> Result<Frame<'a>> {
    if unsafe { text(schema.format) }? != "+s" {
        return Err(error!(BadArgument, "the stream has one column, and not a frame of named ones"));
    }
    let mut frame = Frame::default();
    for field in unsafe { children(schema.children, schema.n_children) }? {
        frame.header.push(0, unsafe { text(field.name) }?)?;
    }
    for array in arrays {
        let (first, mut columns) = (frame.chunks.last().map_or(0, |chunk| chunk.rows.end), Vec::new());
        for (place, (field, array)) in unsafe { fields(schema, array) }?.enumerate() {
            let mut unread = None;
            columns.try_push(unsafe { column(field, array, 0, &mut unread) }?)?;
            frame.unread.try_extend(unread.filter(|_| frame.chunks.is_empty()).map(|kind| (place, kind)))?;
        }
        let end = first.checked_add(size(array.length)?).ok_or_else(invalid)?;
        if let Some(row) = unsafe { first_null(array) }? {
            return Err(
                error!(Parse, "this row is null as a whole; drop such rows first").at_row(first + row)
            );
        }
        frame.chunks.try_push(Chunk { rows: first..end, offset: size(array.offset)?, columns })?;
    }
    Ok(frame)
}

/// The fields of a null row may hold anything.
unsafe fn first_null(rows: &Array) -> Result<Option<usize>> {
    let pointers = unsafe { array(rows.buffers, size(rows.n_buffers)?, "buffers") }?;
    let Some(&bits) = pointers.first().filter(|bits| rows.null_count != 0 && !bits.is_null()) else {
        return Ok(None);
    };
    let start = size(rows.offset)?;
    let end = start.checked_add(size(rows.length)?).ok_or_else(invalid)?;
    let bits = unsafe { bytes(bits, end.div_ceil(8), "a buffer") }?;
    Ok((start..end).position(|row| bits[row / 8] >> (row % 8) & 1 == 0))
}

unsafe fn fields<'a>(
    schema: &'a Schema,
    array: &'a Array,
) -> Result<impl Iterator<Item = (&'a Schema, &'a Array)>> {
    if schema.n_children != array.n_children {
        return Err(invalid());
    }
    unsafe {
        Ok(children(schema.children, schema.n_children)?
            .into_iter()
            .zip(children(array.children, array.n_children)?))
    }
}

/// `unread` gets the format of any type within it that is not read.
unsafe fn column<'a>(
    schema: &'a Schema,
    array: &'a Array,
    depth: usize,
    unread: &mut Option<&'a str>,
) -> Result<Column<'a>> {
    let (format, offset) = (unsafe { text(schema.format) }?, size(array.offset)?);
    let pointers = unsafe { self::array(array.buffers, size(array.n_buffers)?, "buffers") }?;
    // The interface gives no lengths of buffers. They follow from the number of values, and from the last offset.
    let end =
        if array.length == 0 { 0 } else { offset.checked_add(size(array.length)?).ok_or_else(invalid)? };
    let buffer = |place: usize, length: usize| unsafe {
        bytes(*pointers.get(place).ok_or_else(invalid)?, length, "a buffer")
    };
    let fixed = |place, count: usize, width| {
        Result::<_>::Ok(Fixed { bytes: buffer(place, count.saturating_mul(width))?, width })
    };
    let offsets =
        || fixed(1, end + usize::from(end > 0), if format.ends_with(char::is_uppercase) { 8 } else { 4 });
    let mut inner = |(schema, array)| unsafe { column(schema, array, depth + 1, unread) };
    let values = match (format, fixed_type(format)) {
        _ if depth == DEEPEST => None,
        (_, Some((width, meaning))) => Some(match unsafe { schema.dictionary.as_ref() } {
            Some(values) => {
                let values = inner((values, unsafe { array.dictionary.as_ref() }.ok_or_else(invalid)?))?;
                Values::Dictionary(fixed(1, end, width)?, meaning, boxed(values)?)
            }
            None => Values::Fixed(fixed(1, end, width)?, meaning),
        }),
        ("n", _) => return Ok(Column { validity: None, offset, values: Values::Nothing }),
        ("b", _) => Some(Values::Booleans(buffer(1, end.div_ceil(8))?)),
        ("u" | "U" | "z" | "Z", _) => {
            let offsets = offsets()?;
            Some(Values::Bytes { offsets, data: buffer(2, if end == 0 { 0 } else { offsets.size(end)? })? })
        }
        // After the views come the buffers of long strings, and then the length of each of those.
        ("vu" | "vz", _) => {
            let count = pointers.len().checked_sub(3).ok_or_else(invalid)?;
            let lengths = fixed(2 + count, count, 8)?;
            let buffers = collect_results((0..count).map(|place| buffer(2 + place, lengths.size(place)?)))?;
            Some(Values::Views { views: fixed(1, end, 16)?, buffers })
        }
        ("+s", _) => {
            let named = |(field, array): (&'a Schema, _)| {
                Result::<_>::Ok((unsafe { text(field.name) }?, inner((field, array))?))
            };
            Some(Values::Structs(collect_results(unsafe { fields(schema, array) }?.map(named))?))
        }
        _ if matches!(format, "+l" | "+L" | "+m") || format.starts_with("+w:") => {
            let items = boxed(inner(unsafe { fields(schema, array) }?.next().ok_or_else(invalid)?)?)?;
            let size = format.strip_prefix("+w:").and_then(|size| size.parse().ok());
            Some(Values::Lists {
                offsets: size.is_none().then(offsets).transpose()?,
                size: size.unwrap_or(0),
                items,
            })
        }
        _ => None,
    };
    let Some(values) = values else {
        *unread = Some(format);
        return Ok(Column { validity: None, offset, values: Values::Nothing });
    };
    let has_nulls = array.null_count != 0 && pointers.first().is_some_and(|bits| !bits.is_null());
    Ok(Column { validity: has_nulls.then(|| buffer(0, end.div_ceil(8))).transpose()?, offset, values })
}

/// The width and the meaning of a type whose values all have one width.
fn fixed_type(format: &str) -> Option<(usize, Meaning)> {
    let unit = |letter| {
        [(b's', 1_000_000_000), (b'm', 1_000_000), (b'u', 1000), (b'n', 1)]
            .iter()
            .find(|unit| unit.0 == letter)
            .map(|unit| unit.1)
    };
    Some(match *format.as_bytes() {
        [b'f'] => (4, Meaning::Float),
        [b'g'] => (8, Meaning::Float),
        [letter] => {
            let width = 1 << b"csil".iter().position(|&other| other == letter.to_ascii_lowercase())?;
            (width, if letter.is_ascii_uppercase() { Meaning::Unsigned } else { Meaning::Signed })
        }
        [b'w', b':', ..] => (format[2..].parse().ok()?, Meaning::Bytes),
        [b'd', b':', ..] => {
            let mut numbers = format[2..].split(',').skip(1);
            let (scale, bits) =
                (numbers.next()?.parse().ok()?, numbers.next().map_or(Some(128), |bits| bits.parse().ok())?);
            (Some(bits / 8).filter(|width| [4, 8, 16].contains(width))?, Meaning::Decimal(scale))
        }
        [b't', b'd', b'D'] => (4, Meaning::Date(86_400 * unit(b's')?)),
        [b't', b'd', letter] => (8, Meaning::Date(unit(letter)?)),
        [b't', b't', letter] => {
            (if matches!(letter, b's' | b'm') { 4 } else { 8 }, Meaning::Time(unit(letter)?))
        }
        [b't', b'i', b'n'] => (16, Meaning::Interval),
        [b't', b'D', letter] => (8, Meaning::Duration(unit(letter)?)),
        [b't', b's', letter, b':', ref zone @ ..] => {
            (8, Meaning::Timestamp { unit: unit(letter)?, has_zone: !zone.is_empty() })
        }
        _ => return None,
    })
}
