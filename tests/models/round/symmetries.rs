//! What must change nothing.

use polynuclear::round::{Centres, Material, Nuclei, RoundModel};
use polynuclear::{GrowthModel, Run};

use super::{after, material, mismatch, ripening, sizes, spread_radii};

/// Crystals that nucleate, grow, collide and dissolve, with lengths in this `unit`.
fn busy<const D: usize>(unit: f64, step_duration: f64) -> RoundModel<D> {
    let side = if D == 3 { 22.0 } else { 70.0 };
    let material = Material::new(unit * unit)
        .and_then(|material| material.with_attachment_velocity(2.0 * unit))
        .and_then(|material| material.with_solubility(0.01, 0.4 * unit));
    let nuclei = Nuclei::classical(3e-4 / unit.powi(D as i32), 1.0, 0.5 * unit, 5).unwrap();
    RoundModel::builder(
        &Centres::random([side * unit; D], 30, 2).unwrap(),
        material.unwrap(),
    )
    .radii(spread_radii(30).map(|radius| radius * unit))
    .concentration(0.05)
    .supply(1e-5)
    .nucleation(nuclei)
    .step_duration(step_duration)
    .build()
    .unwrap()
}

fn run<const D: usize>(mut model: RoundModel<D>, steps: u64) -> RoundModel<D> {
    model.advance(steps);
    model.feed(0.03).unwrap();
    model.advance(steps);
    let crystals = model.crystals();
    assert!(
        crystals.len() > 40
            && crystals.iter().any(|crystal| crystal.collided)
            && model.radii().contains(&0.0)
    );
    model
}

#[test]
fn no_bit_depends_on_how_steps_are_split_or_on_being_watched() {
    fn check<const D: usize>() {
        let whole = run(busy::<D>(1.0, 1.0), 500);
        let mut split = busy::<D>(1.0, 1.0);
        let mass = split.total_mass();
        let mut earlier = split.crystals();
        for _ in 0..500 {
            split.step();
            assert!(((split.total_mass() - split.fed()) / mass - 1.0).abs() < 1e-13);
            let crystals = split.crystals();
            for (now, before) in crystals.iter().zip(&earlier) {
                assert!(now.birth_step == before.birth_step && now.collided >= before.collided);
                let expected = before
                    .dissolution_step
                    .or((now.size == 0.0).then_some(split.steps()));
                assert_eq!(now.dissolution_step, expected);
            }
            assert!(
                crystals[earlier.len()..]
                    .iter()
                    .all(|crystal| crystal.birth_step == split.steps())
            );
            earlier = crystals;
        }
        split.feed(0.03).unwrap();
        split.advance(0);
        split.advance(77);
        split.growth_rates().unwrap();
        split.set_supply(1e-5).unwrap();
        Run::new().step_limit(1000).run(&mut split).unwrap();
        assert_eq!(
            (split.crystals(), split.centres(), split.solute()),
            (whole.crystals(), whole.centres(), whole.solute())
        );
    }
    check::<3>();
    check::<2>();
}

#[test]
fn no_bit_of_a_size_depends_on_the_duration_of_a_step() {
    let [long, short] = [(256.0, 2), (0.5_f64.powi(40), 1 << 49)]
        .map(|(duration, steps)| sizes(&run(busy::<3>(1.0, duration), steps)));
    assert_eq!(long, short);
}

#[test]
fn no_bit_depends_on_the_number_of_threads() {
    fn check<const D: usize>() {
        let nuclei = Nuclei::power_law(1e-9, 0.0, 1.2, 1).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| {
                let model = after(
                    ripening::<D>(13_000, 0.02)
                        .nucleation(nuclei)
                        .accuracy(0.05),
                    20_000,
                );
                (
                    model.crystals(),
                    model.solute(),
                    model.growth_rates().unwrap(),
                )
            })
        });
        assert!(one.0.len() > 13_000 && one == three);
    }
    check::<3>();
    check::<2>();
}

#[test]
fn results_do_not_depend_on_the_unit_of_length() {
    fn check<const D: usize>() {
        let radii = |unit: f64| {
            run(busy::<D>(unit, 1.0), 500)
                .radii()
                .iter()
                .map(|radius| radius / unit)
                .collect::<Vec<_>>()
        };
        let expected = radii(1.0);
        for unit in [1e-9, 1e-4, 1e3] {
            let error = mismatch(&radii(unit), &expected);
            assert!(error < 1e-6, "{error:e} in the unit {unit:e}");
        }
    }
    check::<3>();
    check::<2>();
}

#[test]
fn moving_turning_and_relabelling_the_crystals_changes_only_the_error() {
    let centres = Centres::random([30.0, 20.0, 25.0], 25, 4).unwrap();
    let moved = centres
        .positions()
        .iter()
        .rev()
        .map(|[x, y, z]| [(z + 9.0) % 25.0, 30.0 - x, *y]);
    let moved = Centres::at([25.0, 30.0, 20.0], moved).unwrap();
    let radii: Vec<f64> = spread_radii(25).collect();
    let grown = |centres, radii: Vec<f64>| {
        let builder = RoundModel::builder(centres, material(5.0, 1e-3, 0.1)).radii(radii);
        sizes(&after(builder.concentration(0.01).accuracy(1e-5), 20_000))
    };
    let mut turned = grown(&moved, radii.iter().rev().copied().collect());
    turned.reverse();
    assert!(mismatch(&turned, &grown(&centres, radii)) < 1e-5);
}

#[test]
fn an_rng_seed_gives_the_same_layout_in_every_release() {
    let random = Centres::random([1.0, 2.0, 3.0], 5, 7).unwrap();
    let spaced = Centres::spaced([10.0, 8.0], 20, 1.4, 7).unwrap();
    assert_eq!(
        (random.positions()[4], spaced.positions()[19]),
        (
            [0.26617628192064735, 1.77382846295147, 1.5160945157355399],
            [0.061199221127559156, 2.6516503042802393]
        )
    );
}

#[test]
fn spaced_centres_keep_their_distance_across_the_edges() {
    let centres = Centres::spaced([9.0, 2.5, 14.0], 130, 1.0, 1).unwrap();
    let distance = |a: &[f64; 3], b: &[f64; 3]| {
        let along = |axis: usize| {
            (a[axis] - b[axis])
                .abs()
                .min(centres.sides()[axis] - (a[axis] - b[axis]).abs())
        };
        along(0).hypot(along(1)).hypot(along(2))
    };
    let positions = centres.positions();
    let pairs = (0..130).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let least = pairs
        .map(|(a, b)| distance(&positions[a], &positions[b]))
        .fold(f64::INFINITY, f64::min);
    assert!((1.0..1.01).contains(&least), "{least}");
}
