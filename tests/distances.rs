//! Distances, their mappings and nearest trees, against the definitions.

mod common;

use common::plain::{self, Plain};
use common::tree;
use fastrand::Rng;
use vcpc::{Corpus, ErrorKind, Limit, Measure, Method, NONE, Neighbors, Options, Relation, Tree};

const MEASURES: [Measure; 4] = [Measure::Edit, Measure::Subtree, Measure::Rooted, Measure::Unrooted];
const RELATIONS: [Relation; 3] = [Relation::Subtree, Relation::Rooted, Relation::Unrooted];

const METHODS: [Option<Method>; 6] = [
    None,
    Some(Method::Table),
    Some(Method::Bounded),
    Some(Method::Lanes),
    Some(Method::PortableLanes),
    Some(Method::Variants),
];

fn distance(a: &Tree, b: &Tree, measure: Measure) -> usize {
    a.distance(b, measure, &Options::new()).unwrap() as usize
}

fn by_table() -> Options<'static> {
    Options::new().method(Some(Method::Table))
}

/// Every method must give `wanted`, for the two trees alone and as a corpus.
fn check_methods(a: &Tree, b: &Tree, measure: Measure, wanted: usize) {
    let both = Corpus::from_trees([a, b], &Options::new()).unwrap();
    for method in METHODS {
        let (options, wanted) = (Options::new().method(method), wanted as f64);
        assert_eq!(a.distance(b, measure, &options), Ok(wanted), "{method:?} {measure:?} {a} {b}");
        assert_eq!(
            both.distances(None, measure, &options),
            Ok(vec![wanted]),
            "{method:?} {measure:?} {a} {b}"
        );
    }
}

/// Whether the lowest common ancestor of the first two vertices is a proper ancestor of the third.
fn meet_above(tree: &Plain, [x, y, z]: [u32; 3]) -> bool {
    let mut upward = [x].into_iter().chain(tree.ancestors(x));
    tree.is_above(upward.find(|&up| up == y || tree.is_above(up, y)).unwrap(), z)
}

/// What some pairs of vertices cost, if they are a mapping under the measure.
fn cost(a: &Plain, b: &Plain, pairs: &[(u32, u32)], measure: Measure) -> Option<usize> {
    let differing = pairs.iter().filter(|&&(x, y)| a.colors[x as usize] != b.colors[y as usize]).count();
    let two = || pairs.iter().flat_map(|first| pairs.iter().map(move |second| (*first, *second)));
    let edges_in_both = two().filter(|&((x, y), (u, v))| {
        a.parent(x) == Some(u)
            && (b.parent(y) == Some(v) || measure == Measure::Unrooted && b.parent(v) == Some(y))
    });
    let is_common_subtree = differing == 0 && edges_in_both.count() + 1 == pairs.len();
    let is_mapping = match measure {
        _ if pairs.is_empty() => true,
        Measure::Edit => two().all(|(p, q)| {
            pairs.iter().all(|r| meet_above(a, [p.0, q.0, r.0]) == meet_above(b, [p.1, q.1, r.1]))
        }),
        Measure::Rooted => is_common_subtree && pairs.contains(&(a.root(), b.root())),
        _ => is_common_subtree,
    };
    let is_one_to_one = two().all(|(p, q)| (p.0 == q.0) == (p.1 == q.1));
    (is_mapping && is_one_to_one).then(|| a.size() + b.size() - 2 * pairs.len() + differing)
}

/// Tries every partner, and none, for each vertex of `a` from `next` on.
fn least_cost(a: &Plain, b: &Plain, measure: Measure, next: u32, pairs: &mut Vec<(u32, u32)>) -> usize {
    if next as usize == a.size() {
        return cost(a, b, pairs, measure).unwrap_or(usize::MAX);
    }
    let mut least = least_cost(a, b, measure, next + 1, pairs);
    for partner in b.vertices() {
        if pairs.iter().all(|pair| pair.1 != partner) {
            pairs.push((next, partner));
            least = least.min(least_cost(a, b, measure, next + 1, pairs));
            pairs.pop();
        }
    }
    least
}

fn check_witnesses(a: &Plain, b: &Plain) {
    let (trees, options) = ([a.tree(), b.tree()], Options::new());
    for (measure, method) in
        MEASURES.into_iter().flat_map(|measure| METHODS[..3].iter().map(move |&method| (measure, method)))
    {
        let partners = trees[0].mapping(&trees[1], measure, &options.method(method)).unwrap();
        let pairs: Vec<_> = (0..).zip(partners).filter(|pair| pair.1 != NONE).collect();
        assert_eq!(
            cost(a, b, &pairs, measure),
            Some(distance(&trees[0], &trees[1], measure)),
            "{method:?} {measure:?} {a:?} {b:?}"
        );
    }
    for (relation, &measure) in RELATIONS.into_iter().zip(&MEASURES[1..]) {
        let common = trees[0].common_subtree(&trees[1], relation, &options).unwrap();
        let size = common.as_ref().map_or(0, Tree::size);
        assert_eq!(a.size() + b.size() - 2 * size, distance(&trees[0], &trees[1], measure));
        assert!(
            common
                .iter()
                .all(|common| trees.iter().all(|tree| common.is_in(tree, relation, &options).unwrap()))
        );
    }
}

#[test]
fn small_trees_agree_with_trying_every_mapping() {
    let mut rng = Rng::with_seed(1);
    for round in 0..400 {
        let [a, b] = [5, 7].map(|most| Plain::random(&mut rng, most, 1 + round % 3));
        for measure in MEASURES {
            let least = least_cost(&a, &b, measure, 0, &mut Vec::new());
            assert_eq!(
                [distance(&a.tree(), &b.tree(), measure), distance(&b.tree(), &a.tree(), measure)],
                [least; 2]
            );
            check_methods(&a.tree(), &b.tree(), measure, least);
        }
    }
}

#[test]
fn the_vectors_are_met() {
    for line in include_str!("vectors/distances.tsv").lines().skip(1) {
        let cells: Vec<_> = line.split('\t').collect();
        let (a, b, number) =
            (tree(cells[0]), tree(cells[1]), |column: usize| cells[column].parse::<usize>().unwrap());
        let outside = |column| a.size() + b.size() - 2 * number(column);
        assert_eq!(
            MEASURES.map(|measure| distance(&a, &b, measure)),
            [number(2), outside(3), outside(4), outside(5)],
            "{line}"
        );
        MEASURES.into_iter().for_each(|measure| check_methods(&a, &b, measure, distance(&a, &b, measure)));
        check_witnesses(&Plain::of(&a), &Plain::of(&b));
    }
}

fn varied_tree(rng: &mut Rng, round: u32) -> Plain {
    if round % 4 == 0 { plain::bush(rng, 12, 1 + round % 3) } else { Plain::random(rng, 24, 1 + round % 3) }
}

#[test]
fn mappings_cost_the_distance_and_distances_are_metrics() {
    let mut rng = Rng::with_seed(2);
    for round in 0..300 {
        let plains = [(); 3].map(|()| varied_tree(&mut rng, round));
        check_witnesses(&plains[0], &plains[1]);
        let [a, b, c] = plains.each_ref().map(Plain::tree);
        for measure in MEASURES {
            assert_eq!(distance(&a, &b, measure), distance(&b, &a, measure));
            assert!(distance(&a, &c, measure) <= distance(&a, &b, measure) + distance(&b, &c, measure));
            assert_eq!(distance(&a, &plains[0].shuffled(&mut rng).tree(), measure), 0);
        }
        assert_eq!(distance(&a, &a.reroot(rng.u32(0..a.size() as u32)).unwrap(), Measure::Unrooted), 0);
    }
}

#[test]
fn a_tree_inside_another_is_their_largest_common_subtree() {
    let mut rng = Rng::with_seed(3);
    for round in 0..600 {
        let host = varied_tree(&mut rng, round);
        let (top, size) = (rng.u32(0..host.size() as u32), rng.usize(1..=host.size()));
        let part = if round % 2 == 0 {
            host.part(top, size, &mut rng)
        } else {
            host.rerooted(top).part(top, size, &mut rng)
        };
        let (part, host, options) = (part.tree(), host.tree(), Options::new());
        for relation in RELATIONS {
            let common = part.common_subtree(&host, relation, &options).unwrap();
            assert_eq!(common.as_ref() == Some(&part), part.is_in(&host, relation, &options).unwrap());
        }
    }
}

fn lists(neighbors: Neighbors) -> Vec<Vec<(usize, u32)>> {
    let entry = |item: u64| (neighbors.distances[item as usize] as usize, neighbors.trees[item as usize]);
    neighbors.offsets.windows(2).map(|ends| (ends[0]..ends[1]).map(entry).collect()).collect()
}

/// Every method must give the matrix and the neighbours that a loop over pairs does.
fn check_corpora(own: &[Plain], others: &[Plain], bounds: &[usize]) {
    let (corpus, other_corpus) = (plain::corpus(own), plain::corpus(others));
    let [own, others] = [own, others].map(|trees| trees.iter().map(Plain::tree).collect::<Vec<_>>());
    for (measure, is_within_one) in
        MEASURES.into_iter().flat_map(|measure| [(measure, true), (measure, false)])
    {
        let (partners, second) = if is_within_one { (&own, None) } else { (&others, Some(&other_corpus)) };
        let row = |(index, a): (u32, &Tree)| -> Vec<_> {
            let all = (0..).zip(partners).filter(|other| !is_within_one || other.0 != index);
            all.map(|(other, b)| (a.distance(b, measure, &by_table()).unwrap() as usize, other)).collect()
        };
        let mut rows: Vec<_> = (0..).zip(&own).map(row).collect();
        let later =
            rows.iter().enumerate().flat_map(|(index, row)| &row[if is_within_one { index } else { 0 }..]);
        let matrix: Vec<_> = later.map(|entry| entry.0 as f64).collect();
        rows.iter_mut().for_each(|row| row.sort());
        for method in METHODS {
            let options = Options::new().threads(3).method(method);
            assert!(corpus.distances(second, measure, &options).unwrap() == matrix, "{method:?} {measure:?}");
            for &bound in bounds {
                let nearest = rows.iter().map(|row| row[..row.len().min(bound)].to_vec());
                let found = lists(corpus.nearest(bound as u32, second, measure, &options).unwrap());
                assert!(found.into_iter().eq(nearest), "{bound} nearest, {method:?} {measure:?}");
                let within =
                    rows.iter().map(|row| row[..row.partition_point(|entry| entry.0 <= bound)].to_vec());
                let found = lists(corpus.within(bound as f64 + 0.5, second, measure, &options).unwrap());
                assert!(found.into_iter().eq(within), "within {bound}, {method:?} {measure:?}");
            }
        }
    }
}

#[test]
fn corpora_agree_with_a_loop_over_pairs() {
    let mut rng = Rng::with_seed(4);
    for round in 0..12 {
        let mut some = |count: usize, colors: u32| -> Vec<_> {
            (0..count).map(|index| Plain::random(&mut rng, [3, 9, 30][index % 3], colors)).collect()
        };
        let [own, others] =
            [some([90, 1, 0][round % 3], 2 + 20 * (round as u32 / 6)), some([40, 70, 0, 1][round % 4], 3)];
        check_corpora(&own, &others, &[0, 1, 4, 1000]);
    }
}

/// The tree after some random relabellings, deletions and insertions.
fn edited(tree: &Plain, edits: u32, colors: u32, rng: &mut Rng) -> Plain {
    let mut tree = tree.clone();
    for _ in 0..edits {
        let (vertex, new) = (rng.u32(0..tree.size() as u32), tree.size() as u32);
        match rng.u8(0..5) {
            0 => tree.colors[vertex as usize] = rng.u32(0..=colors),
            1 if vertex != tree.root() => {
                tree = tree.restricted(&(0..new).filter(|&other| other != vertex).collect::<Vec<_>>())
            }
            2 => {
                tree.parents.push(tree.parents[vertex as usize]);
                tree.parents[vertex as usize] = new;
            }
            3 => {
                tree.children(vertex).into_iter().for_each(|child| tree.parents[child as usize] = new);
                tree.parents.push(vertex);
            }
            _ => tree.parents.push(vertex),
        }
        tree.colors.resize(tree.size(), rng.u32(0..colors));
    }
    tree
}

#[test]
fn families_of_near_trees_are_found() {
    let mut rng = Rng::with_seed(5);
    // The last two are large enough to have several tiles and blocks.
    for (count, most, colors) in [(80, 8, 1), (60, 40, 2), (60, 16, 1000), (600, 7, 3), (330, 20, 9)] {
        let mut trees: Vec<_> = (0..count / 10).map(|_| Plain::random(&mut rng, most, colors)).collect();
        while trees.len() < count {
            trees.push(edited(&trees[rng.usize(0..trees.len())], rng.u32(0..3), colors, &mut rng));
        }
        rng.shuffle(&mut trees);
        check_corpora(&trees[count / 8..], &trees[..count / 8], &[1, 2, 3, 9]);
    }
}

#[test]
fn wide_trees_and_trees_too_large_for_the_lanes_mix_with_others() {
    let mut rng = Rng::with_seed(6);
    let mut trees: Vec<_> = (0..40).map(|round| plain::bush(&mut rng, [6, 10, 24][round % 3], 3)).collect();
    trees.extend([plain::bush(&mut rng, 60, 2), Plain::star(14), Plain::star(15), Plain::star(130)]);
    rng.shuffle(&mut trees);
    check_corpora(&trees[..30], &trees[30..], &[2]);
    let paths = [1, 200, 513, 514, 5].map(Plain::path);
    check_corpora(&paths[..4], &paths[3..], &[1]);
}

#[test]
fn labels_that_agree_in_sixteen_bits_differ() {
    let mut trees: Vec<_> =
        (0..70).map(|star| Plain::from_fn(1000, |_| 0, |vertex| 1000 * star + vertex)).collect();
    trees.extend([5, 5 + 65536].map(|color| Plain::from_fn(1, |_| 0, |_| color)));
    let others = plain::corpus(&trees);
    for method in [Method::Lanes, Method::PortableLanes] {
        let found = plain::corpus(&trees[70..71]).distances(
            Some(&others),
            Measure::Edit,
            &Options::new().method(Some(method)),
        );
        assert_eq!(found.unwrap()[70..], [0.0, 1.0]);
    }
}

/// What a mapping costs, once it is seen to keep each vertex's nearest ancestor that has a partner.
fn cost_of_large(a: &Plain, b: &Plain, partners: &[u32]) -> usize {
    let mut backwards = vec![NONE; b.size()];
    let pairs: Vec<_> = (0u32..).zip(partners).filter(|pair| *pair.1 != NONE).map(|(x, &y)| (x, y)).collect();
    pairs.iter().for_each(|&(x, y)| assert_eq!(std::mem::replace(&mut backwards[y as usize], x), NONE));
    for &(x, y) in &pairs {
        let above = a.ancestors(x).map(|up| partners[up as usize]).find(|&up| up != NONE);
        assert_eq!(above, b.ancestors(y).find(|&up| backwards[up as usize] != NONE));
    }
    let differing = pairs.iter().filter(|&&(x, y)| a.colors[x as usize] != b.colors[y as usize]).count();
    a.size() + b.size() - 2 * pairs.len() + differing
}

#[test]
fn similar_trees_have_the_distance_that_the_table_gives() {
    let mut rng = Rng::with_seed(7);
    for round in 0..120 {
        let colors = 1 + round % 5;
        let a = if round % 4 == 0 {
            plain::bush(&mut rng, 60, colors)
        } else {
            Plain::random(&mut rng, 400, colors)
        };
        let b = edited(&a, rng.u32(1..14), colors, &mut rng).shuffled(&mut rng);
        for measure in [Measure::Edit, Measure::Rooted] {
            let wanted = a.tree().distance(&b.tree(), measure, &by_table()).unwrap() as usize;
            check_methods(&a.tree(), &b.tree(), measure, wanted);
            let partners =
                a.tree().mapping(&b.tree(), measure, &Options::new().method(Some(Method::Bounded)));
            assert_eq!(cost_of_large(&a, &b, &partners.unwrap()), wanted);
        }
    }
}

#[test]
fn versions_of_a_tree_too_large_for_the_table_are_compared_on_a_small_stack() {
    let check = || {
        let (mut rng, mut paint) = (Rng::with_seed(8), Rng::with_seed(9));
        let bushy = Plain::from_fn(100_000, |vertex| rng.u32(0..vertex), |_| paint.u32(0..4));
        let caterpillar = Plain::from_fn(100_000, |vertex| (vertex - 1) & !1, |_| paint.u32(0..4));
        for a in [bushy, caterpillar] {
            // Each new label must be paid for, and relabelling is enough.
            let mut b = a.clone();
            (1..=5).for_each(|place| b.colors[place * 19_999] = 9);
            let (trees, options) = ([a.tree(), b.tree()], Options::new());
            assert_eq!(distance(&trees[0], &trees[1], Measure::Edit), 5);
            assert_eq!(
                cost_of_large(&a, &b, &trees[0].mapping(&trees[1], Measure::Edit, &options).unwrap()),
                5
            );
            let both = Corpus::from_trees(&trees, &options).unwrap();
            assert_eq!(both.distances(Some(&both), Measure::Edit, &options), Ok(vec![0.0, 5.0, 5.0, 0.0]));
            assert_eq!(both.nearest(1, None, Measure::Edit, &options).unwrap().distances, [5.0; 2]);
            assert_eq!(both.within(5.0, None, Measure::Edit, &options).unwrap().trees, [1, 0]);
            let kind = |options| trees[0].distance(&trees[1], Measure::Edit, &options).unwrap_err().kind();
            assert_eq!(kind(by_table()), ErrorKind::Limit);
            assert_eq!(kind(options.limit(Limit::Work, 100)), ErrorKind::Limit);
            assert_eq!(kind(options.progress(&|_, _| false)), ErrorKind::Cancelled);
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn labels_are_compared_by_their_texts() {
    assert_eq!(distance(&tree("{a{7}{b}}"), &tree("{7{7}}"), Measure::Edit), 2);
    assert_eq!(distance(&tree("{a}"), &tree("{4294967295}"), Measure::Edit), 1);
    let a = Tree::parse("(x:1,y:2,z:3)r;", &Options::new().attributes(&["length"])).unwrap();
    let common = a.common_subtree(&tree("{r{z}{x}}"), Relation::Rooted, &Options::new()).unwrap().unwrap();
    assert_eq!(
        (common.to_string(), common.attribute("length")),
        ("{r{x}{z}}".into(), Ok(vec!["", "1", "3"]))
    );
    assert_eq!(
        a.common_subtree(&a, Relation::Minor, &Options::new()).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn large_trees_are_compared_or_refused_at_once() {
    let star = |leaves: u32, colors: u32| Plain::from_fn(leaves + 1, |_| 0, |vertex| vertex % colors).tree();
    assert_eq!(MEASURES.map(|measure| distance(&star(99_999, 4), &star(49_999, 2), measure)), [50_000; 4]);
    let [long, short] = [2000, 1500].map(|size| Plain::path(size).tree());
    assert_eq!(MEASURES.map(|measure| distance(&long, &short, measure)), [500; 4]);
    let partners = long.mapping(&short, Measure::Edit, &Options::new()).unwrap();
    assert_eq!(partners.iter().filter(|&&partner| partner != NONE).count(), 1500);

    let paths = [Plain::path(200_000), Plain::path(300_000)];
    let kind = |error: vcpc::Error| error.kind();
    for measure in MEASURES {
        let small = by_table().limit(Limit::Memory, 1 << 20);
        assert_eq!(long.mapping(&short, measure, &small).map_err(kind), Err(ErrorKind::Limit));
        assert_eq!(long.distance(&short, measure, &small), long.distance(&short, measure, &Options::new()));
        assert_eq!(
            paths[0].tree().distance(&paths[1].tree(), measure, &by_table()).map_err(kind),
            Err(ErrorKind::Limit)
        );
        assert_eq!(
            plain::corpus(&paths).distances(None, measure, &by_table()).map_err(kind),
            Err(ErrorKind::Limit)
        );
        let mixed = plain::corpus(&[Plain::path(1), Plain::path(200_000)]);
        let nearest = mixed.nearest(1, None, measure, &Options::new()).unwrap();
        assert_eq!(nearest.distances, [199_999.0; 2], "a tree is not compared with itself");
        let stop = Options::new().progress(&|_, _| false);
        assert_eq!(long.distance(&short, measure, &stop).map_err(kind), Err(ErrorKind::Cancelled));
    }
}

#[test]
fn real_corpora_have_their_known_sums() {
    let Some(folder) = common::data("corpora") else { return };
    for (name, count, sum) in
        [("finnish", 100, 32221), ("glycans", 100, 30621), ("weblogs", 100, 17662), ("sentiment", 20, 7113)]
    {
        let whole = Corpus::read(folder.join(name).with_extension("bracket"), &Options::new()).unwrap();
        let distances =
            whole.select(0..count, &Options::new()).unwrap().distances(None, Measure::Edit, &Options::new());
        assert_eq!(distances.unwrap().iter().sum::<f64>(), f64::from(sum), "{name}");
    }
}

#[test]
fn a_wide_tree_is_compared_whichever_side_it_is_on() {
    let star = |leaves: u32| {
        format!("{{r{}}}", (0..leaves).fold(String::new(), |text, leaf| text + &format!("{{{leaf}}}")))
    };
    let options = Options::new();
    let corpus = Corpus::parse(star(10_000) + &star(1), &options).unwrap();
    assert_eq!(
        corpus.distances(Some(&corpus), Measure::Unrooted, &options).unwrap(),
        [0.0, 9999.0, 9999.0, 0.0]
    );

    let two = Corpus::parse(star(1000) + &star(1001), &options).unwrap();
    let refusal =
        two.distances(None, Measure::Edit, &by_table().limit(Limit::Memory, 6_000_000)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Limit, "the matching's own tables count");
    let small = two.tree(0).unwrap();
    assert!(small.draw_mapping(&small, &[0; 1001]).is_err());
}
