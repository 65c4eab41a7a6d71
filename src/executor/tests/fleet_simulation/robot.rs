//! A model robot, with a radio that fails.

use std::collections::VecDeque;

use fastrand::Rng;

use super::super::model_battery::ModelBattery;
use super::site::{Place, Site};

pub struct ModelRobot {
    pub name: String,
    pub at: Place,
    /// Metres in a step, and how far short of a leg's end it stops.
    stride: f64,
    shortfall: f64,
    /// What is left of the last leg that it has heard of.
    pub ahead: VecDeque<Place>,
    /// The newest leg, while that is on its way, and the step at which it is due.
    pub unheard: Option<(Vec<Place>, u32)>,
    /// The steps until which it stalls, hears nothing, is not heard, and gives a wild pose.
    pub stalled: u32,
    pub deaf: u32,
    pub mute: u32,
    pub wild: u32,
    pub is_withdrawn: bool,
    pub has_left: bool,
    pub battery: Option<ModelBattery>,
}

impl ModelRobot {
    pub fn new(name: String, at: Place, rng: &mut Rng) -> Self {
        Self {
            name,
            at,
            stride: 0.08 + 0.12 * rng.f64(),
            shortfall: rng.choice([0.0, 0.1, 0.25, 0.29]).unwrap(),
            ahead: VecDeque::new(),
            unheard: None,
            stalled: 0,
            deaf: 0,
            mute: 0,
            wild: 0,
            is_withdrawn: false,
            has_left: false,
            battery: None,
        }
    }

    /// Goes on from where a new leg first comes nearest.
    fn hear(&mut self, leg: &[Place]) {
        let gaps: Vec<_> = leg.iter().map(|place| (place - self.at).norm()).collect();
        let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        let mut next = gaps.iter().position(|&gap| gap <= least + 0.1).unwrap_or(0);
        while next + 1 < leg.len() && gaps[next + 1] < gaps[next] {
            next += 1;
        }
        let has_passed =
            next + 1 < leg.len() && (self.at - leg[next]).dot(&(leg[next + 1] - leg[next])) > 0.0;
        self.ahead = leg[next + usize::from(has_passed)..].iter().copied().collect();
    }

    /// It stops at a door that is shut.
    pub fn step(&mut self, step: u32, site: &Site) {
        if let Some((leg, _)) = self.unheard.take_if(|(_, due)| step >= self.deaf.max(*due)) {
            self.hear(&leg);
        }
        let before = [self.at].into_iter().chain(self.ahead.iter().copied());
        let left: f64 = before.zip(&self.ahead).map(|(from, to)| (to - from).norm()).sum();
        let mut stride =
            if step < self.stalled { 0.0 } else { self.stride.min(left - self.shortfall) };
        while let Some(&next) = self.ahead.front().filter(|_| stride > 1e-9) {
            let gap = (next - self.at).norm();
            let to = if gap <= stride { next } else { self.at + (next - self.at) * stride / gap };
            if site.is_in_a_wall(to) {
                return;
            }
            if gap <= stride {
                self.ahead.pop_front();
            }
            (self.at, stride) = (to, stride - gap);
        }
    }
}
