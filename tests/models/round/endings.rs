//! How runs end, and that long times cost nothing.

use approx::assert_relative_eq;
use polynuclear::round::{Centres, Nuclei, RoundBuilder};
use polynuclear::{Error, GrowthModel, Run, SphereModel, StopReason};

use super::{after, material, ripening, spread_radii};

fn sharing(solubility: f64, concentration: f64) -> RoundBuilder<3> {
    SphereModel::builder(
        &Centres::random([40.0; 3], 20, 1).unwrap(),
        material(1.0, solubility, 0.0),
    )
    .radii(spread_radii(20))
    .concentration(concentration)
}

/// How often a run to this step looks at the model, which is once a time step if steps are short.
fn looks(model: &mut SphereModel, steps: u64) -> usize {
    let mut looks = 0;
    Run::new()
        .step_limit(steps)
        .on_progress(|_, _| looks += 1)
        .run(model)
        .unwrap();
    looks
}

#[test]
fn growth_and_dissolving_both_end_at_the_solubility() {
    for concentration in [0.02, 0.0095] {
        let mut model = sharing(0.01, concentration).build().unwrap();
        let mut fractions = Vec::new();
        let outcome = Run::new()
            .on_progress(|_, progress| fractions.push(progress.fraction))
            .run(&mut model);
        assert_eq!(outcome.unwrap().reason, StopReason::SoluteUsedUp);
        assert!((model.concentration() - 0.01).abs() < 1e-6 * concentration.max(0.01));
        assert!(
            fractions.is_sorted() && fractions[fractions.len() - 2] > 0.9,
            "{fractions:?}"
        );
    }
}

#[test]
fn finishing_takes_as_many_time_steps_for_a_year_as_for_a_second() {
    let [second, year] = [1.0, 3e7].map(|slowness: f64| {
        let material = polynuclear::round::Material::new(1e4 / slowness).unwrap();
        let mut model = sharing(0.0, 0.01).step_duration(1e-9).build().unwrap();
        model.set_material(material).unwrap();
        (looks(&mut model, u64::MAX), model.time() / slowness)
    });
    assert!(second.0 == year.0 && second.0 < 200);
    assert_relative_eq!(second.1, year.1, max_relative = 1e-6);
}

#[test]
fn a_cluster_that_screens_itself_takes_no_more_time_steps() {
    let cluster = Centres::spaced([30.0; 3], 300, 2.5, 1).unwrap();
    let centres = Centres::at([600.0; 3], cluster.positions().to_vec()).unwrap();
    let builder = SphereModel::builder(&centres, material(f64::INFINITY, 0.0, 0.0))
        .radii([1.0; 300])
        .concentration(1e-9);
    let mut model = builder.build().unwrap();
    let rate = model.growth_rates().unwrap().iter().sum::<f64>() / model.solute();
    assert!(looks(&mut model, (5.0 / rate) as u64) < 40);
    let decay = (1e-9 / model.concentration()).ln();
    assert_relative_eq!(decay, rate * model.time(), max_relative = 0.02);
}

#[test]
fn a_run_ends_at_the_same_step_however_it_was_split() {
    let mut whole = sharing(0.0, 0.01).build().unwrap();
    let mut split = whole.clone();
    let outcomes = (1..).map(|round| Run::new().step_limit(7 * round).run(&mut split).unwrap());
    assert_eq!(
        { outcomes }.find(|outcome| outcome.reason.is_final()),
        Some(whole.finish().unwrap())
    );
}

#[test]
fn a_run_says_when_there_is_nothing_to_grow() {
    assert_eq!(
        sharing(0.5, 0.0).build().unwrap().finish().unwrap().reason,
        StopReason::AllDissolved
    );
    let empty = SphereModel::builder(&Centres::none([9.0; 3]).unwrap(), material(1.0, 0.02, 0.0))
        .concentration(0.01);
    let unsaturated = empty
        .clone()
        .nucleation(Nuclei::classical(1.0, 1.0, 0.1, 1).unwrap());
    for builder in [empty, unsaturated] {
        assert_eq!(
            builder.build().unwrap().finish().unwrap().reason,
            StopReason::NoCrystals
        );
    }
    let beyond_rounding = Run::new()
        .tolerance(1e-200)
        .run(&mut sharing(0.0, 0.01).build().unwrap());
    assert_eq!(beyond_rounding.unwrap().reason, StopReason::Stalled);
}

#[test]
fn ripening_and_a_supply_need_a_step_limit() {
    for builder in [ripening(10, 0.01), sharing(0.0, 0.01).supply(1e-9)] {
        assert!(matches!(
            builder.build().unwrap().finish(),
            Err(Error::Endless { .. })
        ));
    }
}

#[test]
fn ripening_leaves_one_crystal_at_one_with_its_solution() {
    for supply in [0.0, 1e-22] {
        let mut model = ripening::<3>(10, 0.01).supply(supply).build().unwrap();
        let mass = model.total_mass();
        assert!(looks(&mut model, u64::MAX - 1) < 1500);
        let radii = model.radius_distribution().unwrap();
        assert_eq!(radii.len(), 1);
        assert_relative_eq!(
            model.concentration() - 1e-3,
            1e-3 * (0.01 / radii.mean()).exp_m1(),
            max_relative = 1e-3
        );
        assert_relative_eq!(model.total_mass() - model.fed(), mass, max_relative = 1e-12);
    }
}

#[test]
fn equal_crystals_in_a_stirred_pot_stay_equal_at_no_cost() {
    for supply in [0.0, 1e-19] {
        let mut model = ripening::<3>(10, 0.01)
            .radii([1.0; 10])
            .concentration(0.01)
            .supply(supply)
            .stirred()
            .build()
            .unwrap();
        assert!(looks(&mut model, 1 << 58) < 500);
        assert_eq!(model.radii(), [model.radii()[0]; 10]);
    }
}

#[test]
fn a_slow_supply_to_a_crystal_in_a_small_box_costs_little() {
    let builder = SphereModel::builder(
        &Centres::random([7.0; 3], 1, 1).unwrap(),
        material(1.0, 0.03, 0.2),
    );
    let mut model = builder
        .radii([1.0])
        .concentration(0.036)
        .supply(1e-19)
        .build()
        .unwrap();
    assert!(looks(&mut model, 1 << 59) < 300);
    assert_relative_eq!(
        model.concentration(),
        0.03 * (0.2 / model.radii()[0]).exp(),
        max_relative = 1e-4
    );
}

/// Together these spheres draw on the solution many times faster than each would alone.
#[test]
fn a_slow_supply_to_a_dense_box_costs_little() {
    let centres = Centres::random([6.15; 3], 8, 2349).unwrap();
    let builder = SphereModel::builder(&centres, material(f64::INFINITY, 0.0, 0.0));
    let builder = builder.radii([1.0; 8]).concentration(0.197).supply(5e-20);
    let mut model = builder.build().unwrap();
    assert!(looks(&mut model, 1 << 50) < 500);
    model.require_sound().unwrap();
    assert_relative_eq!(model.solid(), model.total_mass(), max_relative = 1e-12);
}

/// Their own solubility is about 1e-180, whose square is 0 in `f64`.
#[test]
fn crystals_too_insoluble_to_ripen_come_to_rest() {
    let centres = Centres::random([50.0; 3], 2, 1).unwrap();
    let builder = SphereModel::builder(&centres, material(f64::INFINITY, 1e-265, 600.0));
    let mut model = builder
        .radii([2.9, 3.0])
        .concentration(1e-4)
        .build()
        .unwrap();
    assert!(looks(&mut model, 1 << 60) < 2000);
    model.require_sound().unwrap();
    assert!(model.concentration() < 1e-18 && model.radii()[0] > 2.9);
}

#[test]
fn one_nucleus_after_an_age_of_waiting_takes_all() {
    let builder = SphereModel::builder(&Centres::none([30.0; 3]).unwrap(), material(1.0, 0.0, 0.0))
        .concentration(0.01);
    let model = after(
        builder
            .nucleation(Nuclei::power_law(1e-22, 1.0, 0.01, 1).unwrap())
            .step_duration(1e6),
        u64::MAX,
    );
    assert!(model.crystals().len() == 1 && model.crystals()[0].birth_step > 1 << 35);
    assert_relative_eq!(model.solid(), 270.0, max_relative = 1e-12);
}
