//! OctoMap's files, and the streams in its messages.
//!
//! The root spans 2^16 keys along each axis. Nodes follow each other depth first.

use super::leaves::{Leaves, Siblings, UNKNOWN, check_count, halves};
use crate::io::text::quoted;

const ROOT_LEVEL: u8 = 16;
const BINARY_TITLE: &[u8] = b"# Octomap OcTree binary file";
const FULL_TITLE: &[u8] = b"# Octomap OcTree file";
/// What a `.bt` file began with before it had a header of text.
const LEGACY_MARK: [u8; 4] = 3_i32.to_le_bytes();

/// How nodes are written.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    /// Two bits for each child.
    Binary,
    /// Each node's log-odds, so many more bytes, and a bit for each child.
    Full { extra: usize },
}

impl Encoding {
    /// `id` names the kind of tree.
    pub fn of(is_binary: bool, id: &str) -> Result<Self, String> {
        match id {
            _ if is_binary => Ok(Self::Binary),
            "OcTree" | "OcTreeStamped" | "1" => Ok(Self::Full { extra: 0 }),
            "ColorOcTree" => Ok(Self::Full { extra: 3 }),
            _ => Err(format!(
                "a tree of the kind {} is not read; give an OcTree or a ColorOcTree, or any tree \
                 in binary form",
                quoted(id)
            )),
        }
    }
}

/// Reads a `.bt` or an `.ot` file, whichever its first line says that it is.
pub(super) fn parse(bytes: &[u8]) -> Result<Leaves, String> {
    if let Some(rest) = bytes.strip_prefix(&LEGACY_MARK) {
        let short = "the file ends within its header";
        let (resolution, rest) = rest.split_first_chunk().ok_or(short)?;
        let (nodes, data) = rest.split_first_chunk().ok_or(short)?;
        let nodes = Some(u32::from_le_bytes(*nodes).into());
        return stream(Encoding::Binary, f64::from_le_bytes(*resolution), data, nodes);
    }
    let is_binary = bytes.starts_with(BINARY_TITLE);
    if !is_binary && !bytes.starts_with(FULL_TITLE) {
        return Err("this is no OctoMap: it does not begin with `# Octomap OcTree`".into());
    }
    let (mut id, mut nodes, mut resolution, mut read) = (None, None, None, 0);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        read += line.len();
        let line = String::from_utf8_lossy(line);
        let mut words = line.split_whitespace();
        let (key, value) = (words.next(), words.next().unwrap_or_default());
        let bad = |what| format!("the header's {what} is {}", quoted(value));
        match key {
            Some("id") => id = Some(value.to_owned()),
            Some("size") => nodes = Some(value.parse().map_err(|_| bad("size"))?),
            Some("res") => resolution = Some(value.parse().map_err(|_| bad("res"))?),
            Some("data") => {
                let (Some(id), Some(_), Some(resolution)) = (id, nodes, resolution) else {
                    return Err("the header needs an `id`, a `size` and a `res`".into());
                };
                return stream(Encoding::of(is_binary, &id)?, resolution, &bytes[read..], nodes);
            }
            _ => {}
        }
    }
    Err("the header does not end in a line that says `data`".into())
}

/// Reads the nodes alone, of which a header may have said how many there are.
pub(super) fn stream(
    encoding: Encoding,
    resolution: f64,
    data: &[u8],
    nodes: Option<u64>,
) -> Result<Leaves, String> {
    let mut reader =
        Reader { data, nodes: 0, leaves: Vec::with_capacity(data.len().min(1 << 24) / 2) };
    match encoding {
        _ if data.is_empty() => Ok(()),
        Encoding::Binary => reader.binary([0; 3], ROOT_LEVEL),
        Encoding::Full { extra } => reader.full([0; 3], ROOT_LEVEL, extra).map(|root| {
            // A root with no children is one leaf.
            let whole = |is_occupied| Siblings {
                key: [0; 3],
                level: ROOT_LEVEL - 1,
                known: !0,
                occupied: !0 * u8::from(is_occupied),
            };
            reader.leaves.extend(root.map(whole));
        }),
    }?;
    if let Some(nodes) = nodes.filter(|&nodes| nodes != reader.nodes) {
        return Err(format!("the header says {nodes} nodes, but the tree has {}", reader.nodes));
    }
    if !reader.data.trim_ascii().is_empty() {
        return Err(format!("{} bytes follow the end of the tree", reader.data.len()));
    }
    if reader.leaves.is_empty() {
        return Err("the OctoMap is empty: no voxel is known".into());
    }
    let (mut low, mut high) = ([i64::MAX; 3], [0; 3]);
    for siblings in &reader.leaves {
        for axis in 0..3 {
            let span = siblings.span(axis);
            (low[axis], high[axis]) = (low[axis].min(span.start), high[axis].max(span.end));
        }
    }
    let (keys, zero) = ([0, 1, 2].map(|axis| low[axis]..high[axis]), 1 << (ROOT_LEVEL - 1));
    Ok(Leaves { resolution, zero: zero.into(), keys, rest: UNKNOWN, all: reader.leaves })
}

struct Reader<'a> {
    /// What is still to be read.
    data: &'a [u8],
    nodes: u64,
    leaves: Vec<Siblings>,
}

impl<'a> Reader<'a> {
    /// A child's two bits are 1 if it is free, 2 if occupied and 3 if it has children itself.
    fn binary(&mut self, key: [u16; 3], level: u8) -> Result<(), String> {
        let bytes = self.node(2)?;
        let word = u16::from_le_bytes([bytes[0], bytes[1]]);
        let (low, high) = (even_bits(word), even_bits(word >> 1));
        let siblings =
            Siblings { key, level: below(level)?, known: low ^ high, occupied: high & !low };
        self.nodes += u64::from(siblings.known.count_ones());
        self.leaves.extend((siblings.known != 0).then_some(siblings));
        halves(low & high).try_for_each(|half| self.binary(siblings.key_of(half), siblings.level))
    }

    /// Gives whether the node is occupied, if it is a leaf.
    fn full(&mut self, key: [u16; 3], level: u8, extra: usize) -> Result<Option<bool>, String> {
        let node = self.node(size_of::<f32>() + extra + 1)?;
        let (odds, children) =
            (f32::from_le_bytes([node[0], node[1], node[2], node[3]]), node[4 + extra]);
        if children == 0 {
            let order = odds.partial_cmp(&0.0).ok_or("a voxel's occupancy is not a number")?;
            return Ok(Some(order.is_ge()));
        }
        let mut siblings = Siblings { key, level: below(level)?, known: 0, occupied: 0 };
        for half in halves(children) {
            if let Some(is_occupied) = self.full(siblings.key_of(half), siblings.level, extra)? {
                siblings.known |= 1 << half;
                siblings.occupied |= u8::from(is_occupied) << half;
            }
        }
        self.leaves.extend((siblings.known != 0).then_some(siblings));
        Ok(None)
    }

    #[inline]
    fn node(&mut self, bytes: usize) -> Result<&'a [u8], String> {
        check_count(self.leaves.len(), "inner nodes")?;
        let short = || format!("the tree is cut short after {} nodes", self.nodes);
        let (node, rest) = self.data.split_at_checked(bytes).ok_or_else(short)?;
        (self.data, self.nodes) = (rest, self.nodes + 1);
        Ok(node)
    }
}

fn below(level: u8) -> Result<u8, String> {
    level.checked_sub(1).ok_or_else(|| format!("the tree is more than {ROOT_LEVEL} levels deep"))
}

/// Bits 0, 2, 4 and so on, side by side.
#[inline]
fn even_bits(word: u16) -> u8 {
    let pairs = (word & 0x1111) | (word >> 1 & 0x2222);
    let nibbles = (pairs | pairs >> 2) & 0x0f0f;
    (nibbles | nibbles >> 4) as u8
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::map::volume::leaves::{FREE, OCCUPIED};

    #[test]
    fn public_trees_match_what_liboctomap_reads() {
        let Some(data) = std::env::var_os("SSTAR_DATA").map(std::path::PathBuf::from) else {
            return eprintln!("skipped: SSTAR_DATA is not set");
        };
        let folder = data.join("voxels/octomap");
        let expected = std::fs::read_to_string(folder.join("expected.csv")).unwrap();
        assert!(expected.lines().count() > 1);
        for row in expected.lines().skip(1) {
            let cells: Vec<_> = row.split(',').collect();
            // The reader itself holds the number of nodes to the header's.
            let tree = parse(&std::fs::read(folder.join(cells[0])).unwrap()).unwrap();
            let metres = |key: i64| format!("{:.4}", (key as f64 - tree.zero) * tree.resolution);
            let leaves =
                tree.all.iter().flat_map(|all| all.leaves().map(|leaf| (1_i64 << all.level, leaf)));
            let leaves: Vec<_> = leaves.collect();
            let of = |value| leaves.iter().filter(move |(_, leaf)| leaf.1 == value);
            let voxels = |value| of(value).map(|(side, _)| side.pow(3)).sum::<i64>();
            let key_sum = |axis: usize| {
                let firsts = of(OCCUPIED).map(|&(side, (key, _))| (side, i64::from(key[axis])));
                firsts
                    .map(|(side, first)| (first..first + side).sum::<i64>() * side * side)
                    .sum::<i64>()
            };
            let mut found = Vec::new();
            found.extend(tree.keys.iter().map(|keys| metres(keys.start)));
            found.extend(tree.keys.iter().map(|keys| metres(keys.end)));
            found.extend(tree.keys.iter().map(|keys| (keys.end - keys.start).to_string()));
            found.extend([OCCUPIED, FREE].map(|value| voxels(value).to_string()));
            found.extend([OCCUPIED, FREE].map(|value| of(value).count().to_string()));
            found.extend([0, 1, 2].map(|axis| key_sum(axis).to_string()));
            assert_eq!((tree.resolution as f32).to_string(), cells[2]);
            assert_eq!(found, cells[4..], "{}", cells[0]);
        }
    }
}
