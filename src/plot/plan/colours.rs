//! The colours that a plan's picture and its legend share.

use crate::plot::{Colour, Pen};

pub(super) const OBSTACLE: Colour = Colour::hex(0x2b_323c);
pub(super) const UNKNOWN: Colour = Colour::hex(0xc3_c9d1);
/// What is unknown of a volume, whose obstacles are shades of grey.
pub(super) const UNSEEN: Colour = Colour::hex(0xe2_ecf8);
pub(super) const MARGIN: Colour = Colour::hex(0xdf_e3e9);
pub(super) const COSTLY: Colour = Colour::hex(0xf9_e2b8);
pub(super) const DELIVERY: Pen = Pen::new(Colour::DELIVERY, 1.0);
pub(super) const TREE: Pen = Pen { colour: Colour::hex(0x84_8c98), width: 1.7, dashed: true };
