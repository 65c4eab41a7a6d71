//! Runs every setting on the same random instances.

use indicatif::ProgressBar;

use super::arena::{Arena, MOST_TERMINALS, VARIANTS};
use crate::error::Result;
use crate::search::Workspace;
use crate::{Config, End, Mission, Planner, Variant};

pub(super) const TERMINAL_COUNTS: [usize; 5] = [10, 20, 30, 40, 50];
pub(super) const WEIGHTS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
/// The paper varies the terminals at full weight, and the weight with the most terminals.
pub(super) const FULL_WEIGHT: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Setting {
    pub terminals: usize,
    pub variant: Variant,
    pub weight: f64,
    pub reprioritize: bool,
}

impl Setting {
    /// Kruskal and BS have no heuristic, so one run stands for all their settings.
    fn as_run(self) -> Self {
        match self.variant {
            Variant::Kruskal | Variant::Bs => {
                Self { weight: FULL_WEIGHT, reprioritize: false, ..self }
            }
            _ => self,
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let by_count = TERMINAL_COUNTS
            .into_iter()
            .filter(|&count| count < MOST_TERMINALS)
            .map(|count| (count, FULL_WEIGHT));
        by_count.chain(WEIGHTS.map(|weight| (MOST_TERMINALS, weight))).flat_map(
            |(terminals, weight)| {
                let both = move |(variant, _)| {
                    [false, true].map(|reprioritize| Self {
                        terminals,
                        variant,
                        weight,
                        reprioritize,
                    })
                };
                VARIANTS.into_iter().flat_map(both)
            },
        )
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Mean {
    pub expanded: f64,
    pub milliseconds: f64,
}

pub(super) struct Trials<'a> {
    pub map: &'a str,
    means: Vec<(Setting, Mean)>,
    /// Each instance's route over its tree, by the paper's construction and then improved.
    pub ratios: [Vec<f64>; 2],
}

impl<'a> Trials<'a> {
    pub fn run(
        arena: &'a Arena,
        instances: u32,
        seed: u64,
        progress: &ProgressBar,
    ) -> Result<Self> {
        let settings = Setting::all().filter(|&setting| setting == setting.as_run());
        let mut means: Vec<_> = settings.map(|setting| (setting, Mean::default())).collect();
        let planner =
            |improve| Planner::new(&arena.map, &Config { improve, ..arena.config.clone() });
        let (planners, mut ratios) = ([planner(false)?, planner(true)?], [Vec::new(), Vec::new()]);
        let (mut rng, mut workspace) = (fastrand::Rng::with_seed(seed), Workspace::default());
        for count in
            TERMINAL_COUNTS.into_iter().flat_map(|count| (0..instances).map(move |_| count))
        {
            let draw = arena.draw(count, &mut rng)?;
            for (setting, mean) in
                means.iter_mut().filter(|(setting, _)| setting.terminals == count)
            {
                let Setting { variant, weight, reprioritize, .. } = *setting;
                let config = Config { variant, weight, reprioritize, ..Config::default() };
                let mut expanded = 0_u64;
                let (_, time) = draw.grow(&config, &mut workspace, |_| expanded += 1)?;
                mean.expanded += expanded as f64 / f64::from(instances);
                mean.milliseconds += 1e3 * time.as_secs_f64() / f64::from(instances);
            }
            let point = |index: usize| arena.point(draw.terminals[index]);
            let mission = Mission::new(point(0), (2..count).map(point), End::At(point(1)));
            for (planner, ratios) in planners.iter().zip(&mut ratios) {
                let plan = planner.plan(&mission)?;
                ratios.push(plan.cost / plan.tree_cost);
            }
            progress.inc(1);
        }
        Ok(Self { map: &arena.name, means, ratios })
    }

    /// The mean of one of `Setting::all`.
    pub fn mean(&self, setting: Setting) -> Mean {
        let found = self.means.iter().find(|(run, _)| *run == setting.as_run());
        found.expect("every setting was run").1
    }
}
