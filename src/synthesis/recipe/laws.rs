//! The laws of births, and laws of one's own.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use super::quantity::require_in;
use super::substance::{Constants, Substance};
use crate::models::units::GAS_CONSTANT;
use crate::support::error::{Error, Result};

/// In 1/mol, by the definition of the SI.
const AVOGADRO: f64 = 6.022_140_76e23;
/// Higher rates, in 1/(m³ s), could overflow when they are summed.
const FASTEST: f64 = 1e100;
/// In m. A radius outside these is surely in the wrong unit.
pub(crate) const RADII: std::ops::RangeInclusive<f64> = 1e-12..=1e3;

/// What a law of one's own sees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Now {
    /// In s.
    pub time: f64,
    /// In K.
    pub temperature: f64,
    /// The concentration `C`, in mol/m³.
    pub solute: f64,
    /// The solubility `C_s`, in mol/m³.
    pub solubility: f64,
    /// The ratio `C / C_s`, which is 1 in a saturated solution.
    pub supersaturation: f64,
    /// The crystals' share of the volume.
    pub solid_fraction: f64,
}

impl Now {
    pub(crate) fn new(
        time: f64,
        temperature: f64,
        [solute, solubility]: [f64; 2],
        solid_fraction: f64,
    ) -> Self {
        let (solute, solid_fraction) = (solute.max(0.0), solid_fraction.max(0.0));
        Self {
            time,
            temperature,
            solute,
            solubility,
            supersaturation: solute / solubility,
            solid_fraction,
        }
    }

    /// Where a law went wrong.
    pub(crate) fn describe(&self) -> String {
        format!(
            "at {:.4e} s, {:.1} K and the supersaturation {:.4}",
            self.time, self.temperature, self.supersaturation
        )
    }
}

/// A closure, which is equal only to itself and cannot be stored.
pub(crate) struct Own<F: ?Sized>(pub(crate) Arc<F>);

pub(crate) type OwnGrowth = Own<dyn Fn(&Now, f64) -> f64 + Send + Sync>;
type OwnRate = Own<dyn Fn(&Now) -> f64 + Send + Sync>;

impl<F: ?Sized> Clone for Own<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: ?Sized> PartialEq for Own<F> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<F: ?Sized> fmt::Debug for Own<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a law of one's own")
    }
}

#[cfg(feature = "serde")]
const UNSTORABLE: &str = "a law of one's own is a closure, which cannot be stored";

#[cfg(feature = "serde")]
impl<F: ?Sized> serde::Serialize for Own<F> {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom(UNSTORABLE))
    }
}

#[cfg(feature = "serde")]
impl<'de, F: ?Sized> serde::Deserialize<'de> for Own<F> {
    fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(serde::de::Error::custom(UNSTORABLE))
    }
}

/// How new crystals form. It is checked when the recipe is built.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
#[must_use]
pub struct Births {
    pub(crate) rate_factor: f64,
    pub(crate) barrier_factor: f64,
    /// With the radius of its nuclei.
    pub(crate) own: Option<(f64, OwnRate)>,
}

/// The nuclei of one moment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nucleus {
    /// In 1/(m³ s).
    pub(crate) rate: f64,
    pub(crate) radius: f64,
    /// For classical births: the barrier in units of `k_B T`, and the molecules in a critical cluster.
    pub(crate) critical: Option<[f64; 2]>,
}

impl Births {
    /// Classical nucleation, from the substance's constants alone.
    ///
    /// In the symbols of [`Substance`](crate::synthesis::Substance), and with Avogadro's constant `N_A`,
    ///
    /// ```text
    /// R* = l / ln(C/C_s)
    /// J = (C N_A)² / (1/k + R*/D) · 2 (v/N_A) sqrt(γ / k_B T) · exp(-4 π γ R*² / (3 k_B T))
    /// ```
    ///
    /// A nucleus has the radius `R* + sqrt(k_B T / (4 π γ))`, which is `k_B T` past the top of the barrier, and takes its mass
    /// from the solute. There is no incubation time.
    pub fn classical() -> Self {
        Self {
            rate_factor: 1.0,
            barrier_factor: 1.0,
            own: None,
        }
    }

    /// Nuclei of this `radius` in m, at a `rate` in 1/(m³ s). They take their mass from the solute.
    ///
    /// The rate must be finite and not negative, and the same whenever it is given the same.
    pub fn own(radius: f64, rate: impl Fn(&Now) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            own: Some((radius, Own(Arc::new(rate)))),
            ..Self::classical()
        }
    }

    /// Multiplies the rate, by 0 to 1e50. The default is 1.
    pub fn rate_factor(mut self, factor: f64) -> Self {
        self.rate_factor = factor;
        self
    }

    /// Multiplies the barrier of classical births, by 1e-6 to 1000. The default is 1, and it is less on foreign surfaces.
    pub fn barrier_factor(mut self, factor: f64) -> Self {
        self.barrier_factor = factor;
        self
    }

    pub(super) fn require_valid(&self, substance: &Substance) -> Result<()> {
        require_in(
            "the births' rate factor",
            "multiples of the rate",
            self.rate_factor,
            0.0..=1e50,
        )?;
        let (barrier, unit) = ("the births' barrier factor", "multiples of the barrier");
        match self.own {
            Some(_) if self.barrier_factor != 1.0 => Err(Error::parameter(
                barrier,
                self.barrier_factor,
                "1, since a law of one's own has no barrier",
            )),
            Some((radius, _)) => require_in("the radius of a nucleus", "m", radius, RADII),
            None if substance.surface_energy < 1e-9 => Err(Error::parameter(
                "the surface energy, in J/m²,",
                substance.surface_energy,
                "at least 1e-9 for classical births",
            )),
            None => require_in(barrier, unit, self.barrier_factor, 1e-6..=1e3),
        }
    }

    /// `constants` are those at the temperature of `now`.
    pub(crate) fn at(
        &self,
        substance: &Substance,
        constants: &Constants,
        now: &Now,
    ) -> Result<Nucleus> {
        if let Some((radius, Own(law))) = &self.own {
            let rate = law(now);
            if !(0.0..=FASTEST).contains(&rate) {
                let name = format!("the rate of births, in 1/(m³ s), {}", now.describe());
                return Err(Error::parameter(name, rate, "from 0 to 1e100"));
            }
            return Ok(Nucleus {
                rate: self.rate_factor * rate,
                radius: *radius,
                critical: None,
            });
        }
        if now.supersaturation <= 1.0 {
            return Ok(Nucleus::default());
        }
        let (molecule, density) = (substance.molar_volume / AVOGADRO, now.solute * AVOGADRO);
        let tension = substance.surface_energy * AVOGADRO / (GAS_CONSTANT * constants.temperature);
        let critical = constants.capillary_length / now.supersaturation.ln();
        let barrier = self.barrier_factor * 4.0 / 3.0 * PI * tension * critical.powi(2);
        let resistance = constants.attachment_velocity.recip() + critical / constants.diffusivity;
        let attempts = density.powi(2) / resistance * 2.0 * molecule * tension.sqrt();
        Ok(Nucleus {
            rate: (self.rate_factor * attempts * (-barrier).exp()).min(FASTEST),
            radius: critical + (4.0 * PI * tension).sqrt().recip(),
            critical: Some([barrier, 4.0 / 3.0 * PI * critical.powi(3) / molecule]),
        })
    }
}
