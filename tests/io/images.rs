//! Segmented images, as programs save them.

use png::{BitDepth, ColorType};
use polynuclear::io::{ImageReader, Segmentation};
use polynuclear::{GrowthModel, Result, SquareCml};

use super::arrays::npy;
use crate::common::{assert_says, rates};

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/tests/data/images/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn reader(bytes: &[u8]) -> ImageReader {
    ImageReader::new(bytes).unwrap()
}

fn labels(bytes: &[u8]) -> Result<Segmentation> {
    ImageReader::new(bytes)?.labels()
}

fn started(image: &Segmentation) -> SquareCml {
    SquareCml::builder_from_labels(image.grid, &image.sites, rates(0.2, 0.5))
        .build()
        .unwrap()
}

fn labels_and_sizes(image: Result<Segmentation>) -> Vec<(u64, usize)> {
    let crystals = image.unwrap().crystals.into_iter();
    crystals
        .map(|crystal| (crystal.label, crystal.pixels))
        .collect()
}

/// An image of 3 x 3 pixels.
fn png(colours: ColorType, depth: BitDepth, palette: &[u8], rows: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 3, 3);
    encoder.set_color(colours);
    encoder.set_depth(depth);
    if colours == ColorType::Indexed {
        encoder.set_palette(palette);
    }
    encoder
        .write_header()
        .unwrap()
        .write_image_data(rows)
        .unwrap();
    bytes
}

#[test]
fn each_crystal_of_the_model_is_known_by_its_label_and_place_in_the_file() {
    let image = labels(&file("labels-16-bit.png")).unwrap();
    assert_eq!(image.grid.shape(), [20, 12]);
    assert_eq!(
        labels_and_sizes(Ok(image.clone())),
        [(7, 15), (12, 6), (300, 9)]
    );
    assert_eq!(
        [image.crystals[0].row, image.crystals[0].column],
        [3.0, 5.0]
    );
    let crystals = started(&image).crystals();
    for ((crystal, in_file), is_cut) in crystals
        .iter()
        .zip(&image.crystals)
        .zip([false, true, false])
    {
        assert_eq!(
            (crystal.size, in_file.touches_edge),
            (in_file.pixels as f64, is_cut)
        );
    }
    assert_eq!(image.sites[[5, 12 - 1 - 3]], 1);
    assert_eq!(labels(&file("labels-interlaced.png")).unwrap(), image);
}

#[test]
fn a_mask_is_split_and_never_taken_for_one_crystal_unasked() {
    let places = |image: Segmentation| {
        let mut places: Vec<_> = image
            .crystals
            .iter()
            .map(|one| (one.pixels, one.row, one.column, one.touches_edge))
            .collect();
        places.sort_by_key(|place| place.0);
        places
    };
    let expected = places(labels(&file("labels-16-bit.png")).unwrap());
    for name in ["mask-255.npy", "mask-255.png", "mask-bool.npy"] {
        let mask = reader(&file(name));
        assert_says(mask.labels(), "lies in 3 separate pieces; call `split`");
        assert_eq!(places(mask.split().unwrap()), expected, "{name}");
        let joined = mask.allow_pieces().labels().unwrap().crystals;
        assert_eq!(
            (joined.len(), joined[0].pixels, joined[0].pieces),
            (1, 30, 3)
        );
    }
}

#[test]
fn corners_hold_a_label_together_but_do_not_join_a_mask() {
    let diagonal = reader(&npy(
        "'|u1'",
        "False",
        "(3, 3)",
        [1, 0, 0, 0, 1, 2, 0, 0, 0],
    ));
    assert_eq!(labels_and_sizes(diagonal.labels()), [(1, 2), (2, 1)]);
    assert_eq!(labels_and_sizes(diagonal.split()), [(1, 1), (1, 1), (2, 1)]);
}

#[cfg(feature = "plot")]
#[test]
fn a_model_is_drawn_the_same_way_up_as_its_file() {
    let saved = file("mask-255.npy");
    let model = started(&reader(&saved).split().unwrap());
    let picture = polynuclear::plot::Picture::crystals(&model)
        .unwrap()
        .zoom(1)
        .unwrap()
        .to_png();
    let mut decoder = png::Decoder::new(std::io::Cursor::new(picture));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut drawn = [0; 3 * 20 * 12];
    let frame = decoder.read_info().unwrap().next_frame(&mut drawn).unwrap();
    assert_eq!([frame.width, frame.height], [20, 12]);
    for (colour, &value) in drawn.chunks(3).zip(&saved[saved.len() - 20 * 12..]) {
        assert_eq!(colour == [255; 3], value == 0);
    }
}

#[test]
fn every_depth_and_order_keeps_the_values_and_their_places() {
    // The top row is 0, 1, 0, and the last pixel has the highest value.
    let (grey, indexed) = (ColorType::Grayscale, ColorType::Indexed);
    let palette: Vec<u8> = (0..=255).flat_map(|index| [index, 0, 0]).collect();
    let mut files = vec![
        (
            65535,
            png(
                grey,
                BitDepth::Sixteen,
                &[],
                &[0, 1, 0, 0, 0, 0, 0, 0, 65535]
                    .map(u16::to_be_bytes)
                    .concat(),
            ),
        ),
        (
            9,
            npy("'|u1'", "True", "(3, 3)", [0, 0, 0, 1, 0, 0, 0, 0, 9]),
        ),
        (
            9,
            npy("'|i1'", "False", "(1, 3, 3)", [0, 1, 0, 0, 0, 0, 0, 0, 9]),
        ),
    ];
    for (depth, highest, rows) in [
        (BitDepth::One, 1, &[0x40, 0, 0x20][..]),
        (BitDepth::Two, 3, &[0x10, 0, 0x0c]),
        (BitDepth::Four, 15, &[0x01, 0, 0, 0, 0, 0xf0]),
        (BitDepth::Eight, 255, &[0, 1, 0, 0, 0, 0, 0, 0, 255]),
    ] {
        let palette = &palette[..3 * (highest as usize + 1)];
        files.extend([grey, indexed].map(|colours| (highest, png(colours, depth, palette, rows))));
    }
    for (highest, bytes) in files {
        let crystals = reader(&bytes).split().unwrap().crystals;
        let found: Vec<_> = crystals
            .iter()
            .map(|one| (one.label, one.row, one.column))
            .collect();
        assert_eq!(found, [(1, 0.0, 1.0), (highest, 2.0, 2.0)]);
    }
}

#[test]
fn a_background_other_than_0_must_be_stated() {
    let ring = [255, 255, 255, 255, 0, 255, 255, 255, 255];
    let white = png(ColorType::Grayscale, BitDepth::Eight, &[], &ring);
    let owners = npy("'|i1'", "False", "(3, 3)", ring);
    let reordered = png(
        ColorType::Indexed,
        BitDepth::One,
        &[9, 9, 9, 0, 0, 0],
        &[0xe0, 0xa0, 0xe0],
    );
    for (bytes, value, sign) in [
        (white, 255, "most of the image's edge"),
        (owners, -1, "is -1.0"),
        (reordered, 1, "black"),
    ] {
        assert_says(labels(&bytes), sign);
        assert_says(reader(&bytes).split(), "`background`");
        assert_eq!(
            labels_and_sizes(reader(&bytes).background(value).labels()),
            [(0, 1)]
        );
    }
}

#[test]
fn a_file_of_another_kind_is_told_what_to_save() {
    let floats = |value: f32| npy("'<f4'", "False", "(3, 3)", value.to_le_bytes().repeat(9));
    for (bytes, words) in [
        (
            b"II*\0\x08\0\0\0".into(),
            "TIFF, which cannot be read; save",
        ),
        (b"MM\0+".into(), "TIFF"),
        (b"\xff\xd8\xff\xe0".into(), "JPEG"),
        (b"PK\x03\x04".into(), ".npz"),
        (b"x,y\n".into(), "neither a PNG nor"),
        (Vec::new(), "empty"),
        (
            png(ColorType::Rgb, BitDepth::Eight, &[], &[0; 27]),
            "in colour",
        ),
        (
            png(ColorType::GrayscaleAlpha, BitDepth::Eight, &[], &[0; 18]),
            "alpha",
        ),
        (npy("'|O'", "False", "()", *b"\x80\x04"), "['masks']"),
        (
            npy("'|u1'", "False", "(4, 4, 3)", [0; 48]),
            "without colours",
        ),
        (npy("'|u1'", "False", "(2, 4)", [0; 8]), "from 3"),
        (floats(0.0), "no crystal"),
        (floats(0.5), "row 0 and column 0 is 0.5"),
        (floats(f32::NAN), "is NaN"),
    ] {
        assert_says(labels(&bytes), words);
    }
}

#[test]
fn a_cut_or_damaged_file_never_gives_other_crystals() {
    for name in [
        "labels-16-bit.png",
        "labels-interlaced.png",
        "mask-bool.npy",
    ] {
        let whole = file(name);
        for length in 8..whole.len() {
            assert_says(ImageReader::new(&whole[..length]), "cut short");
        }
        // The values of an .npy file have no checksum.
        let checked = if name.ends_with("png") {
            whole.len()
        } else {
            128
        };
        let expected = reader(&whole).split().unwrap();
        for bit in 0..8 * checked {
            let mut damaged = whole.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            if let Ok(found) = ImageReader::new(&damaged[..]).and_then(|image| image.split()) {
                assert_eq!(found, expected, "{name}, bit {bit}");
            }
        }
    }
}

#[test]
fn a_header_past_the_limit_is_refused_before_any_pixel_is_read() {
    for side in [8193, 1 << 24, i32::MAX as u32] {
        let mut header = Vec::new();
        drop(png::Encoder::new(&mut header, side, side).write_header());
        assert_says(labels(&header), "at most 2^26 pixels");
        assert_says(
            labels(&npy("'<u8'", "False", &format!("({side}, {side})"), [])),
            "at most 2^26 pixels",
        );
    }
}
