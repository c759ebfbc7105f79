//! Stage 2 of a pass: the one loop in which any kind of surface absorbs.

use crate::engine::field::{Slab, Storage};
use crate::engine::surface::{Frozen, Growing, Sites, Surface};
use crate::kinetics::deposit;
use crate::labelling::Label;

/// What one pass stands for.
pub trait Tempo<const HOLDS_BACK: bool>: Copy + Sync {
    fn steps(self) -> u64;

    /// The share of all change that stays pending.
    fn held(self) -> f64;

    /// The share of its `u` that a site takes in the pass, from the share that it takes in a step.
    fn rate(self, step_rate: f64) -> f64;
}

/// Absorbs in the pass of this number, and lists the sites that freeze or dissolve.
#[inline(always)]
pub fn absorb<S: Surface, const HOLDS_BACK: bool>(
    surface: &S,
    storage: &Storage,
    slab: &mut Slab<Sites>,
    tempo: impl Tempo<HOLDS_BACK>,
    pass: usize,
) {
    let steps = tempo.steps() as f64;
    surface.prepare(
        storage,
        slab,
        pass,
        HOLDS_BACK.then_some([steps, (1.0 - tempo.held()) * steps - 1.0]),
    );
    let (sites, held, mut has_dissolved) = (&mut slab.sites, tempo.held(), false);
    let has_credits = HOLDS_BACK && !sites.credits.is_empty();
    if has_credits {
        sites.grant_credits();
    }
    let field = &mut slab.level.u[..];
    let pending = &mut slab.pending[..if HOLDS_BACK { field.len() } else { 0 }];
    for site in &mut sites.growing {
        let (at, x) = (site.offset as usize, site.x);
        let u = field[at];
        let mut wanted = surface.uptake(site, u, |rate| tempo.rate(rate));
        if HOLDS_BACK {
            // Where `u` has rippled below 0, a site gives back no more than it holds.
            let least = if x > 0.0 { -x } else { 0.0 };
            wanted = if wanted > least { wanted } else { least };
        }
        let (
            Growing {
                offset,
                owner,
                rate,
                ..
            },
            mut filled,
        ) = (*site, x);
        let taken = deposit(&mut filled, wanted, S::CAPACITY, || {
            let own_rate = if S::HAS_RULE {
                let credits = sites
                    .credits
                    .iter()
                    .filter(|credit| credit.offset == offset);
                credits.fold(rate, |rate, credit| rate - credit.rate)
            } else {
                sites.rates[usize::from(sites.class[at])]
            };
            let unused = (x + wanted - S::CAPACITY) / (own_rate * u);
            announce(&mut slab.level.news, offset, owner, unused, tempo.steps());
        });
        if HOLDS_BACK {
            field[at] = u - (1.0 - held) * taken;
            pending[at] -= held * taken;
        } else {
            field[at] = u - taken;
        }
        site.x = filled;
        has_dissolved |= S::NEEDS_SIZE && filled == 0.0;
    }
    if has_credits {
        sites.end_credits();
    }
    if has_dissolved {
        sites.remove_dissolved(pass);
    }
}

/// Tells that a site has frozen, with the share `unused` left of a pass of so many `steps`.
/// Lateness counts whole steps, so that sites which fill in the same step tie.
#[cold]
#[inline(never)]
fn announce(news: &mut Vec<Frozen>, offset: u32, owner: Label, unused: f64, steps: u64) {
    let steps = steps as f64;
    let is_late = steps > 1.0 && unused > 0.0;
    let steps_left = (unused.min(1.0) * steps).floor();
    let lateness = if is_late { steps_left / steps } else { 0.0 };
    news.push(Frozen {
        offset,
        owner,
        lateness,
    });
}
