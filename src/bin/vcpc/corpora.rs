//! `classes`, `search`, `order` and `mine`.

use std::ffi::OsString;

use clap::Args;
use serde_json::json;
use vcpc::{Corpus, Format, Frequent, Options, Relation, Tree};

use crate::batches::Hints;
use crate::flags::Inside;
use crate::input::{Reading, Trees, check_one_standard_input, hint_at_spaces};
use crate::output::{escape_id, tree_name};
use crate::terminal::note;
use crate::{Context, Result};

fn tree_of_class(corpus: &Corpus, class: u32) -> Result<String> {
    Ok(corpus.tree(corpus.representatives()[class as usize])?.to_string())
}

/// Print each isomorphism class as its number of trees, a tab, and the tree
///
/// Classes come in order of first appearance, and are numbered from 0 in that order.
#[derive(Args)]
#[command(after_help = "Examples:
  vcpc classes trees.nwk --coloring shape | sort -rn | head
  vcpc classes run1.t run2.t --topology unrooted | sort -rn | head
  vcpc classes corpus.conllu --each")]
pub struct Classes {
    #[command(flatten)]
    trees: Trees,
    /// Print each tree's id, or its number, and its class instead
    #[arg(long)]
    each: bool,
    /// Ignore which vertex is the root
    #[arg(long)]
    unrooted: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Classes {
    pub fn run(&self, context: &mut Context<'_>) -> Result {
        context.check_unrooted(self.unrooted)?;
        let corpus = self.reading.corpus(&self.trees, context.options)?;
        let corpus = if self.unrooted { corpus.recenter(&context.options)? } else { corpus };
        // Writing all the trees at once is much faster than writing even some of them one by one.
        let needs_text = !self.each || context.is_written;
        let text =
            if needs_text { corpus.write(&context.options.format(Format::Bracket))? } else { String::new() };
        // In written order, trees are equal just where their lines are. As labels, those lines get their classes in order.
        let lines = || text.split_terminator('\n');
        let by_line = context
            .is_written
            .then(|| single_vertices(&lines().collect::<Vec<_>>(), &context.options))
            .transpose()?;
        let classes = by_line.as_ref().unwrap_or(&corpus);
        if self.each {
            return (0..).zip(classes.classes()).try_for_each(|(index, class)| {
                let id = tree_name(&corpus, index)?;
                context.out.line(format_args!("{}\t{class}", escape_id(&id)), || {
                    Ok(json!({ "id": id, "class": class }))
                })
            });
        }
        let trees = (0..).zip(classes.classes()).zip(lines());
        let mut firsts =
            trees.filter(|&((index, &class), _)| classes.representatives()[class as usize] == index);
        firsts.try_for_each(|((_, &class), tree)| {
            let count = classes.class_sizes()[class as usize];
            context.out.line(format_args!("{count}\t{tree}"), || {
                let members = classes
                    .members(class)?
                    .iter()
                    .map(|&index| tree_name(&corpus, index))
                    .collect::<Result<Vec<_>>>()?;
                Ok(json!({ "class": class, "count": count, "tree": tree, "members": members }))
            })
        })
    }
}

fn single_vertices(labels: &[&str], options: &Options<'_>) -> vcpc::Result<Corpus> {
    let (parents, colors): (_, Vec<_>) = (vec![vcpc::NONE; labels.len()], (0..labels.len() as u32).collect());
    Corpus::from_parents(&parents, Some(&colors), &vec![1; labels.len()], labels, options)
}

/// Print the trees that contain a pattern, each as its id or number, a tab, and the tree
///
/// The exit status is 0 if there are any, and 1 if not.
#[derive(Args)]
#[command(after_help = "Examples:
  vcpc search '{VERB{NOUN}{NOUN}}' corpus.conllu
  vcpc search --count --relation topological '{Man{Fuc}}' glycans.bracket
  vcpc search --within host.json motifs.bracket")]
pub struct Search {
    /// A file, - or an inline tree
    pattern: OsString,
    #[command(flatten)]
    trees: Trees,
    /// The other way round: print the trees that are inside PATTERN
    #[arg(long)]
    within: bool,
    /// Print only how many there are
    #[arg(short, long)]
    count: bool,
    /// If the search for a minor gives up on a tree, name it on standard error and go on
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    inside: Inside,
    #[command(flatten)]
    reading: Reading,
}

impl Search {
    pub fn run(&self, context: &mut Context<'_>) -> Result<bool> {
        check_one_standard_input(self.trees.files.iter().chain([&self.pattern]))?;
        let (query, mut hints) = (self.reading.pattern(&self.pattern, context.options)?, Hints::default());
        let (mut count, mut has_undecided) = (0, false);
        self.reading.each_batch(&self.trees, [], context, |batch, context| {
            let (found, undecided) = self.search(&query, batch, self.inside.apply(context.options))?;
            for &index in &undecided {
                note(format_args!("undecided: tree {}", escape_id(&batch.name(index)?)));
            }
            (count, has_undecided) = (count + found.len() as u64, has_undecided || !undecided.is_empty());
            if count == 0 && !self.within {
                let is_anywhere = |vertex: &Tree| {
                    Ok(!batch.hosts_of(vertex, Relation::Subtree, &context.options)?.is_empty())
                };
                hints.add(|| hint_at_spaces(&query, is_anywhere))?;
            }
            let mut listed = found.into_iter().filter(|_| !self.count);
            listed.try_for_each(|index| context.out.named_tree(&batch.name(index)?, &batch.tree(index)?))
        })?;
        if count == 0 && has_undecided {
            return Err("no tree was found, but some are undecided; raise --limit work".into());
        } else if count == 0 {
            hints.print("");
        }
        if self.count {
            context.out.line(count, || Ok(json!({ "count": count })))?;
        }
        Ok(count > 0)
    }

    /// The trees that are found, and those that are undecided.
    fn search(
        &self,
        query: &Tree,
        corpus: &Corpus,
        options: Options<'_>,
    ) -> vcpc::Result<(Vec<u32>, Vec<u32>)> {
        let (relation, within) = (self.inside.relation, self.within);
        if !self.keep_going {
            let search = if within { Corpus::patterns_in } else { Corpus::hosts_of };
            return Ok((search(corpus, query, relation, &options)?, Vec::new()));
        }
        let (one, options) = (Corpus::from_trees([query], &options)?, &options.keep_going(true));
        let pairs =
            if within { corpus.join(&one, relation, options) } else { one.join(corpus, relation, options) }?;
        let found = if within { pairs.patterns_in(0) } else { pairs.hosts_of(0) }?;
        Ok((found, pairs.undecided().iter().map(|pair| pair[usize::from(!within)]).collect()))
    }
}

/// Print each pair of classes of which the first is inside the second, as two class numbers
///
/// Classes are numbered as the classes command lists them, from 0.
#[derive(Args)]
#[command(after_help = "Examples:
  vcpc order trees.bracket --summary
  vcpc order trees.bracket --supports | sort -n | head
  vcpc order trees.bracket --most-representative | vcpc draw | dot -Tsvg > typical.svg")]
pub struct Order {
    #[command(flatten)]
    trees: Trees,
    /// Print only the pairs with no class between
    #[arg(long, group = "report")]
    covers: bool,
    /// Print each class as the number of trees that contain it, a tab, and the tree
    #[arg(long, group = "report")]
    supports: bool,
    /// Print the class that contains the most trees, as that number, a tab, and the tree
    #[arg(long, group = "report")]
    most_representative: bool,
    /// Print the numbers of trees, classes, pairs and covers
    #[arg(long, group = "report")]
    summary: bool,
    /// If the search for a minor gives up on a pair, name it on standard error and go on
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    inside: Inside,
    #[command(flatten)]
    reading: Reading,
}

impl Order {
    pub fn run(&self, context: &mut Context<'_>) -> Result {
        let (corpus, options) =
            (self.reading.corpus(&self.trees, context.options)?, &self.inside.apply(context.options));
        let order = vcpc::Order::new(&corpus, self.inside.relation, &options.keep_going(self.keep_going))?;
        for [pattern, host] in order.pairs().undecided() {
            note(format_args!("undecided: class {pattern} in class {host}"));
        }
        let mut print_class = |key: &str, (class, count): (u32, u32)| {
            let tree = tree_of_class(&corpus, class)?;
            context.out.line(format_args!("{count}\t{tree}"), || {
                Ok(json!({ "class": class, key: count, "tree": tree }))
            })
        };
        if self.supports {
            return (0..)
                .zip(order.supports().iter().copied())
                .try_for_each(|entry| print_class("support", entry));
        }
        if self.most_representative {
            return order.most_representative().map_or(Ok(()), |best| print_class("contains", best));
        }
        if self.summary {
            let (trees, classes, pairs, covers) =
                (corpus.size(), corpus.class_count(), order.pairs().count(), order.covers(options)?.count());
            return context.out.line(
                format_args!("{trees} trees\n{classes} classes\n{pairs} pairs\n{covers} covers"),
                || Ok(json!({ "trees": trees, "classes": classes, "pairs": pairs, "covers": covers })),
            );
        }
        let pairs = if self.covers { &order.covers(options)? } else { order.pairs() };
        for host in 0..corpus.class_count() as u32 {
            for pattern in pairs.patterns_in(host)? {
                context.out.line(format_args!("{pattern}\t{host}"), || {
                    Ok(json!({ "pattern": pattern, "host": host }))
                })?;
            }
        }
        Ok(())
    }
}

/// Print the frequent subtrees, each as its support, a tab, and the tree
///
/// The support of a tree is how many of the given trees contain it. The highest comes first.
#[derive(Args)]
#[command(after_help = "Examples:
  vcpc mine corpus.conllu --min-support 10
  vcpc mine glycans.bracket --min-support 1% --maximal | vcpc search '{Fuc}'")]
pub struct Mine {
    #[command(flatten)]
    trees: Trees,
    /// How many trees must contain a subtree: a number, or a share such as 5%
    #[arg(long, value_name = "N", value_parser = parse_support)]
    min_support: Support,
    /// Only those that no larger tree of the same support contains
    #[arg(long, group = "which")]
    closed: bool,
    /// Only those that no larger frequent tree contains
    #[arg(long, group = "which")]
    maximal: bool,
    /// Only those with at least this many vertices
    #[arg(long, value_name = "N")]
    min_size: Option<u32>,
    /// Only those with at most this many vertices
    #[arg(long, value_name = "N")]
    max_size: Option<u32>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy)]
enum Support {
    Trees(u32),
    Share(f64),
}

fn parse_support(text: &str) -> std::result::Result<Support, &'static str> {
    let support = match text.strip_suffix('%') {
        Some(percent) => percent
            .parse()
            .ok()
            .filter(|&percent: &f64| percent > 0.0 && percent <= 100.0)
            .map(|percent| Support::Share(percent / 100.0)),
        None => text.parse().ok().filter(|&trees| trees > 0).map(Support::Trees),
    };
    support.ok_or("expected a number of trees from 1 on, or a share up to 100%, such as 0.5%")
}

impl Mine {
    pub fn run(&self, context: &mut Context<'_>) -> Result {
        let which = match (self.closed, self.maximal) {
            (true, _) => Frequent::Closed,
            (_, true) => Frequent::Maximal,
            _ => Frequent::All,
        };
        let sizes = self.min_size.unwrap_or(0)..=self.max_size.unwrap_or(u32::MAX);
        let corpus = self.reading.corpus(&self.trees, context.options)?;
        let min_support = match self.min_support {
            Support::Trees(trees) => trees,
            Support::Share(share) => corpus.min_support_for(share)?,
        };
        let (trees, supports) = corpus.mine(min_support, which, sizes, &context.options)?;
        (0..).zip(supports).try_for_each(|(index, support)| {
            let tree = trees.tree(index)?.to_string();
            context
                .out
                .line(format_args!("{support}\t{tree}"), || Ok(json!({ "support": support, "tree": tree })))
        })
    }
}
