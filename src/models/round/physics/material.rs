//! What the crystals are made of.

use crate::support::error::{Result, require, require_within};

/// Only a solid whose composition is near that of its matrix has a solubility above 1.
const MOST_SOLUBILITY: f64 = 1000.0;
/// Lengths, times and rates lie within this factor of 1, so that no product of them overflows.
const RANGE: f64 = 1e30;

pub(crate) fn require_scale(name: &str, value: f64) -> Result<f64> {
    require_within(name, value, 1e-30..=RANGE)
}

pub(crate) fn require_scale_or_zero(name: &str, value: f64) -> Result<f64> {
    require_within(name, value, 0.0..=RANGE)
}

/// It may exceed the `solubility` by as much as would fill the box.
pub(crate) fn require_concentration(name: &str, value: f64, solubility: f64) -> Result<f64> {
    let allowed =
        "from 0 to 1, as the solid fraction that it would make, or at most 1 above the solubility";
    require(
        name,
        value,
        (0.0..=1.0 + solubility).contains(&value),
        allowed,
    )
}

/// How a solute moves, attaches and dissolves, in any consistent units.
///
/// A lone sphere of radius `R`, in a solution of concentration `u`, grows by
///
/// ```text
/// dR/dt = (u - s exp(l/R)) / (1/k + R/D)
/// ```
///
/// Diffusion limits growth where `R` is above `D/k`, and the surface where it is below. A concentration
/// is the solid fraction that it would make: the moles per volume times the solid's molar volume `v`.
/// In an alloy, where the solid displaces matrix that held solute too, a mole fraction `x` is the concentration `x / (x_p - x_e)`,
/// with the mole fractions `x_p` of the solid and `x_e` of the saturated matrix.
/// The capillary length is `l = 2 γ v / (R_gas T)` for spheres with the surface energy `γ`, and half of that for discs.
///
/// ```
/// use polynuclear::round::Material;
///
/// // Metres and seconds.
/// let material = Material::new(1e-11)?.with_attachment_velocity(1e-7)?.with_solubility(2e-5, 2.4e-9)?;
/// assert_eq!(material.capillary_length(), 2.4e-9);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    diffusivity: f64,
    attachment_velocity: f64,
    solubility: f64,
    capillary_length: f64,
}

impl Material {
    /// A material of diffusivity `D` that attaches at once, and does not dissolve.
    ///
    /// # Errors
    /// The diffusivity is not from 1e-30 to 1e30.
    pub fn new(diffusivity: f64) -> Result<Self> {
        Ok(Self {
            diffusivity: require_scale("the diffusivity", diffusivity)?,
            attachment_velocity: f64::INFINITY,
            solubility: 0.0,
            capillary_length: 0.0,
        })
    }

    /// Sets the velocity `k` at which a face would advance per unit of excess concentration at that face.
    ///
    /// # Errors
    /// The velocity is NaN or below 1e-30. It may be infinite.
    pub fn with_attachment_velocity(self, velocity: f64) -> Result<Self> {
        let name = "the attachment velocity";
        Ok(Self {
            attachment_velocity: require(name, velocity, velocity >= 1e-30, "at least 1e-30")?,
            ..self
        })
    }

    /// Sets the solubility `s` of a flat face, and the capillary length `l` of the Gibbs-Thomson law `s exp(l/R)`.
    ///
    /// If both are positive, large crystals eat small ones, and a run has no end of its own.
    ///
    /// # Errors
    /// The solubility is not from 0 to 1,000, or the length is not from 0 to 1e30.
    pub fn with_solubility(self, solubility: f64, capillary_length: f64) -> Result<Self> {
        Ok(Self {
            solubility: require_within("the solubility", solubility, 0.0..=MOST_SOLUBILITY)?,
            capillary_length: require_scale_or_zero("the capillary length", capillary_length)?,
            ..self
        })
    }

    /// The valid material that is nearest to these numbers. In SI units, nothing moves at the least valid rate.
    pub(crate) fn nearest(
        [diffusivity, velocity]: [f64; 2],
        solubility: f64,
        capillary_length: f64,
    ) -> Self {
        Self {
            diffusivity: diffusivity.clamp(1e-30, RANGE),
            attachment_velocity: velocity.max(1e-30),
            solubility: solubility.min(MOST_SOLUBILITY),
            capillary_length,
        }
    }

    /// The diffusivity `D`.
    pub fn diffusivity(&self) -> f64 {
        self.diffusivity
    }

    /// The attachment velocity `k`, which is infinite unless it was set.
    pub fn attachment_velocity(&self) -> f64 {
        self.attachment_velocity
    }

    /// The solubility `s` of a flat face.
    pub fn solubility(&self) -> f64 {
        self.solubility
    }

    /// The capillary length `l`.
    pub fn capillary_length(&self) -> f64 {
        self.capillary_length
    }

    pub(crate) fn ripens(&self) -> bool {
        self.solubility > 0.0 && self.capillary_length > 0.0
    }
}
