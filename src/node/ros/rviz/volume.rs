//! `~/volume`: the occupied voxels, as cubes that RViz shows with no plugin.

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use r2r::visualization_msgs::msg::{Marker, MarkerArray};
use r2r::{Node, Publisher};

use super::sketch::{Sketch, marker, opaque};
use crate::Planner;
use crate::executor::Scene;
use crate::map::VoxelMap;
use crate::node::ros::encode::position;
use crate::node::ros::endpoints::{LATCHED, publish};
use crate::plot::Colour;

/// With more cubes than this, larger ones are drawn.
const MOST_CUBES: usize = 60_000;
const REST: Duration = Duration::from_secs(2);
const LOW: Colour = Colour::hex(0xdc_e6f0);
const HIGH: Colour = Colour::hex(0xff_c070);

pub struct VolumeDisplay {
    publisher: Publisher<MarkerArray>,
    /// The planner whose voxels are shown, if any are.
    shown: Option<Weak<Planner>>,
    rests_until: Instant,
}

impl VolumeDisplay {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let publisher = node.create_publisher("~/volume", LATCHED)?;
        Ok(Self { publisher, shown: None, rests_until: Instant::now() })
    }

    pub fn forget_drawn(&mut self) {
        self.shown = self.shown.take().map(|_| Weak::new());
    }

    /// Does nothing while no one looks, since a volume may change with every scan.
    pub fn draw(&mut self, scene: &Scene) {
        let planner = scene.planner.filter(|planner| planner.voxels().is_some());
        let now = Instant::now();
        if self.shown.as_ref().map(Weak::as_ptr) == planner.map(Arc::as_ptr)
            || now < self.rests_until
            || self.publisher.get_inter_process_subscription_count().is_ok_and(|count| count == 0)
        {
            return;
        }
        let mut sketch = Sketch::new(scene.frame, 1.0);
        if let Some(voxels) = planner.and_then(|planner| planner.voxels()) {
            draw_cubes(&mut sketch, voxels);
        }
        publish(&self.publisher, &sketch.finish());
        (self.shown, self.rests_until) = (planner.map(Arc::downgrade), now + REST);
    }
}

/// They are pale, since RViz darkens them and labels are black, and turn orange with height.
fn draw_cubes(sketch: &mut Sketch, voxels: &VoxelMap) {
    let (side, centres) = voxels.occupied_cubes(MOST_CUBES);
    let heights = centres.iter().map(|centre| centre.z);
    let (Some(low), Some(high)) =
        (heights.clone().reduce(f64::min), heights.clone().reduce(f64::max))
    else {
        return;
    };
    let colour = |z: f64| opaque(LOW.towards(HIGH, ((z - low) / (high - low + side)) as f32));
    let points = centres.iter().map(|at| position(at.x, at.y, at.z)).collect();
    let blank = marker(Marker::CUBE_LIST as i32, side, LOW, position(0.0, 0.0, 0.0));
    sketch.add("volume", Marker { points, colors: heights.map(colour).collect(), ..blank });
}
