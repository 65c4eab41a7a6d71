//! Things that come with the name of their frame.

use std::sync::Arc;

use crate::map::Frame;
use crate::{Map, Point};

/// Something in a named frame. An empty name stands for the map's frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Framed<T> {
    pub frame: String,
    pub value: T,
}

#[derive(Debug, Clone, PartialEq)]
pub struct FramedMap {
    pub map: Arc<Map>,
    pub frame: String,
}

impl FramedMap {
    /// The map's width, height and place.
    pub fn geometry(&self) -> (usize, usize, Frame) {
        (self.map.width, self.map.height, self.map.frame)
    }

    /// For people.
    pub fn size(&self) -> String {
        let (width, height, frame) = self.geometry();
        let Some(volume) = &self.map.volume else {
            return format!("{width} x {height} cells of {} m", frame.resolution);
        };
        let [x, y, z] = volume.extent().map(|span| span.end - span.start);
        format!("{x:.1} x {y:.1} x {z:.1} m")
    }

    pub fn contains(&self, point: &Point) -> bool {
        let cells = self.map.frame.to_cells(point.x, point.y);
        (0.0..self.map.width as f64).contains(&cells.x)
            && (0.0..self.map.height as f64).contains(&cells.y)
    }
}
