//! What a tuning asks of a batch, and how near one recipe comes.

use super::evolution::Score;
use crate::support::digits::rounded;
use crate::support::error::{Error, Result, require_within};
use crate::synthesis::flask::{Aliquot, Flask};
use crate::synthesis::recipe::{RADII, require_in};

/// To tell a lack of time from other faults, the nearest recipe is given this many times as long.
const PATIENCE: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Demands {
    pub(super) radius: f64,
    pub(super) least_yield: f64,
    pub(super) longest: f64,
}

/// From the best to the worst.
pub(super) enum Batch {
    /// The narrowest that meets all demands.
    Qualified(Aliquot),
    /// The highest yield at the radius.
    Scant(f64),
    /// The nearest mean radius.
    Missed(f64),
    NoCrystals,
}

impl Batch {
    /// That of a batch without crystals. A failed trial comes after it.
    pub(super) const BLANK: u8 = 3;
}

impl Demands {
    pub(super) fn new(radius: Option<f64>, least_yield: f64, longest: Option<f64>) -> Result<Self> {
        let missing = |what: &str| Error::undefined("the tuning", what);
        let radius = radius.ok_or_else(|| {
            missing("the target is missing; give a mean radius in m with `narrowest_at`")
        })?;
        let longest = longest
            .ok_or_else(|| missing("the longest time is missing; give it in s with `within`"))?;
        require_in("the target radius", "m", radius, RADII)?;
        require_in("the longest time", "s", longest, 1e-15..=1e18)?;
        require_within("the least yield", least_yield, 0.0..=1.0)?;
        Ok(Self {
            radius,
            least_yield,
            longest,
        })
    }

    /// A failure of the flask counts only if it comes before the radius is reached.
    pub(super) fn batch(&self, flask: &Flask) -> Result<Batch> {
        let (passages, ended) = flask.passages(self.radius, self.longest);
        let most_yield = passages
            .aliquots
            .iter()
            .map(|each| each.solid_yield)
            .reduce(f64::max);
        let ample = passages
            .aliquots
            .into_iter()
            .filter(|each| each.solid_yield >= self.least_yield);
        Ok(
            match (
                ample.min_by(|a, b| spread(a).total_cmp(&spread(b))),
                most_yield,
            ) {
                (Some(aliquot), _) => Batch::Qualified(aliquot),
                (None, Some(most)) => Batch::Scant(most),
                (None, None) => {
                    ended.map(|()| passages.nearest.map_or(Batch::NoCrystals, Batch::Missed))?
                }
            },
        )
    }

    pub(super) fn score(&self, batch: &Result<Batch>) -> Score {
        let (class, value) = match batch {
            Ok(Batch::Qualified(aliquot)) => (0, spread(aliquot).max(1e-9).ln()),
            Ok(Batch::Scant(most)) => (1, -most.ln()),
            Ok(Batch::Missed(nearest)) => (2, (nearest / self.radius).ln().abs()),
            Ok(Batch::NoCrystals) => (Batch::BLANK, 0.0),
            Err(_) => (Batch::BLANK + 1, 0.0),
        };
        Score { class, value }
    }

    /// Which demand the `batch` of the best recipe fails. `setting` names its `knobs`.
    pub(super) fn not_met(
        &self,
        batch: &Batch,
        flask: &Flask,
        setting: &str,
        knobs: Vec<f64>,
    ) -> Error {
        let [radius, longest] = [self.radius, self.longest].map(|value| rounded(value, 3));
        let (demand, nearest, evidence) = match (self.time_needed(flask), batch) {
            (Some(time), _) => (
                "time",
                time,
                format!(
                    "the others are met after {} s, and not within {longest} s,",
                    rounded(time, 3)
                ),
            ),
            (_, &Batch::Scant(most)) => (
                "yield",
                most,
                format!(
                    "at the radius {radius} m it is at most {}, and not {},",
                    rounded(most, 4),
                    self.least_yield
                ),
            ),
            (_, &Batch::Missed(nearest)) => (
                "radius",
                nearest,
                format!(
                    "within {longest} s the nearest to {radius} m is {} m,",
                    rounded(nearest, 3)
                ),
            ),
            _ => (
                "radius",
                0.0,
                format!(
                    "no trial had more than a trace of crystals within {longest} s, such as that"
                ),
            ),
        };
        Error::DemandNotMet {
            demand,
            nearest,
            knobs,
            evidence: format!("{evidence} with {setting}"),
        }
    }

    fn time_needed(&self, flask: &Flask) -> Option<f64> {
        let aliquots = flask
            .passages(self.radius, PATIENCE * self.longest)
            .0
            .aliquots;
        aliquots
            .iter()
            .find(|each| each.solid_yield >= self.least_yield)
            .map(|each| each.time)
    }
}

fn spread(aliquot: &Aliquot) -> f64 {
    aliquot.spread().unwrap_or(f64::INFINITY)
}
