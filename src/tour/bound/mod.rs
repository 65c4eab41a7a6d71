//! Held and Karp's lower bound on the total length of all routes.
//!
//! Routes are a forest with one tree for each start, and one further link to each end, in which
//! each goal has two links and each start has one. Drop the rule on the number of links, charge a
//! penalty for each link at a node instead, and refund what true routes would pay: the least such
//! forest is easy to find, and whatever the penalties, no routes are shorter. Subgradient ascent
//! looks for the penalties that prove the most.

mod forest;

use super::job::Job;
use super::survey::Halt;
use super::table::{LONGEST, Length, Table};
use forest::{Link, Sparse};

/// Penalties, and the bound that they prove.
pub(super) struct Relaxation {
    pub bound: i64,
    /// By node, and as long as a row of the table. Ends have none.
    pub penalties: Vec<Length>,
    /// The least forest's links, and then one for each end.
    pub links: Vec<Link>,
    /// How many more links each goal and start has than it would have in a route.
    surplus: Vec<i32>,
}

impl Relaxation {
    fn new(table: &Table) -> Self {
        Self {
            bound: 0,
            penalties: vec![0; table.row(0).len()],
            links: Vec::new(),
            surplus: vec![0; table.end(0)],
        }
    }

    /// Finds the least forest. The bound is true only if that is over all pairs.
    fn solve(&mut self, table: &Table, sparse: Option<&mut Sparse>) {
        self.links.clear();
        match sparse {
            Some(sparse) => sparse.forest(table.goals, &self.penalties, &mut self.links),
            None => forest::over_all_pairs(table, &self.penalties, &mut self.links),
        }
        self.surplus[..table.goals].fill(-2);
        self.surplus[table.goals..].fill(-1);
        for &(a, b) in &self.links {
            self.surplus[a] += 1;
            self.surplus[b] += 1;
        }
        self.link_ends(table);
        let lengths = self.links.iter().map(|&(a, b)| i64::from(table.get(a, b)));
        let charges = self.surplus.iter().zip(&self.penalties);
        self.bound = lengths.chain(charges.map(|(&s, &p)| i64::from(s) * i64::from(p))).sum();
    }

    /// Links each end to its cheapest goal, or to its own start if the robot may stay idle.
    fn link_ends(&mut self, table: &Table) {
        let (penalties, forest) = (&self.penalties, self.links.len());
        let may_idle = table.robots > 1;
        let (free, fixed): (Vec<_>, Vec<_>) =
            (0..table.robots).partition(|&robot| table.ends_anywhere(robot));
        for robot in fixed {
            let row = table.row(table.end(robot));
            let last = (0..table.goals).chain(may_idle.then(|| table.start(robot)));
            let last = last.min_by_key(|&node| row[node] + penalties[node]);
            self.links.extend(last.map(|node| (node, table.end(robot))));
        }
        if !free.is_empty() {
            // These ends are all alike, and no two routes end at the same node.
            let idle = free.iter().filter(|_| may_idle).map(|&robot| table.start(robot));
            let mut last: Vec<_> = (0..table.goals).chain(idle).collect();
            last.select_nth_unstable_by_key(free.len() - 1, |&node| (penalties[node], node));
            self.links.extend(last.into_iter().zip(free.iter().map(|&robot| table.end(robot))));
        }
        for &(node, _) in &self.links[forest..] {
            self.surplus[node] += 1;
        }
    }
}

/// Raises the bound, and measures the pairs that it rests on. `likely` are pairs that good routes
/// may use. A lone robot must have a goal.
pub(super) fn ascend(
    job: &mut Job,
    likely: impl IntoIterator<Item = Link>,
    mut prove: impl FnMut(&mut Job, i64),
) -> Result<Relaxation, Halt> {
    let mut relaxation = Relaxation::new(&job.table);
    let mut sparse = Sparse::new(&job.table);
    sparse.add(&job.table, likely);
    let nodes = job.table.end(0);
    let (mut penalties, mut drift) = (vec![0.0_f32; nodes], vec![0.0_f32; nodes]);
    let mut step = 0.2 * job.table.scale.length(job.part.weight) as f32 / nodes as f32;
    for round in 0..16 {
        for _ in 0..if round == 0 { 0 } else { 10 } {
            for node in 0..nodes {
                drift[node] = 0.6 * drift[node] + relaxation.surplus[node] as f32;
                penalties[node] += step * drift[node];
                relaxation.penalties[node] = (penalties[node] as Length).clamp(-LONGEST, LONGEST);
            }
            step *= 0.98;
            relaxation.solve(&job.table, Some(&mut sparse));
        }
        relaxation.solve(&job.table, None);
        prove(job, relaxation.bound);
        job.survey.poll()?;
        sparse.add(&job.table, relaxation.links.iter().copied());
        if round % 3 == 2 {
            job.measure(relaxation.links.clone())?;
            sparse.refresh(&job.table);
        }
    }
    Ok(relaxation)
}
