//! Measured crystals: did they compete for solute, and how strongly?
//!
//! A [`Pattern`] holds their positions and sizes, and the [`Window`], which is the region that was observed. It answers:
//!
//! | Question | Method |
//! |---|---|
//! | Do the crystals fill the window, and come from a single picture? | [`require_plausible`](Pattern::require_plausible) |
//! | Do crystals with more room grow larger? | [`size_cell_correlation`](Pattern::size_cell_correlation) |
//! | Do they lie at random? | [`ripley_l`](Pattern::ripley_l), [`ripley_envelope`](Pattern::ripley_envelope) |
//! | Are close neighbours small? | [`size_correlation`](Pattern::size_correlation), [`size_correlation_envelope`](Pattern::size_correlation_envelope) |
//! | Which `c/D` predicts their sizes? | [`fit_ratio`](Pattern::fit_ratio) |
//!
//! Threads come from the current rayon pool, and do not change a result.

mod cells;
mod crystals;
mod envelope;
mod fit;
mod functions;
mod permutation;
mod pixels;
mod plausibility;
mod round;
mod triangular;

pub use crystals::Pattern;
pub use envelope::Envelope;
#[cfg(feature = "plot")]
pub(crate) use envelope::Function;
pub use fit::{RatioEstimate, RatioFit};

pub use crate::geometry::window::Window;
