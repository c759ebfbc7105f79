//! The choices that a model runs under.

use super::material::{Material, require_scale, require_scale_or_zero};
use super::nuclei::Nuclei;
use crate::algebra::Space;
use crate::error::{Error, Result, require};

pub(super) const USUAL_ACCURACY: f64 = 0.005;
const USUAL_TURNOVER: f64 = 0.07;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub(crate) space: Space,
    pub(crate) material: Material,
    pub(crate) nuclei: Option<Nuclei>,
    pub(crate) supply: f64,
    pub(crate) is_stirred: bool,
    pub(crate) accuracy: f64,
    pub(crate) step_duration: f64,
}

impl Settings {
    pub(super) fn require_valid(&self) -> Result<()> {
        require_scale_or_zero("the supply", self.supply)?;
        require_scale("the duration of a step", self.step_duration)?;
        let valid = (1e-6..=0.05).contains(&self.accuracy);
        require("the accuracy", self.accuracy, valid, "from 1e-6 to 0.05")?;
        if self.is_stirred && self.space.dimensions == 2 {
            let reason =
                "a lone disc has no steady diffusion field, so only spheres can be stirred";
            return Err(Error::undefined("a stirred pot of discs", reason));
        }
        Ok(())
    }

    /// The share of the solid that may move in one stride. The error goes as its square.
    pub(super) fn turnover(&self) -> f64 {
        USUAL_TURNOVER * (self.accuracy / USUAL_ACCURACY).sqrt()
    }

    /// The solid fraction up to which the model is trusted to give an answer at all.
    pub(super) fn densest(&self) -> f64 {
        if self.space.dimensions == 3 { 0.5 } else { 0.6 }
    }

    /// A time that no count of steps reaches.
    pub(super) fn horizon(&self) -> f64 {
        2.0 * u64::MAX as f64 * self.step_duration
    }

    /// The nuclei per volume and time at this `u - s`.
    pub(super) fn nucleation_rate(&self, excess: f64) -> f64 {
        let rate = |nuclei: Nuclei| nuclei.rate(excess, self.material.solubility());
        self.nuclei.map_or(0.0, rate)
    }
}
