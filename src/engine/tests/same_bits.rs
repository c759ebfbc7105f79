//! No instruction set and no schedule changes a bit of the result.

use ndarray::ArrayD;
use rand::Rng;

use crate::engine::field::{Backend, Geometry, Schedule, Storage};
use crate::engine::{
    ClosedSite, Engine, OwnedSite, Rule, SeedKind, Settings, Start, SurfaceSettings,
};
use crate::geometry::grid::{Boundary, Grid};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::kinetics::habit::FaceFactors;
use crate::kinetics::ripening::Ripening;
use crate::kinetics::{InterfaceSite, Kinetics, Rates};
use crate::support::random;

struct Case<const D: usize> {
    seeds: Seeds<D>,
    settings: Settings,
    field: ArrayD<f64>,
    closed: Vec<ClosedSite>,
}

impl<const D: usize> Case<D> {
    /// Case `number` cycles through the kinds of run; the rest is random.
    fn draw(number: u64, longest: [usize; D]) -> Self {
        let rng = &mut random::generator(number);
        let mut shape = longest.map(|longest| 3 + random::below(rng, longest - 2));
        let has_habit = number % 5 < 2;
        let tiling = if has_habit && D == 2 && number % 10 < 5 {
            Tiling::Triangular
        } else {
            Tiling::rectangular(D)
        };
        shape[0] += usize::from(tiling == Tiling::Triangular) * (shape[0] % 2);
        let faces = [(); 6].map(|()| 0.2 * random::unit(rng));
        let rule = |site: InterfaceSite<D>| site.factor / (1 + site.position[D - 1] % 3) as f64;
        let boundaries =
            [(); D].map(|()| [Boundary::Periodic, Boundary::Wall][random::below(rng, 2)]);
        let grid = Grid::new(shape).unwrap().with_boundaries(boundaries);
        let leaps = number % 3 == 1;
        let ripens = number % 5 == 4;
        let growth = if leaps { 0.02 } else { 0.9 };
        let settings = Settings {
            rates: Rates {
                diffusion: random::unit(rng) / tiling.neighbours() as f64,
                growth,
            },
            surface: SurfaceSettings {
                kind: if number % 5 == 2 || ripens {
                    SeedKind::PointSink
                } else {
                    SeedKind::Crystal
                },
                tiling,
                face_factors: has_habit
                    .then(|| FaceFactors::new(&faces[..tiling.neighbours()], tiling).unwrap()),
                rule: (has_habit && number % 3 == 2).then(|| Rule::new(rule)),
                kinetics: Kinetics::from_flat_factor(0.1).unwrap(),
                ripening: Ripening {
                    rate_exponent: u32::from(ripens),
                    capillarity: if ripens { 0.4 } else { 0.0 },
                    nucleus_size: if ripens { 0.5 } else { 0.0 },
                },
            },
            stepping: if leaps {
                Stepping::leap_with_accuracy(0.5).unwrap()
            } else {
                Stepping::exact()
            },
            nucleation: (number % 4 == 3)
                .then(|| Nucleation::new(2e-5, 1.5, rng.next_u64()).unwrap()),
            supply: if number % 7 < 2 { 1e-5 } else { 0.0 },
            reservoir: (number % 5 == 1).then_some(0.3),
        };
        let seeds = Seeds::random_with_rng(grid, 1 + grid.volume() / 150, rng).unwrap();
        let is_closed = |&index: &usize| {
            settings.reservoir.is_some()
                && index % 17 < 3
                && !seeds.sites().contains(&grid.site(index))
        };
        let closed = |index| ClosedSite {
            index,
            given: (index % 17 > 0).then_some([0.0; 2]),
        };
        Self {
            closed: (0..grid.volume()).filter(is_closed).map(closed).collect(),
            seeds,
            settings,
            field: ArrayD::from_shape_simple_fn(&shape[..], || random::unit(rng)),
        }
    }

    fn run(&self, backend: Backend, schedule: Option<Schedule>) -> impl PartialEq + use<D> {
        let concentration = (&self.field).into();
        let mut engine = Engine::on_backend(
            backend,
            &self.seeds,
            self.settings.clone(),
            &concentration,
            Start {
                image: None,
                closed: &self.closed,
            },
        )
        .unwrap();
        engine.system.medium.schedule = schedule;
        if !self.settings.surface.ripening.is_linear() {
            for sink in engine.medium().owned_sites().collect::<Vec<_>>() {
                let x = 0.1 * f64::from(1 + sink.owner % 9);
                engine.overwrite(OwnedSite { x, ..sink });
            }
        }
        engine.advance(if self.settings.stepping == Stepping::exact() {
            301
        } else {
            2001
        });
        let u: Vec<u64> = engine
            .concentration()
            .into_iter()
            .map(f64::to_bits)
            .collect();
        (
            u,
            engine.medium().owned_sites().collect::<Vec<_>>(),
            engine.system.ledger.clone(),
            [engine.solute(), engine.system.fed()].map(f64::to_bits),
        )
    }

    fn backends(&self) -> impl Iterator<Item = Backend> {
        let all = Backend::available().chain([Backend::EightEmulated, Backend::TwoEmulated]);
        all.filter(|backend| {
            backend.lanes()
                <= Geometry::new(self.seeds.grid(), self.settings.surface.tiling).row_sites()
        })
    }

    fn assert_same_on_every_backend(&self) {
        let portable = self.run(Backend::Portable, None);
        for backend in self.backends() {
            assert!(
                self.run(backend, None) == portable,
                "{backend:?} on {:?}",
                self.seeds.grid()
            );
        }
    }

    fn assert_same_on_every_schedule(&self) {
        let backend = self.backends().next().unwrap();
        let slabs = Storage::new(
            Geometry::new(self.seeds.grid(), self.settings.surface.tiling),
            backend,
        )
        .slabs
        .length;
        let slab_by_slab = self.run(
            backend,
            Some(Schedule {
                bands: 1,
                depth: 1,
                width: 1,
            }),
        );
        for (bands, depth, width) in [
            (1, 7, 1),
            (1, 64, 5),
            (2, 3, 4),
            (3, 16, 8),
            (5, 2, 4),
            (8, 5, 1),
        ] {
            let schedule = Schedule {
                bands,
                depth: depth.min((slabs / bands).saturating_sub(1) / 2),
                width,
            };
            if schedule.depth > 0 {
                let same = self.run(backend, Some(schedule)) == slab_by_slab;
                assert!(same, "{schedule:?} on {:?}", self.seeds.grid());
            }
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    for number in 0..36 {
        Case::draw(number, [20, 45]).assert_same_on_every_backend();
        Case::draw(number, [7, 20, 9]).assert_same_on_every_backend();
    }
}

fn assert_same_on_every_schedule(threads: usize, numbers: std::ops::Range<u64>) {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    pool.install(|| {
        for number in numbers {
            Case::draw(number, [60, 50]).assert_same_on_every_schedule();
            Case::draw(number, [30, 6, 30]).assert_same_on_every_schedule();
        }
    });
}

#[test]
fn every_order_of_passes_gives_the_same_bits() {
    assert_same_on_every_schedule(1, 0..24);
}

/// Threads that take turns on a core are stopped at any moment. No chosen schedule would use so many.
#[test]
fn more_threads_than_cores_give_the_same_bits() {
    let cores = std::thread::available_parallelism().unwrap().get();
    assert_same_on_every_schedule(cores + 6, 24..32);
}
