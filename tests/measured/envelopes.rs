use polynuclear::Grid;
use polynuclear::pattern::{Envelope, Pattern};

use super::samples::{cube, scattered};
use super::{grown, rates};

fn leaves_its_band(envelope: &Envelope) -> bool {
    let within = |place: usize| envelope.low()[place]..=envelope.high()[place];
    let mut observed = envelope.observed().iter().enumerate();
    observed.any(|(place, value)| !within(place).contains(value))
}

/// At a level of 20%, 400 patterns raise 80 ± 8 alarms. Pointwise bands would raise over 200.
#[test]
fn false_alarms_match_the_level() {
    let radii = [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45];
    let mut alarms = [0; 2];
    for index in 0..400 {
        let pattern = scattered(cube::<2>(1.0), 20, index);
        let envelopes = [
            pattern.ripley_envelope(&radii, 0.8, 1000 + index).unwrap(),
            pattern
                .size_correlation_envelope(&radii, 0.8, 1000 + index)
                .unwrap(),
        ];
        for (count, envelope) in alarms.iter_mut().zip(envelopes) {
            assert_eq!(envelope.is_significant(), envelope.p_value() <= 0.2);
            assert_eq!(envelope.is_significant(), leaves_its_band(&envelope));
            *count += usize::from(envelope.is_significant());
        }
    }
    assert!(
        alarms.iter().all(|count| (60..=100).contains(count)),
        "{alarms:?}"
    );
}

#[test]
fn clusters_rise_above_the_band_and_competition_falls_below() {
    let corner = scattered(cube::<3>(0.6), 80, 1);
    let clustered = Pattern::new(cube(1.0), corner.positions().to_vec(), [1.0; 80]).unwrap();
    let envelope = clustered.ripley_envelope(&[0.2], 0.99, 1).unwrap();
    assert!(envelope.observed()[0] > envelope.high()[0]);
    assert_eq!(envelope.p_value(), 0.002);

    let competing = grown(Grid::new([200, 200]).unwrap(), 150, rates(0.2, 1.0));
    let envelope = competing
        .size_correlation_envelope(&[0.5, 8.0], 0.95, 1)
        .unwrap();
    assert_eq!(envelope.radii(), [8.0]);
    assert_eq!(
        envelope.observed(),
        competing.size_correlation(&[8.0]).unwrap()
    );
    assert!(envelope.is_significant() && envelope.observed()[0] < envelope.low()[0]);
}

#[test]
fn curves_that_all_tie_raise_no_alarm() {
    let envelope = scattered(cube::<2>(1.0), 5, 1)
        .ripley_envelope(&[1e-9], 0.95, 1)
        .unwrap();
    assert_eq!(
        (envelope.p_value(), envelope.low(), envelope.high()),
        (1.0, &[0.0][..], &[0.0][..])
    );
}

#[test]
fn the_rng_seed_decides_and_threads_do_not() {
    let pattern = scattered(cube::<2>(1000.0), 30, 1);
    let on = |threads, rng_seed| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let envelope = pattern.ripley_envelope(&pattern.radii(), 0.95, rng_seed);
            (envelope.unwrap(), pattern.fit_ratio(10.0, 0.95).unwrap())
        })
    };
    assert_eq!(on(1, 7), on(3, 7));
    assert_ne!(on(1, 7).0, on(1, 8).0);
}

#[test]
fn the_band_of_random_positions_scales_with_its_window() {
    let band = |side: f64| {
        let pattern = scattered(cube::<2>(side), 60, 1);
        let envelope = pattern.ripley_envelope(&[0.2 * side], 0.9, 1).unwrap();
        [envelope.low()[0] / side, envelope.high()[0] / side]
    };
    let [low, high] = band(1.0);
    assert!(0.18 < low && low < 0.2 && 0.2 < high && high < 0.22);
    approx::assert_relative_eq!(band(300.0)[..], [low, high], max_relative = 1e-9);
}
