use polynuclear::labelling::{self, Phase, clusters, collisions, winner};
use polynuclear::ndarray::{Array2, Array3, array};
use polynuclear::{Boundary, Grid, Seeds};

use crate::common::assert_refused;

#[test]
fn the_lower_label_wins_a_site() {
    assert_eq!([winner(2, 5), winner(5, 2)], [2, 2]);
}

/// Capitals are crystal sites of crystals A, B and C, and small letters their interface.
fn collided(row: &str, boundary: Boundary, count: usize) -> polynuclear::Result<Vec<bool>> {
    let cells = Array2::from_shape_fn((3, row.len()), |(i, j)| {
        if i == 1 { row.as_bytes()[j] } else { b'.' }
    });
    let phase = cells.map(|cell| match cell {
        b'.' => Phase::Solution,
        b'A'..=b'C' => Phase::Crystal,
        _ => Phase::Interface,
    });
    let owner = cells.map(|cell| cell.to_ascii_lowercase().checked_sub(b'a').map(u32::from));
    collisions(
        Grid::new([3, row.len()])?.with_boundaries([boundary; 2]),
        &phase,
        &owner,
        count,
    )
}

#[test]
fn a_collision_takes_a_crystal_site_beside_any_site_of_another() {
    assert_eq!(
        collided("aAabBb.cC.", Boundary::Periodic, 3).unwrap(),
        [false; 3]
    );
    assert_eq!(
        collided("aAbBb.cCc.", Boundary::Periodic, 3).unwrap(),
        [true, true, false]
    );
    assert_eq!(
        collided("Aa.bBb.cC", Boundary::Periodic, 3).unwrap(),
        [true, false, true]
    );
    assert_eq!(
        collided("Aa.bBb.cC", Boundary::Wall, 3).unwrap(),
        [false; 3]
    );
    assert_refused(collided("Aa.bBb.cC", Boundary::Wall, 2), &["owner is 2"]);
    assert_refused(
        collided("Aa.", Boundary::Wall, usize::MAX),
        &["number of crystals"],
    );
}

#[test]
fn clusters_are_numbered_by_their_first_site_and_diagonals_do_not_join() {
    let mask = array![[0, 1, 0, 0], [1, 0, 1, 1], [0, 0, 1, 0]].map(|&cell| cell == 1);
    let found = clusters([3, 4], &mask).unwrap();
    assert_eq!(found.sizes, [1, 4]);
    assert_eq!(
        found.labels.map(|label| label.unwrap_or(9)),
        array![[9, 0, 9, 9], [1, 9, 1, 1], [9, 9, 1, 9]]
    );
    assert_refused(clusters([4, 3], &mask), &["[3, 4]"]);
}

#[test]
fn clusters_equal_those_from_spreading_the_lowest_index() {
    let grid = Grid::new([5, 6, 7]).unwrap().with_boundaries([
        Boundary::Periodic,
        Boundary::Wall,
        Boundary::Periodic,
    ]);
    for rng_seed in 0..20 {
        let seeds = Seeds::random(grid, 60, rng_seed).unwrap();
        let mut lowest = Array3::from_elem(grid.shape(), None);
        seeds
            .sites()
            .iter()
            .enumerate()
            .for_each(|(index, &site)| lowest[site] = Some(index));
        for &site in seeds.sites().iter().cycle().take(60 * 60) {
            lowest[site] = grid
                .neighbours(site)
                .chain([site])
                .filter_map(|other| lowest[other])
                .min();
        }
        let labels = clusters(grid, &lowest.map(Option::is_some)).unwrap().labels;
        for (&a, &b) in seeds
            .sites()
            .iter()
            .flat_map(|a| seeds.sites().iter().map(move |b| (a, b)))
        {
            assert_eq!(labels[a] == labels[b], lowest[a] == lowest[b]);
        }
    }
}

#[test]
fn the_arrays_of_a_lattice_give_its_crystals() {
    use polynuclear::{Crystal, GrowthModel, Rates, Seeds, SquareCml};
    let grid = Grid::new([24, 30]).unwrap();
    let seeds = Seeds::random(
        grid.with_boundaries([Boundary::Wall, Boundary::Periodic]),
        9,
        2,
    );
    let mut model = SquareCml::new(
        &seeds.unwrap(),
        Rates {
            diffusion: 0.2,
            growth: 1.0,
        },
    )
    .unwrap();
    model.advance(6000);
    let (grid, mut owner, mut x) = (model.grid(), model.owner(), model.order_parameter());
    let crystals = labelling::crystals(grid, &owner, &x).unwrap();

    let collided = labelling::collisions(grid, &model.phase(), &owner, 9).unwrap();
    assert!(collided.contains(&true) && collided.contains(&false));
    for (
        label,
        Crystal {
            size,
            crystal_sites,
            collided: flag,
            ..
        },
    ) in crystals.iter().enumerate()
    {
        let own = || {
            x.iter()
                .zip(&owner)
                .filter(|site| *site.1 == Some(label as u32))
                .map(|site| *site.0)
        };
        assert!((own().sum::<f64>() - size).abs() < 1e-12);
        assert_eq!(
            (own().filter(|&x| x == 1.0).count(), collided[label]),
            (*crystal_sites, *flag)
        );
    }
    #[cfg(feature = "plot")]
    {
        use polynuclear::plot::Picture;
        assert_eq!(
            Picture::lattice(grid, &owner, &x).unwrap(),
            Picture::crystals(&model).unwrap()
        );
        let mut cubes = polynuclear::CubicCml::new(
            &Seeds::random([9, 8, 7], 4, 1).unwrap(),
            Rates {
                diffusion: 0.1,
                growth: 1.0,
            },
        )
        .unwrap();
        cubes.advance(6000);
        let own = Picture::lattice_3d(cubes.grid(), &cubes.owner(), &cubes.order_parameter());
        assert_eq!(own.unwrap(), Picture::crystals_3d(&cubes).unwrap());
    }

    (owner[[3, 4]], x[[3, 4]]) = (None, 0.5);
    assert_refused(
        labelling::crystals(grid, &owner, &x),
        &["[3, 4]", "no owner"],
    );
    (owner[[3, 4]], x[[3, 4]]) = (Some(0), f64::NAN);
    assert_refused(labelling::crystals(grid, &owner, &x), &["[3, 4]", "NaN"]);
    (owner[[3, 4]], x[[3, 4]]) = (Some(u32::MAX), 1.0);
    assert_refused(
        labelling::crystals(grid, &owner, &x),
        &["highest owner", "4294967295"],
    );
    assert_refused(labelling::crystals([30, 24], &owner, &x), &["[24, 30]"]);
}
