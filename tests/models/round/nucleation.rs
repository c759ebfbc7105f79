//! Nuclei come as often, and where, their law says.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use polynuclear::round::{Centres, Material, Nuclei};
use polynuclear::{DiscModel, GrowthModel, SphereModel, StopReason};

use super::{after, material, size_of};

/// Where the surface limits growth, all radii move alike, and their first four moments obey closed equations.
/// Returns the count and the mean radius.
fn moments(
    rate: impl Fn(f64) -> f64,
    velocity: f64,
    radius: f64,
    volume: f64,
    time: f64,
) -> (f64, f64) {
    let (mut sums, steps) = ([0.0; 4], 200_000);
    for _ in 0..steps {
        let concentration = 1e-3 - 4.0 / 3.0 * PI * sums[3] / volume;
        let (births, speed) = (
            volume * rate(concentration),
            velocity * (concentration - 2e-5),
        );
        let change = |power: usize| {
            births * radius.powi(power as i32)
                + power as f64 * speed * sums[power.saturating_sub(1)]
        };
        sums = std::array::from_fn(|power| sums[power] + time / f64::from(steps) * change(power));
    }
    (sums[0], sums[1] / sums[0])
}

#[test]
fn a_burst_follows_the_equations_of_its_moments() {
    let material = Material::new(1e-11)
        .unwrap()
        .with_attachment_velocity(1e-7)
        .unwrap()
        .with_solubility(2e-5, 0.0)
        .unwrap();
    let classical = |u: f64| 1e22 * (-60.0 / (u / 2e-5).ln().powi(2)).exp();
    let power = |u: f64| 2e29 * (u - 2e-5).powi(3);
    let cases: [(_, &dyn Fn(f64) -> f64); 2] = [
        (Nuclei::classical(1e22, 60.0, 5e-10, 7).unwrap(), &classical),
        (Nuclei::power_law(2e29, 3.0, 5e-10, 7).unwrap(), &power),
    ];
    for (nuclei, rate) in cases {
        let (count, radius) = moments(rate, 1e-7, 5e-10, 8e-18, 300.0);
        let pot = |side| {
            SphereModel::builder(&Centres::none([side; 3]).unwrap(), material)
                .concentration(1e-3)
                .nucleation(nuclei)
        };
        let radii = after(pot(2e-6).stirred(), 300)
            .radius_distribution()
            .unwrap();
        assert_relative_eq!(radii.len() as f64, count, max_relative = 0.015);
        assert_relative_eq!(radii.mean(), radius, epsilon = 0.0, max_relative = 0.005);

        // Diffusion is so fast here that stirring makes no difference.
        let [stirred, still] =
            [pot(6e-7).stirred(), pot(6e-7)].map(|pot| after(pot, 300).crystals().len() as f64);
        assert_relative_eq!(still, stirred, max_relative = 0.01);
    }
}

#[test]
fn rare_nuclei_are_a_poisson_process_however_often_the_model_is_changed() {
    let count = |rng_seed| {
        let nuclei = Nuclei::power_law(3e-7, 0.0, 0.1, rng_seed).unwrap();
        let builder =
            SphereModel::builder(&Centres::none([100.0; 3]).unwrap(), material(0.1, 0.0, 0.0));
        let mut model = builder
            .concentration(0.1)
            .nucleation(nuclei)
            .accuracy(0.05)
            .stirred()
            .build()
            .unwrap();
        for _ in 0..5 {
            model.advance(2);
            model.feed(1e-3).unwrap();
        }
        model.crystals().len() as f64
    };
    let counts: Vec<f64> = (0..3000).map(count).collect();
    let mean = counts.iter().sum::<f64>() / 3000.0;
    let variance = counts
        .iter()
        .map(|count| (count - mean).powi(2))
        .sum::<f64>()
        / 3000.0;
    assert!(
        (mean - 3.0).abs() < 0.1 && (variance - 3.0).abs() < 0.25,
        "{mean}, {variance}"
    );
}

#[test]
fn nuclei_follow_the_local_concentration_and_avoid_crystals() {
    // The nuclei are too small, and the time too short, to change the field of the one large disc.
    let centres = Centres::at([40.0, 40.0], [[20.0, 20.0]]).unwrap();
    let builder = DiscModel::builder(&centres, material(1.0, 0.0, 0.0))
        .radii([6.0])
        .concentration(0.01)
        .step_duration(1e-9);
    let cells = (0..40_000)
        .map(|cell| [cell / 200, cell % 200].map(|along| 0.2 * (f64::from(along) + 0.5)));
    let field = builder
        .clone()
        .build()
        .unwrap()
        .concentration_at(cells.clone())
        .unwrap();
    let model = after(
        builder.nucleation(Nuclei::power_law(5e13, 2.0, 1e-9, 1).unwrap()),
        1,
    );

    for ring in [0.0..6.0, 6.0..9.0, 9.0..14.0, 14.0..30.0] {
        let is_in_ring = |[x, y]: [f64; 2]| ring.contains(&f64::hypot(x - 20.0, y - 20.0));
        let rates = cells
            .clone()
            .zip(&field)
            .filter(|&(cell, _)| is_in_ring(cell) && ring.start > 0.0);
        let expected: f64 = rates.map(|(_, u)| 5e4 * u * u * 0.04).sum();
        let found = model.centres()[1..]
            .iter()
            .filter(|&&centre| is_in_ring(centre))
            .count() as f64;
        assert!(
            (found - expected).abs() <= 4.0 * expected.sqrt(),
            "{found}, not {expected}, in {ring:?}"
        );
    }
}

#[test]
fn no_nucleus_overdraws_the_solution() {
    let nuclei = Nuclei::power_law(1e3, 0.0, 1.0, 1).unwrap();
    let builder =
        SphereModel::builder(&Centres::none([20.0; 3]).unwrap(), material(1e-9, 0.0, 0.0));
    let mut model = builder
        .concentration(7.5 * size_of(3, 1.0) / 8000.0)
        .nucleation(nuclei)
        .build()
        .unwrap();
    assert_eq!(model.finish().unwrap().reason, StopReason::SoluteUsedUp);
    assert_eq!(model.crystals().len(), 7);
    assert_relative_eq!(model.solid(), 7.5 * size_of(3, 1.0), max_relative = 2e-6);
}

#[test]
fn only_nuclei_above_the_critical_radius_survive() {
    // The critical radius is 0.01 / ln 2.
    let survivors = |radius: f64| {
        let builder =
            SphereModel::builder(&Centres::none([1e3; 3]).unwrap(), material(1.0, 0.01, 0.01))
                .concentration(0.02);
        let mut model = after(
            builder.nucleation(Nuclei::classical(1e-7, 0.0, radius, 1).unwrap()),
            1,
        );
        model.set_nucleation(None).unwrap();
        model.advance(20);
        assert!(model.crystals().len() > 70);
        model.radii().iter().filter(|&&radius| radius > 0.0).count() as f64
            / model.crystals().len() as f64
    };
    assert_eq!([survivors(0.0140), survivors(0.0149)], [0.0, 1.0]);
}

#[test]
fn discs_nucleate_by_the_first_power_of_the_logarithm() {
    for supersaturation in [2.0, 5.0, 20.0_f64] {
        let rate = (-3.0 / supersaturation.ln()).exp();
        let builder = polynuclear::DiscModel::builder(
            &Centres::none([100.0; 2]).unwrap(),
            material(1e-12, 0.01, 0.0),
        );
        let nuclei = Nuclei::classical_discs(0.3 / rate, 3.0, 1e-6, 1).unwrap();
        let count = after(
            builder
                .concentration(0.01 * supersaturation)
                .nucleation(nuclei),
            1,
        )
        .crystals()
        .len();
        assert!(count.abs_diff(3000) < 200, "{count}");
    }
}
