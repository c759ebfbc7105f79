//! One crystal's record.

use approx::{AbsDiffEq, RelativeEq};

use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result};

/// One crystal, as it stands now.
///
/// With `approx`, sizes compare within the tolerance and all other fields exactly. With `serde`,
/// only `size` must be given, and it must be finite.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "reading::Crystal")
)]
#[non_exhaustive]
pub struct Crystal {
    /// The site it grew from. Empty in a model that has no sites.
    pub seed: Vec<usize>,
    /// Its size `S`: the sum of `x` over its sites, crystal and interface alike. A round crystal's is its volume or area.
    pub size: f64,
    /// How many of its sites are full. 0 outside the lattice models.
    pub crystal_sites: usize,
    /// Whether it touches another crystal or, if it is round, ever has. Point sinks and the mean field never do.
    pub collided: bool,
    /// The step in which it nucleated, or 0 for a seed.
    pub birth_step: u64,
    /// The step in which it gave up the last of its size, if it has. It is then in no size distribution.
    pub dissolution_step: Option<u64>,
}

impl Crystal {
    /// A crystal of this size, for your own models. Set other fields as they apply.
    pub fn new(size: f64) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    pub(crate) fn has_dissolved(&self) -> bool {
        self.dissolution_step.is_some()
    }

    pub(super) fn matches_but_for_size(&self, other: &Self) -> bool {
        let sizeless = |crystal: &Self| Self {
            size: 0.0,
            ..crystal.clone()
        };
        sizeless(self) == sizeless(other)
    }
}

impl AbsDiffEq for Crystal {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        f64::default_epsilon()
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        self.matches_but_for_size(other) && self.size.abs_diff_eq(&other.size, epsilon)
    }
}

impl RelativeEq for Crystal {
    fn default_max_relative() -> f64 {
        f64::default_max_relative()
    }

    fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
        self.matches_but_for_size(other)
            && self.size.relative_eq(&other.size, epsilon, max_relative)
    }
}

/// The crystals that have not dissolved, unless all have.
pub(crate) fn remaining<'a>(
    crystals: impl IntoIterator<Item = &'a Crystal>,
) -> Result<Vec<&'a Crystal>> {
    let (dissolved, remaining): (Vec<&Crystal>, Vec<_>) =
        crystals.into_iter().partition(|each| each.has_dissolved());
    if remaining.is_empty() && !dissolved.is_empty() {
        return Err(Error::AllDissolved {
            count: dissolved.len(),
        });
    }
    Ok(remaining)
}

/// The sizes of the crystals that have not dissolved.
pub(crate) fn all_sizes<'a>(
    crystals: impl IntoIterator<Item = &'a Crystal>,
) -> Result<SizeDistribution> {
    SizeDistribution::new(remaining(crystals)?.iter().map(|crystal| crystal.size))
}

/// The sizes of the crystals that have neither dissolved nor collided.
pub(crate) fn uncollided_sizes<'a>(
    crystals: impl IntoIterator<Item = &'a Crystal>,
) -> Result<SizeDistribution> {
    let remaining = remaining(crystals)?.into_iter();
    let (collided, free): (Vec<&Crystal>, Vec<_>) = remaining.partition(|each| each.collided);
    if free.is_empty() && !collided.is_empty() {
        return Err(Error::AllCollided {
            count: collided.len(),
        });
    }
    Ok(SizeDistribution::new(free.iter().map(|crystal| crystal.size))?.leaving_out(collided.len()))
}

#[cfg(feature = "serde")]
mod reading {
    use crate::support::error::{Error, Result, require_finite};

    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Crystal {
        #[serde(default)]
        seed: Vec<usize>,
        size: f64,
        #[serde(default)]
        crystal_sites: usize,
        #[serde(default)]
        collided: bool,
        #[serde(default)]
        birth_step: u64,
        #[serde(default)]
        dissolution_step: Option<u64>,
    }

    impl TryFrom<Crystal> for super::Crystal {
        type Error = Error;

        fn try_from(read: Crystal) -> Result<Self> {
            Ok(Self {
                seed: read.seed,
                size: require_finite("the size", read.size)?,
                crystal_sites: read.crystal_sites,
                collided: read.collided,
                birth_step: read.birth_step,
                dissolution_step: read.dissolution_step,
            })
        }
    }
}
