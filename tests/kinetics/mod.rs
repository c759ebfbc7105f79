use polynuclear::Rates;
use polynuclear::kinetics::{Kinetics, absorb};

use crate::common::assert_refused;

fn table(kinetics: Kinetics) -> [f64; 8] {
    std::array::from_fn(|neighbours| kinetics.factor(neighbours))
}

#[test]
fn in_the_papers_table_only_one_neighbour_is_flat() {
    assert_eq!(
        table(Kinetics::default()),
        [1.0, 0.005, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
    );
    assert_eq!(
        Kinetics::from_flat_factor(0.25).unwrap(),
        Kinetics::from_factors(&[0.25, 1.0]).unwrap()
    );
}

#[test]
fn a_tables_last_entry_serves_all_higher_counts() {
    assert_eq!(
        table(Kinetics::from_factors(&[0.0, 0.5, 0.75]).unwrap()),
        [1.0, 0.0, 0.5, 0.75, 0.75, 0.75, 0.75, 0.75]
    );
    let full = Kinetics::from_factors(&[0.1, 0.2, 0.3, 0.4, 0.5, 0.6]).unwrap();
    assert_eq!(table(full), [1.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.6]);
}

#[test]
fn bad_tables_are_refused() {
    assert_refused(Kinetics::from_factors(&[]), &["[0]", "from [1] to [6]"]);
    assert_refused(Kinetics::from_factors(&[1.0; 7]), &["[7]"]);
    assert_refused(
        Kinetics::from_factors(&[0.1, 0.2, f64::NAN]),
        &["3 crystal neighbours is NaN"],
    );
    assert_refused(Kinetics::from_flat_factor(-0.1), &["b0 is -0.1"]);
}

#[test]
fn a_site_takes_its_share_or_only_what_fills_it() {
    let after = |mut u, mut x, rate| (absorb(&mut u, &mut x, rate), u, x);
    assert_eq!(after(0.5, 0.25, 0.25), (false, 0.375, 0.375));
    assert_eq!(after(0.5, 0.75, 0.5), (true, 0.25, 1.0));
    assert_eq!(after(3.0, 0.25, 1.0), (true, 2.25, 1.0));
}

#[test]
fn the_ratio_is_growth_over_diffusion() {
    assert_eq!(
        Rates {
            diffusion: 0.125,
            growth: 0.5
        }
        .ratio(),
        4.0
    );
}
