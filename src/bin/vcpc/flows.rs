//! `forest`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use vcpc::{Field, Format, Options};

use crate::flags::one_of;
use crate::input::{Dialect, FORMATS, check_one_standard_input, with_fields};
use crate::output::{check_attributes_are_written, check_ids_are_written, escape_id};
use crate::{Context, Result, terminal};

/// Cut weighted graphs into a tree for each ruler, and print the trees, one a line
///
/// Flows in both directions add up. The heaviest edges are taken first, except those that would close a cycle
/// or join two rulers. What is left out is counted on standard error.
#[derive(Args)]
#[command(after_help = "Example:
  vcpc forest flows.csv --source origin --target destination --weight tons --by commodity \\
      --vertices zones.csv --id zone --merge region --label class --rulers seaport")]
pub struct Forest {
    /// The table of edges, or -
    edges: PathBuf,
    /// The column of one end of each edge [default: source]
    #[arg(long, value_name = "COLUMN")]
    source: Option<String>,
    /// The column of the other end [default: target]
    #[arg(long, value_name = "COLUMN")]
    target: Option<String>,
    /// The column of weights [default: weight]
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,
    /// Make a graph for each value of these columns, separated by commas
    #[arg(long, value_name = "COLUMNS")]
    by: Option<String>,
    /// The table of vertices, or -
    #[arg(long, value_name = "FILE")]
    vertices: PathBuf,
    /// Its column of the ids that the edges use [default: id]
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// Make one vertex of those that agree in this column
    #[arg(long, value_name = "COLUMN")]
    merge: Option<String>,
    /// Its column of labels [default: label]
    #[arg(long, value_name = "COLUMN")]
    label: Option<String>,
    /// The labels of the vertices that root the trees, separated by commas
    #[arg(long, value_name = "LABELS", value_delimiter = ',', required = true)]
    rulers: Vec<String>,
    /// Leave out trees with more vertices than this
    #[arg(long, value_name = "N")]
    max_size: Option<usize>,
    /// The decimal mark of the weights, . or , [default: as the weights show]
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<char>,
    #[command(flatten)]
    dialect: Dialect,
    /// Put each tree's graph and ruler, and a tab, before it
    #[arg(long)]
    ids: bool,
    /// The format to write
    #[arg(long, value_name = "FORMAT", default_value = "bracket", value_parser = one_of(&FORMATS[..3]))]
    to: Format,
    /// The attributes to write with --to json or --json: name, weight or both, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    attributes: Vec<String>,
}

impl Forest {
    pub fn run(&self, context: &mut Context<'_>) -> Result {
        check_one_standard_input([&self.edges, &self.vertices])?;
        check_attributes_are_written(
            &self.attributes,
            if context.out.json { Format::Json } else { self.to },
        )?;
        check_ids_are_written(self.ids, self.to)?;
        let fields = [
            (Field::Source, self.source.as_deref()),
            (Field::Target, self.target.as_deref()),
            (Field::Weight, self.weight.as_deref()),
            (Field::Graph, self.by.as_deref()),
            (Field::Id, self.id.as_deref()),
            (Field::Merge, self.merge.as_deref()),
            (Field::Label, self.label.as_deref()),
        ];
        let options = with_fields(
            self.decimal_mark.map_or(context.options, |mark| context.options.decimal_mark(mark)),
            &fields,
        );
        let options = self.dialect.apply(options);
        let rulers: Vec<&str> = self.rulers.iter().map(|label| label.trim()).collect();
        let attributes: Vec<&str> = self.attributes.iter().map(|name| name.trim()).collect();
        let forest =
            vcpc::Forest::read(&self.edges, &self.vertices, &rulers, &options.attributes(&attributes))?;

        let (corpus, mut too_large, mut in_trees) = (forest.corpus(), 0, 0);
        for (index, weight) in (0..).zip(forest.weights()) {
            let (id, tree, vertices) = (corpus.id(index)?, corpus.tree(index)?, forest.vertices(index)?);
            in_trees += tree.size();
            if self.max_size.is_some_and(|most| tree.size() > most) {
                too_large += 1;
                continue;
            }
            let before = if self.ids { escape_id(id) + "\t" } else { String::new() };
            let text = tree.write(&Options::new().format(self.to))?;
            context.out.line(format_args!("{before}{text}"), || {
                // In the order in which the tree's text has them.
                let (mut names, numbers) = (vec![String::new(); tree.size()], tree.canonical_numbers()?);
                for (&vertex, &number) in vertices.iter().zip(&numbers) {
                    names[number as usize] = forest.vertex_name(vertex)?.to_string();
                }
                let graph = forest.graph_name(index / (corpus.size() / forest.graph_count()) as u32)?;
                let mut line =
                    json!({ "id": id, "graph": graph, "tree": text, "weight": weight, "vertices": names });
                if let Ok(above) = tree.attribute("weight") {
                    let mut weights = vec![None; tree.size()];
                    above
                        .iter()
                        .zip(numbers)
                        .for_each(|(text, number)| weights[number as usize] = text.parse::<f64>().ok());
                    line["weights"] = json!(weights);
                }
                Ok(line)
            })?;
        }
        let parts: u64 = forest.left_out_parts().iter().copied().map(u64::from).sum();
        if parts > 0 {
            let vertices = forest.graph_count() * forest.vertex_count() - in_trees;
            terminal::note(format_args!("left out for having no ruler: parts {parts}, vertices {vertices}"));
        }
        if too_large > 0 {
            terminal::note(format_args!("left out for their size: trees {too_large}"));
        }
        Ok(())
    }
}
