//! The flask against closed forms and plain solvers.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::{Births, Dose, Flask, Property, Recipe, Substance};

use super::cases::figures;
use super::{MOLAR_VOLUME, aliquots, dots, flask_of};
use crate::common::assert_each_close;

/// Of [`dots`] at 550 K.
const CAPILLARY_LENGTH: f64 = 2.0 * 0.15 * MOLAR_VOLUME / (8.314_462_618 * 550.0);
/// So far above the capillary length that the law of Gibbs and Thomson is linear.
const CRITICAL: f64 = 1e-5;

/// From a steady distribution of `R/R*` up to `most`: the rate at which `R*` to this `power` rises, and the spread.
fn ripening(
    substance: polynuclear::synthesis::SubstanceBuilder,
    most: f64,
    density: fn(f64) -> f64,
    power: i32,
    time: f64,
) -> (f64, f64) {
    let ratios = (0..1000).map(|class| most * (f64::from(class) + 0.5) / 1000.0);
    let seeds = WeightedSizes::new(ratios.map(|ratio| (CRITICAL * ratio, density(ratio)))).unwrap();
    let solute = 0.1 * (CAPILLARY_LENGTH / CRITICAL).exp();
    let [end] = aliquots(
        flask_of(substance).solute(solute).seed(0.0, 1e7, &seeds),
        [time],
    );
    let critical = CAPILLARY_LENGTH / end.supersaturation.ln();
    assert!(critical > 2.0 * CRITICAL);
    (
        (critical.powi(power) - CRITICAL.powi(power)) / time,
        end.spread().unwrap(),
    )
}

#[test]
fn ripening_by_diffusion_keeps_to_lifshitz_and_slyozov() {
    let density = |u: f64| {
        u * u * (3.0 + u).powf(-7.0 / 3.0) * (1.5 - u).powf(-11.0 / 3.0) * (-u / (1.5 - u)).exp()
    };
    let expected = 4.0 / 9.0 * 1e-11 * 0.1 * MOLAR_VOLUME * CAPILLARY_LENGTH;
    let (rate, spread) = ripening(
        dots().attachment_velocity(f64::INFINITY),
        1.5,
        density,
        3,
        10.0 * CRITICAL.powi(3) / expected,
    );
    assert_each_close(&[rate, spread], &[expected, 0.2151], 2e-3);
}

#[test]
fn ripening_by_attachment_keeps_to_wagner() {
    let density = |u: f64| u * (2.0 - u).powi(-5) * (-3.0 * u / (2.0 - u)).exp();
    let expected = 0.5 * 1e-6 * 0.1 * MOLAR_VOLUME * CAPILLARY_LENGTH;
    let (rate, spread) = ripening(
        dots().diffusivity(1.0),
        2.0,
        density,
        2,
        5.0 * CRITICAL.powi(2) / expected,
    );
    assert_each_close(&[rate, spread], &[expected, 0.125_f64.sqrt()], 2e-3);
}

/// Every crystal grows at one rate, so four moments make a closed system.
#[test]
fn a_burst_without_surface_energy_follows_the_equations_of_its_moments() {
    const NUCLEUS: f64 = 1e-9;
    let births = |excess: f64| 1e20 * (excess / 30.0).max(0.0).powi(6);
    let recipe = flask_of(dots().surface_energy(0.0).diffusivity(1.0)).solute(30.0);
    let [found] = aliquots(
        recipe.births(Births::own(NUCLEUS, move |now| {
            births(now.solute - now.solubility)
        })),
        [40.0],
    );

    let solute = |moments: [f64; 4]| 30.0 - 4.0 / 3.0 * PI * moments[3] / MOLAR_VOLUME;
    let rates = |moments: [f64; 4]| -> [f64; 4] {
        let excess = solute(moments) - 0.1;
        std::array::from_fn(|k| {
            births(excess) * NUCLEUS.powi(k as i32)
                + k as f64 * 1e-6 * MOLAR_VOLUME * excess * moments[k.max(1) - 1]
        })
    };
    let step = |from: [f64; 4], rates: [f64; 4], time: f64| {
        std::array::from_fn(|k| from[k] + time * rates[k])
    };
    let moments = (0..40_000).fold([0.0; 4], |moments, _| {
        step(moments, rates(step(moments, rates(moments), 5e-4)), 1e-3)
    });
    assert_each_close(
        &[0, 1, 2, 3].map(|power| found.moment(power)),
        &moments,
        1e-4,
    );
    assert_relative_eq!(found.solute, solute(moments), max_relative = 1e-3);
}

#[test]
fn a_continuous_tank_has_an_exponential_distribution() {
    let feed = Dose::new().volume(3e-4).solute(3e-4 * 30.0);
    let tank = flask_of(dots())
        .solute(30.0)
        .pump(0.0..3e4, feed)
        .overflow();
    let [steady] = aliquots(
        tank.births(Births::own(1e-12, |_| 1e5)).growth(|_, _| 5e-9),
        [3e4],
    );
    assert_each_close(&figures(&steady)[..3], &[1e5 * 1e3, 5e-9 * 1e3, 1.0], 1e-4);
    assert_relative_eq!(
        steady.radii().unwrap().percentiles().unwrap().d50,
        5e-6 * 2_f64.ln(),
        max_relative = 2e-3
    );
}

#[test]
fn an_alloy_ends_at_the_lever_rule() {
    let (atoms, matrix, solid) = (1e-5, 0.115, 0.23);
    let phase = Substance::builder()
        .molar_volume(atoms / (solid - matrix))
        .surface_energy(0.015)
        .diffusivity(1e-17)
        .solubility(matrix / atoms);
    let alloy = Recipe::builder(&phase.build().unwrap())
        .temperature(1000.0)
        .solute(0.14 / atoms);
    let [late] = aliquots(
        alloy.births(Births::classical().barrier_factor(0.1)),
        [1e11],
    );
    assert_relative_eq!(
        late.solid_fraction,
        (0.14 - matrix) / (solid - matrix),
        max_relative = 1e-3
    );
    assert!(
        late.doubts
            .iter()
            .any(|doubt| doubt.to_string().contains("solid fraction"))
    );
}

#[test]
fn a_precursor_decays_by_the_integral_of_its_rate() {
    let rate = |time: f64| {
        0.01 * (1e5 / 8.314_462_618 * (1.0 / 550.0 - 1.0 / (400.0 + 0.25 * time))).exp()
    };
    let recipe = flask_of(dots())
        .temperatures([(0.0, 400.0), (600.0, 550.0)])
        .precursor(50.0);
    let [end] = aliquots(
        recipe.conversion(Property::arrhenius(0.01, 550.0, 1e5)),
        [590.0],
    );
    let left = 50.0
        * (-(0..59_000)
            .map(|step| 0.01 * rate(0.01 * (f64::from(step) + 0.5)))
            .sum::<f64>())
        .exp();
    assert_each_close(&[end.precursor, end.solute], &[left, 50.0 - left], 1e-5);
}

#[test]
fn a_burst_after_a_long_quiet_time_is_the_same_burst() {
    let burst_at = |time: f64| {
        let recipe = flask_of(dots())
            .solute(0.7)
            .births(Births::classical())
            .inject(time, Dose::new().solute(3e-4));
        let [at, after] = aliquots(recipe, [time, time + 64.0]);
        assert_relative_eq!(at.solute, 30.7, max_relative = 1e-12);
        figures(&after)
    };
    assert!(burst_at(0.0)[0] > 1e21);
    assert_each_close(&burst_at(1e9), &burst_at(0.0), 1e-4);
}

/// All of the first burst dissolves in between.
#[test]
fn a_second_burst_has_its_own_size_of_nucleus() {
    let substance = || {
        dots().solubility(Property::table([
            (500.0, 0.02),
            (550.0, 0.1),
            (700.0, 100.0),
        ]))
    };
    let cold = flask_of(substance())
        .solute(30.0)
        .births(Births::classical());
    let twice = cold.clone().temperatures([
        (20.0, 550.0),
        (21.0, 700.0),
        (1e3, 700.0),
        (1e3 + 1e-7, 500.0),
    ]);
    let ([first, between, second], [alone]) = (
        aliquots(twice, [0.01, 1e3, 1e3 + 0.01]),
        aliquots(cold.temperature(500.0), [0.01]),
    );
    assert!(
        between.number_density == 0.0
            && second.mean_radius().unwrap() < 0.95 * first.mean_radius().unwrap()
    );
    assert_each_close(&figures(&second), &figures(&alone), 1e-3);
}

#[test]
fn a_few_seeds_keep_their_radii_and_many_their_volume_and_width() {
    for count in [1, 15, 16, 3000] {
        let seeds =
            WeightedSizes::new((0..count).map(|k| (2e-9 + 1e-9 * f64::from(k).sqrt(), 1.0)))
                .unwrap();
        let [start] = aliquots(flask_of(dots()).seed(0.0, 1e10, &seeds), [0.0]);
        let cube = seeds
            .sizes()
            .iter()
            .map(|radius| radius.powi(3))
            .sum::<f64>()
            / f64::from(count);
        assert_each_close(
            &[start.number_density, start.moment(3)],
            &[1e15, 1e15 * cube],
            1e-12,
        );
        assert_relative_eq!(
            start.spread().unwrap(),
            seeds.width() / seeds.mean(),
            epsilon = 1e-12,
            max_relative = 1e-9
        );
        assert_eq!(
            start.radii().unwrap().sizes().len() == count as usize,
            count < 16
        );
    }
}

#[test]
fn a_thousand_small_injections_are_a_pump() {
    let start = || flask_of(dots()).births(Births::classical());
    let dose = |share: f64| Dose::new().volume(5e-6 * share).solute(5e-4 * share);
    let drops = (0..1000).fold(start(), |recipe, drop| {
        recipe.inject(0.1 * (f64::from(drop) + 0.5), dose(1e-3))
    });
    let ([dropped], [pumped]) = (
        aliquots(drops, [300.0]),
        aliquots(start().pump(0.0..100.0, dose(1.0)), [300.0]),
    );
    assert_each_close(&figures(&dropped), &figures(&pumped), 1e-3);
}

#[test]
fn a_law_of_ones_own_that_is_the_substances_changes_nothing() {
    let recipe = || flask_of(dots()).solute(30.0).births(Births::classical());
    let own = recipe().growth(|now, radius| {
        MOLAR_VOLUME * (now.solute - now.solubility * (CAPILLARY_LENGTH / radius).exp())
            / (1e6 + radius / 1e-11)
    });
    let ([own], [usual]) = (aliquots(own, [2e4]), aliquots(recipe(), [2e4]));
    assert_each_close(&figures(&own), &figures(&usual), 1e-4);
}

#[test]
fn births_that_are_switched_on_and_off_are_counted() {
    let pulse = Births::own(1e-9, |now| {
        if (100.0..130.0).contains(&now.time) {
            1e10
        } else {
            0.0
        }
    });
    let [end] = aliquots(
        flask_of(dots())
            .solute(30.0)
            .births(pulse)
            .growth(|_, _| 1e-10),
        [200.0],
    );
    assert_each_close(&figures(&end)[..2], &[3e11, 1e-9 + 85e-10], 1e-4);
}

#[test]
fn crystals_that_shrink_at_one_rate_vanish_in_their_order() {
    let seeds = WeightedSizes::new((0..100).map(|k| (1e-6 * (f64::from(k) + 100.5), 1.0))).unwrap();
    let [half, none] = aliquots(
        flask_of(dots()).seed(0.0, 1.0, &seeds).growth(|_, _| -1e-6),
        [150.0, 201.0],
    );
    assert_each_close(
        &figures(&half)[..3],
        &[0.5e5, 25e-6, 3_f64.sqrt().recip()],
        1e-3,
    );
    assert!(
        none.number_density == 0.0 && (none.solute * none.volume / none.given - 1.0).abs() < 1e-12
    );
}

/// They would part within milliseconds, if they differed at all.
#[test]
fn equal_crystals_stay_in_balance_with_their_solution_for_ever() {
    let seeds = WeightedSizes::new([(2e-9, 1.0), (3e-9, 1.0)]).unwrap();
    let swift = flask_of(dots().diffusivity(1e-9).attachment_velocity(f64::INFINITY))
        .solute(1.0)
        .seed(0.0, 2e15, &seeds);
    let [end] = aliquots(
        swift
            .births(Births::classical())
            .pump(0.0..1e6, Dose::new().solute(1e-4)),
        [1e15],
    );
    assert_each_close(
        &[end.number_density, end.solute],
        &[
            1e20,
            0.1 * (CAPILLARY_LENGTH / end.mean_radius().unwrap()).exp(),
        ],
        1e-6,
    );
}

#[test]
fn a_solute_far_below_the_solid_or_the_solubility_is_still_followed() {
    let burst = |substance| flask_of(substance).solute(30.0).births(Births::classical());
    let [insoluble] = aliquots(burst(dots().solubility(1e-12)), [1e9]);
    // The smallest crystals are the most soluble, so the critical radius lies among the radii.
    let critical = CAPILLARY_LENGTH / insoluble.supersaturation.ln();
    assert_relative_eq!(
        critical,
        insoluble.mean_radius().unwrap(),
        max_relative = 0.1
    );
    let [rinsed] = aliquots(
        burst(dots())
            .pump(10.0..1e4, Dose::new().volume(1e-2))
            .overflow(),
        [1e5],
    );
    assert!(
        rinsed.number_density == 0.0
            && rinsed.solute < 1e-100
            && (rinsed.overflowed / rinsed.given - 1.0).abs() < 1e-12
    );
}

/// Nuclei that are born ever larger outgrow the first ones, so the largest crystals crowd at one radius. Ripening then magnifies that edge.
#[test]
fn ripening_from_a_crowded_edge_does_not_depend_on_the_accuracy() {
    let soft = dots()
        .molar_volume(5e-5)
        .surface_energy(0.00594)
        .diffusivity(5.77e-13)
        .attachment_velocity(2.6e-4)
        .solubility(2.589e-3);
    let recipe = flask_of(soft)
        .temperature(296.9)
        .solute(2.75e-3)
        .births(Births::classical().rate_factor(6.0).barrier_factor(0.148));
    let flask = Flask::new(&recipe.build().unwrap());
    let [usual, fine] = [1e-3, 1e-5]
        .map(|accuracy| figures(&flask.clone().accuracy(accuracy).aliquots([8e7]).unwrap()[0]));
    assert_each_close(&usual, &fine, 1e-3);
}

#[test]
fn growth_that_ignores_the_radius_is_the_limit_of_growth_that_nearly_does() {
    let [uniform, nearly] = [0.0, 1e-9].map(|lean: f64| {
        let births = Births::own(1e-9, |now| 1e18 * (now.solute / 50.0).powi(2));
        let recipe = flask_of(dots()).solute(50.0).births(births);
        let [late] = aliquots(
            recipe.growth(move |now, radius| 1e-11 * (now.solute - 1.0) * radius.powf(lean)),
            [100.0],
        );
        [
            late.solute,
            late.number_density,
            late.moment(1),
            late.moment(2),
        ]
    });
    assert!(uniform[0] < 25.0);
    crate::common::assert_each_close(&uniform, &nearly, 1e-5);
}
