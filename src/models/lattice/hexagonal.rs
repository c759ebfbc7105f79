//! The coupled map lattice whose sites have six neighbours.

use std::fmt;

use ndarray::{Array2, ArrayRef2};

use super::builder::{Built, CmlBuilder, LatticeModel, Origin, Wrapper};
use super::model::Cml;
use crate::geometry::grid::{Grid, IntoGrid};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::concentration::Concentration;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::growth::{GrowthModel, forward};
use crate::kinetics::{Kinetics, Rates};
use crate::labelling::{Image, ImageLabel, Label, Phase, Shape};
use crate::support::error::Result;

/// The coupled map lattice on a triangular grid, where slow growth gives hexagons. This is not one of the paper's models.
///
/// It follows the rules of [`Cml`], with six neighbours in place of four, and has the same options and methods.
///
/// ```
/// use polynuclear::{GrowthModel, HexagonalCml, Rates, Seeds};
///
/// let mut model = HexagonalCml::new(&Seeds::at([32, 32], [[16, 16]])?, Rates { diffusion: 0.15, growth: 0.25 })?;
/// model.finish()?;
/// // A regular hexagon with six sites along each edge.
/// assert_eq!((model.crystals()[0].crystal_sites, model.shapes()[0].perimeter), (91, 66));
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Sites
///
/// Site `[i, j]` lies at `i sqrt(3)/2` along axis 0 and at `j + (i mod 2)/2` along axis 1, in units of the distance between
/// neighbours, and has the area `sqrt(3)/2`. So a periodic axis 0 must have an even length. Arrays and a crystal's `seed` go by
/// these indices; [`position`](Self::position), `Picture::hexagons`, [`Pattern::of_hexagons`](crate::pattern::Pattern::of_hexagons)
/// and [`Units::on_triangular_lattice`](crate::units::Units::on_triangular_lattice) use the true geometry.
///
/// Diffusion is `u' = u + D (sum of the six neighbours' u - 6 u)`, with `0 < D <= 1/6`. It spreads solute as fast as `1.5 D`
/// does on the square lattice.
///
/// # Faces
///
/// With `o = i mod 2`, a site's neighbours in the directions 0 to 5 lie `[0, 1]`, `[1, o]`, `[1, o - 1]`, `[0, -1]`,
/// `[-1, o - 1]` and `[-1, o]` away. A site is flat, and lies on face `k`, if its only crystal neighbours are in the directions
/// `k` and `k + 1`. With one crystal neighbour it lies at a corner, and is as slow as the slower of the two faces that meet
/// there. Every other site has `b = 1`, or what the [`Kinetics`] give for its number of crystal neighbours.
///
/// Faces whose [factors](CmlBuilder::face_factors) alternate by more than 1 : 2 give triangles.
#[derive(Clone)]
pub struct HexagonalCml(pub(crate) Cml<2>);

impl LatticeModel<2> for HexagonalCml {}

impl Wrapper<2> for HexagonalCml {
    const IS_TRIANGULAR: bool = true;

    fn wrap(Built(model): Built<2>) -> Self {
        Self(model)
    }
}

/// The methods that `Cml` has under the same names.
macro_rules! as_on_cml {
    ($(fn $name:ident(&$($access:ident)?; $($value:ident: $kind:ty)?) -> $output:ty;)+) => {$(
        #[doc = concat!("See [`Cml::", stringify!($name), "`].")]
        pub fn $name(&$($access)? self, $($value: $kind)?) -> $output {
            self.0.$name($($value)?)
        }
    )+};
}

impl HexagonalCml {
    /// The model with the paper's choices: `u0 = 0.1`, `b0 = 0.005`, exact steps and no nucleation.
    ///
    /// # Errors
    /// A rate is out of range, the lattice is too large, or its axis 0 is periodic and odd.
    pub fn new(seeds: &Seeds<2>, rates: Rates) -> Result<Self> {
        Self::builder(seeds, rates).build()
    }

    /// Starts from those choices, to change some of them.
    pub fn builder(seeds: &Seeds<2>, rates: Rates) -> CmlBuilder<2, Self> {
        CmlBuilder::new(Origin::Seeds(seeds.clone()), rates)
    }

    /// See [`Cml::builder_from_labels`]. Each value is for the site of the same indices, so resample a picture with square pixels
    /// at the sites' [positions](Self::position) first.
    pub fn builder_from_labels(
        grid: impl IntoGrid<2>,
        labels: &ArrayRef2<impl ImageLabel>,
        rates: Rates,
    ) -> CmlBuilder<2, Self> {
        CmlBuilder::new(Origin::image(grid, Image::new(labels)), rates)
    }

    /// Where a site lies, in units of the distance between neighbours.
    pub fn position(site: [usize; 2]) -> [f64; 2] {
        Tiling::Triangular.position(site)
    }

    as_on_cml! {
        fn grid(&;) -> Grid<2>;
        fn seeds(&;) -> &Seeds<2>;
        fn rates(&;) -> Rates;
        fn kinetics(&;) -> Kinetics;
        fn face_factors(&;) -> Vec<f64>;
        fn reservoir(&;) -> Option<f64>;
        fn stepping(&;) -> Stepping;
        fn nucleation(&;) -> Option<Nucleation>;
        fn supply(&;) -> f64;
        fn set_rates(&mut; rates: Rates) -> Result<()>;
        fn set_nucleation(&mut; nucleation: Option<Nucleation>) -> Result<()>;
        fn set_supply(&mut; supply: f64) -> Result<()>;
        fn set_reservoir(&mut; concentration: f64) -> Result<()>;
        fn feed(&mut; concentration: impl Into<Concentration>) -> Result<()>;
        fn fed(&;) -> f64;
        fn shapes(&;) -> Vec<Shape<2>>;
        fn concentration(&;) -> Array2<f64>;
        fn order_parameter(&;) -> Array2<f64>;
        fn phase(&;) -> Array2<Phase>;
        fn owner(&;) -> Array2<Option<Label>>;
    }
}

macro_rules! on_cml {
    ($model:ident, $($call:tt)+) => { $model.0.$($call)+ };
}

impl GrowthModel for HexagonalCml {
    forward!(GrowthModel, on_cml);
}

impl fmt::Debug for HexagonalCml {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
