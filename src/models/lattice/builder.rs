//! The choices that differ from the paper's.

use std::marker::PhantomData;

use ndarray::{ArrayRef, Dim, Dimension};

use super::masks::{Mask, closed_sites};
use super::model::Cml;
use crate::engine::{Engine, Rule, SeedKind, Settings, Start, SurfaceSettings};
use crate::geometry::grid::{Grid, IntoGrid};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::GrowthModel;
use crate::growth::concentration::Concentration;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::kinetics::habit::FaceFactors;
use crate::kinetics::{InterfaceSite, Kinetics, Rates};
use crate::labelling::{Image, ImageLabel};
use crate::support::error::{Error, Result};

/// A coupled map lattice of `D` dimensions: a [`Cml`] or a [`HexagonalCml`](crate::HexagonalCml). No other type can implement it.
pub trait LatticeModel<const D: usize>: GrowthModel + Wrapper<D> {}

/// No user can name it, which seals [`LatticeModel`].
pub trait Wrapper<const D: usize> {
    const IS_TRIANGULAR: bool;

    fn wrap(model: Built<D>) -> Self;
}

/// A model on the lattice that its wrapper asked for. Generic code can call [`Wrapper::wrap`], but cannot make one of these.
#[derive(Debug)]
pub struct Built<const D: usize>(pub(super) Cml<D>);

impl<const D: usize> LatticeModel<D> for Cml<D> {}

impl<const D: usize> Wrapper<D> for Cml<D> {
    const IS_TRIANGULAR: bool = false;

    fn wrap(Built(model): Built<D>) -> Self {
        model
    }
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
        CmlBuilder::new(Origin::Seeds(seeds.clone()), rates)
    }

    /// Starts from a segmented image, which gives each site a label, or 0 for none.
    ///
    /// Labelled sites start as crystal, and crystal `k` has the `k`-th smallest label that occurs. Its pieces need not
    /// touch, and crystals that touch have collided. A bare shape is periodic, which a micrograph is not, so give a grid with walls.
    ///
    /// The array's axes are the lattice's, so pictures draw its axis 0 from left to right. For a file of rows and columns, use
    /// `io::ImageReader`, which turns it upright. It also splits a mask, whose one label would be one crystal here.
    ///
    /// ```
    /// use polynuclear::ndarray::{Array2, s};
    /// use polynuclear::{Boundary, Grid, GrowthModel, Rates, SquareCml};
    ///
    /// let mut labels = Array2::<u16>::zeros((30, 30));
    /// labels.slice_mut(s![20..23, 5..15]).fill(7);
    /// labels.slice_mut(s![4..8, 20..24]).fill(12);
    /// let grid = Grid::new([30, 30])?.with_boundaries([Boundary::Wall; 2]);
    /// let model = SquareCml::builder_from_labels(grid, &labels, Rates { diffusion: 0.2, growth: 0.5 }).build()?;
    /// assert_eq!([model.crystals()[0].size, model.crystals()[1].size], [30.0, 16.0]);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn builder_from_labels(
        grid: impl IntoGrid<D>,
        labels: &ArrayRef<impl ImageLabel, Dim<[usize; D]>>,
        rates: Rates,
    ) -> CmlBuilder<D>
    where
        Dim<[usize; D]>: Dimension,
    {
        CmlBuilder::new(Origin::image(grid, Image::new(labels)), rates)
    }
}

/// Where the first crystals come from.
#[derive(Clone, Debug)]
pub(super) enum Origin<const D: usize> {
    Seeds(Seeds<D>),
    /// With its lattice, or why there is none.
    Image(Result<Grid<D>, String>, Image),
}

impl<const D: usize> Origin<D> {
    pub(super) fn image(grid: impl IntoGrid<D>, image: Image) -> Self {
        Self::Image(grid.into_grid().map_err(|error| error.to_string()), image)
    }
}

/// Builds a [`Cml`] or a [`HexagonalCml`](crate::HexagonalCml). Everything is checked by [`build`](Self::build).
///
/// ```
/// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml, ndarray::Array2};
///
/// // Two seeds, and all the solute around the first.
/// let field = Array2::from_shape_fn((40, 20), |(i, _)| if i < 20 { 0.2 } else { 0.0 });
/// let seeds = Seeds::at([40, 20], [[10, 10], [30, 10]])?;
/// let mut model = SquareCml::builder(&seeds, Rates { diffusion: 0.05, growth: 1.0 })
///     .concentration(field)
///     .flat_factor(0.1)
///     .build()?;
/// model.finish()?;
/// assert!(model.crystals()[0].size > 2.0 * model.crystals()[1].size);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "no model exists until `build` is called"]
pub struct CmlBuilder<const D: usize, M = Cml<D>> {
    origin: Origin<D>,
    settings: Settings,
    concentration: Concentration,
    /// These two enter the settings once they have been checked.
    flat_factor: Option<f64>,
    face_factors: Option<Vec<f64>>,
    blocked: Option<Mask>,
    reservoir: Option<Mask>,
    model: PhantomData<M>,
}

impl<const D: usize, M: LatticeModel<D>> CmlBuilder<D, M> {
    pub(super) fn new(origin: Origin<D>, rates: Rates) -> Self {
        let tiling = if M::IS_TRIANGULAR {
            Tiling::Triangular
        } else {
            Tiling::rectangular(D)
        };
        Self {
            origin,
            settings: Settings::new(SurfaceSettings::new(SeedKind::Crystal, tiling), rates),
            concentration: Concentration::default(),
            flat_factor: None,
            face_factors: None,
            blocked: None,
            reservoir: None,
            model: PhantomData,
        }
    }

    /// The initial concentration: a number `u0`, or a field of the lattice's shape. The default is 0.1.
    pub fn concentration(self, concentration: impl Into<Concentration>) -> Self {
        Self {
            concentration: concentration.into(),
            ..self
        }
    }

    /// The paper's kinetics with this `b0`, from 0 to 1. The default is 0.005.
    pub fn flat_factor(self, b0: f64) -> Self {
        Self {
            flat_factor: Some(b0),
            ..self
        }
    }

    /// Another table of factors `b`. Of this and [`flat_factor`](Self::flat_factor), the later call counts.
    pub fn kinetics(mut self, kinetics: Kinetics) -> Self {
        (self.settings.surface.kinetics, self.flat_factor) = (kinetics, None);
        self
    }

    /// A factor `b` from 0 to 1 for the flat sites of each face, in place of `b0`. Slow faces become the large ones.
    ///
    /// A square lattice takes four factors and a cubic one six. Factor `2i` is for the face that advances up axis `i`, and
    /// `2i + 1` for the one that advances down it. The triangular lattice takes six, which [go round](crate::HexagonalCml#faces).
    /// When growth is slow, each face ends at a distance from the seed that is in proportion to its factor.
    ///
    /// ```
    /// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml};
    ///
    /// let mut rod = SquareCml::builder(&Seeds::at([32, 32], [[16, 16]])?, Rates { diffusion: 0.15, growth: 0.25 })
    ///     .face_factors([0.002, 0.002, 0.008, 0.008])
    ///     .build()?;
    /// rod.finish()?;
    /// assert_eq!(rod.shapes()[0].extent, [5, 17]);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn face_factors(mut self, factors: impl AsRef<[f64]>) -> Self {
        self.face_factors = Some(factors.as_ref().into());
        self
    }

    /// A growth law of your own, which gives `b` at each interface site in each step, after diffusion.
    ///
    /// The site then takes `c b u` as usual, so mass is conserved whatever the rule gives. A value that is NaN or not from 0
    /// to 1 takes nothing, and a [`Run`](crate::Run) then ends in [`Error::RuleOutOfRange`](crate::Error::RuleOutOfRange). After
    /// `advance`, ask [`require_sound`](crate::GrowthModel::require_sound).
    ///
    /// ```
    /// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml, StopReason};
    ///
    /// // Nothing grows below a solubility of 0.04.
    /// let mut model = SquareCml::builder(&Seeds::at([20, 20], [[10, 10]])?, Rates { diffusion: 0.2, growth: 1.0 })
    ///     .rule(|site| site.factor * (1.0 - 0.04 / site.concentration).max(0.0))
    ///     .build()?;
    /// assert_eq!(model.finish()?.reason, StopReason::Stalled);
    /// assert!((model.solute() - 0.04 * 400.0).abs() < 1e-3);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// - The rule is called from several threads and in no fixed order, so it must depend only on the site that it is given.
    /// - With [leaps](crate::Stepping::leap) it is asked several times at each site, also about concentrations near the site's own, to
    ///   learn how steep it is. Leaps shorten where it is steep or jumps. They can miss a feature that is narrower than a tenth of `u`.
    /// - A run has stalled once `u` is even, and the rule gives 0 at every site just below that `u`, both to within the run's
    ///   tolerance. If `b` only tends to 0 with `u`, the last of the solute goes very slowly, so give the run a step limit.
    /// - A checkpoint cannot hold a closure, so such a model is loaded with `io::load_with_rule`.
    pub fn rule(mut self, rule: impl Fn(InterfaceSite<D>) -> f64 + Send + Sync + 'static) -> Self {
        self.settings.surface.rule = Some(Rule::new(rule));
        self
    }

    /// Keeps crystals and nuclei off the sites where `mask` is true. Solute still diffuses through them.
    pub fn blocked(mut self, mask: &ArrayRef<bool, Dim<[usize; D]>>) -> Self
    where
        Dim<[usize; D]>: Dimension,
    {
        self.blocked = Some(Mask::new(mask));
        self
    }

    /// Blocks the sites where `mask` is true, and sets their `u` to `concentration` in every step, as a far field would.
    ///
    /// What that adds or takes counts as [fed](Cml::fed). The run then has no end of its own, so give it a
    /// [step limit](crate::Run::step_limit). [`set_reservoir`](Cml::set_reservoir) changes the concentration between calls.
    /// A site that is also in the mask of [`blocked`](Self::blocked) is not held, so a blocked line cuts through a reservoir.
    pub fn reservoir(mut self, mask: &ArrayRef<bool, Dim<[usize; D]>>, concentration: f64) -> Self
    where
        Dim<[usize; D]>: Dimension,
    {
        (self.reservoir, self.settings.reservoir) = (Some(Mask::new(mask)), Some(concentration));
        self
    }

    /// Exact steps, which are the default, or leaps.
    pub fn stepping(mut self, stepping: Stepping) -> Self {
        self.settings.stepping = stepping;
        self
    }

    /// Lets new crystals appear during growth.
    pub fn nucleation(mut self, nucleation: Nucleation) -> Self {
        self.settings.nucleation = Some(nucleation);
        self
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
    /// - A rate, a factor, the supply or a concentration is out of range.
    /// - A field, a mask, the image or the list of face factors has another shape.
    /// - The image has no crystal or a value that is no label, the reservoir has no site, or a site is both crystal and blocked.
    /// - Nucleation is asked for without solute or a reference.
    /// - The lattice is too large, or it is triangular and has an odd periodic axis 0.
    pub fn build(mut self) -> Result<M> {
        let surface = &mut self.settings.surface;
        self.settings
            .rates
            .require_valid_on_lattice(surface.tiling)?;
        if let Some(b0) = self.flat_factor {
            surface.kinetics = Kinetics::from_flat_factor(b0)?;
        }
        if let Some(factors) = &self.face_factors {
            surface.face_factors = Some(FaceFactors::new(factors, surface.tiling)?);
        }
        let (seeds, image) = match self.origin {
            Origin::Seeds(seeds) => (seeds, None),
            Origin::Image(grid, image) => image
                .crystals(grid.map_err(Error::other)?, surface.tiling)
                .map(|(seeds, full)| (seeds, Some(full)))?,
        };
        surface.tiling.require_fit(seeds.grid())?;
        let start = Start {
            image: image.as_deref(),
            closed: &closed_sites(seeds.grid(), self.blocked.as_ref(), self.reservoir.as_ref())?,
        };
        let engine = Engine::new(&seeds, self.settings, &self.concentration, start)?;
        Ok(M::wrap(Built(Cml { seeds, engine })))
    }
}
