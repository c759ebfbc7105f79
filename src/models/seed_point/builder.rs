//! The choices that differ from the paper's.

use super::model::SeedPointModel;
use crate::engine::{Engine, OwnedSite, SeedKind, Settings, Start, SurfaceSettings};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::concentration::Concentration;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::kinetics::Rates;
use crate::models::initial_sizes::InitialSizes;
use crate::support::error::Result;

impl<const D: usize> SeedPointModel<D> {
    /// The paper's model: `u0 = 0.1`, sizes that start at 0, exact steps and no nucleation.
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
}

/// Builds a [`SeedPointModel`]. Everything is checked by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use = "no model exists until `build` is called"]
pub struct SeedPointBuilder<const D: usize> {
    seeds: Seeds<D>,
    settings: Settings,
    concentration: Concentration,
    initial_sizes: InitialSizes,
}

impl<const D: usize> SeedPointBuilder<D> {
    fn new(seeds: &Seeds<D>, rates: Rates) -> Self {
        let (settings, concentration) = (
            Settings::new(
                SurfaceSettings::new(SeedKind::PointSink, Tiling::rectangular(D)),
                rates,
            ),
            Concentration::default(),
        );
        Self {
            seeds: seeds.clone(),
            settings,
            concentration,
            initial_sizes: InitialSizes::default(),
        }
    }

    /// The initial concentration: a number `u0`, or a field of the lattice's shape. The default is 0.1.
    pub fn concentration(self, concentration: impl Into<Concentration>) -> Self {
        Self {
            concentration: concentration.into(),
            ..self
        }
    }

    /// One initial size per seed. Under the paper's rule they add to what each crystal gains, and
    /// change nothing else. Under a rate exponent or capillarity each must be positive.
    pub fn initial_sizes(self, sizes: impl IntoIterator<Item = f64>) -> Self {
        Self {
            initial_sizes: InitialSizes::new(sizes, self.seeds.len()),
            ..self
        }
    }

    /// Makes a crystal of side `L = S^(1/d)` absorb at the rate `min(1, c L^m)`, for `m` = 0, 1 or 2.
    ///
    /// 0 is the paper's sink and the default, `d - 1` growth limited by the surface, and `d - 2`
    /// growth limited by diffusion. [`Units::for_sinks`](crate::units::Units::for_sinks) gives `c` for a
    /// real material.
    ///
    /// These meanings hold only while `c L^m` is well below `D`. The solute must also diffuse to the
    /// sink's one site, which does not grow with the crystal. In 3D that divides the uptake by
    /// `1 + (0.253/D - 1) c L^m`, so a large crystal takes about `4 D u` whatever its size and `m`. In 2D,
    /// `m = 0` leaves out that a real crystal's uptake grows with the logarithm of its side.
    pub fn rate_exponent(mut self, m: u32) -> Self {
        self.settings.surface.ripening.rate_exponent = m;
        self
    }

    /// Makes a crystal of side `L` grow only where `u` is above `a/L`, and shrink elsewhere (Gibbs-Thomson).
    ///
    /// `u` is then the excess over the solubility of a flat face. Large crystals eat small ones, which
    /// [dissolve](crate::Crystal::dissolution_step). The run has no end of its own, so give it a
    /// [step limit](crate::Run::step_limit). [`Units::capillarity`](crate::units::Units::capillarity)
    /// gives `a` for a real material.
    ///
    /// ```
    /// use polynuclear::{GrowthModel, Rates, Run, SeedPointModel, Seeds};
    ///
    /// let seeds = Seeds::at([20, 20], [[5, 5], [15, 15]])?;
    /// let mut model = SeedPointModel::builder(&seeds, Rates { diffusion: 0.2, growth: 1.0 })
    ///     .concentration(0.0)
    ///     .initial_sizes([16.0, 25.0])
    ///     .capillarity(0.05)
    ///     .build()?;
    /// Run::new().step_limit(100_000).run(&mut model)?;
    ///
    /// let [small, large] = &model.crystals()[..] else { unreachable!() };
    /// assert!(small.dissolution_step.is_some() && large.size > 35.0);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn capillarity(mut self, a: f64) -> Self {
        self.settings.surface.ripening.capillarity = a;
        self
    }

    /// The size that each nucleus starts with, and takes from `u` at its site. The default is 0.
    ///
    /// Under a rate exponent or capillarity it must be positive. A nucleus of side `L` dissolves
    /// again unless `u` stays above `a/L`.
    pub fn nucleus_size(mut self, size: f64) -> Self {
        self.settings.surface.ripening.nucleus_size = size;
        self
    }

    /// Exact steps, which are the default, or leaps. Under the paper's rule with `c` above 1, steps
    /// are exact in any case.
    pub fn stepping(mut self, stepping: Stepping) -> Self {
        self.settings.stepping = stepping;
        self
    }

    /// Lets new sinks appear during growth. Under the paper's rule, `c` must then be below 2.
    pub fn nucleation(self, nucleation: Nucleation) -> Self {
        Self {
            settings: Settings {
                nucleation: Some(nucleation),
                ..self.settings
            },
            ..self
        }
    }

    /// Adds this much solute to every site in every step. The run then has no end of its own, so
    /// give it a [step limit](crate::Run::step_limit).
    pub fn supply(mut self, supply: f64) -> Self {
        self.settings.supply = supply;
        self
    }

    /// Makes the model, at step 0.
    ///
    /// # Errors
    /// A rate is out of range or unstable for these seeds, another number is out of its range, a
    /// size is 0 under a rule that needs one, a field or the list of sizes has another shape, or the lattice is too large.
    pub fn build(self) -> Result<SeedPointModel<D>> {
        let ripening = self.settings.surface.ripening;
        ripening.require_valid(self.settings.nucleation.is_some())?;
        let mut engine = Engine::new(
            &self.seeds,
            self.settings,
            &self.concentration,
            Start::default(),
        )?;
        let sizes = self.initial_sizes.checked(self.seeds.len())?;
        if !ripening.is_linear() {
            for (index, &size) in sizes.iter().enumerate() {
                ripening.require_size(&format!("initial size {index}"), size)?;
            }
        }
        for ((&site, x), owner) in self.seeds.sites().iter().zip(sizes).zip(0..) {
            engine.overwrite(OwnedSite {
                index: self.seeds.grid().index(site),
                owner,
                x,
            });
        }
        SeedPointModel::validated(engine, self.seeds)
    }
}
