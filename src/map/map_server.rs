//! A YAML file and an image, read by the rules of Nav2's `map_server`.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde::Deserialize;

use super::image::{self, Palette};
use super::{Frame, Map, Origin, Rows};
use crate::io::yaml::{self, Layout, List, Number, Record, Truth};
use crate::io::{expand_home, require_file, text};

/// The grey in which `map_saver` draws unknown cells.
const UNKNOWN_GREY: u8 = 205;
const UNKNOWN: i8 = -1;

#[derive(Deserialize)]
struct Metadata {
    image: String,
    resolution: Number,
    origin: List<Number, 16>,
    negate: Truth,
    occupied_thresh: Number,
    free_thresh: Number,
    mode: Option<String>,
}

impl Layout for Metadata {
    const EXPECTED: &'static str = "a map's keys, such as `image` and `resolution`";
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

impl Metadata {
    fn frame(&self) -> Result<Frame, String> {
        let [Number(x), Number(y), Number(yaw)] = self.origin.0[..] else {
            let count = self.origin.0.len();
            return Err(format!("origin must be three numbers, [x, y, yaw], but has {count}"));
        };
        Frame::new(self.resolution.0, Origin { x, y, yaw })
    }

    fn mode(&self) -> Result<Mode, String> {
        let word = self.mode.as_deref().unwrap_or("trinary");
        match text::folded(word).as_str() {
            "trinary" => Ok(Mode::Trinary),
            "scale" => Ok(Mode::Scale),
            "raw" => Ok(Mode::Raw),
            _ => Err(text::unknown("mode", word, &["trinary", "scale", "raw"])),
        }
    }

    fn palette(&self, mode: Mode) -> Result<Palette, String> {
        if mode == Mode::Raw {
            let values = std::array::from_fn(|grey| if grey <= 100 { grey as i8 } else { UNKNOWN });
            return Ok(Palette { values, translucent: None, watched: None });
        }
        let (free, occupied) = (self.free_thresh.0, self.occupied_thresh.0);
        for (key, value) in [("free_thresh", free), ("occupied_thresh", occupied)] {
            if !(0.0..=1.0).contains(&value) {
                return Err(format!("{key} must be from 0 to 1, not {value:?}"));
            }
        }
        if free > occupied {
            log::warn!("free_thresh {free} is above occupied_thresh {occupied}; are they swapped?");
        }
        let values: [i8; 256] = std::array::from_fn(|grey| {
            let shade = grey as f64 / 255.0;
            let occupancy = if self.negate.0 { shade } else { 1.0 - shade };
            if occupancy <= free {
                0
            } else if occupancy >= occupied {
                100
            } else if mode == Mode::Scale {
                (100.0 * (occupancy - free) / (occupied - free)).round_ties_even() as i8
            } else {
                UNKNOWN
            }
        });
        let frees_unknown =
            mode == Mode::Trinary && !self.negate.0 && values[usize::from(UNKNOWN_GREY)] == 0;
        let watched = frees_unknown.then_some(UNKNOWN_GREY);
        Ok(Palette { values, translucent: Some(UNKNOWN), watched })
    }
}

/// Reads the YAML file at `path`, whose text is given, and the image that it names.
pub(super) fn parse(text: &str, path: &Path) -> Result<Map, String> {
    let Record::<Metadata>(metadata) = yaml::parse(text)?;
    let frame = metadata.frame()?;
    let palette = metadata.palette(metadata.mode()?)?;
    let name = metadata.image.trim();
    if name.is_empty() {
        return Err("`image` is empty; it must name the map's image file".into());
    }
    let image = path.with_file_name("").join(expand_home(Path::new(name)));
    let cells = require_file(&image)
        .and_then(|()| File::open(&image).map_err(|error| format!("cannot be opened: {error}")))
        .and_then(|file| image::read(BufReader::new(file), &palette))
        .map_err(|cause| {
            format!("its image {}: {cause}", text::printable(&image.to_string_lossy()))
        })?;
    if cells.watched > 0 {
        log::warn!(
            "{}: free_thresh {} makes free space of {} cells of grey {UNKNOWN_GREY}, which in a \
             saved map means unknown; set free_thresh to 0.196 to keep routes out of them",
            path.display(),
            metadata.free_thresh.0,
            cells.watched
        );
    }
    let values = Rows::new(cells.values, cells.width);
    Ok(Map { width: cells.width, height: cells.height, frame, values, volume: None })
}
