//! The choices that differ from the paper's.

use super::model::VoronoiMeanField;
use super::state::{MeanFieldState, mass, per_cell, wrong_cell_count};
use crate::geometry::seeds::{Seeds, collect_per_seed};
use crate::geometry::voronoi;
use crate::growth::concentration::Concentration;
use crate::kinetics::Rates;
use crate::models::initial_sizes::InitialSizes;
use crate::support::error::{Error, Result, require_memory};

impl VoronoiMeanField {
    /// The paper's model on the seeds' [Voronoi cells](crate::voronoi::cell_sizes): `u0 = 0.1`, and
    /// sizes that start at 0.
    ///
    /// # Errors
    /// There are no seeds, or a rate is out of range.
    pub fn new<const D: usize>(seeds: &Seeds<D>, rates: Rates) -> Result<Self> {
        Self::builder(seeds, rates).build()
    }

    /// The paper's model on cells of the given sizes.
    ///
    /// # Errors
    /// There are not 1 to 2<sup>26</sup> cells, a size is not from 1e-50 to 1e50, or a rate is out of range.
    pub fn from_cell_sizes(
        cell_sizes: impl IntoIterator<Item = f64>,
        rates: Rates,
    ) -> Result<Self> {
        Self::builder_from_cell_sizes(cell_sizes, rates).build()
    }

    /// Starts from [`new`](Self::new), to change some of its choices.
    pub fn builder<const D: usize>(seeds: &Seeds<D>, rates: Rates) -> MeanFieldBuilder {
        MeanFieldBuilder::from_seeds(seeds, rates)
    }

    /// Starts from [`from_cell_sizes`](Self::from_cell_sizes), to change some of its choices.
    pub fn builder_from_cell_sizes(
        cell_sizes: impl IntoIterator<Item = f64>,
        rates: Rates,
    ) -> MeanFieldBuilder {
        MeanFieldBuilder::from_cell_sizes(cell_sizes, rates)
    }
}

/// Builds a [`VoronoiMeanField`]. Everything is checked by [`build`](Self::build).
///
/// ```
/// use polynuclear::{GrowthModel, Rates, VoronoiMeanField, ndarray::array};
///
/// let isolated = Rates { diffusion: 0.0, growth: 1.0 };
/// let mut model = VoronoiMeanField::builder_from_cell_sizes([8.0, 16.0], isolated)
///     .concentration(array![0.5, 0.125])
///     .initial_sizes([0.0, 2.0])
///     .build()?;
/// model.finish()?;
/// assert!(model.crystals().iter().all(|crystal| crystal.size == 4.0)); // each takes its own cell's solute
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "no model exists until `build` is called"]
pub struct MeanFieldBuilder {
    rates: Rates,
    cell_sizes: Result<Vec<f64>, Refusal>,
    seeds: Vec<Vec<usize>>,
    concentration: Concentration,
    initial_sizes: InitialSizes,
}

/// Why there are no cells to build from. Unlike an error, it can be cloned.
#[derive(Clone, Copy, Debug)]
enum Refusal {
    Count(usize),
    OutOfMemory { bytes: u64 },
}

const NAME: &str = "the mean field";

impl Refusal {
    fn of(error: Error) -> Self {
        match error {
            Error::OutOfMemory { bytes, .. } => Self::OutOfMemory { bytes },
            // Without seeds there are no cells.
            _ => Self::Count(0),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Count(count) => wrong_cell_count(count),
            Refusal::OutOfMemory { bytes } => Self::OutOfMemory {
                name: NAME.into(),
                bytes,
            },
        }
    }
}

/// Whether there is the memory for so many cells, at so many bytes each.
fn require_memory_for(cells: usize, bytes: u64) -> Result<()> {
    require_memory(|| NAME.into(), cells as u64 * bytes)
}

impl MeanFieldBuilder {
    fn from_seeds<const D: usize>(seeds: &Seeds<D>, rates: Rates) -> Self {
        /// A cell's size, and its seed in a list of its own.
        const BYTES_PER_SEED: u64 = 64;
        let cell_sizes = voronoi::cell_sizes(seeds)
            .and_then(|sizes| require_memory_for(seeds.len(), BYTES_PER_SEED).map(|()| sizes));
        let sites = seeds.sites().iter().filter(|_| cell_sizes.is_ok());
        Self {
            seeds: sites.map(|site| site.to_vec()).collect(),
            cell_sizes: cell_sizes.map_err(Refusal::of),
            ..Self::from_cell_sizes([], rates)
        }
    }

    fn from_cell_sizes(cell_sizes: impl IntoIterator<Item = f64>, rates: Rates) -> Self {
        Self {
            rates,
            cell_sizes: collect_per_seed(cell_sizes)
                .map_err(Refusal::of)
                .and_then(|sizes| sizes.map_err(Refusal::Count)),
            seeds: Vec::new(),
            concentration: Concentration::default(),
            initial_sizes: InitialSizes::default(),
        }
    }

    /// The initial concentration: a number `u0`, or an array with one value per cell. The default is 0.1.
    pub fn concentration(self, concentration: impl Into<Concentration>) -> Self {
        Self {
            concentration: concentration.into(),
            ..self
        }
    }

    /// One initial size per cell. They add to what each crystal gains, and change nothing else.
    pub fn initial_sizes(self, sizes: impl IntoIterator<Item = f64>) -> Self {
        Self {
            initial_sizes: InitialSizes::new(sizes, self.cell_sizes.as_ref().map_or(0, Vec::len)),
            ..self
        }
    }

    /// Makes the model, at step 0.
    ///
    /// # Errors
    /// There are no cells, a rate, cell size, concentration or initial size is out of range, or a
    /// list does not have one value per cell.
    pub fn build(self) -> Result<VoronoiMeanField> {
        let Self {
            rates,
            cell_sizes,
            seeds,
            concentration,
            initial_sizes,
        } = self;
        /// An upper estimate for the state, and for the work of finding the present.
        const BYTES_PER_CELL: u64 = 96;
        let cell_sizes = cell_sizes?;
        require_memory_for(cell_sizes.len(), BYTES_PER_CELL)?;
        let concentration = per_cell(&concentration, cell_sizes.len())?;
        VoronoiMeanField::from_state(MeanFieldState {
            sizes: initial_sizes.checked(cell_sizes.len())?,
            initial_solute: mass(&cell_sizes, &concentration),
            rates,
            cell_sizes,
            seeds,
            steps: 0,
            origin: 0,
            concentration,
            fed: 0.0,
        })
    }
}
