//! The voxel files of the Moving AI benchmarks.

use super::leaves::{FREE, Leaves, Siblings, check_count};
use crate::io::text::quoted;
use crate::map::MAX_SIDE;

/// Puts the centres of the voxels at whole numbers, as the `.3dscen` files have them.
const ZERO: f64 = 0.5;

/// Reads the line `voxel X Y Z`, and then one blocked voxel a line.
pub(super) fn parse(text: &str) -> Result<Leaves, String> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let header = lines.next().map_or("", |(_, line)| line);
    let size = header.to_ascii_lowercase().strip_prefix("voxel").and_then(triple);
    let size = size.filter(|size| size.iter().all(|side| (1..=MAX_SIDE).contains(side)));
    let size = size.ok_or_else(|| {
        format!(
            "the first line must be `voxel X Y Z` with sizes from 1 to {MAX_SIDE}, not {}",
            quoted(header)
        )
    })?;
    let mut all = Vec::new();
    for (number, line) in lines {
        let voxel = triple(line).ok_or_else(|| {
            format!("line {number}: {} is not three whole numbers from 0", quoted(line))
        })?;
        if (0..3).any(|axis| voxel[axis] >= size[axis]) {
            return Err(format!("line {number}: {voxel:?} lies outside the size of {size:?}"));
        }
        let half = 1 << (voxel[0] % 2 + voxel[1] % 2 * 2 + voxel[2] % 2 * 4);
        all.push(Siblings {
            key: voxel.map(|at| at as u16 & !1),
            level: 0,
            known: half,
            occupied: half,
        });
        check_count(all.len(), "blocked voxels")?;
    }
    Ok(Leaves {
        resolution: 1.0,
        zero: ZERO,
        keys: size.map(|side| 0..side as i64),
        rest: FREE,
        all,
    })
}

fn triple(line: &str) -> Option<[usize; 3]> {
    let mut words = line.split_ascii_whitespace();
    let mut next = || words.next()?.parse().ok();
    let triple = [next()?, next()?, next()?];
    words.next().is_none().then_some(triple)
}
