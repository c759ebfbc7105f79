//! How many steps one leap stands for, and the momentum that keeps it stable.

use crate::engine::system::{System, Tempo};

/// The share of diffusion's limit of stability that a leap uses. At 1, a checkerboard never fades.
const STABILITY_MARGIN: f64 = 0.98;

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// `M`.
    pub steps: u64,
    /// `1 - beta`: the share of all change that reaches `u` at once.
    released: f64,
}

impl Pace {
    pub const MOST_STEPS: u64 = 1 << 28;

    pub fn new(steps: u64, system: &System) -> Self {
        let (reach, stable) = (
            steps as f64 * system.settings.rates.diffusion,
            stable_reach(system),
        );
        let held = if steps > 1 {
            ((reach - stable) / (reach + stable)).max(0.0)
        } else {
            0.0
        };
        Self {
            steps,
            released: 1.0 - held,
        }
    }

    /// The steps by which `u` falls behind, on average, in a stride of this many leaps. It learns of
    /// most of what they take only when the stride ends.
    pub fn staleness(self, leaps: u64) -> f64 {
        self.held() * (leaps * self.steps) as f64 / 2.0
    }

    /// The most that `M` may be after a stride of this many leaps.
    ///
    /// A fall of `M` amplifies the ripples by its ratio, so an `M` that goes up and down pumps them.
    /// A stride damps them by `exp(-leaps (1 - beta) / 2)`, and `M` may regain half of that.
    pub fn most_steps_after(self, leaps: u64) -> u64 {
        let damping = leaps as f64 * self.released / 2.0;
        let rise = (damping / 2.0).min(1.0);
        self.steps + (rise * self.steps as f64).ceil() as u64
    }

    /// The steps by which the field falls behind the exact one: `(M max(1, M D / k0) - 1) / 2`.
    pub fn lag(self) -> f64 {
        self.steps as f64 * (self.released.recip() - 0.5) - 0.5
    }

    /// Whether exact steps do, at the system's `D`.
    pub fn damps_checkerboards(system: &System) -> bool {
        system.settings.rates.diffusion <= stable_reach(system)
    }

    /// The `M` that has this [`lag`](Self::lag).
    pub fn steps_for_lag(lag: f64, system: &System) -> f64 {
        let without_momentum = 2.0 * lag + 1.0;
        let longest_stable = stable_reach(system) / system.settings.rates.diffusion;
        without_momentum.min((without_momentum * longest_stable).sqrt())
    }
}

impl Tempo<true> for Pace {
    #[inline(always)]
    fn steps(self) -> u64 {
        self.steps
    }

    /// `beta`. It and the released share sum to 1 without rounding, so no mass leaks between them.
    #[inline(always)]
    fn held(self) -> f64 {
        1.0 - self.released
    }

    /// Of what a site takes, no more than all of `u` leaves it at once.
    #[inline(always)]
    fn rate(self, step_rate: f64) -> f64 {
        let steps = self.steps as f64;
        steps * step_rate / (1.0 + (self.released * steps - 1.0) * step_rate)
    }
}

/// `k0`: the largest `M D` that needs no momentum.
fn stable_reach(system: &System) -> f64 {
    STABILITY_MARGIN / (system.settings.surface.tiling.steepest_decay() / 2.0)
}
