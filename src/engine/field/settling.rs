//! The move of solute from what is pending to `u`.

/// A move of solute from what is pending to `u`, which keeps the sum of both over the lattice.
#[derive(Clone, Copy)]
pub struct Settling {
    /// What `u` gains and what is pending loses, as shares of `|u|`.
    pub gain: f64,
    pub loss: f64,
    /// The factor of what is pending.
    pub fading: f64,
}

impl Settling {
    pub const NONE: Self = Self {
        gain: 0.0,
        loss: 0.0,
        fading: 1.0,
    };
}

/// Where there is no `u` to share in proportion to, nothing is shared.
pub fn share(part: f64, whole: f64) -> f64 {
    if (part / whole).is_finite() {
        part / whole
    } else {
        0.0
    }
}
