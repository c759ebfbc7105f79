//! Islands atom by atom: a plain kinetic Monte Carlo, to hold the manual's recipe against. The benchmarks use it too.
//!
//! Atoms land on a periodic square lattice, hop to each neighbouring site at the rate 1, and stick for good beside any other
//! atom. One that lands on an island walks to its edge.

use polynuclear::rand::rngs::Xoshiro256PlusPlus;
use polynuclear::rand::{Rng, SeedableRng};

#[derive(Clone, Copy, PartialEq)]
enum Site {
    Empty,
    Walker,
    Island(usize),
}

/// The size of each island, once a tenth of a layer has landed at the rate `flux` per site.
pub fn island_sizes(side: usize, flux: f64, rng_seed: u64) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(rng_seed);
    let mut unit = move || (rng.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
    let around = |at: usize| {
        let steps = [(1, 0), (side - 1, 0), (0, 1), (0, side - 1)];
        steps.map(|(down, right)| (at / side + down) % side * side + (at + right) % side)
    };
    let mut sites = vec![Site::Empty; side * side];
    let (mut walkers, mut sizes) = (Vec::new(), Vec::new());
    let (landing, mut to_land) = (flux * sites.len() as f64, sites.len() / 10);
    while to_land > 0 {
        let event = unit() * (landing + 4.0 * walkers.len() as f64) - landing;
        let at = if event < 0.0 {
            to_land -= 1;
            let mut at = (unit() * sites.len() as f64) as usize;
            while sites[at] != Site::Empty {
                at = around(at)[(4.0 * unit()) as usize];
            }
            at
        } else {
            // A walker's neighbours are all empty, or it would have stuck.
            let from = walkers.swap_remove(event as usize / 4);
            sites[from] = Site::Empty;
            around(from)[event as usize % 4]
        };
        if around(at).iter().all(|&other| sites[other] == Site::Empty) {
            sites[at] = Site::Walker;
            walkers.push(at);
            continue;
        }
        let touched = around(at).into_iter().find_map(|other| match sites[other] {
            Site::Island(label) => Some(label),
            _ => None,
        });
        let label = touched.unwrap_or(sizes.len());
        sizes.resize(sizes.len().max(label + 1), 0.0);
        let partners = around(at)
            .into_iter()
            .filter(|&other| sites[other] == Site::Walker);
        for stuck in Vec::from_iter(partners.chain([at])) {
            walkers.retain(|&walker| walker != stuck);
            sites[stuck] = Site::Island(label);
            sizes[label] += 1.0;
        }
    }
    sizes
}
