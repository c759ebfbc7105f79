//! Which rates from `c = 2` on the seed-point model takes.

use polynuclear::ndarray::Array2;
use polynuclear::{Error, GrowthModel, Nucleation, Rates, SeedPointModel, Seeds};

use crate::common::{assert_close, finished, rates, sites, sizes, with_all_walls};

fn block(shape: [usize; 2]) -> Seeds<2> {
    Seeds::at([12, 12], sites(shape)).unwrap()
}

fn is_accepted<const D: usize>(seeds: &Seeds<D>, rates: Rates) -> bool {
    match SeedPointModel::new(seeds, rates) {
        Ok(_) => true,
        Err(Error::Unstable { .. }) => false,
        Err(error) => panic!("{error}"),
    }
}

/// The spectral radius of the map, from its matrix to the power 2^30.
fn spectral_radius<const D: usize>(seeds: &Seeds<D>, rates: Rates) -> f64 {
    let all: Vec<_> = sites(seeds.grid().shape()).collect();
    let mut map = Array2::from_shape_fn((all.len(), all.len()), |(to, from)| {
        let inflow = |beside| f64::from(beside == all[from]) - f64::from(to == from);
        let diffused = f64::from(to == from)
            + rates.diffusion * seeds.grid().neighbours(all[to]).map(inflow).sum::<f64>();
        diffused
            * if seeds.sites().contains(&all[to]) {
                1.0 - rates.growth
            } else {
                1.0
            }
    });
    let mut logarithm = 0.0;
    for squarings in 0..30 {
        let norm = map.abs().sum();
        logarithm += norm.ln() / f64::from(1 << squarings);
        map = map.dot(&map) / (norm * norm);
    }
    logarithm.exp()
}

#[test]
fn the_limits_are_those_of_the_eigenvalues() {
    let limits = [
        (0.025, [2.113, 2.082, 2.053]),
        (0.1, [2.740, 2.467, 2.269]),
        (0.2, [7.911, 4.347, 2.858]),
    ];
    for (diffusion, limits) in limits {
        for (seeds, limit) in [[1, 1], [1, 2], [2, 2]].map(block).iter().zip(limits) {
            assert!(
                is_accepted(seeds, rates(diffusion, 0.997 * limit)),
                "{diffusion} {limit}"
            );
            assert!(
                !is_accepted(seeds, rates(diffusion, limit + 0.001)),
                "{diffusion} {limit}"
            );
        }
    }
    assert!(!is_accepted(&block([3, 3]), rates(0.2, 2.56)));
}

#[test]
fn what_is_accepted_decays_and_what_clearly_decays_is_accepted() {
    fn check<const D: usize>(shape: [usize; D], verdicts: &mut [usize; 2]) {
        for (layout, grid) in with_all_walls(shape).enumerate() {
            for [count, share, growth] in sites([3, 4, 4]) {
                let seeds = Seeds::random(grid, [1, 4, 15][count], layout as u64).unwrap();
                let rates = rates(
                    [0.4, 0.6, 0.8, 1.0][share] / (2 * D) as f64,
                    [2.0, 2.3, 3.0, 5.0][growth],
                );
                let (radius, accepted) =
                    (spectral_radius(&seeds, rates), is_accepted(&seeds, rates));
                assert!(
                    if accepted {
                        radius < 1.0
                    } else {
                        radius > 0.999
                    },
                    "{seeds:?} {rates:?} {radius}"
                );
                if accepted {
                    let mut model = SeedPointModel::new(&seeds, rates).unwrap();
                    let solved = finished(model.clone());
                    model.advance((-30.0 / radius.ln()) as u64);
                    assert_close(&sizes(&solved), &sizes(&model), 1e-9);
                }
                verdicts[usize::from(accepted)] += 1;
            }
        }
    }
    let mut verdicts = [0; 2];
    check([5, 6], &mut verdicts);
    check([3, 3, 4], &mut verdicts);
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn the_papers_fastest_growth_runs_unless_one_cluster_spoils_it() {
    let seeds = Seeds::random([400, 400], 180, 1).unwrap();
    let model = finished(SeedPointModel::new(&seeds, rates(0.2, 2.56)).unwrap());
    assert_close(&[model.solid()], &[16_000.0], 1e-13);

    let spoilt = Seeds::at(
        [400, 400],
        seeds.sites().iter().copied().chain(sites([3, 3])),
    )
    .unwrap();
    assert!(!is_accepted(&spoilt, rates(0.2, 2.56)));
}

#[test]
fn without_sinks_any_rate_is_stable() {
    assert!(is_accepted(
        &Seeds::none([12, 12]).unwrap(),
        rates(0.2, 50.0)
    ));
}

#[test]
fn a_map_that_never_settles_or_would_overflow_is_refused() {
    for diffusion in [0.1, 0.25] {
        assert!(!is_accepted(&block([12, 12]), rates(diffusion, 2.0)));
        for growth in [999.0, 1e30, f64::MAX] {
            assert!(!is_accepted(&block([1, 1]), rates(diffusion, growth)));
        }
    }
}

#[test]
fn new_rates_are_tested_against_seeds_and_nuclei_alike() {
    let nucleation = Nucleation::new(1.0, 1.0, 1).unwrap();
    let mut model = SeedPointModel::new(&block([1, 1]), rates(0.2, 2.56)).unwrap();
    assert!(
        model
            .set_nucleation(Some(nucleation))
            .unwrap_err()
            .to_string()
            .contains("below 2")
    );
    model.set_rates(rates(0.2, 1.0)).unwrap();
    model.set_nucleation(Some(nucleation)).unwrap();
    assert!(model.set_rates(rates(0.2, 2.0)).is_err());
    model.step();
    model.set_nucleation(None).unwrap();
    assert!(matches!(
        model.set_rates(rates(0.2, 2.56)),
        Err(Error::Unstable { .. })
    ));
    assert_eq!(model.rates(), rates(0.2, 1.0));
}
