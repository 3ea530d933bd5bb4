//! Choosing among the mappings that differ only in which of some equal siblings, *twins*, has which partners.
//!
//! A twin's *role* is the partners of its vertices. Twins can trade roles at no cost, so each takes the role whose attributes
//! agree most with its own. In written order, only neighbours are twins, and the roles that have partners keep their order.

use crate::matching::weighted::WeightedMatcher;
use crate::support::error::Result;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, collect, copied, filled};
use crate::support::meter::Meter;
use crate::support::options::Siblings;
use crate::tree::node::children;
use crate::tree::{NONE, Tree};

/// Of more twins than this, only those that agree in full are sought. The rest are paired in their order.
const MOST_COMPARED: usize = 200;

/// Lets the twins of `tree` trade. Its `partners`, and the `values` of both trees, go by vertex. A value is a number that stands
/// for an attribute and its text.
pub fn trade_roles(
    tree: &Tree,
    partners: &mut [u32],
    values: [&Lists<u32>; 2],
    meter: &mut Meter<'_>,
) -> Result<()> {
    let tree = &*tree.arranged(meter.job.options)?;
    let subtree = |node: u32| node as usize..(node + tree.nodes[node as usize].size) as usize;
    let shape = |node: u32| tree.nodes[subtree(node)].iter().map(|node| (node.color, node.size));
    let (mut siblings, mut own, mut roles) = (Vec::new(), Lists::default(), Lists::default());
    for parent in 0..tree.size() as u32 {
        siblings.clear();
        siblings.try_extend(children(&tree.nodes, parent))?;
        for twins in siblings.chunk_by(|&a, &b| shape(a).eq(shape(b))).filter(|twins| twins.len() > 1) {
            let vertices = |twin: usize| &tree.vertices[subtree(twins[twin])];
            let role = |twin| {
                vertices(twin)
                    .iter()
                    .map(|&vertex| partners[vertex as usize])
                    .filter(|&partner| partner != NONE)
            };
            let firsts = collect((0..twins.len()).map(|twin| role(twin).min().unwrap_or(NONE)))?;
            gather(twins.len(), |twin| vertices(twin).iter().copied(), values[0], &mut own)?;
            gather(twins.len(), role, values[1], &mut roles)?;
            meter.tick(8 * twins.len() * vertices(0).len())?;
            let chosen = match meter.job.options.siblings {
                Siblings::Unordered => in_any_order(&own, &roles, &firsts, meter)?,
                Siblings::Written => in_their_order(&own, &roles, &firsts, meter)?,
            };
            let traded = collect(
                chosen.iter().flat_map(|&role| vertices(role)).map(|&vertex| partners[vertex as usize]),
            )?;
            (0..twins.len())
                .flat_map(vertices)
                .zip(traded)
                .for_each(|(&vertex, partner)| partners[vertex as usize] = partner);
        }
        meter.tick(1)?;
    }
    Ok(())
}

/// Makes a sorted list of the values of each of `count` sets of vertices.
fn gather<I: Iterator<Item = u32>>(
    count: usize,
    vertices: impl Fn(usize) -> I,
    values: &Lists<u32>,
    out: &mut Lists<u32>,
) -> Allocated {
    out.clear();
    (0..count).try_for_each(|set| {
        out.push_all(vertices(set).flat_map(|vertex| &values[vertex as usize]).copied())
    })?;
    out.iter_mut().for_each(<[u32]>::sort_unstable);
    Ok(())
}

/// How many values two sorted lists share.
fn agreement(a: &[u32], b: &[u32]) -> i64 {
    let (mut i, mut j, mut shared) = (0, 0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        (i, j, shared) = (i + usize::from(x <= y), j + usize::from(y <= x), shared + i64::from(x == y));
    }
    shared
}

/// The role for each twin. `firsts` has each role's first partner, and among equally good roles, twins take them in that order.
fn in_any_order(
    own: &Lists<u32>,
    roles: &Lists<u32>,
    firsts: &[u32],
    meter: &mut Meter<'_>,
) -> Result<Vec<usize>> {
    let (mut twins, mut chosen) = (collect(0..own.len())?, filled(usize::MAX, own.len())?);
    let (mut offers, mut left) = (copied(&twins)?, Vec::new());
    twins.sort_unstable_by_key(|&twin| (&own[twin], twin));
    offers.sort_unstable_by_key(|&role| (&roles[role], firsts[role], role));
    let mut seekers = twins.iter().copied().peekable();
    for role in offers {
        while seekers.next_if(|&twin| own[twin] < roles[role]).is_some() {}
        match seekers.next_if(|&twin| own[twin] == roles[role] && firsts[role] != NONE) {
            Some(twin) => chosen[twin] = role,
            None => left.try_push(role)?,
        }
    }
    left.sort_unstable_by_key(|&role| (firsts[role], role));
    let (twins, count) = (collect((0..own.len()).filter(|&twin| chosen[twin] == usize::MAX))?, left.len());
    twins.iter().zip(&left).for_each(|(&twin, &role)| chosen[twin] = role);
    if (2..=MOST_COMPARED).contains(&count) {
        let gain = |row: usize, column: usize| {
            agreement(&own[twins[row]], &roles[left[column]]) * (count * count) as i64
                + (count - row.abs_diff(column)) as i64
        };
        let (mut matcher, ones) = (WeightedMatcher::<i64>::default(), std::iter::repeat_n(1, count));
        meter.renew_work_limit();
        meter.tick(count * own.flat().0.len())?;
        matcher.solve(ones.clone(), ones, gain, meter)?;
        matcher.assignment().for_each(|(row, column, _)| chosen[twins[row]] = left[column]);
    }
    Ok(chosen)
}

/// The same, where only the roles that have no partners may move past others.
fn in_their_order(
    own: &Lists<u32>,
    roles: &Lists<u32>,
    firsts: &[u32],
    meter: &mut Meter<'_>,
) -> Result<Vec<usize>> {
    let those =
        |has_partners: bool| collect((0..own.len()).filter(|&role| (firsts[role] != NONE) == has_partners));
    let (full, empty, mut chosen) = (those(true)?, those(false)?, collect(0..own.len())?);
    if full.len().min(empty.len()) > MOST_COMPARED {
        return Ok(chosen);
    }
    // The best agreement once some of the full roles and some of the empty ones have been given out.
    let (width, mut best) = (empty.len() + 1, filled(0, (full.len() + 1) * (empty.len() + 1))?);
    let with_full = |best: &[i64], i: usize, j: usize| {
        best[(i - 1) * width + j] + agreement(&own[i + j - 1], &roles[full[i - 1]])
    };
    for i in 1..=full.len() {
        for j in 0..width {
            best[i * width + j] = with_full(&best, i, j).max(if j > 0 { best[i * width + j - 1] } else { 0 });
        }
        meter.tick(width * own[0].len())?;
    }
    let (mut i, mut j) = (full.len(), empty.len());
    for twin in (0..own.len()).rev() {
        if j > 0 && best[i * width + j] == best[i * width + j - 1] {
            (chosen[twin], j) = (empty[j - 1], j - 1);
        } else {
            (chosen[twin], i) = (full[i - 1], i - 1);
        }
    }
    Ok(chosen)
}
