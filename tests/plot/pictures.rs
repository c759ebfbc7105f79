use ndarray::{Array2, array};
use polynuclear::plot::Picture;
use polynuclear::{CubicCml, GrowthModel, Seeds, SquareCml};

use super::drawing::{Rgb, colours};
use super::{FAST, refusal};

fn is_blue([red, _, blue]: Rgb) -> bool {
    blue > red
}

fn is_orange([red, _, blue]: Rgb) -> bool {
    red > blue
}

#[test]
fn every_full_site_shows_at_its_place_and_says_whether_its_crystal_collided() {
    let seeds = Seeds::at([36, 22], [[5, 5], [9, 6], [25, 14]]).unwrap();
    let mut model = SquareCml::new(&seeds, FAST).unwrap();
    model.finish().unwrap();
    let (owner, crystals) = (model.owner(), model.crystals());
    assert_eq!(
        crystals
            .iter()
            .map(|crystal| crystal.collided)
            .collect::<Vec<_>>(),
        [true, true, false]
    );

    let pixels = colours(&Picture::crystals(&model).unwrap().zoom(1).unwrap());
    let mut seam = 0;
    for (site, &x) in model.order_parameter().indexed_iter() {
        let colour = pixels[site];
        match owner[site] {
            None => assert_eq!(colour, [255; 3]),
            Some(2) if x == 1.0 => assert!(is_blue(colour)),
            Some(_) if x == 1.0 && colour.iter().all(|&channel| channel < 40) => seam += 1,
            Some(_) if x == 1.0 => assert!(is_orange(colour)),
            Some(_) => {}
        }
    }
    assert!((1..12).contains(&seam), "a seam of {seam} sites");
}

#[test]
fn a_field_runs_through_viridis_with_axis_0_to_the_right_and_axis_1_up() {
    let viridis = |level| colorous::VIRIDIS.eval_rational(level, 256).into_array();
    let levels = array![[0, 51], [102, 153], [204, 255]];
    for unit in [1e-200, 1.0, 1e306] {
        let field = levels.mapv(|level| (level as f64 - 128.0) * unit);
        let pixels = colours(&Picture::field(&field).unwrap().zoom(3).unwrap());
        assert_eq!(
            pixels,
            Array2::from_shape_fn((9, 6), |(i, j)| viridis(levels[[i / 3, j / 3]]))
        );
    }
    let clipped = Picture::field_within(&array![[-5.0, 0.2, 7.0]], 0.0..=1.0)
        .unwrap()
        .zoom(1)
        .unwrap();
    assert_eq!(colours(&clipped), array![[0, 51, 255]].mapv(viridis));
    assert_eq!(
        colours(&Picture::field(&array![[3.0]]).unwrap())[[0, 0]],
        viridis(128)
    );
}

#[test]
fn in_3d_axis_0_runs_right_axis_1_away_and_axis_2_up() {
    let centre = |site| {
        let model = CubicCml::new(&Seeds::at([20, 24, 28], [site]).unwrap(), FAST).unwrap();
        let pixels = colours(&Picture::crystals_3d(&model).unwrap());
        let block: Vec<_> = pixels
            .indexed_iter()
            .filter(|(_, colour)| is_blue(**colour))
            .collect();
        let shades: std::collections::HashSet<_> = block.iter().map(|(_, colour)| colour).collect();
        assert_eq!(shades.len(), 4, "three faces and an outline");
        let (across, up) = block
            .iter()
            .fold((0, 0), |sum, ((x, y), _)| (sum.0 + x, sum.1 + y));
        [across, up].map(|sum| (sum / block.len()) as i64)
    };
    let start = centre([4, 4, 4]);
    let [right, away, up] = [[8, 4, 4], [4, 8, 4], [4, 4, 8]]
        .map(centre)
        .map(|moved| [moved[0] - start[0], moved[1] - start[1]]);
    assert!(right[0] > 0 && right[1] == 0);
    assert_eq!(up, [0, right[0]]);
    assert_eq!(away, [right[0] / 2, right[0] / 4]);
}

#[test]
fn in_3d_a_near_crystal_hides_a_far_one() {
    let shows_orange = |block: [usize; 3], pair: [usize; 3]| {
        let beside = [pair[0] + 1, pair[1], pair[2]];
        let seeds = Seeds::at([30; 3], [block, pair, beside])
            .unwrap()
            .with_sides([7, 1, 1])
            .unwrap();
        let picture = Picture::crystals_3d(&CubicCml::new(&seeds, FAST).unwrap()).unwrap();
        colours(&picture).into_iter().any(is_orange)
    };
    // These two lie on one line of sight.
    let (near, far) = ([18, 6, 15], [12, 18, 12]);
    assert!(!shows_orange(near, far));
    assert!(shows_orange(far, near));
}

#[test]
fn a_saved_picture_is_its_png_and_a_missing_folder_is_named() {
    let (folder, picture) = (
        tempfile::tempdir().unwrap(),
        Picture::field(&array![[1.0, 2.0]]).unwrap(),
    );
    picture.save(folder.path().join("u.png")).unwrap();
    assert_eq!(
        std::fs::read(folder.path().join("u.png")).unwrap(),
        picture.to_png()
    );
    assert!(refusal(picture.save(folder.path().join("absent/u.png"))).contains("absent"));
}

#[test]
fn what_cannot_be_drawn_is_named() {
    let field = array![[1.0, 2.0]];
    for (result, cause) in [
        (
            Picture::field(&array![[1.0, f64::NAN]]),
            "the field at [0, 1] is NaN",
        ),
        (Picture::field(&Array2::zeros((0, 4))), "[0, 4]"),
        (Picture::field(&Array2::zeros((20_000, 1))), "16384"),
        (Picture::field_within(&field, 1.0..=1.0), "above its start"),
        (Picture::field(&field).unwrap().zoom(0), "the zoom is 0"),
        (Picture::field(&field).unwrap().zoom(usize::MAX), "16384"),
    ] {
        assert!(refusal(result).contains(cause), "{cause}");
    }
}

#[test]
fn in_3d_each_face_of_a_cube_has_one_shade() {
    let seeds = Seeds::at([20; 3], [[9, 9, 9]])
        .unwrap()
        .with_sides([7])
        .unwrap();
    let pixels = colours(&Picture::crystals_3d(&CubicCml::new(&seeds, FAST).unwrap()).unwrap());
    for line in pixels.rows().into_iter().chain(pixels.columns()) {
        let mut shades: Vec<_> = line.iter().filter(|colour| is_blue(**colour)).collect();
        shades.dedup();
        assert!(shades.len() <= 4, "more than two faces within the outline");
    }
}
