//! The mean field's decay rates and modes.

use polynuclear::ndarray::Array1;
use polynuclear::{Rates, Seeds, VoronoiMeanField, voronoi};

use crate::common::{assert_close, assert_each_close, rates, sites};

/// `N` modes that solve Eq. 11 and are orthogonal are the whole spectrum.
fn check_spectrum(cells: &[f64], rates: Rates) {
    let model = VoronoiMeanField::from_cell_sizes(cells.iter().copied(), rates).unwrap();
    let (all, weights) = (model.decay_rates().unwrap(), Array1::from(cells.to_vec()));
    assert!(all.len() == cells.len() && all.is_sorted(), "{all:?}");
    let mut earlier: Vec<Array1<f64>> = Vec::new();
    for (index, &rate) in all.iter().enumerate() {
        let mode = model.mode(index).unwrap();
        let u = mode.concentration;
        assert_eq!((mode.rate, u.fold(0.0, |peak, u| u.max(peak))), (rate, 1.0));
        let loss = &u * (rates.growth + rates.diffusion) - rates.diffusion * u.mean().unwrap();
        let misfit = (loss - &u * &weights * rate).abs().sum();
        assert!(
            misfit < 1e-11 * (rates.growth + rates.diffusion),
            "mode {index} at {rates:?}: {misfit}"
        );

        let unit = &u / (&u * &u).dot(&weights).sqrt();
        assert!(
            earlier
                .iter()
                .all(|other| (other * &unit).dot(&weights).abs() < 1e-11),
            "{index} at {rates:?}"
        );
        earlier.push(unit);
    }
}

#[test]
fn the_modes_are_complete_for_ordinary_and_degenerate_layouts() {
    let layouts = [
        Seeds::random([400, 400], 60, 1),
        Seeds::at([9, 9], [[4, 4]]),
        Seeds::at([9, 9], [[4, 4], [4, 5]]),
        Seeds::at([30, 5], [0, 1, 2, 3, 10, 17].map(|row| [row, 2])),
        Seeds::at([21, 20], sites([3, 4]).map(|[x, y]| [7 * x, 5 * y])),
        Seeds::at([6, 7], sites([6, 7])),
        Seeds::random([6, 7], 38, 1),
        Seeds::random([3, 100_000], 20, 1),
    ];
    let nearly_equal = (0..6)
        .map(|index| 1.0 + f64::from(index / 2) * f64::EPSILON)
        .chain([1e-3])
        .collect();
    let cells = layouts.map(|seeds| voronoi::cell_sizes(&seeds.unwrap()).unwrap());
    for cells in cells.into_iter().chain([nearly_equal]) {
        for rates in [
            rates(0.01, 1.0),
            rates(1.0, 0.02),
            rates(0.0, 1.0),
            rates(1e9, 1e-9),
            rates(1e-9, 1e9),
        ] {
            check_spectrum(&cells, rates);
        }
    }
}

#[test]
fn equal_cells_decay_together_or_on_their_pole() {
    let model = VoronoiMeanField::from_cell_sizes([8.0; 3], rates(3.0, 1.0)).unwrap();
    assert_each_close(&model.decay_rates().unwrap(), &[0.125, 0.5, 0.5], 1e-15);
}

#[test]
fn the_rates_reach_their_limits() {
    let spectrum = |rates| {
        VoronoiMeanField::from_cell_sizes([2.0, 8.0, 5.0], rates)
            .unwrap()
            .decay_rates()
            .unwrap()
    };
    assert_each_close(&spectrum(rates(0.0, 4.0)), &[0.5, 0.8, 2.0], 1e-15);
    for diffusion in [1.0, 1e200] {
        assert_close(&spectrum(rates(diffusion, 1e-40))[..1], &[2e-41], 1e-14);
    }
}
