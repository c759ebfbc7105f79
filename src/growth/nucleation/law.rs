//! The chance that a site becomes a nucleus.

use crate::support::error::{Result, require_non_negative, require_within};

/// Nucleation during growth.
///
/// At the end of each step, each solution site becomes a nucleus with probability
/// `min(1, J (u/u0)^n)`, where `u0` is the model's initial mean concentration, or a
/// [reference](Self::with_reference) of the law's own. No mass is added.
///
/// ```
/// use polynuclear::{GrowthModel, Nucleation, Rates, Seeds, SquareCml};
///
/// let mut model = SquareCml::builder(&Seeds::none([40, 40])?, Rates { diffusion: 0.2, growth: 1.0 })
///     .nucleation(Nucleation::new(1e-5, 2.0, 7)?)
///     .build()?;
/// model.finish()?;
///
/// let crystals = model.crystals();
/// assert!(crystals.len() > 1 && crystals.is_sorted_by_key(|crystal| crystal.birth_step));
/// assert!((model.solid() - 160.0).abs() < 1e-3); // all of u0 V
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "reading::Nucleation")
)]
pub struct Nucleation {
    rate: f64,
    order: f64,
    rng_seed: u64,
    reference: Option<f64>,
}

impl Nucleation {
    /// Nucleation at `rate` `J` per site and step while `u = u0`, of `order` `n`. At order 0 the rate is `J` whatever `u` is.
    ///
    /// # Errors
    /// The rate or the order is negative, or not finite.
    pub fn new(rate: f64, order: f64, rng_seed: u64) -> Result<Self> {
        require_non_negative("the nucleation rate J", rate)?;
        require_non_negative("the nucleation order n", order)?;
        Ok(Self {
            rate,
            order,
            rng_seed,
            reference: None,
        })
    }

    /// The same law with `concentration` in place of `u0`, which may then be 0: an empty pot, to be
    /// filled by a supply or by feeding.
    ///
    /// # Errors
    /// The concentration is not from 1e-100 to 1e100.
    pub fn with_reference(self, concentration: f64) -> Result<Self> {
        let reference = require_within(
            "the reference concentration of nucleation",
            concentration,
            1e-100..=1e100,
        )?;
        Ok(Self {
            reference: Some(reference),
            ..self
        })
    }

    /// The rate `J`.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The order `n`.
    pub fn order(&self) -> f64 {
        self.order
    }

    /// The RNG seed.
    pub fn rng_seed(&self) -> u64 {
        self.rng_seed
    }

    /// The concentration at which the rate is `J`, unless that is the model's `u0`.
    pub fn reference(&self) -> Option<f64> {
        self.reference
    }

    /// The chance that a site at `u/u0 = supersaturation` nucleates in one step.
    pub(crate) fn chance(&self, supersaturation: f64) -> f64 {
        if self.rate == 0.0 {
            return 0.0;
        }
        (self.rate * supersaturation.max(0.0).powf(self.order)).min(1.0)
    }
}

#[cfg(feature = "serde")]
mod reading {
    use crate::support::error::{Error, Result};

    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Nucleation {
        rate: f64,
        order: f64,
        rng_seed: u64,
        #[serde(default)]
        reference: Option<f64>,
    }

    impl TryFrom<Nucleation> for super::Nucleation {
        type Error = Error;

        fn try_from(read: Nucleation) -> Result<Self> {
            let law = Self::new(read.rate, read.order, read.rng_seed)?;
            read.reference
                .map_or(Ok(law), |reference| law.with_reference(reference))
        }
    }
}
