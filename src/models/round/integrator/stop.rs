//! Why a model cannot go on.

use super::setup::Setup;
use crate::algebra::conjugate_gradients::Unsolved;
use crate::support::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stop {
    /// The model holds up to this time, on the clock of its time steps.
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
    /// Why no further time step could be taken, as for lack of memory. It is one short sentence.
    Refused {
        reason: String,
    },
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
    pub(crate) fn refused(reason: impl ToString) -> Self {
        Self::Refused {
            reason: reason.to_string(),
        }
    }

    /// `time` is on the user's clock.
    pub(crate) fn error(&self, setup: &Setup, time: f64) -> Error {
        match *self {
            Self::TooDense { fraction } => Error::TooDense {
                fraction,
                limit: setup.densest(),
                time,
            },
            Self::WiderThanBox { label } => Error::WiderThanBox {
                index: label as usize,
                side: setup.space.shortest_side(),
                time,
            },
            Self::TooManyNuclei => Error::TooManyNuclei {
                limit: setup.most_nuclei(),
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
            Self::Refused { ref reason } => {
                Error::undefined(format!("the state after time {time:e}"), reason)
            }
        }
    }
}
