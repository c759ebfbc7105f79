//! The number of threads changes no bit.

use polynuclear::ndarray::{Dim, Dimension};
use polynuclear::rayon::prelude::*;
use polynuclear::{Boundary, Cml, Grid, GrowthModel, Nucleation, Rates, Seeds, Stepping, rayon};

fn assert_same_on_any_threads<const D: usize>(shape: [usize; D], boundary: Boundary)
where
    Dim<[usize; D]>: Dimension,
{
    let seeds = Seeds::random(
        Grid::new(shape).unwrap().with_boundaries([boundary; D]),
        150,
        3,
    )
    .unwrap();
    for (stepping, growth, steps) in [
        (Stepping::exact(), 1.0, 300),
        (Stepping::leap(), 0.02, 4000),
    ] {
        let start = Cml::builder(
            &seeds,
            Rates {
                diffusion: 0.15,
                growth,
            },
        )
        .concentration(0.3)
        .flat_factor(0.1)
        .stepping(stepping)
        .nucleation(Nucleation::new(1e-7, 1.0, 5).unwrap())
        .build()
        .unwrap();
        let on_threads = |threads| {
            let mut model = start.clone();
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| model.advance(steps));
            (
                model.concentration(),
                model.order_parameter(),
                model.crystals(),
                model.solute(),
            )
        };
        let cores = std::thread::available_parallelism().unwrap().get();
        let alone = on_threads(1);
        assert!(
            alone.2.iter().any(|crystal| crystal.crystal_sites > 1),
            "no site froze"
        );
        assert!(
            on_threads(2) == alone && on_threads(cores + 5) == alone,
            "{stepping:?} on {shape:?}"
        );
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    assert_same_on_any_threads([271, 263], Boundary::Periodic);
    assert_same_on_any_threads([47, 41, 37], Boundary::Wall);
}

/// The first reader sums the field on the pool. While it waits for that, it takes on other readers.
#[test]
fn many_tasks_can_read_one_model_at_once() {
    let (done, finished) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(32);
        pool.build().unwrap().install(|| {
            // Large enough for the sums of leaps to be shared among threads too.
            let seeds = Seeds::random([750, 750], 180, 1).unwrap();
            for stepping in [Stepping::exact(), Stepping::leap()] {
                let builder = Cml::builder(&seeds, super::FAST).stepping(stepping);
                let mut model = builder.build().unwrap();
                for _ in 0..60 {
                    model.advance(1);
                    let read: Vec<f64> = (0..64).into_par_iter().map(|_| model.solute()).collect();
                    assert!(read.iter().all(|&solute| solute == read[0]));
                }
            }
        });
        done.send(()).unwrap();
    });
    let patience = std::time::Duration::from_secs(600);
    finished
        .recv_timeout(patience)
        .expect("the readers wait for each other");
}
