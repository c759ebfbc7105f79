//! Why a model cannot go on.

use super::settings::Settings;
use crate::algebra::conjugate_gradients::Unsolved;
use crate::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    /// The model holds up to this time, on the clock of its strides.
    pub(crate) time: f64,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cause {
    TooDense {
        fraction: f64,
    },
    WiderThanBox {
        label: u32,
    },
    TooManyNuclei,
    Unsolved {
        iterations: usize,
        residual: f64,
    },
    /// Why no further stride could be taken, as for lack of memory. It is one short sentence.
    Refused(String),
}

impl From<Unsolved> for Cause {
    fn from(unsolved: Unsolved) -> Self {
        Self::Unsolved {
            iterations: unsolved.iterations,
            residual: unsolved.residual,
        }
    }
}

impl Cause {
    /// `time` is on the user's clock.
    pub(super) fn error(&self, settings: &Settings, time: f64) -> Error {
        match *self {
            Self::TooDense { fraction } => Error::TooDense {
                fraction,
                limit: settings.densest(),
                time,
            },
            Self::WiderThanBox { label } => Error::WiderThanBox {
                index: label as usize,
                side: settings.space.shortest_side(),
                time,
            },
            Self::TooManyNuclei => Error::TooManyNuclei {
                limit: settings.nuclei.map_or(0, |nuclei| nuclei.limit()),
                time,
            },
            Self::Unsolved {
                iterations,
                residual,
            } => Error::NotConverged {
                method: "the solve for the growth rates, which fails among dense or overlapping crystals,",
                iterations,
                residual,
            },
            Self::Refused(ref reason) => {
                Error::undefined(format!("the state after time {time:e}"), reason)
            }
        }
    }
}
