//! A* between two nodes.

use super::Bound;
use crate::Control;
use crate::error::Result;
use crate::graph::{Graph, Node};
use crate::search::{Label, Path, Workspace, poll};

impl<G: Graph> Bound<'_, G> {
    /// A least-cost path, or `None` if there is no path.
    pub fn shortest_path(
        &self,
        [from, to]: [Node; 2],
        workspace: &mut Workspace,
        control: &Control,
    ) -> Result<Option<Path>> {
        workspace.reset(self.graph.nodes(), 1);
        let Workspace { labels, queue } = workspace;
        let target = self.row_of(to);
        labels.set(from, Label::source(from, 0));
        queue.push(self.between(self.row_of(from), target), from);
        let mut turn = 0;
        while let Some((level, node)) = queue.pop() {
            if labels.g(to) <= level {
                let mut nodes: Vec<_> = labels.trace(to).collect();
                nodes.reverse();
                return Ok(Some(Path { cost: labels.g(to), nodes }));
            }
            poll(control, turn)?;
            turn += 1;
            let Some(label) = labels.close(node) else { continue };
            self.graph.onward(label.parent, node, |next, cost| {
                let g = label.g + cost;
                if g < labels.g(next) {
                    labels.set(next, Label::open(g, node, 0));
                    self.prefetch_beyond(node, next, labels);
                    queue.push(g + self.between(self.row_of(next), target), next);
                }
            });
        }
        Ok(None)
    }
}
