//! What crystallises.

use super::property::Property;
use super::quantity::{missing, require_in};
use crate::models::units::GAS_CONSTANT;
use crate::support::error::Result;

/// An Arrhenius law can underflow in the cold. Nothing moves at this rate either, and its reciprocal is finite.
const SLOWEST: f64 = 1e-100;

const DIFFUSIVITY: (&str, &str) = ("the diffusivity", "m²/s");
const SOLUBILITY: (&str, &str) = ("the solubility", "mol/m³");
const VELOCITY: (&str, &str) = ("the attachment velocity", "m/s");

/// A solute and its solid, in SI units.
///
/// At the concentration `C` in mol/m³ and the temperature `T`, a sphere of radius `R` grows by
///
/// ```text
/// dR/dt = v (C - C_s exp(l/R)) / (1/k + R/D),        l = 2 γ v / (R_gas T)
/// ```
///
/// The [builder](SubstanceBuilder) explains the constants. With `serde` it is stored as they were given, and checked when read.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "SubstanceBuilder", into = "SubstanceBuilder")
)]
pub struct Substance {
    pub(crate) molar_volume: f64,
    pub(crate) surface_energy: f64,
    pub(crate) diffusivity: Property,
    pub(crate) solubility: Property,
    pub(crate) attachment_velocity: Option<Property>,
}

/// Builds a [`Substance`]. All constants but the attachment velocity must be given.
#[derive(Clone, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename = "Substance", deny_unknown_fields)
)]
#[must_use = "no substance exists until `build` is called"]
pub struct SubstanceBuilder {
    molar_volume: Option<f64>,
    surface_energy: Option<f64>,
    pub(crate) diffusivity: Option<Property>,
    pub(crate) solubility: Option<Property>,
    pub(crate) attachment_velocity: Option<Property>,
}

/// A substance at one temperature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constants {
    pub(crate) temperature: f64,
    pub(crate) diffusivity: f64,
    pub(crate) attachment_velocity: f64,
    /// In mol/m³.
    pub(crate) solubility: f64,
    pub(crate) capillary_length: f64,
}

impl Substance {
    /// Starts with no constant given.
    pub fn builder() -> SubstanceBuilder {
        SubstanceBuilder {
            molar_volume: None,
            surface_energy: None,
            diffusivity: None,
            solubility: None,
            attachment_velocity: None,
        }
    }

    /// The volume of the solid that one mole of solute makes, in m³/mol.
    pub fn molar_volume(&self) -> f64 {
        self.molar_volume
    }

    pub(crate) fn at(&self, temperature: f64) -> Constants {
        let rate = |property: &Property| property.at(temperature).max(SLOWEST);
        Constants {
            temperature,
            diffusivity: rate(&self.diffusivity),
            attachment_velocity: self
                .attachment_velocity
                .as_ref()
                .map_or(f64::INFINITY, rate),
            solubility: self.solubility.at(temperature).max(SLOWEST),
            capillary_length: 2.0 * self.surface_energy * self.molar_volume
                / (GAS_CONSTANT * temperature),
        }
    }

    pub(super) fn properties(&self) -> impl Iterator<Item = &Property> {
        [&self.diffusivity, &self.solubility]
            .into_iter()
            .chain(&self.attachment_velocity)
    }

    /// Whether the properties are known and in range between these temperatures.
    pub(super) fn require_covers(&self, temperatures: [f64; 2]) -> Result<()> {
        let most = [1e30, most_concentrated(self.molar_volume), 1e30];
        let mut all = self
            .properties()
            .zip([DIFFUSIVITY, SOLUBILITY, VELOCITY])
            .zip(most);
        all.try_for_each(|((property, (name, unit)), most)| {
            property.require_covers(name, unit, temperatures, most)
        })
    }
}

/// A thousand times the solid's own concentration. Only an alloy whose solid is much like its matrix exceeds that of the solid at all.
pub(super) fn most_concentrated(molar_volume: f64) -> f64 {
    1e3 / molar_volume
}

impl SubstanceBuilder {
    /// The volume `v` of the solid that one mole of solute makes, in m³/mol, from 1e-9 to 1000.
    ///
    /// In an alloy the solid displaces matrix that held solute too. With the mole fractions `X_p` of the solid and `X_e` of the
    /// saturated matrix, and the volume `V_m` of a mole of atoms, take `v = V_m / (X_p - X_e)`, and concentrations `X / V_m`.
    pub fn molar_volume(mut self, volume: f64) -> Self {
        self.molar_volume = Some(volume);
        self
    }

    /// The surface energy `γ`, in J/m², from 0 to 100. With 0 nothing ripens.
    pub fn surface_energy(mut self, energy: f64) -> Self {
        self.surface_energy = Some(energy);
        self
    }

    /// The solute's diffusivity `D`, in m²/s.
    pub fn diffusivity(mut self, diffusivity: impl Into<Property>) -> Self {
        self.diffusivity = Some(diffusivity.into());
        self
    }

    /// The concentration `C_s` beside a flat face at rest, in mol/m³, which is mmol/L.
    pub fn solubility(mut self, solubility: impl Into<Property>) -> Self {
        self.solubility = Some(solubility.into());
        self
    }

    /// The attachment velocity `k`, in m/s. The default is infinite, so that diffusion alone limits growth.
    pub fn attachment_velocity(mut self, velocity: impl Into<Property>) -> Self {
        self.attachment_velocity =
            Some(velocity.into()).filter(|velocity| *velocity != Property::from(f64::INFINITY));
        self
    }

    /// Checks the constants.
    ///
    /// # Errors
    /// A constant is missing or out of its range.
    pub fn build(self) -> Result<Substance> {
        let lacking = |(name, unit), method| missing("the substance", name, unit, method);
        let (volume, energy) = (
            ("the molar volume", "m³/mol"),
            ("the surface energy", "J/m²"),
        );
        let substance = Substance {
            molar_volume: self
                .molar_volume
                .ok_or_else(|| lacking(volume, "molar_volume"))?,
            surface_energy: self
                .surface_energy
                .ok_or_else(|| lacking(energy, "surface_energy"))?,
            diffusivity: self
                .diffusivity
                .ok_or_else(|| lacking(DIFFUSIVITY, "diffusivity"))?,
            solubility: self
                .solubility
                .ok_or_else(|| lacking(SOLUBILITY, "solubility"))?,
            attachment_velocity: self.attachment_velocity,
        };
        require_in(volume.0, volume.1, substance.molar_volume, 1e-9..=1e3)?;
        require_in(energy.0, energy.1, substance.surface_energy, 0.0..=100.0)?;
        let named = substance
            .properties()
            .zip([DIFFUSIVITY, SOLUBILITY, VELOCITY]);
        for ((property, (name, unit)), least) in named.zip([SLOWEST, 0.0, SLOWEST]) {
            property.require_valid(name, unit, least)?;
        }
        Ok(substance)
    }
}

#[cfg(feature = "serde")]
impl TryFrom<SubstanceBuilder> for Substance {
    type Error = crate::support::error::Error;

    fn try_from(builder: SubstanceBuilder) -> Result<Self> {
        builder.build()
    }
}

#[cfg(feature = "serde")]
impl From<Substance> for SubstanceBuilder {
    fn from(substance: Substance) -> Self {
        Self {
            molar_volume: Some(substance.molar_volume),
            surface_energy: Some(substance.surface_energy),
            diffusivity: Some(substance.diffusivity),
            solubility: Some(substance.solubility),
            attachment_velocity: substance.attachment_velocity,
        }
    }
}
