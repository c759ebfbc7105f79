//! Crystals as point sinks.

mod builder;

use ndarray::{Dim, Dimension};

pub use builder::SeedPointBuilder;

use super::engine::{Engine, EngineState, SeedKind, Settings};
use crate::error::{require, require_positive};
use crate::{Concentration, Crystal, Error, Field, Grid, GrowthModel, Nucleation, Rates, Result, Seeds};

/// Crystals as point sinks on a diffusing lattice (the paper's Eqs. 1, 4 and 5), in 2D or 3D.
///
/// In one step `u` diffuses, and then each seed site moves `c u'` from `u` to its crystal, without
/// a cap. Nothing collides.
#[derive(Clone, Debug)]
pub struct SeedPointModel<const D: usize> {
    seeds: Seeds<D>,
    engine: Engine,
}

impl<const D: usize> SeedPointModel<D> {
    /// The paper's model: `u0 = 0.1`, sizes that start at 0, and no nucleation.
    ///
    /// # Errors
    /// A rate is out of range or unstable, or the lattice is too large.
    pub fn new(seeds: &Seeds<D>, rates: Rates) -> Result<Self> {
        Self::builder(seeds, rates).build()
    }

    /// Starts from the paper's model, to change some of its choices.
    pub fn builder(seeds: &Seeds<D>, rates: Rates) -> SeedPointBuilder<D> {
        SeedPointBuilder::new(seeds, rates)
    }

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

    /// The present nucleation, if any.
    pub fn nucleation(&self) -> Option<Nucleation> {
        self.engine.settings().nucleation
    }

    /// Changes the rates for the steps to come.
    ///
    /// # Errors
    /// A rate is out of range or unstable. The model is then unchanged.
    pub fn set_rates(&mut self, rates: Rates) -> Result<()> {
        self.change_settings(Settings { rates, ..self.engine.settings() })
    }

    /// Starts, changes or ends nucleation for the steps to come.
    ///
    /// # Errors
    /// `c` is not below 2, or the model began without solute. The model is then unchanged.
    pub fn set_nucleation(&mut self, nucleation: Option<Nucleation>) -> Result<()> {
        self.change_settings(Settings { nucleation, ..self.engine.settings() })
    }

    /// Adds solute to `u`: one amount at every site, or a field.
    ///
    /// # Errors
    /// A value is negative or not finite, or a field has another shape. The model is then unchanged.
    pub fn feed(&mut self, concentration: impl Into<Concentration>) -> Result<()> {
        self.engine.feed(&concentration.into())
    }

    /// The mass added by [`feed`](Self::feed), so that `total_mass() - fed()` is conserved.
    pub fn fed(&self) -> f64 {
        self.engine.fed()
    }

    /// The concentration `u`, as a new array.
    pub fn concentration(&self) -> Field<f64, D>
    where
        Dim<[usize; D]>: Dimension,
    {
        self.grid().field(self.engine.lattice.concentration())
    }

    pub(crate) fn state(&self) -> EngineState {
        self.engine.state()
    }

    pub(crate) fn from_state(seeds: Seeds<D>, state: EngineState) -> Result<Self> {
        Self::validated(Engine::from_state(SeedKind::PointSink, &seeds, state)?, seeds)
    }

    fn validated(engine: Engine, seeds: Seeds<D>) -> Result<Self> {
        let model = Self { seeds, engine };
        model.require_valid(&model.engine.settings())?;
        Ok(model)
    }

    fn change_settings(&mut self, settings: Settings) -> Result<()> {
        self.require_valid(&settings)?;
        self.engine.change_settings(settings)
    }

    /// Whether the present sinks can be stepped under `settings`.
    fn require_valid(&self, settings: &Settings) -> Result<()> {
        let Rates { diffusion, growth } = settings.rates;
        settings.rates.require_stable_diffusion(D)?;
        require_positive("the growth rate c", growth)?;
        if settings.nucleation.is_some() {
            require("the growth rate c", growth, growth < 2.0, "below 2 while sinks can nucleate")?;
        }
        if growth >= 2.0 { Err(Error::Unstable { diffusion, growth }) } else { Ok(()) }
    }
}

impl<const D: usize> GrowthModel for SeedPointModel<D> {
    super::engine::forward_to_engine!();

    fn crystals(&self) -> Vec<Crystal> {
        let mut crystals = self.engine.newborn_crystals(&self.seeds);
        self.engine.lattice.owned_sites().for_each(|sink| crystals[sink.owner as usize].size = sink.x);
        crystals
    }
}
