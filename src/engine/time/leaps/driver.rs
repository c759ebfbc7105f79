//! From one stride to the next.
//!
//! A *stride* is a run of equal leaps. A *review* at its end has it taken again if it went wrong, and
//! sets the pace of the next. Users see no part of a stride until all of it has passed its review, so
//! a call that ends within one takes it twice: once whole, and once up to that end.

use super::limits::{DREGS, Limits, Review};
use super::nuclei::{self, Lull};
use super::pace::Pace;
use super::rollback;
use crate::engine::field::{Balance, Drift, Settling, Survey};
use crate::engine::surface::Medium;
use crate::engine::system::{Epilogue, System, Tempo};
use crate::engine::time::exact;
use crate::support::memo::Memo;

/// Each review costs about as much as ten leaps, so strides are longer where the field changes slowly.
const FEWEST_LEAPS_PER_STRIDE: u64 = 16;
const MOST_LEAPS_PER_STRIDE: u64 = 64;
/// A stride of more than the fewest leaps lasts no longer than the lag, which the review has allowed. At an accuracy of 1, it
/// also lasts at most this share of the time in which the solute decays.
const STRIDE_PER_DECAY_TIME: f64 = 0.25;
/// Where no leap is safe. So many, that the reviews add little to the cost of exact steps.
const EXACT_STEPS_PER_STRIDE: u64 = 64;
/// How many times as fast the pace may rise in the last of the solute, where ripples fade with it.
const RISE_IN_DREGS: u64 = 4;

#[derive(Clone, Default)]
pub struct Leaps {
    pub(super) accuracy: f64,
    /// `M`, for the stride that is under way or next.
    pub(super) steps_per_leap: u64,
    /// Steps that have been asked for, and fill no leap yet. A leap cut short to take them would,
    /// if done regularly, pump the ripples until they blow up.
    pub(super) carried: u64,
    pub(super) trend: Trend,
    pub(super) stride: Option<Stride>,
    pub(super) balance: Memo<Balance>,
    pub(super) lull: Lull,
}

/// What the solute has been doing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trend {
    /// By how much it fell in one step of the last stride.
    pub uptake: f64,
    /// What there was after the last feed or change of settings.
    pub initial: f64,
}

/// A stride that is under way.
#[derive(Clone, Copy)]
pub struct Stride {
    /// Whether it takes exact steps, which are never taken back.
    pub(super) is_exact: bool,
    /// Its passes in all, and so far.
    pub(super) length: u64,
    pub(super) passes: u64,
    /// The solute at its start.
    pub(super) solute: f64,
    /// What the reservoir had given by then.
    pub(super) intake: f64,
}

impl Stride {
    fn passes_left(&self) -> u64 {
        self.length - self.passes
    }
}

impl Leaps {
    /// The pending field, and the copy.
    pub const BYTES_PER_VALUE: usize = size_of::<f64>() + Medium::COPY_BYTES_PER_VALUE;

    /// It takes all its memory now, while a lack of it can still be an error.
    pub fn new(accuracy: f64, medium: &mut Medium) -> Self {
        medium.add_pending_field();
        medium.add_copy();
        Self::at_rest(accuracy)
    }

    /// Goes back to single steps, on a lattice with nothing pending.
    pub fn start_afresh(&mut self) {
        *self = Self::at_rest(self.accuracy);
    }

    fn at_rest(accuracy: f64) -> Self {
        Self {
            accuracy,
            steps_per_leap: 1,
            ..Self::default()
        }
    }

    pub fn advance(&mut self, system: &mut System, steps: u64) {
        self.carried += steps;
        while self.carried >= self.steps_per_leap {
            self.proceed(system);
        }
    }

    /// Counts at most `at_most` steps, and no more than it takes to reach the next look.
    pub fn advance_to_next_look(&mut self, system: &mut System, at_most: u64) {
        // A look that a shorter stride puts among the steps that may be counted already is passed over.
        let earliest = system.ledger.steps + self.steps_per_leap;
        self.carried += at_most;
        while self.carried >= self.steps_per_leap {
            self.proceed(system);
            if self.stride.is_none() && system.ledger.steps >= earliest {
                self.carried = 0;
            }
        }
    }

    /// Goes on with the stride that is under way, or tries the next.
    fn proceed(&mut self, system: &mut System) {
        let Some(mut stride) = self.stride else {
            return self.try_stride(system);
        };
        let passes = (self.carried / self.steps_per_leap).min(stride.passes_left());
        self.take_passes(system, &mut stride, passes, None);
        self.carried -= passes * self.steps_per_leap;
        self.stride = (stride.passes_left() > 0).then_some(stride);
        if self.stride.is_none() {
            let limits = self.review(system, stride);
            if self.condemns(system, stride, limits) {
                // Only a checkpoint of 0.2.0 can be within a stride that was not tried first.
                self.carried += stride.passes * self.steps_per_leap;
                self.go_back_and_slow_down(system, stride);
            } else {
                self.set_pace(system, stride, limits);
            }
        }
    }

    /// Takes a whole stride and judges it, before any part of it is shown.
    fn try_stride(&mut self, system: &mut System) {
        let (start, settling) = self.begin_stride(system);
        if start.is_exact {
            self.stride = Some(start);
            return;
        }
        let (mut stride, bound) = (start, system.ledger.thinning.bound);
        self.take_passes(system, &mut stride, start.length, Some(settling));
        let (limits, steps) = (
            self.review(system, stride),
            stride.passes * self.steps_per_leap,
        );
        if self.condemns(system, stride, limits) {
            self.go_back_and_slow_down(system, stride);
        } else if self.carried < steps {
            self.go_back(system, stride);
            system.ledger.thinning.bound = bound;
            self.stride = Some(start);
        } else {
            self.carried -= steps;
            self.set_pace(system, stride, limits);
        }
    }

    fn take_passes(
        &mut self,
        system: &mut System,
        stride: &mut Stride,
        count: u64,
        mut settling: Option<Settling>,
    ) {
        let (end, pace) = (stride.passes + count, self.pace(system));
        let leap = (!stride.is_exact).then_some(pace);
        self.balance.forget();
        while stride.passes < end {
            let horizon = (end - stride.passes) * pace.steps;
            let steps = self.lull.steps_to_candidate(system, horizon);
            let (count, births) = (steps.div_ceil(pace.steps), system.ledger.births.len());
            stride.passes += count;
            match leap {
                Some(pace) => system.take_passes(count, pace, settling.take(), Epilogue::Sum),
                None => exact::take_steps(system, count, stride.passes_left() == 0),
            }
            self.lull.nucleate(system, count * pace.steps, leap);
            if leap.is_some() && stride.passes == end && system.ledger.births.len() == births {
                self.balance.get_or(|| Balance::as_summed(&system.medium));
            }
        }
    }

    pub fn steps_carried(&self) -> u64 {
        self.carried
    }

    pub fn steps_between_looks(&self, system: &System) -> u64 {
        let leaps = self.stride_length(system, false, self.survey(&system.medium).total);
        (leaps * self.steps_per_leap).max(EXACT_STEPS_PER_STRIDE)
    }

    pub fn is_at_look(&self) -> bool {
        self.stride.is_none() && self.carried == 0
    }

    pub fn survey(&self, medium: &Medium) -> Survey {
        self.balance(medium).survey
    }

    pub fn concentration(&self, medium: &Medium) -> Vec<f64> {
        let balance = self.balance(medium);
        medium.collect(|slab, offset| balance.visible(slab.level.u[offset]))
    }

    pub fn resume(&mut self, system: &mut System) {
        self.balance.forget();
        self.trend.initial = self.survey(&system.medium).total;
        // The law may be another one.
        self.lull = Lull::default();
    }

    fn pace(&self, system: &System) -> Pace {
        Pace::new(self.steps_per_leap, system)
    }

    fn balance(&self, medium: &Medium) -> Balance {
        *self.balance.get_or(|| Balance::of(medium))
    }

    /// With what its leaps are to settle first.
    fn begin_stride(&mut self, system: &mut System) -> (Stride, Settling) {
        let balance = self.balance(&system.medium);
        // Only a past at `c` above 1, or a file of an earlier release, can leave the solute overdrawn.
        let is_overdrawn = balance.survey.total < 0.0;
        let may_dip = !system.nature.keeps_solute_in_range();
        let is_plain = balance.is_plain && !system.medium.has_credits();
        let is_exact = self.steps_per_leap == 1 && (is_plain || is_overdrawn || may_dip);
        let stride = Stride {
            is_exact,
            length: self.stride_length(system, is_exact, balance.survey.total),
            passes: 0,
            solute: balance.survey.total,
            intake: system.intake(),
        };
        if stride.is_exact && !is_plain {
            system.medium.release();
        }
        let steps = stride.length * self.steps_per_leap;
        nuclei::bound_chance(system, balance.survey.peak, steps);
        if self.is_steady(system, stride) {
            return (stride, Settling::NONE);
        }
        let fades = self.share_left(system) <= DREGS;
        (stride, balance.settling(self.lead(system, stride), fades))
    }

    /// The passes of a stride that starts with this much `solute`.
    pub(super) fn stride_length(&self, system: &System, is_exact: bool, solute: f64) -> u64 {
        if is_exact {
            return EXACT_STEPS_PER_STRIDE;
        }
        let (pace, decay_time) = (self.pace(system), (solute / self.trend.uptake).abs());
        let steps = pace
            .lag()
            .min(STRIDE_PER_DECAY_TIME * self.accuracy * decay_time);
        (steps as u64 / pace.steps).clamp(FEWEST_LEAPS_PER_STRIDE, MOST_LEAPS_PER_STRIDE)
    }

    /// How much is left of the solute, in a run that uses it up.
    fn share_left(&self, system: &System) -> f64 {
        let left = self.survey(&system.medium).absolute;
        if system.has_end() && left < self.trend.initial {
            // A rule may change its ways in the last of the solute, as at a solubility, so that is followed too.
            let least = if system.settings.surface.rule.is_some() {
                DREGS.next_up()
            } else {
                0.0
            };
            (left / self.trend.initial).max(least)
        } else {
            1.0
        }
    }

    /// Whether there is a reservoir or, when the stride began, a supply had replaced the solute many times over. The field then
    /// changes far more slowly than it turns over. A stride may outlast that turnover, and settling would overshoot.
    fn is_steady(&self, system: &System, stride: Stride) -> bool {
        let age =
            system.ledger.steps - stride.passes * self.steps_per_leap - system.ledger.disturbed_at;
        let is_replaced =
            system.settings.reservoir.is_some() || stride.solute < DREGS * system.supply_in(age);
        !system.nature.is_soluble && is_replaced
    }

    /// The solute that a stride leaves pending at its start. `u` learns of most uptake only at the
    /// stride's end, so it has to start that much too low to be right on average.
    fn lead(&self, system: &System, stride: Stride) -> f64 {
        self.trend.uptake * self.pace(system).staleness(stride.length)
    }

    pub(super) fn review(&self, system: &System, stride: Stride) -> Limits {
        let balance = self.balance(&system.medium);
        let steps = stride.passes * self.steps_per_leap;
        let (left, used) = (balance.survey.total, stride.solute - balance.survey.total);
        // Under a supply the solute turns over, even where its amount stays the same.
        let (supplied, intake) = (system.supply_in(steps), system.intake() - stride.intake);
        let is_steady = self.is_steady(system, stride);
        let turnover = match is_steady {
            true => used.abs(),
            false => (used + supplied + intake)
                .abs()
                .max(supplied)
                .max(intake.abs()),
        };
        let decay_time = if turnover == 0.0 {
            f64::INFINITY
        } else {
            steps as f64 * (left / turnover).abs()
        };
        let drift = (!stride.is_exact).then(|| Drift {
            peak: balance.stored_peak,
            rise: if is_steady {
                0.0
            } else {
                balance.rise_since(stride.solute - self.lead(system, stride))
            },
        });
        let review = Review {
            system,
            accuracy: self.accuracy,
            balance,
            drift,
            pace: self.pace(system),
            steps,
            decay_time,
            left: self.share_left(system),
        };
        review.limits()
    }

    pub(super) fn set_pace(&mut self, system: &System, stride: Stride, limits: Limits) {
        let (pace, left) = (self.pace(system), self.survey(&system.medium).total);
        self.trend.uptake = (stride.solute - left) / (stride.passes * pace.steps) as f64;
        let reachable = match stride.passes_left() {
            _ if left < 0.0 => 1,
            0 if self.share_left(system) <= DREGS => {
                pace.most_steps_after(RISE_IN_DREGS * stride.passes)
            }
            0 => pace.most_steps_after(stride.passes),
            // A stride that was cut short says too little to go faster on.
            _ => pace.steps,
        };
        self.steps_per_leap = limits.most_steps(system).min(reachable);
    }

    fn condemns(&self, system: &System, stride: Stride, limits: Limits) -> bool {
        let is_overdrawn = self.survey(&system.medium).total < 0.0;
        // A ripple may have taken a rule out of its range, so only exact steps can tell a fault.
        let start = system.ledger.steps - stride.passes * self.steps_per_leap;
        let has_strayed = system.ledger.fault.is_some_and(|fault| fault.step > start);
        !stride.is_exact && (is_overdrawn || has_strayed || limits.condemn(self.pace(system)))
    }

    fn go_back_and_slow_down(&mut self, system: &mut System, stride: Stride) {
        self.go_back(system, stride);
        if self.steps_per_leap == 1 {
            // Even single steps overdraw this field. From a flat one, exact steps cannot.
            rollback::flatten(&mut system.medium);
        }
        let can_nucleate = system.settings.nucleation.is_some();
        self.slow_down(system, self.steps_per_leap / 2, can_nucleate);
    }

    pub(super) fn slow_down(&mut self, system: &mut System, steps: u64, can_nucleate: bool) {
        self.steps_per_leap = steps.max(1);
        if can_nucleate {
            let released = 1.0 - self.pace(system).held();
            rollback::cut_crests(&mut system.medium, released);
            self.balance.forget();
        }
    }

    fn go_back(&mut self, system: &mut System, stride: Stride) {
        system.medium.go_back();
        system.ledger.rewind(stride.passes * self.steps_per_leap);
        self.balance.forget();
    }
}
