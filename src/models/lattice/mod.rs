//! The coupled map lattices.

mod builder;

use std::fmt;

use ndarray::{Dim, Dimension};

pub use builder::CmlBuilder;

use crate::concentration::Concentration;
use crate::engine::{Engine, EngineState, EngineView, Settings};
use crate::error::Result;
use crate::grid::{Field, Grid};
use crate::growth::{Crystal, GrowthModel};
use crate::kinetics::{Kinetics, Rates};
use crate::labelling::{self, Label, Phase};
use crate::models::printout::show_engine;
use crate::nucleation::Nucleation;
use crate::seeds::Seeds;
use crate::stepping::Stepping;

/// The coupled map lattice on a square grid (the paper's Eqs. 1-2). See [`Cml`].
pub type SquareCml = Cml<2>;

/// The coupled map lattice on a cubic grid (the paper's Eqs. 18-19). See [`Cml`].
pub type CubicCml = Cml<3>;

/// A coupled map lattice: crystals that spread site by site as they take solute from around them.
///
/// Each site has a concentration `u` and an order parameter `x`. In one step, at all sites at once:
///
/// 1. `u` diffuses: `u' = u + D (sum of the neighbours' u - 2d u)`.
/// 2. Each interface site moves `c b u'` from `u` to `x`, until `x` reaches 1 and it is crystal.
///    `b` is small where the surface is flat, so slow growth gives squares and cubes.
/// 3. Solution sites beside a new crystal site become interface sites of that crystal.
///
/// ```
/// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml};
///
/// let seeds = Seeds::spaced([60, 60], 4, 16, 1)?;
/// let width = |diffusion, growth| {
///     let mut model = SquareCml::new(&seeds, Rates { diffusion, growth })?;
///     let mass = model.total_mass();
///     model.finish()?;
///     assert!((model.total_mass() / mass - 1.0).abs() < 1e-11);
///     model.size_distribution().map(|sizes| sizes.width())
/// };
/// // Growth that is slow against diffusion gives even sizes.
/// assert!(width(0.2, 0.25)? < width(0.01, 1.0)? / 5.0);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// The valid range is `0 < D <= 1/(2d)` and `0 < c <= 1`, on up to 2<sup>31</sup> sites. Exact steps
/// give the same bits on any threads and instruction set, however they are split into calls.
/// Threads come from the current rayon pool.
#[derive(Clone)]
pub struct Cml<const D: usize> {
    seeds: Seeds<D>,
    engine: Engine,
}

impl<const D: usize> Cml<D> {
    /// The paper's model: `u0 = 0.1`, `b0 = 0.005`, exact steps and no nucleation.
    ///
    /// # Errors
    /// A rate is out of range, or the lattice is too large.
    pub fn new(seeds: &Seeds<D>, rates: Rates) -> Result<Self> {
        Self::builder(seeds, rates).build()
    }

    /// Starts from the paper's model, to change some of its choices.
    pub fn builder(seeds: &Seeds<D>, rates: Rates) -> CmlBuilder<D> {
        CmlBuilder::new(seeds, rates)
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

    /// The table of factors `b`.
    pub fn kinetics(&self) -> Kinetics {
        self.engine.settings().surface.kinetics
    }

    /// Whether it steps exactly or leaps.
    pub fn stepping(&self) -> Stepping {
        self.engine.settings().stepping
    }

    /// The present nucleation, if any.
    pub fn nucleation(&self) -> Option<Nucleation> {
        self.engine.settings().nucleation
    }

    /// What each site gains in each step.
    pub fn supply(&self) -> f64 {
        self.engine.settings().supply
    }

    /// Changes the rates for the steps to come.
    ///
    /// # Errors
    /// A rate is out of range. The model is then unchanged.
    pub fn set_rates(&mut self, rates: Rates) -> Result<()> {
        rates.require_valid_on_lattice(D)?;
        self.engine.change_settings(Settings {
            rates,
            ..self.engine.settings()
        })
    }

    /// Starts, changes or ends nucleation for the steps to come.
    ///
    /// # Errors
    /// The model began without solute, and the law has no reference of its own. The model is then unchanged.
    pub fn set_nucleation(&mut self, nucleation: Option<Nucleation>) -> Result<()> {
        self.engine.change_settings(Settings {
            nucleation,
            ..self.engine.settings()
        })
    }

    /// Starts, changes or, with 0, ends the steady supply for the steps to come.
    ///
    /// # Errors
    /// The supply is not from 0 to 1e100. The model is then unchanged.
    pub fn set_supply(&mut self, supply: f64) -> Result<()> {
        self.engine.change_settings(Settings {
            supply,
            ..self.engine.settings()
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

    pub(crate) fn view(&self) -> EngineView<'_> {
        self.engine.view()
    }

    pub(crate) fn from_state(seeds: Seeds<D>, state: EngineState) -> Result<Self> {
        state.settings.rates.require_valid_on_lattice(D)?;
        Ok(Self {
            engine: Engine::from_state(&seeds, state)?,
            seeds,
        })
    }
}

/// The fields. Each call makes a new array.
impl<const D: usize> Cml<D>
where
    Dim<[usize; D]>: Dimension,
{
    /// The concentration `u`.
    pub fn concentration(&self) -> Field<f64, D> {
        self.grid().field(self.engine.concentration())
    }

    /// The order parameter `x`: 1 in crystal, 0 in solution.
    pub fn order_parameter(&self) -> Field<f64, D> {
        self.grid().field(self.engine.medium().order_parameter())
    }

    /// Whether each site is solution, interface or crystal.
    pub fn phase(&self) -> Field<Phase, D> {
        self.grid().field(self.engine.medium().phases())
    }

    /// The crystal that each site belongs to, as an index into [`crystals`](GrowthModel::crystals).
    pub fn owner(&self) -> Field<Option<Label>, D> {
        self.grid().field(self.engine.medium().owners())
    }
}

impl<const D: usize> GrowthModel for Cml<D> {
    crate::engine::forward_to_engine!();

    fn crystals(&self) -> Vec<Crystal> {
        let medium = self.engine.medium();
        let mut crystals = self.engine.system().crystal_records(&self.seeds);
        let owned = (medium.owned_sites()).map(|site| (site.index, site.owner, site.x));
        let owner_at = |index| Some(medium.owned_site(index)?.owner);
        labelling::add_up(self.grid(), &mut crystals, owned, owner_at);
        crystals
    }
}

impl<const D: usize> fmt::Debug for Cml<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct(if D == 2 { "SquareCml" } else { "CubicCml" });
        show_engine(fields.field("seeds", &self.seeds), &self.engine);
        fields
            .field("kinetics", &self.kinetics())
            .finish_non_exhaustive()
    }
}
