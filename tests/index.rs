//! A growing index must answer as a corpus of the same trees does, after every add.

mod common;

use common::plain::{Plain, corpus};
use common::texts::contents;
use common::tree;
use fastrand::Rng;
use vcpc::{Corpus, CorpusBuilder, Index, Measure, Options};

const MEASURES: [Measure; 4] = [Measure::Edit, Measure::Subtree, Measure::Rooted, Measure::Unrooted];

/// The oracle is the full row of distances, sorted.
fn check_neighbors(index: &Index, known: &[Plain], asked: &Plain, rng: &mut Rng) {
    let (options, measure) = (Options::new(), MEASURES[rng.usize(..6).saturating_sub(2)]);
    let row = corpus(std::slice::from_ref(asked)).distances(Some(&corpus(known)), measure, &options).unwrap();
    let mut all: Vec<_> = row.into_iter().zip(0..).collect();
    all.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let listed =
        |found: vcpc::Neighbors| found.distances.into_iter().zip(found.trees).collect::<Vec<(f64, u32)>>();
    let (count, radius) = (rng.usize(1..8), f64::from(rng.u32(..4)));
    assert_eq!(
        listed(index.nearest(&asked.tree(), count as u32, measure, &options).unwrap()),
        all[..count.min(all.len())]
    );
    all.retain(|entry| entry.0 <= radius);
    assert_eq!(listed(index.within(&asked.tree(), radius, measure, &options).unwrap()), all);
}

#[test]
fn it_agrees_with_a_corpus_as_it_grows() {
    let mut rng = Rng::with_seed(1);
    for (start, added, most_vertices, colors) in
        [(0, 150, 4, 2), (0, 700, 9, 3), (300, 400, 7, 2), (9000, 100, 12, 4), (3, 60, 40, 2)]
    {
        let random = |rng: &mut Rng| Plain::random(rng, most_vertices, colors).shuffled(rng);
        let mut known: Vec<_> = (0..start).map(|_| random(&mut rng)).collect();
        let mut index = Index::new(Some(&corpus(&known))).unwrap();
        for _ in 0..added {
            let new = random(&mut rng);
            check_neighbors(&index, &known, &new, &mut rng);
            known.push(new.clone());
            let (whole, found) = (corpus(&known), index.find(&new.tree()).unwrap());
            let class = *whole.classes().last().unwrap();
            let size = whole.members(class).unwrap().len() as u32;
            assert_eq!((found, index.add(&new.tree(), "")), ((size > 1).then_some(class), Ok(class)));
            assert_eq!(
                (index.class_size(class), index.size(), index.class_count()),
                (Ok(size), whole.size(), whole.class_count())
            );
        }
        assert_eq!(index.corpus(&Options::new()).unwrap().pack(), corpus(&known).pack());
    }
}

#[test]
fn ids_labels_and_attributes_come_back() {
    let read = |text| Corpus::parse(text, &Options::new().attributes(&["*"])).unwrap();
    let (first, second) = (read("tree,id,parent,label,km\nx,1,,port,\nx,2,1,town,7"), read("(farm:2)dock;"));
    let (mut index, mut builder) = (Index::new(Some(&first)).unwrap(), CorpusBuilder::new());
    index.add(&second.tree(0).unwrap(), "y").unwrap();
    builder.add_corpus(&first).unwrap();
    builder.add_corpus(&second.with_ids(&["y"], &Options::new()).unwrap()).unwrap();
    let back = index.corpus(&Options::new()).unwrap();
    assert_eq!((index.id(0), index.id(1), back.id(0), back.id(1)), (Ok("x"), Ok("y"), Ok("x"), Ok("y")));
    assert_eq!(
        (back.attribute("km").unwrap(), contents(&back)),
        (vec!["", "7", "", ""], contents(&builder.build(&Options::new()).unwrap()))
    );
    assert!(index.id(2).is_err() && index.class_size(2).is_err());
}

#[test]
fn many_threads_ask_at_once() {
    let (mut rng, mut index) = (Rng::with_seed(2), Index::new(None).unwrap());
    let known: Vec<_> = (0..3000).map(|_| Plain::random(&mut rng, 10, 3)).collect();
    known.iter().for_each(|plain| drop(index.add(&plain.tree(), "")));
    std::thread::scope(|scope| {
        for seed in 0..4 {
            let (index, known, mut rng) = (&index, &known, Rng::with_seed(seed));
            scope.spawn(move || {
                (0..10).for_each(|_| check_neighbors(index, known, &Plain::random(&mut rng, 10, 3), &mut rng))
            });
        }
    });
}

#[test]
fn a_deep_tree_is_added_and_found() {
    let (mut index, deep) = (Index::new(None).unwrap(), Plain::path(300_000).tree());
    assert_eq!(
        (index.add(&tree("{a}"), ""), index.add(&deep, ""), index.find(&deep)),
        (Ok(0), Ok(1), Ok(Some(1)))
    );
    assert_eq!(index.within(&deep, 1.0, Measure::Edit, &Options::new()).unwrap().trees, [1]);
}
