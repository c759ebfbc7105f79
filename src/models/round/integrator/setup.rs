//! The choices that a model runs under.

use crate::geometry::space::Space;
use crate::models::round::physics::{Programme, require_scale_or_zero};
use crate::support::error::{Error, Result, require_within};

pub(crate) const USUAL_ACCURACY: f64 = 0.005;
/// With this, `cargo bench --bench round -- accuracy` finds the usual accuracy met until half of the crystals have dissolved.
const USUAL_TURNOVER: f64 = 0.07;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    pub(crate) space: Space,
    pub(crate) programme: Programme,
    pub(crate) is_stirred: bool,
    pub(crate) accuracy: f64,
}

impl Setup {
    pub(crate) fn require_valid(&self) -> Result<()> {
        if let Programme::Steady(conditions) = self.programme {
            require_scale_or_zero("the supply", conditions.supply)?;
        }

        require_within("the accuracy", self.accuracy, 1e-6..=0.05)?;
        if self.is_stirred && self.space.dimensions == 2 {
            let reason =
                "a lone disc has no steady diffusion field, so only spheres can be stirred";
            return Err(Error::undefined("a stirred pot of discs", reason));
        }
        Ok(())
    }

    /// The share of the solid that may move in one time step. The error goes as its square.
    pub(crate) fn turnover(&self) -> f64 {
        USUAL_TURNOVER * (self.accuracy / USUAL_ACCURACY).sqrt()
    }

    /// The solid fraction up to which the model is trusted to give an answer at all.
    pub(crate) fn densest(&self) -> f64 {
        if self.space.dimensions == 3 { 0.5 } else { 0.6 }
    }

    /// How many nuclei a model may have had.
    pub(crate) fn most_nuclei(&self) -> usize {
        self.programme.nucleation().map_or(0, |(_, limit)| limit)
    }
}
