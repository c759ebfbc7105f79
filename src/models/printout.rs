//! What `Debug` shows of a model. At step 0 that is enough to build a small one again.

use std::fmt::{self, DebugStruct};

use crate::engine::Engine;

/// One value for each of so many places: one number if all are equal, and else the list, unless it is long.
pub(super) struct Values<F>(pub usize, pub F);

impl<F: Fn(usize) -> f64> fmt::Debug for Values<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 16;
        let Self(count, value_at) = self;
        if *count > 1 && (1..*count).all(|place| value_at(place) == value_at(0)) {
            value_at(0).fmt(f)
        } else if *count <= MOST_SHOWN {
            f.debug_list().entries((0..*count).map(value_at)).finish()
        } else {
            write!(f, "{count} uneven values")
        }
    }
}

/// So many sites, which are listed if they are few.
pub(super) struct Listed<T>(usize, Vec<T>);

impl<T> Listed<T> {
    pub(super) fn new(count: usize, sites: impl Iterator<Item = T>) -> Self {
        const MOST_SHOWN: usize = 32;
        Self(
            count,
            sites
                .take(if count <= MOST_SHOWN { count } else { 0 })
                .collect(),
        )
    }
}

impl<T: fmt::Debug> fmt::Debug for Listed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(count, sites) if sites.is_empty() => write!(f, "{count} sites"),
            Self(_, sites) => sites.fmt(f),
        }
    }
}

/// The fields that the lattice models and the seed-point model share, under the names of their builders' methods.
pub(super) fn show_engine(fields: &mut DebugStruct<'_, '_>, engine: &Engine) {
    let (settings, medium) = (engine.settings(), engine.medium());
    let concentration = Values(medium.volume(), |index| medium.concentration_at(index));
    fields
        .field("rates", &settings.rates)
        .field("concentration", &concentration)
        .field("stepping", &settings.stepping)
        .field("nucleation", &settings.nucleation)
        .field("supply", &settings.supply)
        .field("steps", &engine.steps());
}
