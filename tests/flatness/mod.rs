use polynuclear::flatness::Flatness::{self, Concave, Flat, Kink};
use polynuclear::flatness::{of_array, of_site};
use polynuclear::ndarray::{Array2, Array3, array};
use polynuclear::{Boundary, Grid};

use crate::common::assert_refused;

#[test]
fn kinks_have_from_2_to_d_crystal_neighbours() {
    let kinds = |d| {
        (1..=2 * d)
            .map(|count| Flatness::from_neighbours(count, d).unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(kinds(2), [Flat, Kink, Concave, Concave]);
    assert_eq!(kinds(3), [Flat, Kink, Kink, Concave, Concave, Concave]);
    assert_eq!(Flatness::from_neighbours(0, 2), None);
}

#[test]
fn a_cube_has_flat_faces_only() {
    let cube = Array3::from_shape_fn((6, 7, 8), |(i, j, k)| i.max(j).max(k) < 3);
    let surface: Vec<_> = of_array([6, 7, 8], &cube)
        .unwrap()
        .into_iter()
        .flatten()
        .collect();
    assert_eq!(surface, [Flat; 6 * 9]);
}

#[test]
fn neighbours_count_across_periodic_edges_and_not_across_walls() {
    let crystal = array![[0, 1, 0, 1], [1, 0, 0, 0], [0, 0, 0, 0]].map(|&cell| cell == 1);
    let periodic = Grid::new([3, 4]).unwrap();
    assert_eq!(of_site(periodic, &crystal, [0, 0]).unwrap(), Some(Concave));
    assert_eq!(
        of_site(
            periodic.with_boundaries([Boundary::Wall; 2]),
            &crystal,
            [0, 0]
        )
        .unwrap(),
        Some(Kink)
    );
    for ((i, j), &kind) in of_array(periodic, &crystal).unwrap().indexed_iter() {
        assert_eq!(kind, of_site(periodic, &crystal, [i, j]).unwrap());
    }
    let column_major = crystal
        .t()
        .as_standard_layout()
        .into_owned()
        .reversed_axes();
    assert_eq!(
        of_array(periodic, &column_major).unwrap(),
        of_array(periodic, &crystal).unwrap()
    );
}

#[test]
fn a_wrong_shape_or_site_is_refused() {
    let crystal = Array2::from_elem((3, 4), false);
    assert_refused(of_array([4, 3], &crystal), &["[3, 4]", "[4, 3]"]);
    assert_refused(of_site([4, 3], &crystal, [0, 0]), &["[3, 4]", "[4, 3]"]);
    assert_refused(of_site([3, 4], &crystal, [0, 4]), &["[0, 4]", "below 4"]);
}
