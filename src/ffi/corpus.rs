//! Corpora
//!
//! A corpus holds many trees, and puts those that are isomorphic in one class. Make one from arrays or,
//! as the next sections show, from text or with a builder. Then search it, order it or mine it. What is
//! known of each tree or each class comes as one array.

use libc::c_char;

use super::arguments::{Answer, Buffer, TextList, array, copy_out, file_path, label_table, optional_array};
use super::call::guard_with;
use super::handle::{Handle, hand_out};
use super::lists::{hand_out_text, vcpc_text};
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::corpus::Corpus;

/// A list of trees, sorted into isomorphism classes. Trees are numbered as they were given, and classes in
/// order of first appearance. Immutable.
pub struct vcpc_corpus(());

impl Handle for vcpc_corpus {
    type Value = Corpus;
}

/// Builds a corpus from trees laid back to back. Tree `i` has `sizes[i]` vertices, numbered from 0 within
/// it, as for `vcpc_tree_from_parents`. With a `label_count` of 0 the colours are the labels; otherwise
/// they index `labels`, as for `vcpc_tree_relabel`.
///
/// Errors: NOT_A_TREE, naming a tree and a vertex; CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_from_parents(
    parents: *const u32,
    colors: *const u32,
    vertex_count: usize,
    sizes: *const u32,
    tree_count: usize,
    labels: *const *const c_char,
    lengths: *const usize,
    label_count: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (parents, sizes) =
                (array(parents, vertex_count, "parents")?, array(sizes, tree_count, "sizes")?);
            let colors = optional_array(colors, vertex_count, "colors")?;
            let labels = label_table(labels, lengths, label_count)?;
            hand_out(out, || Corpus::from_parents(parents, colors, sizes, &labels, call.options))
        })
    }
}

/// Builds the corpus that `vcpc_corpus_pack` made these bytes of.
///
/// Errors: BAD_CODE; UNSUPPORTED for a later version's bytes; CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_unpack(
    packed: *const u8,
    length: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let packed = array(packed, length, "packed")?;
            hand_out(out, || Corpus::unpack(packed, call.options))
        })
    }
}

/// Makes a corpus of the trees with these numbers, in this order, with their ids and attributes.
///
/// Errors: CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_select(
    corpus: *const vcpc_corpus,
    trees: *const u32,
    tree_count: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, trees) = (call.hold(corpus, "corpus")?, array(trees, tree_count, "trees")?);
            hand_out(out, || corpus.select(trees.iter().copied(), call.options))
        })
    }
}

/// Makes a corpus of the same trees, each as `vcpc_tree_recenter` makes it, so that its classes are those of
/// undirected trees.
///
/// Errors: CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_recenter(
    corpus: *const vcpc_corpus,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out(out, || corpus.recenter(call.options))
        })
    }
}

/// The number of trees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_size(corpus: *const vcpc_corpus) -> usize {
    unsafe { vcpc_corpus::peek(corpus) }.map_or(0, Corpus::size)
}

/// The number of isomorphism classes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_class_count(corpus: *const vcpc_corpus) -> usize {
    unsafe { vcpc_corpus::peek(corpus) }.map_or(0, Corpus::class_count)
}

/// The number of vertices in all the trees together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_vertex_count(corpus: *const vcpc_corpus) -> usize {
    unsafe { vcpc_corpus::peek(corpus) }.map_or(0, Corpus::vertex_count)
}

/// Writes the number of vertices in each tree. Needs an item for each tree. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_tree_sizes(
    corpus: *const vcpc_corpus,
    sizes: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            copy_out(&vcpc_corpus::get(corpus, "corpus")?.tree_sizes()?, sizes, capacity, "sizes")
        })
    }
}

/// Writes the parents of all the trees, back to back, each in its own tree's numbers. Needs an item for each vertex.
/// Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_parents(
    corpus: *const vcpc_corpus,
    parents: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || copy_out(vcpc_corpus::get(corpus, "corpus")?.parents(), parents, capacity, "parents"))
    }
}

/// Writes the class of each tree. Needs an item for each tree. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_classes(
    corpus: *const vcpc_corpus,
    classes: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || copy_out(vcpc_corpus::get(corpus, "corpus")?.classes(), classes, capacity, "classes"))
    }
}

/// Writes the first tree of each class. Needs an item for each class. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_representatives(
    corpus: *const vcpc_corpus,
    trees: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            copy_out(vcpc_corpus::get(corpus, "corpus")?.representatives(), trees, capacity, "trees")
        })
    }
}

/// Writes how many trees each class has. Needs an item for each class. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_class_sizes(
    corpus: *const vcpc_corpus,
    sizes: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || copy_out(vcpc_corpus::get(corpus, "corpus")?.class_sizes(), sizes, capacity, "sizes"))
    }
}

/// Writes the trees of a class, ascending. The first call indexes the corpus, and later ones take O(length).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_members(
    corpus: *const vcpc_corpus,
    class_number: u32,
    trees: *mut u32,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            Answer::new(trees, capacity, length, "trees")?
                .give(vcpc_corpus::get(corpus, "corpus")?.members(class_number)?)
        })
    }
}

/// Makes a handle of one of the trees, with its attributes, its vertices numbered as they were given.
/// O(n log n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_tree(
    corpus: *const vcpc_corpus,
    index: u32,
    out: *mut *mut vcpc_tree,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe { guard(error, || hand_out(out, || vcpc_corpus::get(corpus, "corpus")?.tree(index))) }
}

/// Writes the id that a tree had in its file, which is empty if it had none. O(length).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_id(
    corpus: *const vcpc_corpus,
    index: u32,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            Answer::for_text(text, capacity, length)?
                .give_text(vcpc_corpus::get(corpus, "corpus")?.id(index)?)
        })
    }
}

/// Writes the id of each tree, back to back: tree `t` has the bytes from `offsets[t]` up to `offsets[t + 1]`.
/// `offsets` needs an item for each tree and one more. O(length).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_ids(
    corpus: *const vcpc_corpus,
    offsets: *mut u64,
    offsets_capacity: usize,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            TextList::new(offsets, offsets_capacity, text, capacity, length)?
                .give(vcpc_corpus::get(corpus, "corpus")?.ids())
        })
    }
}

/// Writes the key of each class, back to back: class `c` has the bytes from `offsets[c]` up to `offsets[c + 1]`.
/// `offsets` needs an item for each class and one more. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_class_keys(
    corpus: *const vcpc_corpus,
    offsets: *mut u64,
    offsets_capacity: usize,
    keys: *mut u8,
    keys_capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (corpus, answer) =
                (vcpc_corpus::get(corpus, "corpus")?, Answer::new(keys, keys_capacity, length, "keys")?);
            let offsets = Buffer::new(offsets, offsets_capacity, corpus.class_count() + 1, "offsets")?;
            let all = corpus.class_keys()?;
            answer.give(&all.1).map(|()| offsets.fill(&all.0))
        })
    }
}

/// Writes every tree as `vcpc_tree_write` does, each on a line of its own, without ids.
///
/// Errors: UNSUPPORTED, CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_write(
    corpus: *const vcpc_corpus,
    options: *const vcpc_options,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, answer) = (call.hold(corpus, "corpus")?, Answer::for_text(text, capacity, length)?);
            answer.give_text(&corpus.write(call.options)?)
        })
    }
}

/// As `vcpc_corpus_write`, in one call for a text of any length. Free it with `vcpc_text_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_write_alloc(
    corpus: *const vcpc_corpus,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out_text(out, || corpus.write(call.options))
        })
    }
}

/// Writes the trees, with their vertex numbers, ids and attributes, as bytes to store or send. They are the same
/// on every platform, and every later release reads them. Release 1.0 reads those with no attributes. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_pack(
    corpus: *const vcpc_corpus,
    packed: *mut u8,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            Answer::new(packed, capacity, length, "packed")?
                .give(&vcpc_corpus::get(corpus, "corpus")?.pack()?)
        })
    }
}

/// As `vcpc_corpus_pack`, in one call for any number of bytes. Cast `vcpc_text_data` to `const uint8_t *` to unpack them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_pack_alloc(
    corpus: *const vcpc_corpus,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe { guard(error, || hand_out_text(out, || vcpc_corpus::get(corpus, "corpus")?.pack())) }
}

/// Writes the trees, with their ids, attributes and classes, to a file that `vcpc_corpus_read` opens much faster than
/// text, or to file descriptor 1 if `path` is "-". The file appears whole or not at all, even on a kill or a full disk,
/// and is on the disk when the call returns. It is the same on every platform, and every later release reads it.
/// To get the attributes back, ask for them with `vcpc_options_set_attributes` when you read it.
///
/// Errors: IO, CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_save(
    corpus: *const vcpc_corpus,
    path: *const c_char,
    options: *const vcpc_options,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            call.hold(corpus, "corpus")?.save(file_path(path, "path")?, call.options)
        })
    }
}

/// Frees a corpus.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_free(corpus: *mut vcpc_corpus) {
    unsafe { vcpc_corpus::release(corpus) }
}
