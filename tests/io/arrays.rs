//! Fields as .npy and VTK, checked against the formats' own definitions.

use polynuclear::io::{self, VtkImage};
use polynuclear::labelling::Phase;
use polynuclear::ndarray::{Array2, Array3, array};
use proptest::prelude::*;

use crate::common::assert_says;

pub(super) fn npy(
    kind: &str,
    fortran: &str,
    shape: &str,
    data: impl IntoIterator<Item = u8>,
) -> Vec<u8> {
    let header = format!("{{'descr': {kind}, 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    let start = [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
    ]
    .concat();
    start.into_iter().chain(data).collect()
}

fn written(write: impl FnOnce(&std::path::Path) -> polynuclear::Result<()>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("field");
    write(&path).unwrap();
    std::fs::read(path).unwrap()
}

#[test]
fn npy_is_read_in_either_order_width_and_byte_order() {
    let counted = |bytes: fn(u8) -> Vec<u8>| (0..60).flat_map(bytes);
    let in_c_order = Array3::from_shape_fn((3, 4, 5), |(x, y, z)| (20 * x + 5 * y + z) as f64);
    let in_fortran_order =
        Array3::from_shape_fn((3, 4, 5), |(x, y, z)| (x + 3 * y + 12 * z) as f64);
    for (kind, data) in [
        ("'<f8'", counted(|n| f64::from(n).to_le_bytes().into())),
        ("'>f8'", counted(|n| f64::from(n).to_be_bytes().into())),
        ("'=f8'", counted(|n| f64::from(n).to_ne_bytes().into())),
        ("\"f4\"", counted(|n| f32::from(n).to_ne_bytes().into())),
        ("'<f4'", counted(|n| f32::from(n).to_le_bytes().into())),
        ("'>f4'", counted(|n| f32::from(n).to_be_bytes().into())),
    ] {
        for (fortran, expected) in [("False", &in_c_order), ("True", &in_fortran_order)] {
            let bytes = npy(kind, fortran, "(3, 4, 5)", data.clone());
            assert_eq!(
                io::read_npy_from(&bytes[..], [3, 4, 5]).unwrap(),
                expected,
                "{kind} {fortran}"
            );
        }
    }
}

#[test]
fn npy_integers_of_any_width_keep_their_value_and_sign() {
    for size in [1, 2, 4, 8] {
        // All bits are set but the lowest: -2 with a sign, and 2 below the end of the range without.
        let little: Vec<u8> = [0xfe].into_iter().chain([0xff; 7]).take(size).collect();
        let big: Vec<u8> = little.iter().rev().copied().collect();
        let unsigned = 256.0_f64.powi(size as i32) - 2.0;
        for (order, bytes) in [('<', little), ('>', big)] {
            for (code, expected) in [('i', -2.0), ('u', unsigned)] {
                let kind = format!("'{order}{code}{size}'");
                let file = npy(&kind, "False", "(3, 4)", bytes.repeat(12));
                let read = io::read_npy_from(&file[..], [3, 4]).unwrap();
                assert_eq!(read, Array2::from_elem((3, 4), expected), "{kind}");
            }
        }
    }
}

#[test]
fn an_npy_header_is_read_however_python_could_spell_it() {
    let values = || (0..12).flat_map(|count| f64::from(count).to_le_bytes());
    let expected = Array2::from_shape_fn((3, 4), |(x, y)| (4 * x + y) as f64);
    for header in [
        "{'descr':'<f8','fortran_order':False,'shape':(3,4)}",
        r#" { "shape" : ( 3 , 4 , ) , "fortran_order" : False , "descr" : "<f8" }  "#,
        "{'descr': '<f8', 'fortran_order': False, 'shape': (3L, 4L), }",
    ] {
        // From version 2 on, the length takes four bytes.
        for version in [2, 3] {
            let length = (header.len() as u32).to_le_bytes();
            let start = [b"\x93NUMPY", &[version, 0][..], &length, header.as_bytes()].concat();
            let bytes: Vec<u8> = start.into_iter().chain(values()).collect();
            assert_eq!(io::read_npy_from(&bytes[..], [3, 4]).unwrap(), expected);
        }
    }
}

#[test]
fn npy_values_start_at_a_multiple_of_64_bytes() {
    let bytes = written(|path| io::write_npy(&array![0.0], path));
    let dictionary = "{'descr': '<f8', 'fortran_order': False, 'shape': (1,)}";
    let header = format!("{dictionary:117}\n");
    let expected = [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), &[0; 8]].concat();
    assert_eq!(bytes, expected);
}

#[test]
fn a_wrong_or_damaged_npy_names_its_fault() {
    let read = |bytes: &[u8]| io::read_npy_from(bytes, [3, 4]);
    let whole = npy("'<f8'", "False", "(3, 4)", [0; 96]);
    for length in 8..whole.len() {
        assert_says(read(&whole[..length]), "cut short");
    }
    for (bytes, words) in [
        (npy("'<f8'", "False", "(3, 4)", [0; 97]), "more data"),
        (
            npy("'<f8'", "False", "(4, 3)", [0; 96]),
            "is [4, 3], but must be the lattice's, [3, 4]",
        ),
        (
            npy("'<f8'", "False", "(3000000000, 4000000000)", []),
            "must be the lattice's",
        ),
        (
            npy("'<f8'", "maybe", "(3, 4)", [0; 96]),
            "header is damaged",
        ),
        (npy("'<c8'", "False", "(3, 4)", [0; 96]), "type '<c8'"),
        (npy("'<f8'", "False", "(3, -4)", []), "header is damaged"),
        (npy("[('u', '<f8')]", "False", "(3, 4)", []), "plain array"),
        (npy(&"(".repeat(200), "False", "(3, 4)", []), "plain array"),
        (
            [&b"\x93NUMPY\x02\x00\xff\xff\xff\xff"[..], &[b' '; 20_000]].concat(),
            "plain array",
        ),
        (b"PK\x03\x04".into(), ".npz"),
        (b"1,2,3\n".into(), "not an .npy file"),
    ] {
        assert_says(read(&bytes), words);
    }
}

#[test]
fn owners_phases_and_masks_are_stored_as_documented() {
    let contains = |bytes: &[u8], text: &str| String::from_utf8_lossy(bytes).contains(text);
    let owners = written(|path| io::write_npy(&array![None, Some(u32::MAX)], path));
    assert!(
        contains(&owners, "'<i8'")
            && owners.ends_with([-1, 4_294_967_295].map(i64::to_le_bytes).as_flattened())
    );
    let phases = written(|path| {
        io::write_npy(
            &array![Phase::Solution, Phase::Interface, Phase::Crystal],
            path,
        )
    });
    assert!(contains(&phases, "'|u1'") && phases.ends_with(b"\n\0\x01\x02"));
    let mask = written(|path| io::write_npy(&array![true, false], path));
    assert!(contains(&mask, "'|b1'") && mask.ends_with(b"\n\x01\0"));
}

#[test]
fn a_mask_is_read_back_as_0_and_1() {
    let mask = Array2::from_shape_fn((3, 4), |(x, y)| x < y);
    let bytes = written(|path| io::write_npy(&mask, path));
    assert_eq!(
        io::read_npy_from(&bytes[..], [3, 4]).unwrap(),
        mask.mapv(f64::from)
    );
}

#[test]
fn vtk_runs_through_axis_0_fastest_at_the_stated_offsets() {
    let counts = Array3::from_shape_fn((3, 4, 5), |(x, y, z)| (x + 3 * y + 12 * z) as f64);
    let image = VtkImage::new([3, 4, 5]).and_then(|image| {
        image
            .spacing(0.5)?
            .field("a<b", &counts.mapv(|count| count < 1.0))?
            .field("n", &counts)
    });
    let bytes = written(|path| image?.save(path));
    let start = bytes.windows(2).position(|pair| pair == b"\n_").unwrap() + 2;
    let (xml, data) = (str::from_utf8(&bytes[..start]).unwrap(), &bytes[start..]);
    for part in [
        r#"WholeExtent="0 2 0 3 0 4" Origin="0 0 0" Spacing="0.5 0.5 0.5""#,
        r#"type="UInt8" Name="a&lt;b" format="appended" offset="0""#,
        r#"type="Float64" Name="n" format="appended" offset="68""#,
    ] {
        assert!(xml.contains(part), "{xml} lacks {part}");
    }
    assert!(data.starts_with(&[60, 0, 0, 0, 0, 0, 0, 0, 1, 0]));
    let numbers = (0..60).flat_map(|count| f64::from(count).to_le_bytes());
    assert!(
        data[68..].starts_with(
            &480u64
                .to_le_bytes()
                .into_iter()
                .chain(numbers)
                .collect::<Vec<_>>()
        )
    );
}

#[test]
fn vtk_refuses_what_paraview_would_misread() {
    let field = Array2::<f64>::zeros((3, 4));
    let image = || VtkImage::new([3, 4]).unwrap().field("u", &field).unwrap();
    assert_says(image().field("x", &field.t()), "[4, 3]");
    assert_says(image().spacing(0.0), "spacing");
    for name in ["u", "", "a\nb"] {
        assert_says(image().field(name, &field), "name of its own");
    }
}

proptest! {
    #![proptest_config(crate::common::seeded(40))]

    #[test]
    fn npy_keeps_every_bit_of_any_view(
        shape in [3..6usize, 3..6, 3..6],
        bits in prop::collection::vec(any::<u64>(), 125),
        turn in 0..3usize,
    ) {
        let stored = Array3::from_shape_fn(shape, |(x, y, z)| f64::from_bits(bits[25 * x + 5 * y + z]));
        let view = stored.view().permuted_axes([[0, 1, 2], [2, 1, 0], [1, 0, 2]][turn]);
        let bytes = written(|path| io::write_npy(&view, path));
        let read = io::read_npy_from(&bytes[..], <[usize; 3]>::from(view.dim())).unwrap();
        prop_assert_eq!(read.mapv(f64::to_bits), view.mapv(f64::to_bits));
    }
}
