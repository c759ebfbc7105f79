//! How much an error in the solute matters, and how long a time step may be.

use std::array::from_fn;
use std::f64::consts::PI;

use super::course::Course;
use super::crystals::Crystals;
use super::lanes::{LANES, total};
use super::panel::Panel;
use super::population::count_of;
use super::radau::{Curve, SHARES, Three};
use super::tolerances::{FEWEST, Tolerances};
use crate::support::error::Result;

/// A solid below this share of the solute does not act on it, so it may change as fast as it likes.
const INERT: f64 = 1e-3;
/// A solute below this share of the amounts that it is a difference of is not followed closely.
const ROUNDING: f64 = 1e-10;

/// How the crystals answer a change of the solute.
#[derive(Default)]
pub(super) struct Response {
    /// How many times they would take it up in one time step, at each point.
    pub(super) rates: Three,
    /// The relative change of their number per unit of it.
    births: f64,
}

impl Response {
    pub(super) fn of(course: &Course<'_>, all: &[Crystals; 3]) -> Result<Self> {
        let (liquid, mut response) = (course.liquid, Self::default());
        let molar_volume = liquid.recipe.substance().molar_volume;
        for (point, (crystals, share)) in all.iter().zip(SHARES).enumerate() {
            let (mut uptake, mut responses) = (0.0, [0.0; LANES]);
            for (index, panel) in crystals.panels.iter().enumerate() {
                if index == 0 || !course.is_uniform {
                    responses = course.responses(point, &panel.radii)?;
                }
                uptake += 4.0
                    * PI
                    * total(&from_fn(|lane| {
                        panel.counts[lane] * panel.radii[lane].powi(2) * responses[lane]
                    }));
            }
            let nudge = course.nudge(point);
            let [low, high] = [
                course.nucleus(share, 0.0)?.rate,
                course.nucleus(share, nudge)?.rate,
            ];
            let steepness = if low > 0.0 && high > low {
                (high / low).ln() / nudge
            } else {
                0.0
            };
            let rate = uptake.max(0.0) * liquid.length + steepness * crystals.newborn / share;
            response.rates[point] = liquid.kept(share) * rate / molar_volume;
            response.births = steepness * crystals.tally.born
                / (count_of(&crystals.panels) + crystals.tally.born + 1e3 * FEWEST);
        }
        Ok(response)
    }
}

/// What errors are measured against. Amounts are in mol/m³.
pub(super) struct Scales {
    pub(super) solute: f64,
    solid: f64,
    /// The amounts whose rounding leaves the solute open. The crystals take up most of an error in the moles.
    open: f64,
    /// As in the [`Response`], at the end.
    uptake: f64,
    births: f64,
}

impl Scales {
    pub(super) fn new(course: &Course<'_>, response: &Response, solid_fraction: f64) -> Self {
        let (liquid, uptake) = (course.liquid, response.rates[2].abs());
        let solid = solid_fraction / liquid.recipe.substance().molar_volume;
        let open = solid / (1.0 + uptake) + liquid.constants[2].solubility;
        let solute =
            magnitude(course.solutes()).max(liquid.start.solute) + ROUNDING * open + 1e-100;
        Self {
            solute,
            solid,
            open,
            uptake,
            births: response.births,
        }
    }

    /// The relative effect of a `step` of Newton's method, beyond rounding.
    pub(super) fn correction(&self, step: Three) -> f64 {
        (magnitude(step) - 4.0 * f64::EPSILON * (self.open + self.solute)).max(0.0)
            * self.effect(self.uptake)
    }

    /// The time step's length over that which the `tolerances` allow. It has `moved` so much volume of the `panels`.
    pub(super) fn error_ratio(
        &self,
        course: &Course<'_>,
        tolerances: &Tolerances,
        panels: &[Panel],
        (end, moved): (&Crystals, f64),
    ) -> Result<f64> {
        let liquid = course.liquid;
        // Crystals that are misplaced dissolve at the wrong time, and the ripple that this makes is not worth following.
        let lost = 1.0 - count_of(&end.panels) / (count_of(panels) + end.tally.born);
        let ripple = if lost > 0.0 {
            lost.min(tolerances.misplaced) * self.solid / (1.0 + self.uptake)
        } else {
            0.0
        };
        let solute_gap =
            (Curve::cubic(liquid.start.solute, course.solutes()).gap() - ripple).max(0.0);
        let precursor = liquid.start.precursor.max(liquid.precursor.at(1.0))
            + INERT * (self.solute + self.solid);
        // The crystals cannot take up more than the whole of an error.
        let gap = (solute_gap * self.effect(self.uptake.min(1.0)))
            .max(liquid.precursor.gap() / precursor);
        let turnover = (moved + end.newborn)
            / (liquid.recipe.substance().molar_volume * (self.solid + INERT * self.solute));
        Ok((gap / tolerances.gap)
            .cbrt()
            .max(turnover / tolerances.turnover)
            .max(birth_ratio(course, end)?))
    }

    /// By how much a unit of solute changes what is reported, relatively, if the crystals take it up so many times.
    fn effect(&self, uptake: f64) -> f64 {
        self.solute.recip() + self.births + uptake / (self.solid + ROUNDING * self.solute)
    }
}

fn magnitude(values: Three) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// The rate of births must change little wherever it matters, so that no burst is stepped over.
fn birth_ratio(course: &Course<'_>, end: &Crystals) -> Result<f64> {
    // Far below the rest, and below a crystal in a million cubic metres, births need not be followed closely.
    let slight = course.tolerances.correction * count_of(&end.panels) + 1e3 * FEWEST;
    let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
    for share in [0.0, SHARES[0], 0.4, SHARES[1], 1.0] {
        let nucleus = course.nucleus(share, 0.0)?;
        // A law of one's own may jump, and is followed by halving instead.
        let births = if nucleus.critical.is_none() {
            0.0
        } else {
            nucleus.rate * course.liquid.length
        };
        (least, most) = (least.min(births + slight), most.max(births + slight));
    }
    Ok((most / least).ln() / course.tolerances.birth_rate)
}
