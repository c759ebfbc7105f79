//! Points in real coordinates.

use polynuclear::io::Window;
use proptest::prelude::*;

use super::table;
use crate::common::assert_says;

#[test]
fn two_points_on_one_site_name_both_lines_unless_merged() {
    let points = table("x y\n0.11 0.5\n0.9 0.9\n0.12 0.5\n");
    let window = Window::new([0.0..=1.0, 0.0..=1.0]).unwrap();
    assert_says(
        points.points([10, 4], window),
        "line 2 and line 4 both give the site [1, 2]",
    );
    assert_eq!(
        points.points([10, 4], window.merging()).unwrap().sites(),
        [[1, 2], [9, 3]]
    );
    assert_eq!(points.points([100, 4], window).unwrap().len(), 3);
}

#[test]
fn the_window_holds_its_edges_and_nothing_beyond() {
    let window = Window::new([-1.0..=1.0, 2.0..=3.0, 0.0..=9.0]).unwrap();
    assert_eq!(
        table("-1 2 0\n1 3 9\n")
            .points([4, 5, 6], window)
            .unwrap()
            .sites(),
        [[0, 0, 0], [3, 4, 5]]
    );
    assert_says(
        table("0 3.01 0\n").points([4, 5, 6], window),
        "line 1, column 2: y = 3.01 lies outside the window",
    );
}

#[test]
fn a_window_has_a_finite_length() {
    for range in [
        1.0..=1.0,
        1.0..=0.0,
        0.0..=f64::NAN,
        f64::NEG_INFINITY..=0.0,
        f64::MIN..=f64::MAX,
    ] {
        assert_says(Window::new([0.0..=1.0, range]), "along y");
    }
}

proptest! {
    #![proptest_config(crate::common::seeded(200))]

    /// Hundredths are exact in integers, and many lie on borders between sites.
    #[test]
    fn points_land_where_integer_arithmetic_puts_them(
        start in -900i64..900,
        length in 1usize..200,
        scale in 1usize..4,
    ) {
        let decimal = |hundredths: usize| (start + hundredths as i64) as f64 / 100.0;
        let text: String = (0..length).map(|place| format!("{} 0.5\n", decimal(place))).collect();
        let window = Window::new([decimal(0)..=decimal(length), 0.0..=1.0]).unwrap();
        let seeds = table(text).points([3 * scale * length, 3], window).unwrap();
        let expected: Vec<_> = (0..length).map(|place| [3 * scale * place, 1]).collect();
        prop_assert_eq!(seeds.sites(), expected);
    }
}
