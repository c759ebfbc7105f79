//! How steep a user's rule is. It is asked about concentrations near each site's own, as far as a stride may take that.

use super::probe::{Part, Probe, SLIGHT_RATE, greater};
use crate::engine::field::{Slab, Tally};
use crate::engine::surface::{Nature, Ruled, Sites};

/// The shares by which `u` is changed: a little, to find a slope, and at least and at most so much, to find a jump.
const NUDGE: f64 = 0.005;
const SWINGS: [f64; 2] = [0.1, 0.5];
/// Growth counts as at most so many times as sensitive to `u` as the paper's. Nearer to a solubility, too little is left to matter.
const MOST_GAIN: f64 = 300.0;

/// Exact steps switch a site on and off at a jump, and so keep its mean `u` below that, by half of the jump in its rate. Leaps cannot
/// follow this. It matters at a flat site from this jump on, and at any other from that, or once diffusion limits it.
const CHATTER: [f64; 2] = [0.02, 0.15];

pub fn ruled_sites(
    probe: &Probe<'_>,
    nature: &Nature,
    surface: &Ruled,
    slab: &Slab<Sites>,
) -> Part {
    let (drift, peak) = (
        probe.drift.map(|drift| drift.in_slab(slab)),
        probe.balance.survey.peak,
    );
    let swing = greater(1.5 * probe.change, SWINGS[0]).min(SWINGS[1]);
    // A rule may make flat sites as fast as any, or a thousand times slower than they would be.
    let blank = Tally::new(1e-3 * surface.growth * probe.balance.stored_peak);
    let (mut part, mut of_flat, mut of_all) = (Part::default(), [blank; 3], [blank; 2]);
    for site in &slab.sites.growing {
        let (at, uptake) = (site.offset as usize, |u: f64| {
            surface.uptake_at(&probe.medium.storage, slab, site, u)
        });
        // No rule is asked about more solute than there is anywhere, or than there was here at the stride's start.
        let earlier = drift.map_or(0.0, |_| slab.copy.at(at)[0]);
        let raised = |u: f64| ((1.0 + swing) * u).min(peak).max(u).max(earlier);
        let (mut u, mut drift) = (
            probe.balance.visible(slab.level.u[at]),
            drift.map_or(0.0, |drift| drift.at(at)),
        );
        let (mut own, mut above) = (uptake(u), uptake(raised(u)));
        let is_flat = nature.flat_classes >> slab.sites.class[at] & 1 == 1;
        if is_flat && greater(own, above) > SLIGHT_RATE * u {
            (u, drift) = probe.after_diffusion(slab.number, at);
            u = probe.balance.visible(u);
            (own, above) = (uptake(u), uptake(raised(u)));
        }
        let [near, far] =
            [NUDGE, swing].map(|share| (own - uptake((1.0 - share) * u)).abs() / (share * u));
        let rising = (above - own).abs() / (raised(u) - u).max(NUDGE * u);
        let slope = [near, far, rising]
            .into_iter()
            .fold(0.0, |most, slope| greater(slope, most));
        let most = greater(own, above);

        // However steep its rule, a site gets no more than diffusion brings.
        let response = u * slope.min(2.0 * probe.diffusion);
        of_all[0].add(response);
        of_all[1].add(greater(own, response / MOST_GAIN));
        // A fast site's own `u` falls so quickly that it may meet a jump from far away.
        let range = if is_flat {
            [
                ((1.0 - swing) * u).min(if earlier > 0.0 { earlier } else { u }),
                raised(u),
            ]
        } else {
            [0.5 * u, (2.0 * u).min(peak).max(u)]
        };
        let is_suspect =
            !is_flat || range[0] < (1.0 - swing) * u || far.max(rising) * u > 2.0 * most;
        let harmless = if is_flat {
            CHATTER[0]
        } else {
            CHATTER[1].min(2.0 * probe.diffusion)
        };
        // A site that speeds up as its `u` falls has two steady states, and a leap could end in the wrong one.
        let most = if is_suspect && !(0.0..=harmless).contains(&jump(&uptake, range)) {
            f64::INFINITY
        } else {
            most
        };
        if !is_flat {
            part.fastest.kink = greater(most, part.fastest.kink);
            continue;
        }
        part.fastest.flat = greater(most, part.fastest.flat);
        part.add_flat_site(site.x, own, probe.horizon, slab.sites.growing.len());
        for (tally, value) in of_flat.iter_mut().zip([
            slope * drift,
            slope * u,
            greater(own, slope * u / MOST_GAIN),
        ]) {
            tally.add(value);
        }
    }
    Part {
        uptake: of_flat.map(Tally::total),
        response: of_all.map(Tally::total),
        ..part
    }
}

/// By how much the rate jumps up within this range of `u`, if most of its change there is one jump.
fn jump(uptake: &dyn Fn(f64) -> f64, range: [f64; 2]) -> f64 {
    /// A continuous rule is told from a jump unless it changes within a share of the range of two to the minus this.
    const HALVINGS: usize = 8;
    let rate = |u: f64| [u, uptake(u) / u];
    let [mut low, mut high] = range.map(rate);
    for _ in 0..HALVINGS {
        let (middle, change) = (rate(low[0].midpoint(high[0])), (high[1] - low[1]).abs());
        *(if (middle[1] - low[1]).abs() < (high[1] - middle[1]).abs() {
            &mut low
        } else {
            &mut high
        }) = middle;
        // Rounding is no jump, and neither is what is not a number.
        let is_jump = (high[1] - low[1]).abs() > 0.9 * change && change > 0.01 * low[1];
        if !is_jump {
            return 0.0;
        }
    }
    high[1] - low[1]
}
