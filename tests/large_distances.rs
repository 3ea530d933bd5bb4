//! Distances of trees that are too large for the table, and what the limits do to them.

mod common;

use common::plain::{self, Plain};
use fastrand::Rng;
use vcpc::{ErrorKind, Limit, Measure, NONE, Options};

fn bushy(rng: &mut Rng, size: u32, colors: std::ops::Range<u32>) -> Plain {
    let mut paint = rng.fork();
    Plain::from_fn(size, |vertex| rng.u32(0..vertex), |_| paint.u32(colors.clone()))
}

#[test]
fn large_trees_with_nothing_in_common_are_ruled_out_among_small_ones() {
    let mut rng = Rng::with_seed(1);
    let mut trees = vec![bushy(&mut rng, 60_000, 10..13), bushy(&mut rng, 60_000, 20..23)];
    trees.extend((0..400).map(|_| Plain::random(&mut rng, 12, 9)));
    let corpus = plain::corpus(&trees);
    for measure in [Measure::Edit, Measure::Subtree, Measure::Rooted, Measure::Unrooted] {
        for radius in [2.0, 5.0] {
            assert_eq!(corpus.within(radius, None, measure, &Options::new()).unwrap().offsets[..3], [0; 3]);
        }
    }
}

#[test]
fn wide_trees_are_mapped_or_refused_in_little_memory() {
    let (star, options) =
        (|first: u32| Plain::from_fn(60_001, |_| 0, |leaf| leaf.min(1) * (first + leaf)), Options::new());
    let [a, b] = [0, 100_000].map(|first| star(first).tree());
    let mapped = |measure| {
        a.mapping(&b, measure, &options).unwrap().iter().filter(|&&partner| partner != NONE).count()
    };
    assert_eq!([mapped(Measure::Edit), mapped(Measure::Rooted)], [60_001, 1]);

    let spider = |first: u32| {
        Plain::from_fn(60_001, |vertex| (vertex - 1) * (1 - vertex % 2), |vertex| first + vertex).tree()
    };
    assert_eq!(
        spider(0).mapping(&spider(100_000), Measure::Edit, &options).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_refusal_does_not_depend_on_the_threads() {
    let mut rng = Rng::with_seed(2);
    let base = bushy(&mut rng, 1500, 0..3);
    let mut version = |_| {
        let mut tree = base.clone();
        (0..6).for_each(|_| tree.colors[rng.usize(0..1500)] = 3);
        tree
    };
    let corpus = plain::corpus(&(0..8).map(&mut version).collect::<Vec<_>>());
    let mut outcomes = Vec::new();
    for limit in
        std::iter::successors(Some(1000), |limit| Some(limit * 9 / 8)).take_while(|&limit| limit < 1 << 20)
    {
        let answers = |threads| {
            corpus
                .distances(None, Measure::Edit, &Options::new().limit(Limit::Work, limit).threads(threads))
                .is_ok()
        };
        outcomes.push(answers(1));
        assert!((2..6).all(|threads| answers(threads) == outcomes[outcomes.len() - 1]), "at {limit}");
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}
