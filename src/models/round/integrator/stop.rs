//! Why a model cannot go on.

use super::setup::Setup;
use crate::algebra::conjugate_gradients::Unsolved;
use crate::algebra::continuum::{MESH_POINTS, too_much_work};
use crate::support::error::{Error, Result, require_memory};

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
    OutOfMemory {
        name: String,
        bytes: u64,
    },
    /// The coupling would have too many points of its mesh, or else too many near pairs.
    TooMuchWork {
        is_mesh: bool,
        count: f64,
        limit: u64,
    },
    /// Any other reason why no further time step could be taken, in one short sentence.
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

impl From<Error> for Cause {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfMemory { name, bytes } => Self::OutOfMemory { name, bytes },
            Error::TooMuchWork {
                unit, count, limit, ..
            } => Self::TooMuchWork {
                is_mesh: unit == MESH_POINTS,
                count,
                limit,
            },
            other => Self::refused(other),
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
            Self::OutOfMemory { ref name, bytes } => Error::OutOfMemory {
                name: name.clone(),
                bytes,
            },
            Self::TooMuchWork {
                is_mesh,
                count,
                limit,
            } => too_much_work(is_mesh, count, limit),
            Self::Refused { ref reason } => {
                Error::undefined(format!("the state after time {time:e}"), reason)
            }
        }
    }
}

/// Whether there is the memory for a time step of so many crystals, beside its near pairs and its mesh.
pub(crate) fn require_memory_for(crystals: usize) -> Result<()> {
    /// An upper estimate of all the lists that a time step has at once.
    const BYTES_EACH: u64 = 500;
    require_memory(
        || format!("a model of {crystals} round crystals"),
        BYTES_EACH * crystals as u64,
    )
}
