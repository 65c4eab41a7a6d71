//! One map under the authors' settings: the plain grid, with corner cutting.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::error::{Error, Result};
use crate::graph::{Cell, Graph, Grid, Node, Regions, Shape};
use crate::heuristic::{Bound, Landmarks};
use crate::map::Format;
use crate::search::Workspace;
use crate::steiner::{self, Forest, Instance};
use crate::{Config, Control, Heuristic, Map, Point, Variant};

/// The most terminals that an instance has.
pub(super) const MOST_TERMINALS: usize = 50;

const LANDMARKS: usize = 100;

/// The variants in the order of the paper's table.
pub(super) const VARIANTS: [(Variant, &str); 5] = [
    (Variant::Kruskal, "Kruskal"),
    (Variant::Unmerged, "S*-unmerged"),
    (Variant::Hs, "S*-HS"),
    (Variant::Bs, "S*-BS"),
    (Variant::Mm, "S*-MM"),
];

pub(super) struct Arena {
    pub name: String,
    pub map: Map,
    pub format: Format,
    pub config: Config,
    pub grid: Grid,
    /// The largest connected part.
    nodes: Vec<Node>,
    /// `None` where each instance gets true distances.
    landmarks: Option<Landmarks>,
}

impl Arena {
    pub fn load(path: &Path, exact: bool, seed: u64) -> Result<Self> {
        let (map, format) = Map::load_with_format(path)?;
        if map.is_volume() {
            return Err(Error::map(format!("{}: the experiments are on grids", path.display())));
        }
        let config =
            Config { corner_cutting: true, heuristic: Heuristic::Octile, ..format.defaults() };
        let grid = Grid::new(&map, Shape::of(&config));
        let regions = Regions::new(&grid);
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for cell in (0..grid.height).flat_map(|y| (0..grid.width).map(move |x| Cell::new(x, y))) {
            if let Some(region) = regions.of(cell) {
                parts.entry(region).or_default().push(grid.node(cell));
            }
        }
        let nodes = parts.into_values().max_by_key(Vec::len).unwrap_or_default();

        if nodes.len() < MOST_TERMINALS {
            return Err(Error::map(format!(
                "{}: {MOST_TERMINALS} terminals need as many connected free cells, and it has {}",
                path.display(),
                nodes.len()
            )));
        }
        let border = nodes.iter().copied().filter(|&node| {
            let mut degree = 0;
            grid.neighbours(node, |_, _| degree += 1);
            degree < 8
        });
        let chosen = Rng::with_seed(seed)
            .choose_multiple(border, LANDMARKS.min(Landmarks::most(grid.nodes())));
        let landmarks =
            (!exact).then(|| Landmarks::at(&grid, &chosen, 0, &Control::default())).transpose()?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, map, format, config, grid, nodes, landmarks })
    }

    /// An instance with distinct random terminals.
    pub fn draw(&self, count: usize, rng: &mut Rng) -> Result<Draw<'_>> {
        let mut terminals = rng.choose_multiple(self.nodes.iter().copied(), count);
        rng.shuffle(&mut terminals);
        let exact = self
            .landmarks
            .is_none()
            .then(|| Landmarks::exact(&self.grid, &terminals, 0, &Control::default()))
            .transpose()?;
        Ok(Draw { arena: self, terminals, exact })
    }

    pub fn point(&self, node: Node) -> Point {
        let centre = self.map.frame.to_world(self.grid.cell(node).centre());
        Point::new(centre.x, centre.y)
    }
}

pub(super) struct Draw<'a> {
    arena: &'a Arena,
    pub terminals: Vec<Node>,
    exact: Option<Landmarks>,
}

impl Draw<'_> {
    /// The tree and its time, which like the paper's leaves out building the heuristic's tables.
    pub fn grow(
        &self,
        config: &Config,
        workspace: &mut Workspace,
        expanded: impl FnMut(Node),
    ) -> Result<(Forest, Duration)> {
        let landmarks = self.exact.as_ref().or(self.arena.landmarks.as_ref());
        let began = Instant::now();
        let bound =
            Bound::new(&self.arena.grid, landmarks.expect("a map or its instance has tables"));
        let lower = bound.matrix(&self.terminals);
        let instance = Instance {
            known: &[],
            bound: &bound,
            terminals: &self.terminals,
            lower: &lower,
            config,
            control: &Control::default(),
        };
        Ok((steiner::grow(&instance, workspace, expanded)?, began.elapsed()))
    }
}
