//! The node-link graphs of networkx and d3: `{"nodes": [{"id": 1}, {"id": 2}], "edges": [{"source": 1, "target": 2}]}`.

use super::attributes::Members;
use super::keys::Keys;
use super::labels::Labels;
use super::tape::{Value, text_of};
use crate::format::plan::Setting;
use crate::format::reading::Reading;
use crate::format::text::error_at;
use crate::support::error::{ErrorKind, Result};
use crate::support::hashing::StringIds;
use crate::support::memory::{Text, collect_results};
use crate::support::names::Excerpt;
use crate::support::options::Field;
use crate::tree::validate::{check_parents, parents_of_directed, parents_of_undirected};

#[derive(Clone, Copy)]
pub struct Graph<'t, 'a> {
    pub whole: Value<'t, 'a>,
    pub nodes: Value<'t, 'a>,
    pub edges: Value<'t, 'a>,
}

/// Finds nodes by what edges call them.
struct Nodes {
    ids: StringIds,
    count: usize,
    /// Without ids, d3 refers to nodes by their places.
    by_place: bool,
}

impl Nodes {
    fn find(&self, reference: Value<'_, '_>, [text, with_point]: &mut [Text; 2]) -> Result<u32> {
        let id = reference.scalar()?.text(text)?;
        // To networkx, 1 and 1.0 are one node, and it writes whichever it was given.
        with_point.clear();
        let found = match (self.ids.find(id), id.strip_suffix(".0")) {
            (None, Some(whole)) => self.ids.find(whole),
            (None, None) => write!(with_point, "{id}.0").map(|()| self.ids.find(with_point))?,
            (found, _) => found,
        };
        let place = || id.parse().ok().filter(|&place: &u32| self.by_place && (place as usize) < self.count);
        found.or_else(place).ok_or_else(|| error_at!(reference.at, "no node has the id {}", Excerpt(id)))
    }
}

impl Graph<'_, '_> {
    pub fn read(
        self,
        labels: Labels,
        keys: &Keys<'_>,
        scratch: &mut [Text; 2],
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        // The tree's name and root are in `graph`, or else beside the nodes.
        let (about, nodes) =
            (self.whole.get("graph")?.unwrap_or(self.whole), self.number_nodes(&mut scratch[0], reading)?);
        let edges = collect_results(self.edges.objects()?.map(|edge| {
            let mut end = |field, names: &[&str]| {
                let (key, end) = edge
                    .find(names)?
                    .ok_or_else(|| error_at!(edge.at, "there is no key {}", Excerpt(names[0])))?;
                reading.choose(Setting::Field(field), Some(key))?;
                nodes.find(end, scratch)
            };
            let ends = (end(Field::Source, keys.source)?, end(Field::Target, keys.target)?);
            reading.meter.tick(4).map(|()| ends)
        }))?;
        let parents = if text_of(self.whole.get("directed")?, &mut scratch[0])? == "false" {
            let root = about.get("root")?.map_or(Ok(0), |root| nodes.find(root, scratch))?;
            parents_of_undirected(nodes.count, edges.iter().copied(), root)
        } else {
            parents_of_directed(nodes.count, edges.iter().copied())
                .and_then(|parents| check_parents(&parents).map(|()| parents))
        };
        let parents = parents.map_err(|cause| match cause.kind() {
            ErrorKind::NotATree => {
                error_at!(self.edges.at, "the graph is no tree: {cause} (counting nodes and edges from 0)")
            }
            _ => cause,
        })?;
        parents.iter().try_for_each(|&parent| reading.trees().add_vertex(parent, 0).map(drop))?;
        let labels = labels.apply(self.nodes.parts(), keys, scratch, reading)?;
        if reading.wants_attributes() {
            let mut node_keys = StringIds::default();
            for (vertex, node) in (0..).zip(self.nodes.parts()) {
                node.parts().try_for_each(|member| {
                    Result::<_>::Ok(node_keys.id(member.key().text(&mut scratch[0])?).map(drop)?)
                })?;
                Members { labels, ..Members::default() }.set(node, vertex, |_| false, scratch, reading)?;
            }
            for (edge, &(source, target)) in self.edges.parts().zip(&edges) {
                // Other names for the ends, such as `from`, are plain keys beside the usual ones.
                let ends =
                    [edge.find(keys.source)?, edge.find(keys.target)?].map(|end| end.map(|end| end.1.index));
                let lower = if parents[target as usize] == source { target } else { source };
                let members = Members { taken: Some(&node_keys), ..Members::default() };
                members.set(edge, lower, |member| ends.contains(&Some(member.index)), scratch, reading)?;
            }
        }
        reading.uses(&[Setting::Field(Field::Tree)]);
        let id = about.find(keys.tree)?.map(|found| found.1).or(about.get("name")?);
        reading.close_tree(text_of(id, &mut scratch[0])?, self.whole.at)
    }

    fn number_nodes(self, scratch: &mut Text, reading: &mut Reading<'_>) -> Result<Nodes> {
        let (nodes, mut ids) = (self.nodes.objects()?, StringIds::default());
        let is_on_any = |key: &&str| nodes.clone().any(|node| node.has(&[key]));
        let key = match reading.options.named(Field::Id) {
            Some(name) if !is_on_any(&name) => {
                return Err(error_at!(self.whole.at, "no node has the key {}", Excerpt(name)));
            }
            None if nodes.clone().all(|node| node.has(&["id"])) => Some("id"),
            named => named.or(["name", "id"].into_iter().find(is_on_any)),
        };
        reading.choose(Setting::Field(Field::Id), key)?;
        for (place, (node, key)) in nodes.clone().zip(key.iter().cycle()).enumerate() {
            let id = text_of(node.get(key)?, scratch)?;
            if ids.id(id)? as usize != place {
                return Err(error_at!(node.at, "the id {} is repeated", Excerpt(id)));
            }
        }
        Ok(Nodes { ids, count: nodes.count(), by_place: key != Some("id") })
    }
}
