//! How fast new crystals form.

use super::fate::MOST_CRYSTALS;
use super::material::require_scale;
use crate::support::error::{Result, require_count, require_non_negative, require_within};

/// So many crystals take 1.5 GiB.
pub(crate) const USUAL_LIMIT: usize = 1_000_000;

/// The number of nuclei per volume and time, at a concentration `u` above the solubility `s`. Elsewhere it is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum NucleationLaw {
    /// `A exp(-B / ln(u/s)²)`, as in the classical theory for spheres.
    #[non_exhaustive]
    Classical {
        /// `A`.
        prefactor: f64,
        /// `B`.
        barrier: f64,
    },
    /// `A (u - s)^n`.
    #[non_exhaustive]
    Power {
        /// `A`.
        prefactor: f64,
        /// `n`.
        order: f64,
    },
    /// `A exp(-B / ln(u/s))`, as in the classical theory for discs.
    #[non_exhaustive]
    ClassicalDiscs {
        /// `A`.
        prefactor: f64,
        /// `B`.
        barrier: f64,
    },
}

/// Random nucleation of round crystals.
///
/// The [law](NucleationLaw) is taken at the local concentration, outside all crystals, or at the mean
/// one in a stirred pot. A nucleus has a given radius and takes its size from the solution. It is not
/// born if the solution holds less than that. If its radius is below the critical one, `l / ln(u/s)`, it
/// dissolves again.
///
/// ```
/// use polynuclear::round::{Centres, Material, Nuclei};
/// use polynuclear::{GrowthModel, SphereModel};
///
/// // A constant rate of 2 per volume and time, in a volume of 1,000.
/// let mut pot = SphereModel::builder(&Centres::none([10.0; 3])?, Material::new(1e-6)?)
///     .concentration(0.01)
///     .nucleation(Nuclei::power_law(2.0, 0.0, 1e-3, 7)?)
///     .build()?;
/// pot.advance(1);
/// assert!(pot.crystals().len().abs_diff(2000) < 150);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nuclei {
    law: NucleationLaw,
    radius: f64,
    rng_seed: u64,
    limit: usize,
}

impl Nuclei {
    /// Nuclei of this `radius`, at the rate `prefactor exp(-barrier / ln(u/s)²)`. That is the classical law for spheres;
    /// discs have [their own](Self::classical_discs).
    ///
    /// Classical theory gives the barrier `16 π γ³ v² / (3 (k_B T)³)`, with the surface
    /// energy `γ` and the volume `v` of one molecule. Without a solubility the rate is the prefactor.
    ///
    /// # Errors
    /// The prefactor is not from 0 to 1e100, the barrier is negative or not finite, or the radius is not from 1e-30 to 1e30.
    pub fn classical(prefactor: f64, barrier: f64, radius: f64, rng_seed: u64) -> Result<Self> {
        let law = NucleationLaw::Classical { prefactor, barrier };
        Self::new(law, radius, rng_seed)
    }

    /// Nuclei of this `radius`, at the rate `prefactor exp(-barrier / ln(u/s))`. That is the classical law for discs.
    ///
    /// Classical theory gives the barrier `π κ² A / (k_B T)²`, with the energy `κ` of a step per length, and the area `A` of one molecule.
    ///
    /// # Errors
    /// As for [`classical`](Self::classical).
    pub fn classical_discs(
        prefactor: f64,
        barrier: f64,
        radius: f64,
        rng_seed: u64,
    ) -> Result<Self> {
        Self::new(
            NucleationLaw::ClassicalDiscs { prefactor, barrier },
            radius,
            rng_seed,
        )
    }

    /// Nuclei of this `radius`, at the rate `prefactor (u - s)^order`.
    ///
    /// # Errors
    /// The prefactor is not from 0 to 1e100, the order is not from 0 to 100, or the radius is not from 1e-30 to 1e30.
    pub fn power_law(prefactor: f64, order: f64, radius: f64, rng_seed: u64) -> Result<Self> {
        let law = NucleationLaw::Power { prefactor, order };
        Self::new(law, radius, rng_seed)
    }

    /// Sets how many nuclei a model may have had, dissolved ones included. The default is a million.
    ///
    /// One more stops the model with [`Error::TooManyNuclei`](crate::Error::TooManyNuclei), so that a
    /// rate in the wrong unit cannot fill the memory.
    ///
    /// # Errors
    /// The limit is above 2<sup>24</sup>.
    pub fn with_limit(self, limit: usize) -> Result<Self> {
        require_count("the limit on nuclei", limit, 0..=MOST_CRYSTALS)?;
        Ok(Self { limit, ..self })
    }

    /// The law of the rate.
    pub fn law(&self) -> NucleationLaw {
        self.law
    }

    /// The radius of a nucleus.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The seed of the random numbers that time and place the nuclei.
    pub fn rng_seed(&self) -> u64 {
        self.rng_seed
    }

    /// How many nuclei a model may have had.
    pub fn limit(&self) -> usize {
        self.limit
    }

    pub(crate) fn new(law: NucleationLaw, radius: f64, rng_seed: u64) -> Result<Self> {
        match law {
            NucleationLaw::Classical { prefactor, barrier }
            | NucleationLaw::ClassicalDiscs { prefactor, barrier } => {
                require_prefactor(prefactor)?;
                require_non_negative("the barrier to nucleation", barrier)?;
            }
            NucleationLaw::Power { prefactor, order } => {
                require_prefactor(prefactor)?;
                require_within("the order of nucleation", order, 0.0..=100.0)?;
            }
        }
        Ok(Self {
            law,
            radius: require_scale("the radius of a nucleus", radius)?,
            rng_seed,
            limit: USUAL_LIMIT,
        })
    }
}

fn require_prefactor(prefactor: f64) -> Result<f64> {
    require_within("the prefactor of nucleation", prefactor, 0.0..=1e100)
}
