//! The late stage of Ostwald ripening, in the mean field.

use crate::support::error::{Result, require_non_negative, require_positive};

/// What ripening in 3D settles into, whatever it began with: sides that keep one distribution while
/// a power of their mean grows in proportion to time.
///
/// The [seed-point model](crate::SeedPointModel) follows it while `c L^m` is well below `D`, so that
/// all crystals see one concentration.
///
/// ```
/// use polynuclear::theory::RipeningLaw;
///
/// let law = RipeningLaw::LifshitzSlyozov;
/// assert_eq!([law.cumulative(0.0), law.cumulative(1.5)], [0.0, 1.0]); // none is 1.5 times the mean
/// assert!((law.rate(0.002, 0.01)? - 4.0 / 27.0 * 2e-5).abs() < 1e-18); // of the mean side cubed
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RipeningLaw {
    /// Growth limited by diffusion: the rate exponent 1. The cube of the mean side grows at `4/27 c a`.
    LifshitzSlyozov,
    /// Growth limited by the surface: the rate exponent 2. The square of the mean side grows at `32/243 c a`.
    Wagner,
}

impl RipeningLaw {
    /// The power of the mean side that grows in proportion to time: 3 or 2.
    pub fn power(self) -> i32 {
        match self {
            Self::LifshitzSlyozov => 3,
            Self::Wagner => 2,
        }
    }

    /// What that [`power`](Self::power) of the mean side gains in a step.
    ///
    /// # Errors
    /// The growth rate `c` is not positive, the capillarity `a` is negative, or one is not finite.
    pub fn rate(self, growth: f64, capillarity: f64) -> Result<f64> {
        require_positive("the growth rate c", growth)?;
        require_non_negative("the capillarity a", capillarity)?;
        let factor = match self {
            Self::LifshitzSlyozov => 4.0 / 27.0,
            Self::Wagner => 32.0 / 243.0,
        };
        require_non_negative("the rate of ripening", factor * growth * capillarity)
    }

    /// The standard deviation of the sides over their mean: 0.215, or `1/√8`.
    pub fn spread(self) -> f64 {
        match self {
            // Its integral has no closed form.
            Self::LifshitzSlyozov => 0.215_058_909,
            Self::Wagner => 8_f64.sqrt().recip(),
        }
    }

    /// The probability density of a side over the mean side.
    pub fn density(self, relative_side: f64) -> f64 {
        let (survival, hazard) = self.survival_and_hazard(relative_side);
        survival * hazard
    }

    /// The probability that a side over the mean side is below `relative_side`.
    pub fn cumulative(self, relative_side: f64) -> f64 {
        1.0 - self.survival_and_hazard(relative_side).0
    }

    /// The share of the sides that lie above `r`, and the density over that share.
    fn survival_and_hazard(self, r: f64) -> (f64, f64) {
        let largest = match self {
            Self::LifshitzSlyozov => 1.5,
            Self::Wagner => 2.25,
        };
        if r <= 0.0 {
            return (1.0, 0.0);
        }
        if r >= largest {
            return (0.0, 0.0);
        }
        let gap = largest - r;
        match self {
            Self::LifshitzSlyozov => {
                let powers = (3.0 / (3.0 + r)).powf(4.0 / 3.0) * (largest / gap).powf(5.0 / 3.0);
                let hazard = 3.0 * r * r / ((3.0 + r) * gap * gap);
                (powers * (-r / gap).exp(), hazard)
            }
            Self::Wagner => {
                let survival = (largest / gap).powi(3) * (-3.0 * r / gap).exp();
                (survival, 3.0 * r / (gap * gap))
            }
        }
    }
}
