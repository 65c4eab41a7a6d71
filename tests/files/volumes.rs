//! OctoMap trees, point clouds and voxel files.

use sstar_planner::{Config, End, Error, Map, Mission, Planner, Point, RobotType};

use crate::{assert_refused, savings, with_file};

const POINTS: [[f64; 3]; 2] = [[1.5, -2.0, 0.25], [3.0, 4.0, 5.0]];

fn load(name: &str, contents: impl AsRef<[u8]>) -> Result<Map, Error> {
    with_file(name, contents, |path| Map::load(path))
}

/// The side of the voxels that a robot with no size gets, hovering at a point.
fn voxel_size(map: &Map, asked: f64, [x, y, z]: [f64; 3]) -> Result<Option<f64>, Error> {
    let mut config = Config::default();
    (config.robot_type, config.voxel_size) = (RobotType::Aerial, asked);
    (config.robot_radius, config.inflation_radius, config.goal_tolerance) = (0.0, 0.0, 0.0);
    config.set("heuristic", "octile")?;
    let mission = Mission::new(Point::at_height(x, y, z), Vec::<Point>::new(), End::Any);
    Ok(Planner::new(map, &config)?.plan(&mission)?.voxel_size)
}

/// A tree of 18 nodes: in the cube of 2 voxels a side at zero, the first is free and the one
/// above it occupied. `extra` is the bytes that a full node has besides its odds.
fn tree(extra: Option<usize>) -> Vec<u8> {
    let Some(extra) = extra else {
        return [&[0, 0b1100_0000][..], &[3, 0].repeat(14), &[1, 2]].concat();
    };
    let node =
        |odds: f32, children: u8| [&odds.to_le_bytes()[..], &vec![9; extra], &[children]].concat();
    [node(1.0, 128), node(1.0, 1).repeat(14), node(1.0, 0b1_0001), node(-2.0, 0), node(0.0, 0)]
        .concat()
}

fn octomap(kind: &str, id: &str, nodes: u32, data: &[u8]) -> Vec<u8> {
    let header =
        format!("# Octomap OcTree {kind}\n# a remark\nres 0.5\nid {id}\nsize {nodes}\ndata\n");
    [header.as_bytes(), data].concat()
}

fn pcd(encoding: &str, count: usize, data: &[u8]) -> Vec<u8> {
    let header = format!(
        "# .PCD v0.7\r\nFIELDS ring x y z\nSIZE 2 4 4 8\nTYPE U F F F\nCOUNT 2 1 1 1\n\
         WIDTH {count}\nHEIGHT 1\nPOINTS {count}\nDATA {encoding}\n"
    );
    [header.as_bytes(), data].concat()
}

fn ply(format: &str, count: usize, data: &[u8]) -> Vec<u8> {
    let header = format!(
        "ply\nformat {format} 1.0\nelement vertex {count}\nproperty uint ring\nproperty float x\n\
         property float y\nproperty double z\nend_header\n"
    );
    [header.as_bytes(), data].concat()
}

/// The points, and one with no return, in each form of file.
fn clouds() -> Vec<(&'static str, Vec<u8>)> {
    let fields = |[x, y, z]: [f64; 3]| -> [Vec<u8>; 4] {
        [
            vec![7; 4],
            (x as f32).to_le_bytes().into(),
            (y as f32).to_le_bytes().into(),
            z.to_le_bytes().into(),
        ]
    };
    let records = [POINTS[0], [f64::NAN; 3], POINTS[1]].map(fields);
    let little = records.concat().concat();
    let big: Vec<_> =
        records.iter().flatten().flat_map(|field| field.iter().rev().copied()).collect();
    let columns: Vec<_> =
        (0..4).flat_map(|field| records.iter().flat_map(move |it| it[field].clone())).collect();
    let packed: Vec<_> = columns.chunks(30).flat_map(|run| [&[29], run].concat()).collect();
    let sizes = [62_u32, 60].map(u32::to_le_bytes).concat();
    vec![
        ("c.pcd", pcd("ascii", 3, b"7 7 1.5 -2 0.25\r\n7 7 nan nan nan\n7 7 3 4 5e0\n\n")),
        ("c.pcd", pcd("binary", 3, &little)),
        ("c.PCD", pcd("binary_compressed", 3, &[sizes, packed].concat())),
        ("c.ply", ply("ascii", 3, b"7 1.5 -2 0.25\n7 nan nan nan\n7 3 4 5\n")),
        ("c.ply", ply("binary_little_endian", 3, &little)),
        ("c.ply", ply("binary_big_endian", 3, &big)),
    ]
}

fn trees() -> Vec<(&'static str, Vec<u8>)> {
    let legacy =
        [&3_i32.to_le_bytes()[..], &0.5_f64.to_le_bytes(), &18_u32.to_le_bytes(), &tree(None)];
    vec![
        ("t.bt", octomap("binary file", "OcTree", 18, &tree(None))),
        ("t.bt", legacy.concat()),
        ("t.ot", octomap("file", "1", 18, &tree(Some(0)))),
        ("t.ot", octomap("file", "ColorOcTree", 18, &tree(Some(3)))),
    ]
}

#[test]
fn every_form_of_an_octomap_gives_the_same_volume() {
    let map = Map::from_octomap(true, "ColorOcTree", 0.5, &tree(None)).unwrap();
    assert_eq!(Map::from_octomap(false, "OcTree", 0.5, &tree(Some(0))).unwrap(), map);
    for (name, bytes) in trees() {
        assert_eq!(load(name, bytes).unwrap(), map);
    }
    assert_eq!(voxel_size(&map, 0.0, [0.25; 3]), Ok(Some(0.5)));
    assert_refused(voxel_size(&map, 0.0, [0.25, 0.25, 0.75]), "blocked");
    assert_refused(voxel_size(&map, 0.0, [0.75, 0.25, 0.25]), "outside the map");
    assert_refused(voxel_size(&map, 1.0, [0.25; 3]), "no free cell");
    assert_refused(voxel_size(&map, 0.75, [0.25; 3]), "such as 0.5, 1 or 2");
}

#[test]
fn every_form_of_a_cloud_gives_its_finite_points() {
    let map = Map::from_points(POINTS.into()).unwrap();
    for (name, bytes) in clouds() {
        assert_eq!(load(name, bytes).unwrap(), map, "{name}");
    }
    assert_eq!(voxel_size(&map, 0.0, [7.9, -6.9, 9.9]), Ok(Some(0.1)));
    assert_refused(voxel_size(&map, 0.3, POINTS[1]), "blocked");
    assert_refused(voxel_size(&map, 0.3, [0.0, 0.0, -0.1]), "outside the map");
}

#[test]
fn a_huge_sparse_cloud_gets_coarse_voxels_and_fine_ones_are_refused() {
    let map = Map::from_points(vec![[5e5, 5e6, 300.0], [5e5 + 900.0, 5e6 + 700.0, 340.0]]).unwrap();
    let inside = [5e5 + 400.0, 5e6 + 400.0, 320.0];
    assert_eq!(voxel_size(&map, 0.0, inside), Ok(Some(3.2)));
    assert_refused(voxel_size(&map, 0.1, inside), "400 million in all");
    assert_refused(voxel_size(&map, 1e-9, inside), "resolution must be from");
}

#[test]
fn a_voxel_file_has_its_centres_at_whole_numbers() {
    for bytes in savings("voxel 3 2 4\n2 1 3\n\n0 1 0\n") {
        let map = load("m.3dmap", bytes).unwrap();
        assert_eq!(voxel_size(&map, 0.0, [-0.4, 0.4, -0.4]), Ok(Some(1.0)));
        assert_refused(voxel_size(&map, 0.0, [1.6, 1.4, 2.6]), "blocked");
        assert_refused(voxel_size(&map, 0.0, [0.0, 0.0, 3.6]), "outside the map");
    }
}

#[test]
fn each_fault_is_named() {
    let binary = |nodes, data: &[u8]| octomap("binary file", "OcTree", nodes, data);
    let replaced =
        |bytes, old: &str, new| String::from_utf8(bytes).unwrap().replace(old, new).into_bytes();
    let point = || pcd("ascii", 1, b"7 7 1 2 3\n");
    for (name, bytes, cause) in [
        ("t.bt", binary(19, &tree(None)), "says 19 nodes, but the tree has 18"),
        ("t.bt", binary(18, &[tree(None), vec![1; 3]].concat()), "3 bytes follow"),
        ("t.bt", binary(18, &tree(None)[..9]), "cut short"),
        ("t.bt", binary(99, &[255; 99]), "more than 16 levels"),
        ("t.bt", binary(0, &[]), "empty"),
        ("t.bt", b"image: map.pgm\n".into(), "no OctoMap"),
        ("t.ot", octomap("file", "CountingOcTree", 18, &tree(Some(0))), "\"CountingOcTree\""),
        ("t.ot", octomap("file", "OcTree", 1, &[0, 0, 192, 127, 0]), "not a number"),
        ("c.pcd", pcd("ascii", 2, b"7 7 1 2 3\n"), "says 2 points, but the file holds 1"),
        ("c.pcd", pcd("binary", 1, &[1; 40]), "says 1 points, but the file holds 2"),
        ("c.pcd", pcd("binary", usize::MAX, &[]), "limit of 50 million"),
        ("c.pcd", pcd("binary_compressed", 1, &[1, 0, 0, 0, 20, 0, 0, 0, 255]), "damaged"),
        ("c.pcd", pcd("ascii", 1, b"7 7 1,5 2 3\n"), "\"1,5\" is not a number"),
        ("c.pcd", pcd("ascii", 1, b"7 7 nan 2 3\n"), "has a finite x, y and z"),
        ("c.pcd", pcd("ascii", 1, b"7 7 1e30 2 3\n"), "metres from zero"),
        ("c.pcd", replaced(point(), "x y z", "x y w"), "must name x, y and z"),
        ("c.pcd", replaced(point(), "COUNT 2", "COUNT 9999999999999999999"), "impossible"),
        ("c.pcd", replaced(point(), "HEIGHT 1", "HEIGHT 2"), "WIDTH times HEIGHT"),
        ("c.ply", ply("ascii", 2, b"7 1 2 3\n"), "cut short"),
        ("c.ply", ply("ascii", 1, b"7 1 2 3\n7 1 2 3\n"), "goes on after"),
        ("c.ply", ply("binary_big_endian", 40_000_000, &[]), "too short"),
        ("c.ply", replaced(ply("ascii", 1, b"7 1 2 3\n"), "double z", "double w"), "x, y and z"),
        ("m.3dmap", b"rev_voxel 2 2 2\n".into(), "must be `voxel X Y Z`"),
        ("m.3dmap", b"voxel 2 2 2\n0 2 0\n".into(), "line 2: [0, 2, 0] lies outside"),
        ("m.3dmap", b"voxel 2 2 2\n0 1".into(), "not three whole numbers"),
    ] {
        assert_refused(load(name, bytes), cause);
    }
    assert_refused(Map::from_octomap(true, "OcTree", f64::NAN, &tree(None)), "resolution");
}

#[test]
fn a_file_that_is_cut_short_is_refused_and_no_damage_causes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, bytes) in trees().into_iter().chain(clouds()) {
        // A last number in text may lose digits unnoticed.
        let whole = bytes.trim_ascii_end().len() - if bytes.is_ascii() { 3 } else { 0 };
        for length in 0..whole {
            assert!(load(name, &bytes[..length]).is_err(), "{name} cut to {length} bytes");
        }
        for _ in 0..100 {
            let mut damaged = bytes.clone();
            damaged[rng.usize(..bytes.len())] = [rng.u8(..), rng.u8(b'0'..=b'9')][rng.usize(..2)];
            if let Err(error) = load(name, damaged) {
                assert!(!error.to_string().contains(char::is_control), "{error:?}");
            }
        }
    }
}
