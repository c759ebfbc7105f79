//! Positions with their sizes.

use crate::geometry::grid::Grid;
use crate::geometry::space::{require_distinct, require_finite_point};
use crate::geometry::window::Window;
use crate::growth::{Crystal, remaining};
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result};
use crate::support::limit::collect_at_most;

/// A pattern of this many takes 0.5 GiB.
const MAX_CRYSTALS: usize = 1 << 24;

/// Sizes that differ by less than this share of their mean differ only by a solver's rounding.
const SIZE_RESOLUTION: f64 = 1e-11;

/// At least one crystal in a [`Window`] of 2 or 3 dimensions, each with its own position and a size.
///
/// A size is an amount of matter: an area or a volume, in any unit, and not a diameter.
///
/// ```
/// use polynuclear::pattern::Pattern;
/// use polynuclear::{GrowthModel, Rates, SeedPointModel, Seeds};
///
/// let seeds = Seeds::random([200, 200], 100, 1)?;
/// let mut model = SeedPointModel::new(&seeds, Rates { diffusion: 0.2, growth: 1.0 })?;
/// model.finish()?;
///
/// // In fast growth each crystal takes what lies nearest to it.
/// let pattern = Pattern::of_crystals(model.grid(), &model.crystals())?;
/// assert!(pattern.size_cell_correlation()? > 0.7);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern<const D: usize> {
    window: Window<D>,
    positions: Vec<[f64; D]>,
    sizes: SizeDistribution,
    cropped: usize,
}

impl<const D: usize> Pattern<D> {
    /// One crystal for each position and size.
    ///
    /// # Errors
    /// The lists differ in length or are longer than 2<sup>24</sup>; a number is not finite or a size is
    /// negative; a point lies outside a window that is not [`cropping`](Window::cropping); two lie at one
    /// place; or none lies inside.
    pub fn new(
        window: Window<D>,
        positions: impl IntoIterator<Item = [f64; D]>,
        sizes: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        const { assert!(D == 2 || D == 3, "patterns have 2 or 3 dimensions") };
        let positions = collect_at_most("positions", positions, MAX_CRYSTALS)?;
        let sizes = collect_at_most("sizes", sizes, MAX_CRYSTALS)?;
        if sizes.len() != positions.len() {
            let allowed = format!("[{}], one size per position", positions.len());
            return Err(Error::shape("the list of sizes", &[sizes.len()], allowed));
        }
        let mut inside = Vec::with_capacity(positions.len());
        for (index, (&position, &size)) in positions.iter().zip(&sizes).enumerate() {
            require_finite_point("point", index, &position)?;
            require_size(index, size)?;
            if window.axis_outside(position).is_none() {
                inside.push(index);
            } else if !window.crops {
                let position = position.to_vec();
                return Err(Error::PointOutside { index, position });
            }
        }
        require_crystal_count("a pattern's window", inside.len(), 1)?;
        require_distinct(&positions, inside.iter().copied())?;
        Ok(Self {
            window,
            positions: inside.iter().map(|&index| positions[index]).collect(),
            sizes: SizeDistribution::new(inside.iter().map(|&index| sizes[index]))?,
            cropped: positions.len() - inside.len(),
        })
    }

    /// A model's crystals that have not dissolved, collided or not, each at its seed, in
    /// the [window of its lattice](Window::of_grid).
    ///
    /// # Errors
    /// As for [`new`](Self::new), or a crystal has no seed of `D` coordinates.
    pub fn of_crystals(grid: Grid<D>, crystals: &[Crystal]) -> Result<Self> {
        if let Some(index) = crystals.iter().position(|crystal| crystal.seed.len() != D) {
            return Err(Error::shape(
                format!("the seed of crystal {index}"),
                &[crystals[index].seed.len()],
                format!("[{D}], one coordinate per axis"),
            ));
        }
        let crystals = remaining(crystals)?;
        let position = |crystal: &&Crystal| std::array::from_fn(|axis| crystal.seed[axis] as f64);
        Self::new(
            Window::of_grid(grid),
            crystals.iter().map(position),
            crystals.iter().map(|crystal| crystal.size),
        )
    }

    /// The window.
    pub fn window(&self) -> Window<D> {
        self.window
    }

    /// The positions, in the order given.
    pub fn positions(&self) -> &[[f64; D]] {
        &self.positions
    }

    /// The sizes, in the same order.
    pub fn sizes(&self) -> &[f64] {
        self.sizes.sizes()
    }

    /// The sizes, for their statistics.
    pub fn size_distribution(&self) -> &SizeDistribution {
        &self.sizes
    }

    /// How many points lay outside a [`cropping`](Window::cropping) window, and were left out.
    pub fn cropped(&self) -> usize {
        self.cropped
    }

    /// The side of the square or cube that each crystal has to itself, on average.
    pub(super) fn mean_distance(&self) -> f64 {
        self.window.mean_side() / (self.positions.len() as f64).powf(1.0 / D as f64)
    }

    /// Each size over the mean size.
    pub(super) fn relative_sizes(&self) -> Result<Vec<f64>> {
        let mean = self.sizes.mean();
        if mean == 0.0 {
            return Err(Error::NoSpread { name: "sizes" });
        }
        Ok(self.sizes().iter().map(|size| size / mean).collect())
    }

    pub(super) fn require_crystals(&self, name: &'static str, needed: usize) -> Result<()> {
        require_crystal_count(name, self.positions.len(), needed)
    }

    pub(super) fn require_spread(&self) -> Result<()> {
        if self.sizes.width() > SIZE_RESOLUTION * self.sizes.mean() {
            Ok(())
        } else {
            Err(Error::NoSpread { name: "sizes" })
        }
    }
}

fn require_size(index: usize, size: f64) -> Result<()> {
    if !(0.0..f64::INFINITY).contains(&size) {
        let name = format!("size {index}");
        return Err(Error::parameter(name, size, "finite and not negative"));
    }
    Ok(())
}

fn require_crystal_count(name: &'static str, count: usize, needed: usize) -> Result<()> {
    if count < needed {
        return Err(Error::TooFewCrystals {
            name,
            count,
            needed,
        });
    }
    Ok(())
}
