//! How fast the surface changes, and how much the field's error matters to it. Its sites either fill, or are point sinks.

use super::probe::{Findings, Part, Probe, SLIGHT_RATE, greater};
use super::ruled::ruled_sites;
use crate::engine::field::{Slab, Tally, share};
use crate::engine::surface::{AnySurface, NUCLEUS, Nature, Sites};
use crate::engine::system::System;
use crate::kinetics::ripening::Demand;

pub fn of(system: &System, probe: &Probe<'_>) -> Findings {
    let nature = &system.nature;
    if nature.flat_classes == 0 {
        return of_sinks(system, probe);
    }
    if let AnySurface::Ruled(surface) = &system.surface {
        return probe.gather(&|slab| ruled_sites(probe, nature, surface, slab));
    }
    let fastest_flat = fastest_flat(nature);
    probe.gather(&|slab| filling_sites(probe, nature, fastest_flat, slab))
}

/// Findings that cost nothing, and are on the safe side while there is no drift and no burst. Sinks have none.
pub fn at_a_glance(nature: &Nature, probe: &Probe<'_>) -> Option<Findings> {
    let (mut found, peak) = (Findings::default(), probe.balance.survey.peak);
    found.time_to_burst = f64::INFINITY;
    found.fastest.flat = fastest_flat(nature) * peak;
    found.fastest.kink = nature.rates[usize::from(NUCLEUS)] * peak;
    (nature.flat_classes != 0).then_some(found)
}

/// The share by which a nucleus changes in its first step, as far as a leap cannot make up for it.
pub fn newborn_change(system: &System, probe: &Probe<'_>, accuracy: f64) -> f64 {
    let (size, peak) = (system.nature.nucleus_size, probe.balance.survey.peak);
    if size == 0.0 {
        return 0.0;
    }
    let demand = demand(&system.surface, size);
    let change = |depth| demand.take(peak - depth, size) / size;
    let growth = if system.nature.needs_size {
        change(0.0).abs()
    } else {
        0.0
    };
    // It gives back the share `rate` in each step until its hole has filled. A leap spreads that
    // over time, which is harmless only if it is little in all.
    let refilling = system.settings.surface.tiling.neighbours() as f64 * probe.diffusion;
    if demand.rate > accuracy * refilling {
        growth.max(-change(size))
    } else {
        growth
    }
}

fn fastest_flat(nature: &Nature) -> f64 {
    let classes = nature.rates.iter().enumerate();
    let flat = classes.filter(|(class, _)| nature.flat_classes >> class & 1 == 1);
    flat.map(|(_, &rate)| rate).fold(0.0, greater)
}

fn filling_sites(
    probe: &Probe<'_>,
    nature: &Nature,
    fastest_flat: f64,
    slab: &Slab<Sites>,
) -> Part {
    let (field, classes) = (&slab.level.u[..], &slab.sites.class[..]);
    let (drift, mut part) = (
        probe.drift.map(|drift| drift.in_slab(slab)),
        Part::default(),
    );
    let [mut drifts, mut offers] = [Tally::new(probe.balance.stored_peak); 2];
    let mut fastest = part.fastest;
    for site in &slab.sites.growing {
        let at = site.offset as usize;
        let rate = nature.rates[usize::from(classes[at])];
        let filling = |u| rate * probe.balance.visible(u).abs();
        if nature.flat_classes >> classes[at] & 1 == 0 {
            // The fastest kinks are the newest, which have not yet lowered their `u`.
            fastest.kink = greater(filling(field[at]), fastest.kink);
            continue;
        }
        let (u, drift) = if rate < SLIGHT_RATE {
            (field[at], drift.map_or(0.0, |drift| drift.at(at)))
        } else {
            probe.after_diffusion(slab.number, at)
        };
        let (filling, weight) = (filling(u), share(rate, fastest_flat));
        fastest.flat = greater(filling, fastest.flat);
        drifts.add(weight * drift);
        offers.add(weight * u);
        part.add_flat_site(site.x, filling, probe.horizon, slab.sites.growing.len());
    }
    part.uptake = [drifts, offers, offers].map(|tally| fastest_flat * tally.total());
    Part { fastest, ..part }
}

#[inline(always)]
fn demand(surface: &AnySurface, x: f64) -> Demand {
    surface
        .demand(x)
        .expect("a surface without flat sites is one of sinks")
}

fn of_sinks(system: &System, probe: &Probe<'_>) -> Findings {
    let sinks = probe
        .medium
        .slabs
        .iter()
        .flat_map(|slab| &slab.sites.growing);
    let largest = sinks.map(|sink| sink.x).fold(f64::MIN_POSITIVE, f64::max);
    let blank = Tally::new(demand(&system.surface, largest).rate * probe.balance.stored_peak);
    probe.gather(&|slab| {
        let (mut part, mut tallies) = (Part::default(), [blank; 3]);
        for sink in &slab.sites.growing {
            let (u, drift) = probe.after_diffusion(slab.number, sink.offset as usize);
            let (u, demand) = (probe.balance.visible(u), demand(&system.surface, sink.x));
            let taken = demand.take(u, sink.x);
            // A sink that shrinks is soon gone, however long the leaps are.
            let is_own = system.nature.needs_size && taken > 0.0;
            let change = taken.abs() / if is_own { sink.x } else { largest };
            part.fastest.sink = greater(change, part.fastest.sink);
            for (tally, value) in tallies.iter_mut().zip([drift, u, u - demand.solubility]) {
                tally.add(demand.rate * value);
            }
        }
        part.uptake = tallies.map(Tally::total);
        part
    })
}
