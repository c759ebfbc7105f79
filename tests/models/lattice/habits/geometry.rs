//! Shapes, images, and the true geometry of the triangular lattice.

use polynuclear::approx::assert_relative_eq;
use polynuclear::ndarray::{Array2, Array3, s};
use polynuclear::pattern::Pattern;
use polynuclear::units::Units;
use polynuclear::{Boundary, CubicCml, Grid, GrowthModel, HexagonalCml, Seeds, SquareCml};

use super::RATES;
use crate::common::assert_refused;

#[test]
fn a_hexagonal_seed_has_its_closed_forms_wherever_it_lies() {
    for (centre, moves) in [([10, 10], 4), ([11, 3], 3), ([0, 0], 5), ([19, 20], 2)] {
        let seeds = Seeds::at([20, 21], [centre])
            .unwrap()
            .with_sides([2 * moves + 1])
            .unwrap();
        let model = HexagonalCml::new(&seeds, RATES).unwrap();
        let (shape, sites) = (model.shapes()[0], 3 * moves * (moves + 1) + 1);
        assert_eq!(
            (model.crystals()[0].crystal_sites, shape.perimeter),
            (sites, 12 * moves + 6)
        );
        assert_eq!(shape.extent, [2 * moves + 1; 2]);
        // Ring n has 6 n sites, whose squared distances add up to 5 n^3 + n.
        let squares: usize = (1..=moves).map(|ring| 5 * ring.pow(3) + ring).sum();
        assert_relative_eq!(
            shape.radius_of_gyration,
            (squares as f64 / sites as f64).sqrt(),
            max_relative = 1e-13
        );
    }
}

#[test]
fn a_box_has_its_closed_forms_and_a_wall_is_no_part_of_a_perimeter() {
    let mut labels = Array3::<i64>::zeros((9, 8, 7));
    labels.slice_mut(s![0..2, 1..4, 0..3]).fill(5);
    labels.slice_mut(s![0..2, 1..4, 5..7]).fill(5);
    let grid = Grid::new([9, 8, 7]).unwrap().with_boundaries([
        Boundary::Wall,
        Boundary::Wall,
        Boundary::Periodic,
    ]);
    let model = CubicCml::builder_from_labels(grid, &labels, RATES)
        .build()
        .unwrap();
    let shape = model.shapes()[0];
    assert_eq!(
        (shape.extent, shape.perimeter),
        ([2, 3, 5], 3 * 5 + 2 * (2 * 5 + 2 * 3))
    );
    assert_relative_eq!(
        shape.radius_of_gyration,
        ((3.0 + 8.0 + 24.0) / 12.0_f64).sqrt(),
        max_relative = 1e-13
    );
    assert_eq!(model.crystals()[0].seed, [0, 2, 0]);
}

#[test]
fn crystals_go_by_the_rank_of_their_labels_and_those_that_touch_have_collided() {
    let mut labels = Array2::<u64>::zeros((12, 12));
    for (site, label) in [
        ([1, 1], u64::MAX),
        ([1, 2], 7),
        ([6, 6], 3),
        ([9, 9], 3),
        ([9, 10], 3),
    ] {
        labels[site] = label;
    }
    let model = SquareCml::builder_from_labels(Grid::new([12, 12]).unwrap(), &labels, RATES)
        .build()
        .unwrap();
    let found: Vec<_> = model
        .crystals()
        .iter()
        .map(|crystal| (crystal.crystal_sites, crystal.collided))
        .collect();
    assert_eq!(found, [(3, false), (1, true), (1, true)]);
    assert_eq!(model.seeds().sites(), [[9, 9], [1, 2], [1, 1]]);
}

#[cfg(feature = "io")]
#[test]
fn a_run_starts_from_a_npy_file_and_its_shapes_reach_a_table() {
    use polynuclear::io::{self, CsvTable};
    let (folder, grid) = (tempfile::tempdir().unwrap(), Grid::new([8, 9]).unwrap());
    let mut owner = Array2::from_elem((8, 9), Some(0_u32));
    owner.slice_mut(s![2..4, 3..6]).fill(Some(40));
    io::write_npy(&owner, folder.path().join("labels.npy")).unwrap();
    let labels = io::read_npy(folder.path().join("labels.npy"), grid).unwrap();
    let model = SquareCml::builder_from_labels(grid, &labels, RATES)
        .build()
        .unwrap();
    let table = CsvTable::of_shapes(&model.crystals(), &model.shapes()).unwrap();
    let lines: Vec<&str> = table.as_str().lines().collect();
    assert!(lines[0].ends_with("birth_step,perimeter,extent_x,extent_y,radius_of_gyration"));
    assert!(
        lines[1].ends_with(&format!(
            ",10,2,3,{:?}",
            model.shapes()[0].radius_of_gyration
        )),
        "{lines:?}"
    );
    assert_refused(
        CsvTable::of_shapes(&[], &model.shapes()),
        &["one shape for each"],
    );
}

#[test]
fn solute_spreads_at_the_physical_diffusivity_in_every_direction() {
    let units = Units::<2>::new(2e-9, 3e-10, 0.01)
        .unwrap()
        .on_triangular_lattice();
    let mut drop = Array2::zeros((90, 90));
    drop[[45, 45]] = 1.0;
    let builder = HexagonalCml::builder(&Seeds::none([90, 90]).unwrap(), units.rates());
    let mut model = builder.concentration(drop).build().unwrap();
    model.advance(40);
    let (u, centre) = (model.concentration(), HexagonalCml::position([45, 45]));
    for [sine, cosine] in [0.0, 0.4, 1.2_f64].map(|angle| [angle.sin(), angle.cos()]) {
        let moment = |((i, j), u): ((usize, usize), &f64)| {
            let site = HexagonalCml::position([i, j]);
            u * units
                .length(sine * (site[0] - centre[0]) + cosine * (site[1] - centre[1]))
                .powi(2)
        };
        let variance: f64 = u.indexed_iter().map(moment).sum();
        assert_relative_eq!(
            variance / (2.0 * 3e-10 * units.time(40)),
            1.0,
            max_relative = 1e-12
        );
    }
}

#[test]
fn an_edge_advances_at_the_attachment_velocity_and_sizes_are_true_areas() {
    let units = Units::<2>::new(2e-9, 3e-10, 1e-6)
        .unwrap()
        .on_triangular_lattice();
    let wall = Array2::from_shape_fn((40, 6), |(row, _)| u8::from(row == 0));
    let grid = Grid::new([40, 6])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    let mut model = HexagonalCml::builder_from_labels(grid, &wall, units.rates())
        .flat_factor(1.0)
        .build()
        .unwrap();
    model.advance(5000);
    let advance = units.size(model.solid() - 6.0) / units.length(6.0);
    assert_relative_eq!(
        advance / (1e-6 * 0.1 * units.time(5000)),
        1.0,
        max_relative = 2e-3
    );
    assert_relative_eq!(
        1.5 * 3_f64.sqrt() * units.side(91.0).powi(2) / units.size(91.0),
        1.0,
        max_relative = 1e-12
    );
    let longest = units
        .with_step_duration(units.step_duration() / 0.9)
        .unwrap();
    assert_relative_eq!(longest.rates().diffusion, 1.0 / 6.0, max_relative = 1e-12);
    assert!(
        units
            .with_step_duration(units.step_duration() / 0.89)
            .is_err()
    );
}

#[test]
fn seeds_on_a_coarser_triangular_lattice_have_equal_cells_and_six_nearest_neighbours() {
    let sites = (0..4)
        .flat_map(|row| (0..5).map(move |column| [3 * row, (3 * column + 3 * (row % 2) / 2) % 15]));
    let model = HexagonalCml::new(&Seeds::at([12, 15], sites).unwrap(), RATES).unwrap();
    let pattern = Pattern::of_hexagons(&model).unwrap();
    for cell in pattern.cell_sizes().unwrap() {
        assert_relative_eq!(cell, 9.0 * 3_f64.sqrt() / 2.0, max_relative = 1e-4);
    }
    let middle = pattern.positions()[7];
    let distance = |other: &&[f64; 2]| (other[0] - middle[0]).hypot(other[1] - middle[1]);
    assert_eq!(
        pattern
            .positions()
            .iter()
            .filter(|other| (distance(other) - 3.0).abs() < 1e-12)
            .count(),
        6
    );
}

#[cfg(feature = "plot")]
#[test]
fn a_picture_shows_a_regular_hexagon_to_scale() {
    use polynuclear::plot::Picture;
    let seeds = Seeds::at([40, 40], [[20, 20]])
        .unwrap()
        .with_sides([21])
        .unwrap();
    let picture = Picture::hexagons(&HexagonalCml::new(&seeds, RATES).unwrap()).unwrap();
    assert_eq!(picture.size(), [693, 800]);
    let bytes = picture.to_png();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes))
        .read_info()
        .unwrap();
    let mut pixels = vec![0; 693 * 800];
    reader.next_frame(&mut pixels).unwrap();
    let painted: Vec<[f64; 2]> = (0..pixels.len())
        .filter(|&at| pixels[at] != 0)
        .map(|at| [at % 693, at / 693].map(|along| along as f64))
        .collect();
    assert_relative_eq!(
        painted.len() as f64,
        331.0 * 400.0 * 3_f64.sqrt() / 2.0,
        max_relative = 0.01
    );
    // With six-fold symmetry, the second moments along the two axes are equal.
    let [across, up] = [0, 1].map(|axis| {
        let mean = painted.iter().map(|pixel| pixel[axis]).sum::<f64>() / painted.len() as f64;
        painted
            .iter()
            .map(|pixel| (pixel[axis] - mean).powi(2))
            .sum::<f64>()
    });
    assert_relative_eq!(across, up, max_relative = 0.01);
    assert_refused(picture.on_triangular_lattice(), &["one cell for each site"]);
}
