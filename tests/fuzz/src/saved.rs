//! A saved corpus, damaged behind its checksums.

use vcpc::{Corpus, Frequent, Index, Limit, Measure, Options, Order, Query, Relation, Unit};

/// The bytes get the right checksums, as far as they have a directory. They are then refused, or give a corpus that
/// answers every kind of question. The answers may be wrong, since the classes are taken on trust.
pub fn saved(data: &[u8]) {
    let mut data = data.to_vec();
    mend_checksums(&mut data);
    let options =
        Options::new().attributes(&["*"]).limit(Limit::Work, 100_000).limit(Limit::Results, 1000).threads(1);
    let Some(corpus) = data.starts_with(b"\x89vcpc").then(|| Corpus::parse(&data, &options).ok()).flatten()
    else {
        return;
    };
    Corpus::unpack(&corpus.pack().unwrap(), &options).unwrap();
    corpus.write(&Options::new()).unwrap();
    corpus.class_keys().unwrap();
    let query = Query::parse("{_ @a ..{_ @b}}").unwrap();
    drop((
        query.results_in(&corpus, &options),
        corpus.recenter(&options),
        corpus.join_counts(&corpus, Unit::Sites, &options),
    ));
    drop(corpus.mine(1, Frequent::Closed, ..=5, &options));
    for relation in [Relation::Subtree, Relation::Ordered, Relation::Unrooted, Relation::Minor] {
        drop(Order::new(&corpus, relation, &options));
    }
    drop((corpus.distances(None, Measure::Edit, &options), corpus.nearest(2, None, Measure::Edit, &options)));
    let mut index = Index::new(Some(&corpus)).unwrap();
    for tree in (0..corpus.size().min(3) as u32).map(|number| corpus.tree(number).unwrap()) {
        drop((
            corpus.hosts_of(&tree, Relation::Subtree, &options),
            corpus.patterns_in(&tree, Relation::Subtree, &options),
        ));
        drop((index.add(&tree, ""), index.within(&tree, 2.0, Measure::Edit, &options)));
    }
}

/// Rewrites the directory, by docs/stored-formats.md. The last section takes up whatever is left.
fn mend_checksums(data: &mut Vec<u8>) -> Option<()> {
    let length = u32::from_le_bytes(data.get(12..16)?.try_into().ok()?) as usize;
    let (mut directory, mut rest) = data.get(20..)?.split_at_checked(length)?;
    let (sections, mut mended) = (rest, Vec::new());
    let count = take_integer(&mut directory)?;
    put_integer(&mut mended, count);
    for number in 1..=count {
        let (name_length, name, content);
        name_length = take_integer(&mut directory)?;
        (name, directory) = directory.split_at_checked(name_length)?;
        let (length, _) = (take_integer(&mut directory)?, take_integer(&mut directory)?);
        (content, rest) = rest.split_at_checked(if number == count { rest.len() } else { length })?;
        put_integer(&mut mended, name.len());
        mended.extend(name);
        put_integer(&mut mended, content.len());
        put_integer(&mut mended, crc32(content) as usize);
    }
    *data =
        [&data[..12], &(mended.len() as u32).to_le_bytes(), &crc32(&mended).to_le_bytes(), &mended, sections]
            .concat();
    Some(())
}

fn take_integer(bytes: &mut &[u8]) -> Option<usize> {
    let digits;
    (digits, *bytes) = bytes.split_at(bytes.iter().take(5).position(|byte| byte & 128 == 0)? + 1);
    Some(digits.iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 127)))
}

fn put_integer(out: &mut Vec<u8>, mut number: usize) {
    while number >= 128 {
        out.push(number as u8 | 128);
        number >>= 7;
    }
    out.push(number as u8);
}

fn crc32(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| (sum >> 1) ^ if sum & 1 == 1 { 0xEDB8_8320 } else { 0 };
    !bytes.iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), shift))
}
