//! Surface kinetics, the paper's Eq. 2: an interface site moves `c b u` from solution to crystal.
//!
//! [`Rates`] holds `c` and `D`, and [`Kinetics`] gives `b` for each number of crystal neighbours. [`absorb`] applies the equation at one site.

pub(crate) mod habit;
pub(crate) mod ripening;

pub use habit::InterfaceSite;

use crate::flatness::Flatness;
use crate::geometry::tiling::{MAX_NEIGHBOURS, Tiling};
use crate::support::error::{Error, Result, require, require_within};

/// The two rates of every model, per step. The width of the size distribution follows `c/D`.
///
/// Each model checks them against its own range when it is built. With `serde`, reading refuses what no
/// model takes: a rate that is negative or not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "reading::Rates")
)]
pub struct Rates {
    /// The diffusion constant `D`.
    pub diffusion: f64,
    /// The growth rate `c`.
    pub growth: f64,
}

impl Rates {
    /// Growth over diffusion, `c/D`.
    pub fn ratio(self) -> f64 {
        self.growth / self.diffusion
    }

    /// Refuses a `D` at which Eq. 1 is not stable.
    pub(crate) fn require_stable_diffusion(self, dimensions: usize) -> Result<()> {
        require_stable_diffusion(self.diffusion, dimensions)
    }

    /// Refuses rates outside the lattice models' range.
    pub(crate) fn require_valid_on_lattice(self, tiling: Tiling) -> Result<()> {
        if tiling == Tiling::Triangular {
            let is_valid = self.diffusion > 0.0 && self.diffusion <= 1.0 / 6.0;
            let allowed = "above 0 and at most 1/6 on the triangular lattice";
            require(
                "the diffusion constant D",
                self.diffusion,
                is_valid,
                allowed,
            )?;
        }
        self.require_stable_diffusion(tiling.dimensions())?;
        require(
            "the growth rate c",
            self.growth,
            self.growth > 0.0 && self.growth <= 1.0,
            "above 0 and at most 1",
        )
        .map(drop)
    }
}

pub(crate) fn require_stable_diffusion(diffusion: f64, dimensions: usize) -> Result<()> {
    let stable = diffusion > 0.0 && diffusion <= 1.0 / (2 * dimensions) as f64;
    let allowed = format!(
        "above 0 and at most 1/{} to be stable in {dimensions}D",
        2 * dimensions
    );
    require("the diffusion constant D", diffusion, stable, &allowed).map(drop)
}

#[cfg(feature = "serde")]
mod reading {
    use crate::support::error::{Error, Result, require_non_negative};

    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Rates {
        diffusion: f64,
        growth: f64,
    }

    #[derive(serde::Serialize, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Kinetics {
        factors: Vec<f64>,
    }

    impl From<super::Kinetics> for Kinetics {
        fn from(kinetics: super::Kinetics) -> Self {
            let factors = kinetics.factors.into();
            Self { factors }
        }
    }

    impl TryFrom<Kinetics> for super::Kinetics {
        type Error = Error;

        fn try_from(read: Kinetics) -> Result<Self> {
            Self::from_factors(&read.factors)
        }
    }

    impl TryFrom<Rates> for super::Rates {
        type Error = Error;

        fn try_from(read: Rates) -> Result<Self> {
            Ok(Self {
                diffusion: require_non_negative("the diffusion constant D", read.diffusion)?,
                growth: require_non_negative("the growth rate c", read.growth)?,
            })
        }
    }
}

/// The factor `b` of Eq. 2, by an interface site's number of crystal neighbours.
///
/// ```
/// use polynuclear::kinetics::Kinetics;
///
/// let squares = Kinetics::default();
/// assert_eq!([squares.factor(1), squares.factor(2)], [0.005, 1.0]);
///
/// let diamonds = Kinetics::from_factors(&[0.005, 0.005, 1.0])?; // two neighbours count as flat
/// assert_eq!([diamonds.factor(2), diamonds.factor(4)], [0.005, 1.0]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// With `serde`, the one field is `factors`, which is read as [`from_factors`](Self::from_factors) takes it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "reading::Kinetics", try_from = "reading::Kinetics")
)]
pub struct Kinetics {
    factors: [f64; MAX_NEIGHBOURS],
}

impl Kinetics {
    /// The paper's table: `b = b0` at flat sites and 1 at all others.
    ///
    /// # Errors
    /// `b0` is not from 0 to 1.
    pub fn from_flat_factor(b0: f64) -> Result<Self> {
        require_factor("the flat factor b0", b0).map(Self::slow_where_flat)
    }

    /// Your own table: `b` for 1, 2, ... crystal neighbours. The last entry serves all higher counts.
    ///
    /// # Errors
    /// There are not 1 to 6 entries, or one is not from 0 to 1.
    pub fn from_factors(factors: &[f64]) -> Result<Self> {
        if !(1..=MAX_NEIGHBOURS).contains(&factors.len()) {
            return Err(Error::shape(
                "the table of factors b",
                &[factors.len()],
                "from [1] to [6]",
            ));
        }
        for (index, &factor) in factors.iter().enumerate() {
            require_factor(
                &format!("the factor b for {} crystal neighbours", index + 1),
                factor,
            )?;
        }
        Ok(Self {
            factors: std::array::from_fn(|index| factors[index.min(factors.len() - 1)]),
        })
    }

    /// `b` at a site with this many crystal neighbours. Without any, only a nucleus grows, at `b = 1`.
    pub fn factor(&self, crystal_neighbours: usize) -> f64 {
        crystal_neighbours
            .min(MAX_NEIGHBOURS)
            .checked_sub(1)
            .map_or(1.0, |index| self.factors[index])
    }

    fn slow_where_flat(b0: f64) -> Self {
        let factor = |index| match Flatness::from_neighbours(index + 1, MAX_NEIGHBOURS / 2) {
            Some(Flatness::Flat) => b0,
            _ => 1.0,
        };
        Self {
            factors: std::array::from_fn(factor),
        }
    }
}

/// The paper's table, with `b0 = 0.005`.
impl Default for Kinetics {
    fn default() -> Self {
        const PAPER_FLAT_FACTOR: f64 = 0.005;
        Self::slow_where_flat(PAPER_FLAT_FACTOR)
    }
}

fn require_factor(name: &str, factor: f64) -> Result<f64> {
    require_within(name, factor, 0.0..=1.0)
}

/// Eq. 2 at one interface site, with `rate = c b`. Returns whether the site became crystal.
///
/// The site takes `rate * u`, or only what it needs to reach `x = 1`. Either way `x + u` is conserved.
///
/// ```
/// let (mut u, mut x) = (0.5, 0.875);
/// assert!(polynuclear::kinetics::absorb(&mut u, &mut x, 0.5));
/// assert_eq!((u, x), (0.375, 1.0));
/// ```
#[inline]
pub fn absorb(u: &mut f64, x: &mut f64, rate: f64) -> bool {
    let mut froze = false;
    *u -= deposit(x, uptake(*u, rate), 1.0, || froze = true);
    froze
}

/// What a site would take in one step, if it had room.
#[inline(always)]
pub(crate) fn uptake(u: f64, rate: f64) -> f64 {
    rate * u
}

/// Adds `take` to `x`, or only as much as fills it to `capacity`, and returns what it added.
///
/// A call in the rare case, unlike a flag, keeps the compiler from working out both cases at every site.
#[inline(always)]
pub(crate) fn deposit(x: &mut f64, take: f64, capacity: f64, when_full: impl FnOnce()) -> f64 {
    if capacity == f64::INFINITY || *x + take < capacity {
        *x += take;
        take
    } else {
        when_full();
        capacity - std::mem::replace(x, capacity)
    }
}
