//! The section of a saved file that spares the sorting into classes. It has the shapes, and the shape of each tree.

use std::cmp::Reverse;

use crate::code::bytes::{Reader, put_array};
use crate::corpus::Corpus;
use crate::support::error::Result;
use crate::support::lists::Span;
use crate::support::memory::{Grow, filled, with_room};
use crate::support::meter::Meter;
use crate::tree::NONE;
use crate::tree::batch::FlatTrees;
use crate::tree::shapes::{Run, Shape, Shapes};

/// It is a cache. A release that stores shapes in another way uses another name, and sorts the trees of this file anew.
pub const NAME: &str = "classes 1";

pub fn put(corpus: &Corpus, out: &mut Vec<u8>, meter: &mut Meter<'_>) -> Result<()> {
    let (shapes, numbers) = renumbered(corpus, meter)?;
    put_array(out, shapes.list.iter().map(|shape| shape.color))?;
    put_array(out, shapes.list.iter().map(|shape| shape.runs.end - shape.runs.start))?;
    put_array(out, shapes.runs.iter().map(|run| run.shape))?;
    put_array(out, shapes.runs.iter().map(|run| run.copies))?;
    Ok(put_array(
        out,
        corpus.classes().iter().map(|&class| numbers[corpus.shape_of_class[class as usize] as usize]),
    )?)
}

/// The shapes in an order that follows from the trees alone, and the new number of each. Their own numbers depend on how
/// many threads found them.
fn renumbered(corpus: &Corpus, meter: &mut Meter<'_>) -> Result<(Shapes, Vec<u32>)> {
    let (old, mut unfinished) = (corpus.canonical_shapes()?, Vec::new());
    let (mut new, mut numbers) =
        (Shapes { list: with_room(old.len())?, runs: with_room(old.runs.len())? }, filled(NONE, old.len())?);
    for &root in &corpus.shape_of_class {
        // In postorder: each entry is a shape, and how many of its runs have been seen to.
        unfinished.try_extend((numbers[root as usize] == NONE).then_some((root, 0)))?;
        while let Some((shape, done)) = unfinished.pop() {
            meter.tick(4)?;
            let runs = old.runs(shape);
            if let Some(next) = (done..runs.len()).find(|&run| numbers[runs[run].shape as usize] == NONE) {
                unfinished.try_extend([(shape, next + 1), (runs[next].shape, 0)])?;
                continue;
            }
            let start = new.runs.len();
            new.runs.extend(runs.iter().map(|run| Run { shape: numbers[run.shape as usize], ..*run }));
            new.runs[start..]
                .sort_unstable_by_key(|run| Reverse((new.list[run.shape as usize].size, run.shape)));
            numbers[shape as usize] = new.len() as u32;
            new.list.push(Shape { runs: Span::new(start, new.runs.len()), ..old.list[shape as usize] });
        }
    }
    Ok((new, numbers))
}

/// The shapes, and the shape of each tree.
///
/// It checks what the rest of the library needs to stay within its arrays. It does not check that the shapes are those of
/// the trees, which would take as long as finding them: the checksums see to that.
pub fn read(reader: &mut Reader<'_>, trees: &FlatTrees, color_count: usize) -> Result<(Shapes, Vec<u32>)> {
    let (colors, run_counts) = (reader.array()?, reader.array()?);
    let (children, copies, roots) = (reader.array()?, reader.array()?, reader.array()?.to_vec()?);
    let bad = || reader.error(0, "these are not the shapes of the trees");
    let vertices = trees.parents.len();
    if colors.len() != run_counts.len()
        || children.len() != copies.len()
        || roots.len() != trees.len()
        || colors.len().max(children.len()) > vertices
    {
        return Err(bad());
    }
    let mut shapes = Shapes { list: with_room(colors.len())?, runs: with_room(children.len())? };
    shapes.runs.extend(children.iter().zip(copies.iter()).map(|(shape, copies)| Run { shape, copies }));
    let (mut is_used, mut start) = (filled(false, colors.len())?, 0usize);
    for (color, count) in colors.iter().zip(run_counts.iter()) {
        let runs = shapes.runs.get(start..start.saturating_add(count as usize)).ok_or_else(bad)?;
        let (mut size, mut previous, mut is_right) = (1u64, (u32::MAX, 0), (color as usize) < color_count);
        for run in runs {
            // Children come before their parents, and among siblings the largest come first.
            let child = (shapes.list.get(run.shape as usize).ok_or_else(bad)?.size, run.shape);
            is_right &= child < previous && run.copies > 0;
            (previous, is_used[run.shape as usize]) = (child, true);
            size = size.saturating_add(u64::from(child.0) * u64::from(run.copies));
        }
        if !is_right || size > vertices as u64 {
            return Err(bad());
        }
        shapes.list.push(Shape { color, size: size as u32, runs: Span::new(start, start + runs.len()) });
        start += runs.len();
    }
    for (tree, &root) in roots.iter().enumerate() {
        shapes
            .list
            .get(root as usize)
            .filter(|shape| shape.size as usize == trees.range(tree).len())
            .ok_or_else(bad)?;
        is_used[root as usize] = true;
    }
    if start < shapes.runs.len() || is_used.contains(&false) { Err(bad()) } else { Ok((shapes, roots)) }
}
