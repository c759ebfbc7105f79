//! The model as its users see it.

use std::fmt;

use super::evolution::Contents;
use super::spectrum::{DecayMode, Spectrum};
use super::state::{MeanFieldState, mass, require_mean_field_rates};
use super::{evolution, state};
use crate::growth::concentration::Concentration;
use crate::growth::{Crystal, GrowthModel, LOOK_INTERVAL, Outcome, StopReason, is_used_up};
use crate::kinetics::Rates;
use crate::models::printout::Values;
use crate::support::error::Result;
use crate::support::memo::Memo;
use crate::support::summation::sum;

/// One well-mixed cell per crystal, each exchanging solute with the mean of all (the paper's Eqs. 10-11).
///
/// With `A_i` the size of cell `i`, and `mean(u)` the plain mean over cells:
///
/// ```text
/// dx_i/dt = c u_i,      A_i du_i/dt = -c u_i + D (mean(u) - u_i)
/// ```
///
/// ```
/// use polynuclear::{GrowthModel, Rates, VoronoiMeanField};
///
/// let mut model = VoronoiMeanField::from_cell_sizes([100.0, 300.0], Rates { diffusion: 0.3, growth: 0.1 })?;
/// model.finish()?;
/// // Alone the crystals would reach 10 and 30. Diffusion leaves c / (c + D) of that spread.
/// assert!((model.size_distribution()?.width() - 10.0 / 4.0).abs() < 1e-12);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// Any finite `c > 0` and `D >= 0` is valid. One step is one unit of time, but the equations are
/// solved, not stepped: any number of steps costs the same, and is right to about 1e-12 of the
/// largest value, however stiff the system. The result does not depend on how steps are split into
/// calls. The step count stops at `u64::MAX`.
///
/// [`finish`](GrowthModel::finish) uses a closed form. A [`Run`](crate::Run) checks the model every
/// 256 steps or, where decay is slower, about a hundred times while the solute falls by a factor `e`.
#[derive(Clone)]
pub struct VoronoiMeanField {
    state: MeanFieldState,
    /// The smallest decay rate.
    slowest: f64,
    present: Memo<Contents>,
}

impl VoronoiMeanField {
    /// The size `A_i` of each cell.
    pub fn cell_sizes(&self) -> &[f64] {
        &self.state.cell_sizes
    }

    /// The concentration `u_i` in each cell, as a new array.
    pub fn concentration(&self) -> ndarray::Array1<f64> {
        self.present().concentration.clone().into()
    }

    /// The present rates.
    pub fn rates(&self) -> Rates {
        self.state.rates
    }

    /// Changes the rates for the steps to come.
    ///
    /// # Errors
    /// A rate is out of range. The model is then unchanged.
    pub fn set_rates(&mut self, rates: Rates) -> Result<()> {
        require_mean_field_rates(rates)?;
        if rates != self.state.rates {
            self.restart_from(self.present().clone());
            self.state.rates = rates;
            self.slowest = self.spectrum().slowest();
        }
        Ok(())
    }

    /// Adds solute to `u`: one amount in every cell, or one for each.
    ///
    /// # Errors
    /// A value is negative or not finite, or there is not one per cell. The model is then unchanged.
    pub fn feed(&mut self, concentration: impl Into<Concentration>) -> Result<()> {
        let added = state::per_cell(&concentration.into(), self.cell_sizes().len())?;
        let mut contents = self.present().clone();
        contents
            .concentration
            .iter_mut()
            .zip(&added)
            .for_each(|(u, added)| *u += added);
        self.state.fed += mass(self.cell_sizes(), &added);
        self.restart_from(contents);
        Ok(())
    }

    /// The mass added by [`feed`](Self::feed), so that `total_mass() - fed()` is conserved.
    pub fn fed(&self) -> f64 {
        self.state.fed
    }

    /// All `N` decay rates, slowest first: the roots of the paper's Eq. 13.
    ///
    /// One lies below each distinct pole `(c + D)/A_i`, and `m` equal cells put `m - 1` more on their
    /// pole. At `D = 0` the rates are the poles. The time grows as `N²`.
    ///
    /// # Errors
    /// There are over 2<sup>17</sup> distinct cell sizes, or a rate is too large for an `f64`.
    /// [`mode`](Self::mode) gives single rates for any number of cells.
    pub fn decay_rates(&self) -> Result<Vec<f64>> {
        self.spectrum().rates()
    }

    /// The pattern of `u` that decays at `decay_rates()[index]`: the paper's Eq. 12.
    ///
    /// Eq. 12 does not apply to a rate on a pole. Its mode lies on the equal cells, and sums to 0.
    /// All modes are orthogonal when weighted by the cell sizes.
    ///
    /// ```
    /// use polynuclear::{Rates, VoronoiMeanField};
    ///
    /// let model = VoronoiMeanField::from_cell_sizes([100.0, 300.0], Rates { diffusion: 1.0, growth: 1e-3 })?;
    /// let slowest = model.mode(0)?;
    /// assert!((slowest.rate / (1e-3 / 200.0) - 1.0).abs() < 1e-3); // c / mean(A), the paper's Eq. 14
    /// assert!(slowest.concentration[0] < slowest.concentration[1]); // the small cell runs out first
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// `index` is not below the number of cells, or the rate is too large for an `f64`.
    pub fn mode(&self, index: usize) -> Result<DecayMode> {
        self.spectrum().mode(index)
    }

    pub(crate) fn state(&self) -> &MeanFieldState {
        &self.state
    }

    /// Makes a model, and refuses a state that the rules could not have produced.
    pub(crate) fn from_state(state: MeanFieldState) -> Result<Self> {
        state.require_valid()?;
        let slowest = Spectrum::new(&state.cell_sizes, state.rates).slowest();
        Ok(Self {
            state,
            slowest,
            present: Memo::default(),
        })
    }

    fn spectrum(&self) -> Spectrum<'_> {
        Spectrum::new(self.cell_sizes(), self.rates())
    }

    fn present(&self) -> &Contents {
        self.present
            .get_or(|| evolution::present(&self.state, self.slowest))
    }

    fn restart_from(&mut self, contents: Contents) {
        self.state.origin = self.state.steps;
        self.state.concentration = contents.concentration;
        self.state.sizes = contents.sizes;
        self.present.forget();
    }

    /// A power of two, so that a run takes a few thousand looks at most, however slow its growth.
    fn look_interval(&self) -> u64 {
        /// The default tolerance is 14 decay times away.
        const LOOKS_PER_DECAY_TIME: f64 = 64.0;
        /// Leaves 256 looks before the step count ends.
        const LONGEST: u64 = 1 << 56;
        let steps = (1.0 / (LOOKS_PER_DECAY_TIME * self.slowest)) as u64;
        1 << steps.clamp(LOOK_INTERVAL, LONGEST).ilog2()
    }
}

impl GrowthModel for VoronoiMeanField {
    fn advance(&mut self, steps: u64) {
        self.state.steps = self.state.steps.saturating_add(steps);
        self.present.forget();
    }

    fn steps(&self) -> u64 {
        self.state.steps
    }

    fn solute(&self) -> f64 {
        mass(self.cell_sizes(), &self.present().concentration)
    }

    fn solid(&self) -> f64 {
        sum(self.present().sizes.iter().copied())
    }

    fn supplied(&self) -> f64 {
        self.state.initial_solute + self.state.fed
    }

    fn crystals(&self) -> Vec<Crystal> {
        let seed = |index| self.state.seeds.get(index).cloned().unwrap_or_default();
        let sizes = self.present().sizes.iter().enumerate();
        sizes
            .map(|(index, &size)| Crystal {
                seed: seed(index),
                ..Crystal::new(size)
            })
            .collect()
    }

    /// Goes to the final state by its closed form. That leaves `u = 0`, keeps the step count, and never fails.
    fn finish(&mut self) -> Result<Outcome> {
        self.restart_from(evolution::end(&self.state));
        Ok(Outcome::new(StopReason::Solved, self.steps()))
    }

    fn advance_to_next_look(&mut self, at_most: u64) {
        let interval = self.look_interval();
        self.advance((interval - self.steps() % interval).min(at_most));
    }

    fn stop_reason(&self, tolerance: f64) -> Option<StopReason> {
        let looking = self.steps().is_multiple_of(self.look_interval());
        (looking && is_used_up(self.solute(), self.supplied(), tolerance))
            .then_some(StopReason::SoluteUsedUp)
    }
}

/// Leaves out the cells, which may be millions.
impl fmt::Debug for VoronoiMeanField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The seeds of a larger model are left out.
        const MOST_SEEDS: usize = 16;
        let (cells, present) = (self.cell_sizes().len(), self.present());
        let mut fields = f.debug_struct("VoronoiMeanField");
        if cells <= MOST_SEEDS {
            fields.field("seeds", &self.state.seeds);
        }
        fields
            .field("cells", &cells)
            .field(
                "cell_sizes",
                &Values(cells, |cell: usize| self.cell_sizes()[cell]),
            )
            .field("rates", &self.rates())
            .field(
                "concentration",
                &Values(cells, |cell: usize| present.concentration[cell]),
            )
            .field("sizes", &Values(cells, |cell: usize| present.sizes[cell]))
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
