//! Physical units.

use std::f64::consts::TAU;

use polynuclear::approx::assert_relative_eq;
use polynuclear::ndarray::Array2;
use polynuclear::units::Units;
use polynuclear::{CubicCml, GrowthModel, SeedPointModel, Seeds, SquareCml};

use crate::studies::support::assert_refused;

#[test]
fn a_ripple_decays_at_the_physical_rate_whatever_the_spacing_and_the_step() {
    let (wavelength, diffusivity, seconds) = (6.4e-6, 1e-9, 1e-3);
    for (sites, velocity) in [(64, 1e-3), (128, 1e-3), (64, 1.0)] {
        let units = Units::<2>::new(wavelength / sites as f64, diffusivity, velocity).unwrap();
        let phase = |site: usize| TAU * units.length(site as f64) / wavelength;
        let ripple = Array2::from_shape_fn((sites, 3), |(site, _)| 0.1 + 0.1 * phase(site).cos());
        let builder = SquareCml::builder(&Seeds::none([sites, 3]).unwrap(), units.rates());
        let mut model = builder.concentration(ripple).build().unwrap();
        model.advance(units.steps(seconds).unwrap());
        let expected = 0.1 * (-diffusivity * (TAU / wavelength).powi(2) * seconds).exp();
        assert_relative_eq!(
            model.concentration()[[0, 0]] - 0.1,
            expected,
            max_relative = 2e-3
        );
    }
}

#[test]
fn a_slow_sink_takes_the_flux_k_u_through_one_face() {
    let (spacing, velocity, seconds) = (1e-8, 1e-5, 1e-4);
    let units = Units::<3>::new(spacing, 1e-9, velocity).unwrap();
    let mut model =
        SeedPointModel::new(&Seeds::at([8, 8, 8], [[1, 2, 3]]).unwrap(), units.rates()).unwrap();
    model.advance(units.steps(seconds).unwrap());
    let volume = velocity * 0.1 * spacing * spacing * seconds;
    assert_relative_eq!(units.size(model.solid()) / volume, 1.0, max_relative = 1e-3);
}

#[test]
fn any_scales_give_rates_that_follow_the_definitions_and_that_the_lattice_accepts() {
    let scales = [1e-50, 3e-9, 0.7, 4e3, 1e50];
    let seeds = Seeds::none([3, 3, 3]).unwrap();
    for index in 0..125 {
        let [spacing, diffusivity, velocity] = [1, 5, 25].map(|stride| scales[index / stride % 5]);
        let default = Units::<3>::new(spacing, diffusivity, velocity).unwrap();
        let longest = (spacing * spacing / (6.0 * diffusivity)).min(spacing / velocity);
        assert_refused(
            default.with_step_duration(1.001 * longest),
            "stable rates in 3D",
        );
        let [fast, fine] =
            [1.0, 0.01].map(|share| default.with_step_duration(share * longest).unwrap());
        for units in [default, fast, fine] {
            let (rates, step) = (units.rates(), units.step_duration());
            assert_relative_eq!(
                diffusivity * step / spacing.powi(2) / rates.diffusion,
                1.0,
                epsilon = 1e-14
            );
            assert_relative_eq!(
                velocity * step / spacing / rates.growth,
                1.0,
                epsilon = 1e-14
            );
            assert_relative_eq!(units.attachment_velocity() / velocity, 1.0, epsilon = 1e-14);
            assert_eq!(units.steps(units.time(123_456_789)).unwrap(), 123_456_789);
            CubicCml::new(&seeds, rates).unwrap();
        }
        assert_relative_eq!(fine.step_duration() / longest, 0.01, epsilon = 1e-14);
    }
}

#[test]
fn sizes_and_nucleation_rates_scale_with_the_dimension() {
    let film = Units::<2>::from_ratio(2.0, 0.3, 0.5).unwrap();
    let bulk = Units::<3>::from_ratio(2.0, 0.3, 0.5).unwrap();
    assert_relative_eq!(film.attachment_velocity(), 0.075);
    assert_relative_eq!(film.step_duration(), 2.0);
    assert_eq!([film.size(64.0), bulk.size(64.0)], [256.0, 512.0]);
    assert_relative_eq!(film.side(64.0), 16.0);
    assert_relative_eq!(bulk.side(64.0), 8.0);
    assert_relative_eq!(film.nucleation_rate(1e-3).unwrap(), 8e-3);
    assert_relative_eq!(bulk.nucleation_rate(1e-3).unwrap(), 16e-3);
}

#[test]
fn a_negative_or_nan_unit_is_refused_by_name() {
    let units = Units::<2>::new(1e-8, 1e-9, 0.01).unwrap();
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused(Units::<2>::new(bad, 1.0, 1.0), "the spacing");
        assert_refused(Units::<2>::new(1.0, bad, 1.0), "the diffusivity");
        assert_refused(Units::<2>::new(1.0, 1.0, bad), "the attachment velocity");
        assert_refused(Units::<2>::from_ratio(bad, 1.0, 1.0), "the spacing");
        assert_refused(Units::<2>::from_ratio(1.0, 1.0, bad), "c/D");
        assert_refused(units.with_step_duration(bad), "duration of a step");
        assert_refused(units.steps(bad), "the time");
        assert_refused(units.nucleation_rate(bad), "nucleation rate");
    }
    assert_refused(Units::<2>::new(0.0, 1.0, 1.0), "the spacing is 0");
    assert_refused(units.with_step_duration(0.0), "duration of a step is 0");
}
