//! The model as its users see it.

use std::fmt;

use ndarray::{Dim, Dimension};

use super::first_mode::FirstMode;
use super::solver::Solver;
use super::stability::{ALWAYS_STABLE_BELOW, require_stable};
use crate::engine::{Engine, EngineState, EngineView, OwnedSite, Settings};
use crate::geometry::grid::{Field, Grid};
use crate::geometry::seeds::Seeds;
use crate::growth::concentration::Concentration;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::growth::{Crystal, GrowthModel, Outcome, Run, StopReason};
use crate::kinetics::Rates;
use crate::models::diffusion::GreenFunction;
use crate::models::printout::{Values, show_engine};
use crate::support::error::{Error, Result, require, require_positive, require_room_for};

/// Crystals as point sinks on a diffusing lattice (the paper's Eqs. 1, 4 and 5), in 2D or 3D.
///
/// In one step `u` diffuses, and then each seed site moves `c u'` from `u` to its crystal, without
/// a cap. Nothing collides. With a [rate exponent](super::SeedPointBuilder::rate_exponent) `m` or a
/// [capillarity](super::SeedPointBuilder::capillarity) `a`, a crystal of size `S` and side `L = S^(1/d)` takes
/// `max(-S, min(1, c L^m) (u' - a/L))` instead, and the model is no longer *linear*.
///
/// ```
/// use polynuclear::{GrowthModel, Rates, SeedPointModel, Seeds, StopReason};
///
/// // The paper's Fig. 3b, ten million steps away.
/// let seeds = Seeds::random([400, 400], 180, 7)?;
/// let mut model = SeedPointModel::new(&seeds, Rates { diffusion: 0.2, growth: 0.00125 })?;
/// assert_eq!(model.finish()?.reason, StopReason::Solved);
///
/// let sizes = model.size_distribution()?;
/// assert!((sizes.mean() - 0.1 * 400.0 * 400.0 / 180.0).abs() < 1e-10 && sizes.width() < 1.0);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// [`finish`](GrowthModel::finish) solves for a linear model's final state, from any state, in memory
/// proportional to the lattice. A [`Run`] steps there instead. Steps give the same bits on any
/// threads and instruction set; solved results may differ in their last digits between instruction sets.
///
/// The valid range is `0 < D <= 1/(2d)` and `c > 0`. In a linear model with `c > 1`, `u` can be negative
/// and sizes can fall for a while. From `c = 2` on, stability depends on `D` and the layout, and a case that is not
/// clearly stable is refused. The test costs about one direct solve or, near the limit, up to 16,384 steps.
#[derive(Clone)]
pub struct SeedPointModel<const D: usize> {
    seeds: Seeds<D>,
    engine: Engine,
}

impl<const D: usize> SeedPointModel<D> {
    /// The lattice.
    pub fn grid(&self) -> Grid<D> {
        self.seeds.grid()
    }

    /// The seeds that the run began with.
    pub fn seeds(&self) -> &Seeds<D> {
        &self.seeds
    }

    /// The present rates.
    pub fn rates(&self) -> Rates {
        self.engine.settings().rates
    }

    /// Whether it was asked to step exactly or to leap.
    pub fn stepping(&self) -> Stepping {
        self.engine.settings().stepping
    }

    /// The present nucleation, if any.
    pub fn nucleation(&self) -> Option<Nucleation> {
        self.engine.settings().nucleation
    }

    /// The rate exponent `m`.
    pub fn rate_exponent(&self) -> u32 {
        self.engine.settings().surface.ripening.rate_exponent
    }

    /// The capillarity `a`.
    pub fn capillarity(&self) -> f64 {
        self.engine.settings().surface.ripening.capillarity
    }

    /// The size that a nucleus starts with.
    pub fn nucleus_size(&self) -> f64 {
        self.engine.settings().surface.ripening.nucleus_size
    }

    /// What each site gains in each step.
    pub fn supply(&self) -> f64 {
        self.engine.settings().supply
    }

    /// Changes the rates for the steps to come.
    ///
    /// # Errors
    /// A rate is out of range or unstable. The model is then unchanged.
    pub fn set_rates(&mut self, rates: Rates) -> Result<()> {
        self.change_settings(Settings {
            rates,
            ..self.engine.settings().clone()
        })
    }

    /// Starts, changes or ends nucleation for the steps to come.
    ///
    /// # Errors
    /// The [builder](super::SeedPointBuilder::build) would refuse it. The model is then unchanged.
    pub fn set_nucleation(&mut self, nucleation: Option<Nucleation>) -> Result<()> {
        self.change_settings(Settings {
            nucleation,
            ..self.engine.settings().clone()
        })
    }

    /// Starts, changes or, with 0, ends the steady supply for the steps to come.
    ///
    /// # Errors
    /// The supply is not from 0 to 1e100. The model is then unchanged.
    pub fn set_supply(&mut self, supply: f64) -> Result<()> {
        self.change_settings(Settings {
            supply,
            ..self.engine.settings().clone()
        })
    }

    /// Adds solute to `u`: one amount at every site, or a field.
    ///
    /// # Errors
    /// A value is negative or not finite, or a field has another shape. The model is then unchanged.
    pub fn feed(&mut self, concentration: impl Into<Concentration>) -> Result<()> {
        self.engine.feed(&concentration.into())
    }

    /// The mass added by [`feed`](Self::feed) and by the supply, so that `total_mass() - fed()` is conserved.
    pub fn fed(&self) -> f64 {
        self.engine.system().fed()
    }

    /// The concentration `u`, as a new array.
    pub fn concentration(&self) -> Field<f64, D>
    where
        Dim<[usize; D]>: Dimension,
    {
        self.grid().field(self.engine.concentration())
    }

    /// As [`finish`](GrowthModel::finish), with a Green's function that many models can share.
    ///
    /// ```
    /// use polynuclear::diffusion::GreenFunction;
    /// use polynuclear::{GrowthModel, Rates, SeedPointModel, Seeds};
    ///
    /// let green = GreenFunction::new([100, 100])?;
    /// let width = |growth| {
    ///     let seeds = Seeds::random(green.grid(), 10, 1)?;
    ///     let mut model = SeedPointModel::new(&seeds, Rates { diffusion: 0.2, growth })?;
    ///     model.finish_with(&green)?;
    ///     model.size_distribution().map(|sizes| sizes.width())
    /// };
    /// assert!((width(2e-4)? / width(1e-4)? - 2.0).abs() < 0.01); // W follows c/D
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// The model is [not linear](Error::NotLinear), `green` belongs to another lattice, or the solve does
    /// not converge. The model is then unchanged.
    #[inline(never)]
    pub fn finish_with(&mut self, green: &GreenFunction<D>) -> Result<Outcome> {
        self.require_linear("the direct solve")?;
        if green.grid() != self.grid() {
            let reason = format!(
                "the Green's function is for {:?}, not {:?}",
                green.grid(),
                self.grid()
            );
            return Err(Error::undefined("the final state", reason));
        }
        if self.nucleation().is_some() {
            return Run::new().run(self);
        }
        let sinks = self.sinks()?;
        if sinks.is_empty() {
            return Ok(Outcome::new(StopReason::NoCrystals, self.steps()));
        }
        let gains =
            Solver::new(green, &sinks, self.rates())?.gains(|| self.engine.solute_by_site())?;
        self.engine.replace_solute(|_| 0.0);
        for (site, gain) in sinks.into_iter().zip(gains) {
            let sink = self.engine.medium().owned_site(self.grid().index(site));
            let sink = sink.expect("a sink owns its site");
            self.engine.overwrite(OwnedSite {
                x: sink.x + gain,
                ..sink
            });
        }
        Ok(Outcome::new(StopReason::Solved, self.steps()))
    }

    /// The slowest mode of the present sinks at the present rates, and the sizes that it predicts.
    ///
    /// ```
    /// use polynuclear::{Rates, SeedPointModel, Seeds};
    ///
    /// let seeds = Seeds::at([30, 30], [[5, 5], [5, 7], [20, 20]])?;
    /// let mode = SeedPointModel::new(&seeds, Rates { diffusion: 0.2, growth: 1e-4 })?.first_mode()?;
    /// assert!((mode.decay / (1e-4 * 3.0 / 900.0) - 1.0).abs() < 1e-3); // c N / V, when well mixed
    /// assert!(mode.sizes[2] > mode.sizes[0]); // the lone seed gets more
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// Among the modes that a uniform solution contains, it is the one whose eigenvalue is nearest to 1.
    /// It takes from 5 direct solves to some thousands in a long, crowded box, and memory for 25 fields
    /// or 128 MiB, whichever is more.
    ///
    /// # Errors
    /// The model is [not linear](Error::NotLinear), there are no sinks or not the memory, or the search
    /// does not converge. That happens when the eigenvalue is complex, which takes `c > 1` and crowded sinks.
    pub fn first_mode(&self) -> Result<FirstMode<D>>
    where
        Dim<[usize; D]>: Dimension,
    {
        self.require_linear("the first mode")?;
        let sinks = self.sinks()?;
        if sinks.is_empty() {
            return Err(Error::undefined("the first mode", "there are no sinks"));
        }
        let green = GreenFunction::new(self.grid())?;
        FirstMode::new(
            &mut Solver::new(&green, &sinks, self.rates())?,
            self.grid(),
            self.supplied(),
        )
    }

    pub(crate) fn view(&self) -> EngineView<'_> {
        self.engine.view()
    }

    pub(crate) fn from_state(seeds: Seeds<D>, state: EngineState) -> Result<Self> {
        Self::validated(Engine::from_state(&seeds, state)?, seeds)
    }

    pub(super) fn validated(engine: Engine, seeds: Seeds<D>) -> Result<Self> {
        let model = Self { seeds, engine };
        model.require_valid(model.engine.settings())?;
        Ok(model)
    }

    fn change_settings(&mut self, settings: Settings) -> Result<()> {
        self.require_valid(&settings)?;
        self.engine.change_settings(settings)
    }

    /// Whether the present sinks can be stepped under `settings`.
    #[inline(never)]
    fn require_valid(&self, settings: &Settings) -> Result<()> {
        let growth = settings.rates.growth;
        settings.rates.require_stable_diffusion(D)?;
        require_positive("the growth rate c", growth)?;
        let ripening = settings.surface.ripening;
        ripening.require_valid(settings.nucleation.is_some())?;
        if !ripening.is_linear() {
            // Its rate is at most 1, so it cannot overshoot.
            return Ok(());
        }
        if settings.nucleation.is_some() {
            require(
                "the growth rate c",
                growth,
                growth < ALWAYS_STABLE_BELOW,
                "below 2 while sinks can nucleate",
            )?;
        }
        if growth < ALWAYS_STABLE_BELOW {
            return Ok(());
        }
        require_stable(&Seeds::at(self.grid(), self.sinks()?)?, settings.rates)
    }

    /// What keeps the steps from being a linear map of `u`, if anything.
    fn nonlinearity(&self) -> Option<&'static str> {
        if self.capillarity() > 0.0 {
            Some("capillarity")
        } else if self.rate_exponent() > 0 {
            Some("a rate exponent")
        } else if self.supply() > 0.0 {
            Some("a supply")
        } else {
            None
        }
    }

    fn require_linear(&self, method: &'static str) -> Result<()> {
        match self.nonlinearity() {
            Some(cause) => Err(Error::NotLinear { method, cause }),
            None => Ok(()),
        }
    }

    /// The seeds' sites, and then the nuclei's.
    fn sinks(&self) -> Result<Vec<[usize; D]>> {
        let (births, mut sinks) = (&self.engine.system().ledger.births, Vec::new());
        require_room_for(
            "the list of sinks",
            &mut sinks,
            self.seeds.len() + births.len(),
        )?;
        sinks.extend(self.seeds.sites());
        sinks.extend(births.iter().map(|birth| self.grid().site(birth.index)));
        Ok(sinks)
    }
}

impl<const D: usize> GrowthModel for SeedPointModel<D> {
    crate::engine::forward_to_engine!();

    #[inline(never)]
    fn crystals(&self) -> Vec<Crystal> {
        let mut crystals = self.engine.system().crystal_records(&self.seeds);
        self.engine
            .medium()
            .owned_sites()
            .for_each(|sink| crystals[sink.owner as usize].size = sink.x);
        crystals
    }

    /// Solves for the final state, which leaves `u = 0` and keeps the step count. While sinks can
    /// nucleate, or if the model is not linear, it steps to the default tolerance of a [`Run`] instead.
    #[inline(never)]
    fn finish(&mut self) -> Result<Outcome> {
        if self.nonlinearity().is_some() {
            return Run::new().run(self);
        }
        self.finish_with(&GreenFunction::new(self.grid())?)
    }
}

impl<const D: usize> fmt::Debug for SeedPointModel<D> {
    #[inline(never)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut fields, crystals) = (f.debug_struct("SeedPointModel"), self.crystals());
        show_engine(fields.field("seeds", &self.seeds), &self.engine);
        fields
            .field(
                "sizes",
                &Values(crystals.len(), |label: usize| crystals[label].size),
            )
            .field("rate_exponent", &self.rate_exponent())
            .field("capillarity", &self.capillarity())
            .field("nucleus_size", &self.nucleus_size())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_state_passes_the_stability_test_again() {
        let seeds = Seeds::at([12, 12], [[0, 0], [0, 1]]).unwrap();
        let model = SeedPointModel::new(
            &seeds,
            Rates {
                diffusion: 0.2,
                growth: 2.56,
            },
        )
        .unwrap();
        let stored = || model.view().to_state();
        assert!(SeedPointModel::from_state(seeds.clone(), stored()).is_ok());
        let mut state = stored();
        state.settings.rates.diffusion = 0.1;
        assert!(matches!(
            SeedPointModel::from_state(seeds, state),
            Err(Error::Unstable { .. })
        ));
    }
}
