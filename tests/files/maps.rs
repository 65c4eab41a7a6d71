use std::io::Cursor;
use std::path::PathBuf;

use image::{DynamicImage, GrayImage, ImageFormat, RgbImage, RgbaImage};
use sstar_planner::{Error, Map, Origin};

use crate::{assert_refused, savings, with_file};

const YAML: &str = "image: map.img\nresolution: 0.05\norigin: [1.0, -2.0, 0.5]\nnegate: 0\n\
                    occupied_thresh: 0.65\nfree_thresh: 0.196\n";
/// An image of 3 x 2 pixels, from the top.
const GREYS: [u8; 6] = [0, 205, 254, 255, 100, 50];
/// The same as trinary cells, from the bottom.
const CELLS: [i8; 6] = [0, -1, 100, 100, -1, 0];

fn load(yaml: impl AsRef<[u8]>, image: &[u8]) -> Result<Map, Error> {
    with_file("map.yaml", yaml, |path| {
        std::fs::write(path.with_file_name("map.img"), image).unwrap();
        Map::load(path)
    })
}

fn map(cells: [i8; 6]) -> Result<Map, Error> {
    Map::new(3, 2, 0.05, Origin { x: 1.0, y: -2.0, yaw: 0.5 }, cells.into())
}

fn pgm() -> Vec<u8> {
    [b"P5\n3 2\n255\n", &GREYS[..]].concat()
}

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn grey() -> DynamicImage {
    GrayImage::from_raw(3, 2, GREYS.into()).unwrap().into()
}

/// The encoder cannot interlace, so the passes are given already compressed.
fn interlaced() -> Vec<u8> {
    const PASSES: &[u8] =
        b"\x78\x9c\x63\x60\x60\xf8\xc7\x70\x96\xe1\x7f\x8a\x11\x00\x0e\xf4\x03\x61";
    let mut info = png::Info::with_size(3, 2);
    info.interlaced = true;
    let mut bytes = Vec::new();
    let encoder = png::Encoder::with_info(&mut bytes, info).unwrap();
    encoder.write_header().unwrap().write_chunk(png::chunk::IDAT, PASSES).unwrap();
    bytes
}

#[test]
fn every_form_of_pgm_gives_the_same_map() {
    let wide = GREYS.map(|grey| (u16::from(grey) * 256 + 7).to_be_bytes()).concat();
    for image in [
        pgm(),
        [b"P5\n# CREATOR: map_saver 0.050 m/pix\n3 # wide\n2\n255\n", &GREYS[..]].concat(),
        [b"P5 3 2 65535\n", &wide[..]].concat(),
        b"P2\n# GIMP\n3 2\n255\n0 205 254\n255\n100\n50".to_vec(),
        b"P2\r\n3 2\r\n255\r\n0 205 254\r\n255 100 50\r\n".to_vec(),
        b"P2\n3 2\n255\n0 205 254 # top row\n# bottom row\n255 100 50\n".to_vec(),
        b"P2\n3 2\n1000\n0 804 996\n1000 392 196\n".to_vec(),
        b"P2\n3 2\n15\n0 11 15\n15 6 3\n".to_vec(),
    ] {
        assert_eq!(load(YAML, &image), map(CELLS), "{}", image.escape_ascii());
    }
}

#[test]
fn every_form_of_png_bmp_and_tiff_gives_the_same_map() {
    let (grey, png) = (grey(), ImageFormat::Png);
    let mut indexed = Vec::new();
    let mut encoder = png::Encoder::new(&mut indexed, 3, 2);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::Four);
    encoder.set_palette(GREYS.map(|grey| [grey; 3]).concat());
    encoder.write_header().unwrap().write_image_data(&[0x01, 0x20, 0x34, 0x50]).unwrap();
    for image in [
        indexed,
        interlaced(),
        encode(grey.to_luma8(), png),
        encode(grey.to_luma16(), png),
        encode(grey.to_luma_alpha8(), png),
        encode(grey.to_rgb8(), png),
        encode(grey.to_rgba8(), png),
        encode(grey.to_rgba16(), png),
        encode(grey.to_luma8(), ImageFormat::Bmp),
        encode(grey.to_rgb8(), ImageFormat::Bmp),
        encode(grey.to_rgba8(), ImageFormat::Bmp),
        encode(grey.to_luma8(), ImageFormat::Tiff),
        encode(grey.to_luma16(), ImageFormat::Tiff),
        encode(grey.to_rgb8(), ImageFormat::Tiff),
        encode(grey.to_rgba16(), ImageFormat::Tiff),
    ] {
        assert_eq!(load(YAML, &image), map(CELLS));
    }
}

#[test]
fn a_jpeg_gives_the_map_that_it_shows_and_is_refused_if_cut_short() {
    // Whole blocks of one grey lose next to nothing.
    let blocks =
        GrayImage::from_fn(48, 32, |x, y| [[0, 150, 254][(x / 16 + y / 16) as usize % 3]].into());
    let blocks = DynamicImage::from(blocks);
    let expected = load(YAML, &encode(blocks.clone(), ImageFormat::Png)).unwrap();
    for image in [blocks.to_rgb8().into(), blocks] {
        let jpeg = encode(image, ImageFormat::Jpeg);
        assert_eq!(load(YAML, &jpeg).as_ref(), Ok(&expected));
        for length in 3..jpeg.len() {
            assert_refused(load(YAML, &jpeg[..length]), "truncated");
        }
    }
}

#[test]
fn a_tiff_that_is_cut_short_or_has_fractional_samples_is_refused() {
    let tiff = encode(grey(), ImageFormat::Tiff);
    assert_refused(load(YAML, &tiff[..tiff.len() / 2]), "truncated");
    assert_refused(load(YAML, &encode(grey().to_rgb32f(), ImageFormat::Tiff)), "as 8-bit grey");
}

#[test]
fn colours_count_by_their_luma() {
    let colours = [[255, 0, 0], [0, 0, 255], [0, 100, 0], [0, 255, 0], [9, 9, 9], [0, 0, 0]];
    let image = encode(RgbImage::from_raw(3, 2, colours.concat()).unwrap(), ImageFormat::Png);
    assert_eq!(load(format!("{YAML}mode: raw"), &image), map([-1, 9, 0, 76, 29, 59]));
}

#[test]
fn a_translucent_pixel_is_unknown_unless_the_mode_is_raw() {
    let pixels = [254, 255, 255, 0, 255, 255].map(|alpha| [0, 0, 0, alpha]).concat();
    let image = encode(RgbaImage::from_raw(3, 2, pixels).unwrap(), ImageFormat::Png);
    for mode in ["trinary", "scale"] {
        assert_eq!(load(format!("{YAML}mode: {mode}"), &image), map([-1, 100, 100, -1, 100, 100]));
    }
    assert_eq!(load(format!("{YAML}mode: raw"), &image), map([0; 6]));
}

#[test]
fn modes_negate_and_thresholds_follow_map_server() {
    assert_eq!(load(format!("{YAML}mode: Scale"), &pgm()), map([0, 91, 100, 100, 0, 0]));
    assert_eq!(load(format!("{YAML}mode: RAW"), &pgm()), map([-1, 100, 50, 0, -1, -1]));
    for yes in ["1", "true", "True", "yes", "'1'"] {
        let yaml = YAML.replace("negate: 0", &format!("negate: {yes}"));
        assert_eq!(load(yaml, &pgm()), map([100, -1, -1, 0, 100, 100]));
    }
    let inclusive = YAML.replace("0.65", "1").replace("0.196", "0");
    assert_eq!(load(inclusive, &pgm()), map([0, -1, -1, 100, -1, -1]));
}

#[test]
fn the_yaml_file_may_be_saved_and_typed_in_many_ways() {
    let typed = [
        YAML.replace("image", "Image").replace("free_thresh", "FREE_THRESH"),
        YAML.replace("1.0, -2.0", "1, -2").replace("negate: 0", "negate: false"),
        YAML.replace("0.05", "'5e-2'").replace("map.img", "\"./map.img\""),
        format!("%YAML 1.1\n---\n{YAML}frame_id: map # for another program\n"),
    ];
    for yaml in savings(YAML).into_iter().chain(typed.map(Into::into)) {
        assert_eq!(load(yaml, &pgm()), map(CELLS));
    }
}

#[test]
fn a_moving_ai_map_is_known_by_its_name_or_its_header() {
    let origin = Origin { x: -0.5, y: -0.5, yaw: 0.0 };
    for text in savings("type octile\nheight 2\nwidth 2\nmap\n.@\n..\n") {
        for name in ["a.MAP", "a.txt"] {
            let loaded = with_file(name, &text, |path| Map::load(path));
            assert_eq!(loaded, Map::new(2, 2, 1.0, origin, vec![0, 100, 0, 0]));
        }
    }
}

#[test]
fn each_fault_of_the_yaml_file_is_named() {
    for (good, bad, cause) in [
        ("0.05", "0", "resolution must be"),
        ("0.05", "-0.05", "resolution must be"),
        ("0.05", ".nan", "not NaN"),
        ("0.05", "0,05", "write decimals with a point"),
        ("0.05", "", "resolution: the value is missing"),
        ("0.5]", "nan]", "yaw"),
        (", 0.5]", "]", "three numbers"),
        ("0.65", "65", "occupied_thresh must be from 0 to 1"),
        ("negate: 0", "negate: maybe", "neither true"),
        ("negate: 0\n", "", "missing field `negate`"),
        ("negate: 0", "negate: 0\nNegate: 1", "duplicate field `negate`"),
        ("negate: 0", "negate: 0\nmdoe: raw", "did you mean \"mode\""),
        ("negate: 0", "negate: 0\nmode: trinery", "did you mean \"trinary\""),
        ("resolution", "resoluton", "did you mean \"resolution\""),
        ("map.img", "absent.pgm", "absent.pgm: cannot be opened"),
        ("map.img", ".", "not a regular file"),
        ("map.img", "''", "`image` is empty"),
        (YAML, "# nothing\n", "the file is empty"),
    ] {
        assert_refused(load(YAML.replace(good, bad), &pgm()), cause);
    }
    assert_refused(Map::load(""), "name is empty");
    assert_refused(Map::load("absent.yaml"), "absent.yaml: cannot be opened");
    assert_refused(Map::load("office.pgm"), "give the map's YAML file");
}

#[test]
fn an_image_cut_short_anywhere_in_its_pixels_is_refused() {
    let png = encode(grey(), ImageFormat::Png);
    let bmp = encode(grey().to_rgb8(), ImageFormat::Bmp);
    // The PNG ends in checksums and a closing chunk, and the BMP in padding.
    for image in [&pgm()[..], &png[..png.len() - 22], &bmp[..bmp.len() - 3]] {
        for length in 8..image.len() {
            assert_refused(load(YAML, &image[..length]), "truncated");
        }
    }
    assert_refused(load(YAML, b"P2\n3 2\n255\n0 205 254\n"), "truncated");
    assert_refused(load(YAML, b"P5\r\n3 2\r\n255\r\nabcdef"), "CRLF");
    assert_refused(load(YAML, b""), "not a PGM, PNG, BMP, JPEG or TIFF");
}

#[test]
fn a_huge_header_with_no_data_is_refused() {
    assert_refused(load(YAML, b"P5\n65536 65536\n255\n"), "65536 x 65536 cells; the limits");
    assert_refused(load(YAML, b"P5\n20000 20000\n255\n"), "truncated");
    assert_refused(load(YAML, b"P6\n20000 20000\n65535\n"), "save it as 8-bit grey");
    let mut png = Vec::new();
    drop(png::Encoder::new(&mut png, 65_536, 65_536).write_header());
    assert_refused(load(YAML, &png), "65536 x 65536 cells; the limits");
}

#[test]
fn public_maps_load_and_nav2s_test_map_is_as_nav2_expects() {
    let Some(data) = std::env::var_os("SSTAR_DATA").map(PathBuf::from) else {
        return eprintln!("skipped: SSTAR_DATA is not set");
    };
    let list = |folder: PathBuf| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = list(data.join("ros")).flat_map(list).chain(list(data.join("movingai")));
    for path in files.filter(|path| path.extension().is_some_and(|e| e == "yaml" || e == "map")) {
        assert_eq!(Map::load(&path).is_err(), path.ends_with("invalid_image.yaml"), "{path:?}");
    }

    let is_occupied = |x, y| match y {
        1 | 2 => matches!(x, 0..=3 | 6..=8),
        5..=8 => matches!(x, 0 | 6 | 7),
        _ => x == 0 && y > 0,
    };
    let cells = (0..100).map(|cell| 100 * i8::from(is_occupied(cell % 10, cell / 10))).collect();
    let expected = Map::new(10, 10, 0.1, Origin { x: 2.0, y: 3.0, yaw: 1.0 }, cells);
    let read = |name| std::fs::read(data.join("ros/map_server_tests").join(name)).unwrap();
    let yaml = String::from_utf8(read("testmap.yaml")).unwrap().replace("testmap.png", "map.img");
    for image in ["testmap.png", "testmap.bmp", "testmap.pgm"] {
        assert_eq!(load(&yaml, &read(image)), expected);
    }
}
