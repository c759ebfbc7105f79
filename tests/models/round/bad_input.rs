//! Each refusal names its cause.

use approx::assert_relative_eq;
use polynuclear::round::{Centres, Material, Nuclei, RoundBuilder};
use polynuclear::{DiscModel, Error, GrowthModel, Result, Run, SphereModel};

use super::{material, ripening};

#[track_caller]
fn refuses<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn three() -> RoundBuilder<3> {
    ripening(3, 0.01)
}

#[test]
fn no_number_may_be_nan_infinite_or_negative() {
    let (usual, model) = (material(1.0, 0.0, 0.0), three().build().unwrap());
    for bad in [f64::NAN, f64::NEG_INFINITY, -1.0, f64::INFINITY] {
        refuses(Material::new(bad), "the diffusivity is");
        refuses(
            usual.with_attachment_velocity(-bad.abs()),
            "the attachment velocity is",
        );
        refuses(usual.with_solubility(bad, 1.0), "the solubility is");
        refuses(usual.with_solubility(0.1, bad), "the capillary length is");
        refuses(
            Nuclei::classical(bad, 1.0, 1.0, 1),
            "the prefactor of nucleation is",
        );
        refuses(
            Nuclei::classical(1.0, bad, 1.0, 1),
            "the barrier to nucleation is",
        );
        refuses(
            Nuclei::power_law(1.0, bad, 1.0, 1),
            "the order of nucleation is",
        );
        refuses(
            Nuclei::power_law(1.0, 1.0, bad, 1),
            "the radius of a nucleus is",
        );
        refuses(Centres::none([1.0, bad]), "side along y is");
        refuses(
            Centres::at([1.0, 1.0], [[0.5, 0.5], [0.5, bad]]),
            "centre 1",
        );
        refuses(
            Centres::spaced([1.0, 1.0], 2, bad, 1),
            "the distance between centres is",
        );
        refuses(three().radii([1.0, 1.0, bad]).build(), "radius 2 is");
        refuses(three().sizes([1.0, bad, 1.0]).build(), "size 1 is");
        refuses(three().rate_factors([bad; 3]).build(), "rate factor 0 is");
        refuses(three().concentration(bad).build(), "the concentration is");
        refuses(three().supply(bad).build(), "the supply is");
        refuses(three().accuracy(bad).build(), "the accuracy is");
        refuses(
            three().step_duration(bad).build(),
            "the duration of a step is",
        );
        refuses(model.clone().feed(bad), "the concentration to feed is");
        refuses(model.clone().set_supply(bad), "the supply is");
    }
    refuses(
        model.concentration_at([[0.0; 3], [0.0, 0.0, f64::NAN]]),
        "z of point 1 is NaN",
    );
}

#[test]
fn layouts_must_fit_their_box() {
    refuses(
        Centres::at([4.0, 3.0], [[1.0, 3.1]]),
        "centre 0 at [1.0, 3.1] must lie in the box",
    );
    refuses(
        Centres::at([4.0, 3.0], [[-0.0, 1.0], [2.0, 2.0], [4.0, 1.0]]),
        "points 0 and 2 both lie at",
    );
    refuses(
        Centres::none([1e6, 1.0, 1.0]),
        "longest side to its shortest",
    );
    refuses(Centres::random([1.0; 3], usize::MAX, 1), "at most 2^24");
    refuses(
        Centres::at([1.0; 2], std::iter::repeat([0.5; 2])),
        "the number of centres",
    );
    for (count, distance) in [(1 << 24, 1.0), (900, 1.0), (2, 1e9)] {
        refuses(
            Centres::spaced([10.0; 3], count, distance, 1),
            "small enough to place",
        );
    }
}

#[test]
fn lists_need_one_entry_per_centre() {
    let centres = Centres::random([9.0; 2], 3, 1).unwrap();
    refuses(
        DiscModel::builder(&centres, material(1.0, 0.0, 0.0)).build(),
        "one radius per centre",
    );
    refuses(
        three().radii(std::iter::repeat(1.0)).build(),
        "one radius per centre",
    );
    refuses(
        three().rate_factors([1.0]).build(),
        "one rate factor per centre",
    );
    refuses(three().radii([1.0, 0.0, 1.0]).build(), "radius 1 is 0");
}

#[test]
fn a_model_must_start_within_its_limits() {
    refuses(
        ripening::<2>(3, 0.01).stirred().build(),
        "only spheres can be stirred",
    );
    refuses(
        ripening::<3>(100, 0.7).build(),
        "the solid fraction reaches 0.763 at time 0",
    );
    let flat = Centres::at([100.0, 1.5], [[1.0, 1.0]]).unwrap();
    refuses(
        DiscModel::builder(&flat, material(1.0, 0.0, 0.0))
            .radii([0.8])
            .build(),
        "crystal 0 is as wide as the box",
    );
}

/// Runs to the fault in one call and in many, which must agree, and returns the stopped model.
fn stopped(builder: RoundBuilder<3>, words: &str) -> SphereModel {
    let mut model = builder.build().unwrap();
    let (mut split, mass) = (model.clone(), model.total_mass());
    model.advance(u64::MAX);
    refuses(model.require_sound(), words);
    refuses(Run::new().step_limit(1 << 50).run(&mut split), words);
    assert_eq!(
        (split.time(), split.crystals()),
        (model.time(), model.crystals())
    );
    assert_relative_eq!(model.total_mass() - model.fed(), mass, max_relative = 1e-12);
    refuses(model.size_distribution(), words);
    refuses(model.radius_distribution(), words);
    refuses(model.growth_rates(), words);
    refuses(model.clone().feed(0.0), words);
    refuses(
        (Box::new(model.clone()) as Box<dyn GrowthModel>).finish(),
        words,
    );
    model
}

#[test]
fn a_solid_fraction_that_is_reached_in_mid_run_stops_the_model_there() {
    let centres = Centres::spaced([30.0; 3], 60, 5.0, 1).unwrap();
    let builder = SphereModel::builder(&centres, material(0.1, 0.0, 0.0))
        .radii([1.0; 60])
        .supply(1e-5);
    for builder in [builder.clone(), builder.stirred()] {
        let model = stopped(builder.clone(), "holds only up to 0.5");
        assert_relative_eq!(model.solid() / 27_000.0, 0.5, max_relative = 1e-3);

        let mut before = builder.build().unwrap();
        before.advance(model.time() as u64);
        before.set_supply(0.0).unwrap();
    }
}

#[test]
fn a_crystal_that_grows_as_wide_as_the_box_stops_the_model() {
    let centres = Centres::at([50.0, 50.0, 4.0], [[1.0; 3]]).unwrap();
    let builder = SphereModel::builder(&centres, material(1.0, 0.0, 0.0))
        .radii([1.0])
        .concentration(0.05);
    assert_relative_eq!(
        stopped(builder, "as wide as the box").radii()[0],
        2.0,
        max_relative = 1e-3
    );
}

#[test]
fn one_nucleus_past_the_limit_stops_the_model() {
    let nuclei = Nuclei::power_law(1e90, 1.0, 1e-9, 1).unwrap();
    let builder = SphereModel::builder(&Centres::none([1.0; 3]).unwrap(), material(1.0, 0.0, 0.0))
        .concentration(0.01);
    let model = stopped(
        builder.nucleation(nuclei.with_limit(5000).unwrap()),
        "their limit of 5000",
    );
    assert_eq!(model.crystals().len(), 5000);
    refuses(nuclei.with_limit(usize::MAX), "at most 2^24");
}

/// Where overlapping spheres fill much of the box, the equations can ask for a negative concentration.
#[test]
fn crystals_that_would_draw_on_an_empty_solution_stop_the_model() {
    let centres = Centres::random([5.17; 3], 8, 100_177).unwrap();
    let builder = SphereModel::builder(&centres, material(f64::INFINITY, 2.9e-5, 3.93))
        .radii([1.18, 1.32, 0.94, 0.78, 0.64, 1.07, 1.3, 0.73]);
    let model = stopped(builder, "from an empty solution");
    assert!(model.concentration() < 1e-6);
}

/// Here the concentration hovers just below 0, and no time step long enough to matter is accepted.
#[test]
fn time_steps_that_stall_stop_the_model() {
    let centres = Centres::random([33.0; 2], 20, 1).unwrap();
    let mut model = DiscModel::builder(&centres, material(f64::INFINITY, 1e-30, 57.0))
        .radii((0..20).map(|label| 0.7 + 2.0 * (f64::from(label) + 0.5) / 20.0))
        .supply(4e-24)
        .build()
        .unwrap();
    model.advance(u64::MAX);
    refuses(model.require_sound(), "have stalled");
}

/// Spheres that lie deep in one another make the matrix indefinite.
#[test]
fn a_solve_that_does_not_converge_is_reported() {
    let heap = Centres::random([4.0; 3], 400, 1).unwrap();
    let centres = Centres::at([40.0; 3], heap.positions().to_vec()).unwrap();
    let radii = (0..400).map(|label| if label % 2 == 0 { 0.2 } else { 2.0 });
    let mut model = SphereModel::builder(&centres, material(f64::INFINITY, 0.0, 0.0))
        .radii(radii)
        .concentration(0.01)
        .build()
        .unwrap();
    assert!(matches!(
        model.growth_rates(),
        Err(Error::NotConverged { .. })
    ));
    assert!(matches!(model.finish(), Err(Error::NotConverged { .. })));
}
