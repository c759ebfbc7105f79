//! The errors of leaps on a protocol.

use polynuclear::Stepping;
use polynuclear::rayon::prelude::*;

use super::running::{Protocol, Sight};

/// The moments at which a run is looked at, as shares of its length.
const MOMENTS: [f64; 12] = [
    0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97,
];
/// The exact run is also looked at this much sooner and later, to tell whether it is in a burst.
const WINDOW: f64 = 0.03;
/// Where within that window. A perimeter rises and falls again with each layer.
const AROUND: [f64; 9] = [-1.0, -0.3, -0.1, -0.03, 0.0, 0.03, 0.1, 0.3, 1.0];
/// A crystal is in a burst while it changes this many times as fast as on average.
const BURST: f64 = 3.0;
/// With so few, about one protocol in fifty is over a limit by chance. Such a one runs again, with more.
const REPLICATES: [u64; 2] = [12, 120];

/// The worst at any moment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Errors {
    /// Of a size outside a burst, over the largest size.
    pub size: f64,
    /// The same, among the crystals that have not collided.
    pub free_size: f64,
    /// Relative to the nearest that the exact run has within the window.
    pub perimeter: f64,
    /// These three are from the nearest that the exact run has within the window. The solute and the mean error of `u` at a site
    /// are over the most solute so far, and what was fed over all that was supplied.
    pub solute: f64,
    pub field: f64,
    pub fed: f64,
    /// Of `x + u` less what was fed, over all that was supplied.
    pub mass: f64,
    /// Of the mean number of crystals, over the scatter from run to run.
    pub count: f64,
    /// Of the mean solid, over its scatter or 3% of it, whichever is more.
    pub solid: f64,
    /// The same for the mean solute, with 3% of the most so far.
    pub mean_solute: f64,
    /// Whether the solute was below 0 where exact steps keep it above.
    pub is_overdrawn: bool,
}

/// What exact steps give.
struct Truth<'a> {
    protocol: &'a Protocol,
    moments: Vec<u64>,
    /// For each replicate: before, at and after each moment.
    runs: Vec<Vec<Sight>>,
}

impl Protocol {
    pub fn errors_of(&self, stepping: Stepping) -> Errors {
        if !self.nucleates() {
            return self.truth(1).errors_of(stepping);
        }
        let errors = self.truth(REPLICATES[0]).errors_of(stepping);
        if errors.are_within_limits() {
            return errors;
        }
        self.truth(REPLICATES[1]).errors_of(stepping)
    }

    fn truth(&self, replicates: u64) -> Truth<'_> {
        let step_at = |share: f64| (share * self.steps as f64) as u64;
        let around = |share| AROUND.map(|part| step_at((1.0 + part * WINDOW) * share));
        let moments = MOMENTS.map(around);
        let run = |replicate| self.watch(Stepping::exact(), replicate, moments.as_flattened());
        Truth {
            protocol: self,
            moments: MOMENTS.map(step_at).into(),
            runs: (0..replicates).into_par_iter().map(run).collect(),
        }
    }
}

impl Truth<'_> {
    fn errors_of(&self, stepping: Stepping) -> Errors {
        let protocol = self.protocol;
        // Other draws than the exact runs', which would hide the scatter.
        let run = |replicate| protocol.watch(stepping, REPLICATES[1] + replicate, &self.moments);
        let runs: Vec<_> = (0..self.runs.len() as u64)
            .into_par_iter()
            .map(run)
            .collect();
        let mut errors = Errors::default();
        let mut most_solute = protocol.build(Stepping::exact(), 0).solute();
        for moment in 0..MOMENTS.len() {
            let start = moment * AROUND.len();
            let window = &self.runs[0][start..][..AROUND.len()];
            most_solute = window
                .iter()
                .map(|sight| sight.solute)
                .fold(most_solute, f64::max);
            if self.protocol.nucleates() {
                let ours: Vec<_> = runs.iter().map(|run| &run[moment]).collect();
                let exact: Vec<_> = self
                    .runs
                    .iter()
                    .map(|run| &run[start + AROUND.len() / 2])
                    .collect();
                errors.add_ensemble(&ours, &exact, most_solute);
            } else {
                errors.add_run(&runs[0][moment], window);
                errors.add_solute(&runs[0][moment], window, most_solute);
            }
        }
        errors
    }
}

impl Errors {
    /// The limits that `docs/internals/leaps.md` gives for the default accuracy.
    pub fn are_within_limits(&self) -> bool {
        let are_fair = self.count <= 1.0 && self.solid <= 1.0 && !self.is_overdrawn;
        let has_solute =
            self.solute <= 0.03 && self.field <= 0.05 && self.fed <= 0.03 && self.mass <= 1e-9;
        self.free_size <= 0.03
            && self.perimeter <= 0.05
            && are_fair
            && has_solute
            && self.mean_solute <= 1.0
    }

    fn add_run(&mut self, ours: &Sight, exact: &[Sight]) {
        let [before, at, after] = [0, exact.len() / 2, exact.len() - 1].map(|at| &exact[at]);
        self.is_overdrawn |= ours.solute < 0.0 && exact.iter().all(|sight| sight.solute > 0.0);
        let largest = at.sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for (label, size) in at.sizes.iter().enumerate() {
            let change = (after.sizes[label] - before.sizes[label]).abs();
            if change <= BURST * 2.0 * WINDOW * size {
                let error = (ours.sizes[label] - size).abs() / largest;
                self.size = self.size.max(error);
                if !at.collided[label] && !ours.collided[label] {
                    self.free_size = self.free_size.max(error);
                }
            }
        }
        let perimeters = exact.iter().map(|sight| sight.perimeter);
        let least = perimeters.clone().fold(f64::INFINITY, f64::min);
        let nearest = ours.perimeter.clamp(least, perimeters.fold(0.0, f64::max));
        let error = (ours.perimeter - nearest).abs() / nearest.max(1.0);
        self.perimeter = self.perimeter.max(error);
    }

    fn add_solute(&mut self, ours: &Sight, exact: &[Sight], most_solute: f64) {
        let miss = |of: &dyn Fn(&Sight) -> f64| {
            let (least, most) = (
                exact.iter().map(of).fold(f64::INFINITY, f64::min),
                exact.iter().map(of).fold(f64::NEG_INFINITY, f64::max),
            );
            (of(ours) - of(ours).clamp(least, most)).abs()
        };
        let most_solute = most_solute.max(f64::MIN_POSITIVE);
        let supplied = most_solute.max(exact[exact.len() / 2].supplied);
        let field: f64 = (0..ours.field.len())
            .map(|site| miss(&|sight| sight.field[site]))
            .sum();
        self.solute = self.solute.max(miss(&|sight| sight.solute) / most_solute);
        self.field = self.field.max(field / most_solute);
        self.fed = self.fed.max(miss(&|sight| sight.fed) / supplied);
        self.mass = self
            .mass
            .max(miss(&|sight| sight.own_mass) / supplied.max(ours.own_mass));
    }

    fn add_ensemble(&mut self, ours: &[&Sight], exact: &[&Sight], most_solute: f64) {
        let gap = |value: fn(&Sight) -> f64, least_scatter: &dyn Fn(f64) -> f64| {
            let [(ours, spread), (exact, other)] = [ours, exact].map(|sights| {
                let mean = |of: &dyn Fn(f64) -> f64| {
                    sights.iter().map(|sight| of(value(sight))).sum::<f64>() / sights.len() as f64
                };
                let centre = mean(&|value| value);
                (centre, mean(&|value| (value - centre).powi(2)))
            });
            (ours - exact).abs() / (spread + other).sqrt().max(least_scatter(exact))
        };
        let count = gap(|sight| sight.sizes.len() as f64, &|_| 1.0);
        let solid = gap(|sight| sight.sizes.iter().sum(), &|solid| {
            0.03 * solid + 1e-9
        });
        let solute = gap(|sight| sight.solute, &|_| 0.03 * most_solute + 1e-9);
        self.mean_solute = self.mean_solute.max(solute);
        (self.count, self.solid) = (self.count.max(count), self.solid.max(solid));
    }
}
