//! The seed-point map summed over all time. `docs/internals/theory.md` derives the equations.

use ndarray::Array1;

use crate::algebra::lattice::{Matrix, Sinks};
use crate::kinetics::Rates;
use crate::models::diffusion::GreenFunction;
use crate::models::mean_field::growth_share;
use crate::support::error::{Result, require_room_for};
use crate::support::summation::sum;

/// Solves for the gains `s`, which sum to the solute, in
///
/// ```text
/// D (1 - c)/c s + G s = G u - D u + constant      at each sink
/// ```
///
/// Both sides are multiplied by `c / (c + D)`, which keeps them finite at any rates.
pub(super) struct Solver<'a, const D: usize> {
    green: &'a GreenFunction<D>,
    system: Sinks<'a, D>,
    /// The sinks' row-major indices. There is at least one.
    sinks: Vec<usize>,
    diffusion: f64,
    /// The factors of `s` and of `G s`.
    own: f64,
    coupled: f64,
}

impl<'a, const D: usize> Solver<'a, D> {
    pub(super) fn new(
        green: &'a GreenFunction<D>,
        sinks: &[[usize; D]],
        rates: Rates,
    ) -> Result<Self> {
        let Rates { diffusion, growth } = rates;
        let matrix = Matrix {
            green: green.operator(),
            own: diffusion / (growth + diffusion) * (1.0 - growth),
            coupled: growth_share(rates),
        };
        Ok(Self {
            green,
            system: Sinks::new(matrix, sinks)?,
            sinks: sinks.iter().map(|&site| green.grid().index(site)).collect(),
            diffusion,
            own: matrix.own,
            coupled: matrix.coupled,
        })
    }

    /// What each sink has still to gain from a field `u`, which `values` lists as often as it is called.
    pub(super) fn gains<I: Iterator<Item = f64>>(
        &mut self,
        values: impl Fn() -> I,
    ) -> Result<Array1<f64>> {
        let (first, volume) = (values().next().unwrap_or(0.0), self.green.grid().volume());
        let mut total = first * volume as f64;
        let mut drive = Array1::zeros(self.sinks.len());
        // A uniform field drives all sinks alike, which only changes the constant.
        // `any` would take the values one by one, which is several times slower.
        if values().fold(0_usize, |others, value| {
            others + usize::from(value != first)
        }) > 0
        {
            let mut u = Vec::new();
            require_room_for("solving from an uneven field", &mut u, volume)?;
            values().for_each(|value| u.push(value));
            total = sum(u.iter().copied());
            self.green.operator().require_scratch()?;
            drive = self.at_sinks(&u) * -self.diffusion;
            self.green.operator().apply(&mut u);
            drive += &self.at_sinks(&u);
        }
        let gains = self
            .system
            .solve(&drive.to_vec(), total / self.sinks.len() as f64);
        gains
            .map(Array1::from)
            .map_err(|unsolved| unsolved.error("the direct solve"))
    }

    /// The sum of `u` over this step and all to come, times [`time_unit`](Self::time_unit).
    pub(super) fn sum_over_time(&mut self, u: &Array1<f64>) -> Result<Array1<f64>> {
        let gains = self.gains(|| u.iter().copied())?;
        let mut potential = u.to_vec();
        self.sinks
            .iter()
            .zip(&gains)
            .for_each(|(&sink, gain)| potential[sink] -= gain);
        self.green.operator().apply(&mut potential);
        // The potential leaves a constant open. What the sinks gain fixes it.
        let expected = gains * self.own
            + self
                .sinks
                .iter()
                .map(|&sink| u[sink] * self.time_unit())
                .collect::<Array1<f64>>();
        let constant = mean(&(expected - self.at_sinks(&potential) * self.coupled));
        Ok(Array1::from(potential) * self.coupled + constant)
    }

    /// `c D / (c + D)`.
    pub(super) fn time_unit(&self) -> f64 {
        self.coupled * self.diffusion
    }

    pub(super) fn sinks(&self) -> &[usize] {
        &self.sinks
    }

    fn at_sinks(&self, field: &[f64]) -> Array1<f64> {
        self.sinks.iter().map(|&sink| field[sink]).collect()
    }
}

fn mean(values: &Array1<f64>) -> f64 {
    sum(values.iter().copied()) / values.len() as f64
}
