//! The square and cubic lattices, and all that the triangular one shares with them.

use std::fmt;

use ndarray::{Dim, Dimension};

use crate::engine::{Engine, EngineState, EngineView, Settings};
use crate::geometry::grid::{Field, Grid};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::concentration::Concentration;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::growth::{Crystal, GrowthModel};
use crate::kinetics::{Kinetics, Rates};
use crate::labelling::{self, Label, Phase, Shape};
use crate::models::printout::{Listed, show_engine};
use crate::support::error::{Error, Result};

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
/// Its [builder](super::CmlBuilder) also gives rods and plates, takes a growth law of your own, blocks sites and holds others at a
/// fixed concentration. A run can [start from an image](Self::builder_from_labels).
///
/// The valid range is `0 < D <= 1/(2d)` and `0 < c <= 1`, on up to 2<sup>31</sup> sites. Exact steps
/// give the same bits on any threads and instruction set, however they are split into calls.
/// Threads come from the current rayon pool.
#[derive(Clone)]
pub struct Cml<const D: usize> {
    pub(super) seeds: Seeds<D>,
    pub(super) engine: Engine,
}

impl<const D: usize> Cml<D> {
    /// The lattice.
    pub fn grid(&self) -> Grid<D> {
        self.seeds.grid()
    }

    /// The seeds that the run began with. For an image, each crystal has one at its site that was nearest to its centre.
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

    /// The factor `b` of each face, as [`face_factors`](super::CmlBuilder::face_factors) orders them.
    pub fn face_factors(&self) -> Vec<f64> {
        self.engine
            .settings()
            .surface
            .faces()
            .of(self.tiling())
            .into()
    }

    /// The concentration at which the [reservoir](super::CmlBuilder::reservoir) is held, if there is one.
    pub fn reservoir(&self) -> Option<f64> {
        self.engine.settings().reservoir
    }

    /// Whether it was asked to step exactly or to leap.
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
        rates.require_valid_on_lattice(self.tiling())?;
        self.engine.change_settings(Settings {
            rates,
            ..self.engine.settings().clone()
        })
    }

    /// Starts, changes or ends nucleation for the steps to come.
    ///
    /// # Errors
    /// The model began without solute, and the law has no reference of its own. The model is then unchanged.
    pub fn set_nucleation(&mut self, nucleation: Option<Nucleation>) -> Result<()> {
        self.engine.change_settings(Settings {
            nucleation,
            ..self.engine.settings().clone()
        })
    }

    /// Starts, changes or, with 0, ends the steady supply for the steps to come.
    ///
    /// # Errors
    /// The supply is not from 0 to 1e100. The model is then unchanged.
    pub fn set_supply(&mut self, supply: f64) -> Result<()> {
        self.engine.change_settings(Settings {
            supply,
            ..self.engine.settings().clone()
        })
    }

    /// Holds the reservoir at another concentration for the steps to come.
    ///
    /// # Errors
    /// The model has no reservoir, or the concentration is not from 0 to 1e100. The model is then unchanged.
    pub fn set_reservoir(&mut self, concentration: f64) -> Result<()> {
        if self.reservoir().is_none() {
            let reason = "the model was built without a reservoir";
            return Err(Error::undefined("the reservoir's concentration", reason));
        }
        self.engine.change_settings(Settings {
            reservoir: Some(concentration),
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

    /// The mass added by [`feed`](Self::feed), the supply and the reservoir, so that `total_mass() - fed()` is conserved.
    /// What a reservoir takes counts as negative.
    pub fn fed(&self) -> f64 {
        self.engine.system().fed()
    }

    /// The shape of each crystal's full sites, in the order of [`crystals`](GrowthModel::crystals).
    ///
    /// ```
    /// use polynuclear::{Rates, Seeds, SquareCml};
    ///
    /// let seeds = Seeds::at([20, 20], [[0, 0]])?.with_sides([5])?; // across the periodic edges
    /// let shape = SquareCml::new(&seeds, Rates { diffusion: 0.2, growth: 1.0 })?.shapes()[0];
    /// assert_eq!((shape.perimeter, shape.extent, shape.radius_of_gyration), (20, [5, 5], 2.0));
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    #[inline(never)]
    pub fn shapes(&self) -> Vec<Shape<D>> {
        let (medium, count) = (self.engine.medium(), self.engine.system().crystal_count());
        let full_owner_at = |site| Some(medium.content_at(site).filter(|&(_, x)| x == 1.0)?.0);
        labelling::shapes(
            self.grid(),
            self.tiling(),
            count,
            self.full_sites(),
            full_owner_at,
        )
    }

    fn full_sites(&self) -> impl Iterator<Item = (usize, Label)> {
        let sites = self.engine.medium().owned_sites();
        sites
            .filter(|site| site.x == 1.0)
            .map(|site| (site.index, site.owner))
    }

    pub(crate) fn tiling(&self) -> Tiling {
        self.engine.settings().surface.tiling
    }

    pub(crate) fn view(&self) -> EngineView<'_> {
        self.engine.view()
    }

    pub(crate) fn from_state(seeds: Seeds<D>, state: EngineState) -> Result<Self> {
        let tiling = state.settings.surface.tiling;
        state.settings.rates.require_valid_on_lattice(tiling)?;
        tiling.require_fit(seeds.grid())?;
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

    /// Whether each site is solution, interface, crystal, blocked or part of the reservoir.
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

    #[inline(never)]
    fn crystals(&self) -> Vec<Crystal> {
        let medium = self.engine.medium();
        let mut crystals = self.engine.system().crystal_records(&self.seeds);
        let owned = (medium.owned_sites()).map(|site| (site.index, site.owner, site.x));
        let owner_at = |site| Some(medium.content_at(site)?.0);
        labelling::add_up(self.grid(), self.tiling(), &mut crystals, owned, owner_at);
        crystals
    }
}

impl<const D: usize> fmt::Debug for Cml<D> {
    #[inline(never)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct(match self.tiling() {
            Tiling::Square => "SquareCml",
            Tiling::Cubic => "CubicCml",
            Tiling::Triangular => "HexagonalCml",
        });
        let (grid, medium, surface) = (
            self.grid(),
            self.engine.medium(),
            &self.engine.settings().surface,
        );
        show_engine(fields.field("seeds", &self.seeds), &self.engine);
        fields.field("kinetics", &self.kinetics());
        if surface.face_factors.is_some() {
            fields.field("face_factors", &self.face_factors());
        }
        if let Some(rule) = &surface.rule {
            fields.field("rule", rule);
        }
        let full = medium.count(Phase::Crystal);
        if self.steps() == 0
            && full > self.seeds.len()
            && self.seeds.sides().iter().all(|&side| side == 1)
        {
            let sites = self
                .full_sites()
                .map(|(index, label)| (grid.site(index), label + 1));
            fields.field("labels", &Listed::new(full, sites));
        }
        for (name, phase) in [("blocked", Phase::Blocked), ("reservoir", Phase::Reservoir)] {
            let sites = (0..grid.volume()).filter(|&index| medium.phase_at(index) == phase);
            if let count @ 1.. = medium.count(phase) {
                fields.field(
                    name,
                    &Listed::new(count, sites.map(|index| grid.site(index))),
                );
            }
        }
        if let Some(concentration) = self.reservoir() {
            fields.field("held_at", &concentration);
        }
        fields.finish_non_exhaustive()
    }
}
