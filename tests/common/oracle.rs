//! The definitions of docs/definitions.md, read literally and with no thought for speed.

use vcpc::{NONE, Relation};

use super::plain::Plain;

pub fn sorted_children(tree: &Plain, vertex: u32) -> Vec<u32> {
    let mut children = tree.children(vertex);
    children.sort_by_cached_key(|&child| (tree.colors[child as usize], search_array(tree, child)));
    children
}

fn search_array(tree: &Plain, vertex: u32) -> Vec<Vec<u32>> {
    let mut children: Vec<_> = tree
        .children(vertex)
        .into_iter()
        .map(|child| (tree.colors[child as usize], search_array(tree, child)))
        .collect();
    children.sort();
    let colors = children.iter().map(|child| child.0).collect();
    [colors].into_iter().chain(children.into_iter().flat_map(|child| child.1)).collect()
}

pub fn full_search_array(tree: &Plain) -> Vec<Vec<u32>> {
    [vec![vec![tree.colors[tree.root() as usize]]], search_array(tree, tree.root())].concat()
}

pub fn canonical_preorder(tree: &Plain) -> Vec<u32> {
    let (mut order, mut stack) = (Vec::new(), vec![tree.root()]);
    while let Some(vertex) = stack.pop() {
        order.push(vertex);
        stack.extend(sorted_children(tree, vertex).into_iter().rev());
    }
    order
}

pub fn canonical_numbers(tree: &Plain) -> Vec<u32> {
    let order = canonical_preorder(tree);
    tree.vertices()
        .iter()
        .map(|vertex| order.iter().position(|other| other == vertex).unwrap() as u32)
        .collect()
}

/// The vertices as the code prunes them: always the leaf with the least canonical number.
pub fn pruning_order(tree: &Plain) -> Vec<u32> {
    let (mut left, mut pruned) = (canonical_preorder(tree), Vec::new());
    while let Some(at) =
        left.iter().position(|&vertex| left.iter().all(|&other| tree.parent(other) != Some(vertex)))
    {
        pruned.push(left.remove(at));
    }
    pruned
}

pub fn code(tree: &Plain) -> (Vec<u32>, Vec<u32>) {
    let numbers = canonical_numbers(tree);
    let column = |vertex| {
        (tree.parent(vertex).map_or(NONE, |parent| numbers[parent as usize]), tree.colors[vertex as usize])
    };
    pruning_order(tree).into_iter().map(column).unzip()
}

pub fn prufer_sequence(tree: &Plain) -> Vec<u32> {
    let (mut left, mut sequence) = (tree.vertices(), Vec::new());
    while left.len() > 2 {
        let neighbors = |vertex| -> Vec<u32> {
            left.iter()
                .copied()
                .filter(|&other| tree.parent(other) == Some(vertex) || tree.parent(vertex) == Some(other))
                .collect()
        };
        let leaf = left.iter().position(|&vertex| neighbors(vertex).len() == 1).unwrap();
        sequence.push(neighbors(left[leaf])[0]);
        left.remove(leaf);
    }
    sequence
}

/// A tree with its canonical order worked out once.
pub struct Sorted<'a> {
    pub tree: &'a Plain,
    order: Vec<u32>,
    numbers: Vec<u32>,
}

impl<'a> Sorted<'a> {
    pub fn new(tree: &'a Plain) -> Self {
        Self { tree, order: canonical_preorder(tree), numbers: canonical_numbers(tree) }
    }
}

pub struct Question<'a> {
    pub pattern: &'a Sorted<'a>,
    pub host: &'a Sorted<'a>,
    pub relation: Relation,
    pub wildcard: Option<u32>,
}

impl Question<'_> {
    /// Whether `vertex` may go to `map[vertex]`, given where the `earlier` vertices went.
    fn allows(&self, map: &[u32], vertex: u32, earlier: &[u32]) -> bool {
        let (pattern, host, image) = (self.pattern.tree, self.host.tree, map[vertex as usize]);
        let image_of = |vertex: u32| map[vertex as usize];
        let on_a_child =
            pattern.parent(vertex).is_none_or(|parent| host.parent(image) == Some(image_of(parent)));
        let mut older_siblings =
            earlier.iter().copied().filter(|&other| pattern.parent(other) == pattern.parent(vertex));
        let color = pattern.colors[vertex as usize];
        (color == host.colors[image as usize] || Some(color) == self.wildcard)
            && earlier.iter().all(|&other| image_of(other) != image)
            && match self.relation {
                Relation::Subtree => on_a_child,
                Relation::Ordered => {
                    let number = |vertex| self.host.numbers[image_of(vertex) as usize];
                    on_a_child && older_siblings.all(|sibling| number(sibling) < number(vertex))
                }
                Relation::Rooted => on_a_child && (pattern.parent(vertex).is_some() || image == host.root()),
                Relation::Complete => {
                    on_a_child && pattern.children(vertex).len() == host.children(image).len()
                }
                Relation::Unrooted => {
                    on_a_child
                        || pattern
                            .parent(vertex)
                            .is_some_and(|parent| host.parent(image_of(parent)) == Some(image))
                }
                Relation::Topological => pattern.parent(vertex).is_none_or(|parent| {
                    // A vertex's path, without its top end, which belongs to the parent's.
                    let path = |vertex: u32| -> Vec<u32> {
                        let top = pattern.parent(vertex).map(image_of);
                        let inner = host
                            .ancestors(image_of(vertex))
                            .take_while(|&above| top.is_some_and(|top| top != above));
                        inner.chain([image_of(vertex)]).collect()
                    };
                    let own = path(vertex);
                    host.is_above(image_of(parent), image)
                        && earlier.iter().all(|&other| path(other).iter().all(|on| !own.contains(on)))
                }),
                Relation::Minor => earlier.iter().all(|&other| {
                    pattern.is_above(other, vertex) == host.is_above(image_of(other), image)
                        && !host.is_above(image, image_of(other))
                }),
                _ => unreachable!(),
            }
    }

    pub fn is_witness(&self, map: &[u32]) -> bool {
        let order = &self.pattern.order;
        map.len() == order.len() && (0..order.len()).all(|at| self.allows(map, order[at], &order[..at]))
    }

    /// Tries every map until `stop` says so, and says whether it did.
    fn search(&self, map: &mut [u32], placed: usize, stop: &mut dyn FnMut(&[u32]) -> bool) -> bool {
        let Some(&vertex) = self.pattern.order.get(placed) else { return stop(map) };
        (0..self.host.tree.size() as u32).any(|image| {
            map[vertex as usize] = image;
            self.allows(map, vertex, &self.pattern.order[..placed]) && self.search(map, placed + 1, stop)
        })
    }

    pub fn maps(&self) -> Vec<Vec<u32>> {
        let mut maps = Vec::new();
        self.search(&mut vec![NONE; self.pattern.tree.size()], 0, &mut |map| {
            maps.push(map.to_vec());
            false
        });
        maps
    }

    pub fn holds(&self) -> bool {
        let size = self.pattern.tree.size();
        size <= self.host.tree.size() && self.search(&mut vec![NONE; size], 0, &mut |_| true)
    }
}

/// The three conditions of the paper's subtree theorem, on two codes. The repair is that the shape takes in
/// the last column, with "none" below every number.
pub fn papers_theorem(pattern: &(Vec<u32>, Vec<u32>), host: &(Vec<u32>, Vec<u32>), repaired: bool) -> bool {
    let signed = |row: &[u32]| {
        row.iter().map(|&entry| if entry == NONE { -1 } else { i64::from(entry) }).collect::<Vec<_>>()
    };
    let (small, large, size) = (signed(&pattern.0), signed(&host.0), pattern.0.len());
    let shaped = if repaired { size } else { size - 1 };
    let pairs = |count: usize| (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)));
    (0u32..1 << large.len()).filter(|columns| columns.count_ones() as usize == size).any(|columns| {
        let index: Vec<usize> = (0..large.len()).filter(|column| columns >> column & 1 == 1).collect();
        let same_colors = (0..size).all(|j| host.1[index[j]] == pattern.1[j]);
        let same_shape =
            || pairs(shaped).all(|(a, b)| small[a].cmp(&small[b]) == large[index[a]].cmp(&large[index[b]]));
        let incident_edges = || {
            pairs(size)
                .filter(|&(a, b)| small[a] > small[b] && (a + 1..b).all(|k| small[a] <= small[k]))
                .all(|(a, b)| (index[a] + 1..index[b]).all(|l| large[index[a]] <= large[l]))
        };
        same_colors && same_shape() && incident_edges()
    })
}
