//! A volume's voxels as a 26-connected graph.
//!
//! Nodes are numbered brick by brick, and only bricks with a free voxel count. So a search's memory
//! follows the free space and not its box, and neighbours along any axis lie close together in it.

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::shape::MARGIN;
use super::steps::{Cube, NO_STEP, RULES, Rules, STEPS, Steps, each, kind};
use super::{Block, Cell, Cost, Costmap, Graph, Node, Octile, STEP, narrow};
use crate::map::BRICK;

/// The last is the first times the square root of three, to one part in 100,000.
const STEP_COSTS: [Cost; 3] = [STEP.straight, STEP.diagonal, 48_012];
const SIDE: i32 = BRICK as i32;
const IN_BRICK: usize = BRICK.pow(3);
/// Set beside a cube's blocked voxels if one of its free ones has a cost.
const HAS_COSTS: Cube = 1 << 27;
/// In the directory, a brick with no free voxel.
const ABSENT: Node = Node::MAX;

/// The cubes around the voxels of a brick.
type Cubes = [Cube; IN_BRICK];

struct Brick {
    first: Cell,
    /// Its index in the directory.
    place: u32,
    /// Its index in `cubes`.
    cubes: u32,
}

pub(crate) struct Voxels {
    costmap: Costmap,
    /// The first node of each brick of the box, row by row and layer by layer.
    directory: Vec<Node>,
    bricks: Vec<Brick>,
    /// All bricks in open space share the first.
    cubes: Vec<Cubes>,
    /// By a node's index in its brick and a step: how far along the directory the step leads, times
    /// [`IN_BRICK`], plus the index that it ends at.
    links: [[i32; 32]; IN_BRICK],
    /// By the way from one index to another, the step that takes it.
    step_between: [u8; IN_BRICK],
    /// By step, how far it leads in the costmap.
    offsets: [i32; STEPS.len()],
    /// By value, a voxel's half of each kind of step.
    halves: [[u32; 3]; 256],
    rules: &'static Rules,
}

impl std::ops::Deref for Voxels {
    type Target = Costmap;

    fn deref(&self) -> &Costmap {
        &self.costmap
    }
}

impl Voxels {
    pub(super) fn new(costmap: Costmap) -> Self {
        let [across, rows, layers] = in_bricks(&costmap);
        let layer = |z: i32| {
            let firsts = Block { low: [0, 0, z].into(), high: [across - 1, rows - 1, z].into() };
            let firsts = firsts.cells().map(|brick| Cell::from(brick.axes().map(|at| at * SIDE)));
            let mut cubes = Vec::with_capacity((across * rows).min(1 << 12) as usize);
            let bricks = (z * across * rows..).zip(firsts).filter_map(|(place, first)| {
                let is_open = cubes_of(&costmap, first, &mut cubes)?;
                let cubes = if is_open { 0 } else { cubes.len() as u32 };
                Some(Brick { first, place: place as u32, cubes })
            });
            let mut own = Vec::with_capacity((across * rows) as usize);
            own.extend(bricks);
            (own, cubes)
        };
        let mut directory = vec![ABSENT; (across * rows * layers) as usize];
        let layers: Vec<_> = (0..layers).into_par_iter().map(layer).collect();
        let mut bricks = Vec::with_capacity(layers.iter().map(|layer| layer.0.len()).sum());
        let mut cubes = Vec::with_capacity(layers.iter().fold(1, |all, layer| all + layer.1.len()));
        cubes.push([0; IN_BRICK]);
        for (own_bricks, own_cubes) in layers {
            for mut brick in own_bricks {
                directory[brick.place as usize] = (bricks.len() * IN_BRICK) as Node;
                brick.cubes += if brick.cubes > 0 { cubes.len() as u32 - 1 } else { 0 };
                bricks.push(brick);
            }
            cubes.extend(own_cubes);
        }
        let link = |index: usize, step: [i32; 3]| {
            let to = within_brick(index).shifted(step);
            let [x, y, z] = to.axes().map(|at| at.div_euclid(SIDE));
            ((z * rows + y) * across + x) * IN_BRICK as i32 + index_in_brick(to) as i32
        };
        let mut step_between = [NO_STEP as u8; IN_BRICK];
        for (step, by) in (0..).zip(STEPS) {
            step_between[index_in_brick(by.into())] = step;
        }
        Self {
            directory,
            bricks,
            cubes,
            links: std::array::from_fn(|index| {
                std::array::from_fn(|step| STEPS.get(step).map_or(0, |&step| link(index, step)))
            }),
            step_between,
            offsets: STEPS
                .map(|[x, y, z]| z * costmap.layer as i32 + y * costmap.stride as i32 + x),
            halves: costmap.shape.halves(STEP_COSTS),
            rules: &RULES,
            costmap,
        }
    }

    /// The node of a free voxel.
    #[inline]
    pub fn node(&self, cell: Cell) -> Node {
        let ([across, rows, _], [x, y, z]) = (in_bricks(self), cell.axes().map(|at| at / SIDE));
        self.directory[((z * rows + y) * across + x) as usize] + index_in_brick(cell) as Node
    }

    /// Whether each voxel has the same node in both.
    pub(super) fn is_numbered_like(&self, other: &Self) -> bool {
        in_bricks(self) == in_bricks(other) && self.directory == other.directory
    }

    /// The cost of a path that repeats one step from each voxel to the next, if it can.
    pub(super) fn cost_along(&self, turns: &[Cell]) -> Option<Cost> {
        let first = turns.first().filter(|&&first| self.contains(first))?;
        let (mut node, mut cost) = (self.value(*first).map(|_| self.node(*first))?, 0);
        for pair in turns.windows(2) {
            let way = pair[0].towards(pair[1]);
            let step = STEPS.iter().position(|&step| step == way.map(i32::signum))?;
            for _ in 0..way.map(i32::abs).into_iter().max()? {
                let mut taken = None;
                let only = |cube| self.rules.allowed(cube) & 1 << step;
                self.take(node, only, |_, next, cost| taken = Some((next, cost)));
                (node, cost) = (taken?.0, cost + taken?.1);
            }
        }
        Some(cost)
    }

    /// Takes the steps that `choose` picks for a node's cube. `visit` hears of each, with its end
    /// and its cost.
    #[inline]
    fn take(
        &self,
        node: Node,
        choose: impl FnOnce(Cube) -> Steps,
        mut visit: impl FnMut(usize, Node, Cost),
    ) {
        let (brick, index) = (&self.bricks[node as usize / IN_BRICK], node as usize % IN_BRICK);
        let cube = self.cubes[brick.cubes as usize][index];
        let end_of = |step: usize| {
            let link = self.links[index][step % 32];
            let place = brick.place.wrapping_add_signed(link >> IN_BRICK.ilog2());
            self.directory[place as usize] + link as Node % IN_BRICK as Node
        };
        if cube & HAS_COSTS == 0 {
            return each(choose(cube))
                .for_each(|step| visit(step, end_of(step), STEP_COSTS[kind(step)]));
        }
        let here = self.index(self.cell(node));
        let own = self.halves[usize::from(self.values[here])];
        for step in each(choose(cube)) {
            let there = self.values[here.wrapping_add_signed(self.offsets[step] as isize)];
            let cost = own[kind(step)] + self.halves[usize::from(there)][kind(step)];
            visit(step, end_of(step), cost.into());
        }
    }

    #[inline]
    fn prefetch(&self, node: Node) {
        let cubes = self.bricks[node as usize / IN_BRICK].cubes as usize;
        prefetch_index(self.cubes.as_flattened(), cubes * IN_BRICK + node as usize % IN_BRICK);
    }

    #[inline]
    fn needed(&self, cube: Cube, last: usize) -> Steps {
        if cube & HAS_COSTS == 0 { self.rules.needed(cube, last) } else { self.rules.allowed(cube) }
    }
}

impl Graph for Voxels {
    const PRUNES: bool = true;

    fn nodes(&self) -> usize {
        self.bricks.len() * IN_BRICK
    }

    fn least_cost(&self) -> Cost {
        STEP.straight
    }

    fn most_cost(&self) -> Option<Cost> {
        Some(2 * Cost::from(self.halves[100][2]))
    }

    #[inline]
    fn neighbours(&self, node: Node, mut visit: impl FnMut(Node, Cost)) {
        self.take(node, |cube| self.rules.allowed(cube), |_, next, cost| visit(next, cost));
    }

    #[inline]
    fn onward(&self, parent: Node, node: Node, mut visit: impl FnMut(Node, Cost)) {
        let [from, to] = [parent, node].map(|node| within_brick(node as usize));
        let last = self.step_between[index_in_brick(from.towards(to).into())].into();
        self.take(node, |cube| self.needed(cube, last), |_, next, cost| visit(next, cost));
    }

    /// An arrival is one more than the step that was taken, so that a source's is zero.
    #[inline]
    fn offer(
        &self,
        node: Node,
        nearness: &mut [u32],
        arrivals: &mut [u8],
        shift: u32,
        mut improved: impl FnMut(Node, u32, u32),
    ) {
        let here = nearness[node as usize];
        let last = arrivals[node as usize].checked_sub(1).map_or(NO_STEP, usize::from);
        // All are compared with no branch, since which of them improve cannot be predicted.
        let (mut offers, mut better) = ([(0, 0); STEPS.len()], 0);
        self.take(
            node,
            |cube| self.needed(cube, last),
            |step, next, cost| {
                let offer = here.saturating_sub(narrow(cost, shift));
                offers[step] = (next, offer);
                better |= Steps::from(offer > nearness[next as usize]) << step;
            },
        );
        for step in each(better) {
            let (next, offer) = offers[step];
            self.prefetch(next);
            arrivals[next as usize] = step as u8 + 1;
            improved(next, std::mem::replace(&mut nearness[next as usize], offer), offer);
        }
    }

    /// The numbering allows no guess, but the node itself is likely to be expanded soon.
    #[inline]
    fn look_ahead(&self, _from: Node, node: Node) -> Option<Node> {
        self.prefetch(node);
        None
    }

    #[inline]
    fn cell(&self, node: Node) -> Cell {
        self.bricks[node as usize / IN_BRICK].first.shifted(within_brick(node as usize).axes())
    }

    #[inline]
    fn octile(&self) -> Octile {
        Octile { spatial: Some(STEP_COSTS[2]), ..STEP }
    }
}

/// How many bricks lie along each side.
#[inline]
fn in_bricks(costmap: &Costmap) -> [i32; 3] {
    costmap.whole().high.axes().map(|last| last / SIDE + 1)
}

#[inline]
fn index_in_brick(cell: Cell) -> usize {
    let [x, y, z] = cell.axes().map(|at| at.rem_euclid(SIDE));
    ((z * SIDE + y) * SIDE + x) as usize
}

/// The place in its brick of a node, or of an index.
#[inline]
fn within_brick(node: usize) -> Cell {
    [node, node / BRICK, node / BRICK / BRICK].map(|at| (at % BRICK) as i32).into()
}

/// Whether nothing in or beside a brick is blocked or has a cost; if not, its cubes are added to
/// `all`. `None` if it has no free voxel.
fn cubes_of(costmap: &Costmap, first: Cell, all: &mut Vec<Cubes>) -> Option<bool> {
    const WIDE: usize = BRICK + 2;
    let corner = costmap.index(first.shifted([-1; 3]));
    let row = |y: usize, z: usize| -> [u8; WIDE] {
        let at = corner + z * costmap.layer as usize + y * costmap.stride as usize;
        *costmap.values[at..].first_chunk().expect("the border fills up the last bricks")
    };
    let is_blocked = |y, z| row(y, z)[1..=BRICK].iter().fold(MARGIN, |all, it| all & it) == MARGIN;
    if (1..=BRICK).all(|z| (1..=BRICK).all(|y| is_blocked(y, z))) {
        return None;
    }
    if (0..WIDE).all(|z| (0..WIDE).all(|y| row(y, z) == [0; WIDE])) {
        return Some(true);
    }
    // Each voxel's cube is put together from lines of three, and then from squares of nine.
    let costs = if costmap.is_uniform() { 0 } else { HAS_COSTS };
    let join = |a: Cube, b: Cube, c: Cube, bits: u32| {
        a | (b & !HAS_COSTS) << bits | (c & !HAS_COSTS) << (2 * bits) | (b | c) & HAS_COSTS
    };
    let (mut lines, mut squares) = ([0; WIDE * BRICK], [0; WIDE * BRICK * BRICK]);
    for (z, squares) in squares.chunks_exact_mut(BRICK * BRICK).enumerate() {
        for (y, lines) in lines.chunks_exact_mut(BRICK).enumerate() {
            let row = row(y, z);
            let own = |x: usize| if row[x] >= MARGIN { 1 } else { costs * Cube::from(row[x] > 0) };
            for (x, line) in lines.iter_mut().enumerate() {
                *line = join(own(x), own(x + 1), own(x + 2), 1);
            }
        }
        for (at, square) in squares.iter_mut().enumerate() {
            *square = join(lines[at], lines[at + BRICK], lines[at + 2 * BRICK], 3);
        }
    }
    let mut cubes = [0; IN_BRICK];
    for (at, cube) in cubes.iter_mut().enumerate() {
        *cube = join(squares[at], squares[at + BRICK * BRICK], squares[at + 2 * BRICK * BRICK], 9);
    }
    all.push(cubes);
    Some(false)
}
