//! How far an idle robot has come with topping up its battery. `run::top_up` has the rules.

use std::time::Duration;

use crate::Point;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Errand {
    #[default]
    None,
    ToCharger,
    /// It can reach no charger now, and is too low to go back and come again.
    AwaitingCharger,
    /// It charges, or is on its way back.
    Returning,
}

#[derive(Debug, Clone, Default)]
pub struct TopUp {
    pub errand: Errand,
    /// Where it became idle, and the mission time from which it may go to charge.
    pub idle: Option<(Point, Duration)>,
    /// It had reached its end for this lap when it left.
    pub was_done: bool,
    /// Its last charge was not cut short.
    pub has_filled: bool,
    /// Its state of charge when it last came back.
    pub returned_with: Option<f64>,
}

impl TopUp {
    pub fn is_under_way(&self) -> bool {
        self.errand != Errand::None
    }

    pub fn end_for_work(&mut self) {
        self.errand = Errand::None;
        self.idle = None;
    }

    pub fn seeks_charger(&self) -> bool {
        matches!(self.errand, Errand::ToCharger | Errand::AwaitingCharger)
    }
}
