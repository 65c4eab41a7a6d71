//! What the steps of one plan share.

use std::time::Instant;

use super::stops::Stops;
use crate::{Control, Mission};

/// One request, with its points placed on the map.
pub(super) struct Query<'a> {
    pub mission: &'a Mission,
    pub stops: &'a Stops<'a>,
    pub standing: Option<&'a [Vec<usize>]>,
    pub control: &'a Control,
    pub began: Instant,
}
