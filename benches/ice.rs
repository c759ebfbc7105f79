//! How well ripening ranks the measured growth of ice crystals, against their size alone.
//!
//! `cargo bench --bench ice -- EARLIER.csv LATER.csv`, with two frames of the data that
//! `docs/internals/statistics.md` credits.

use polynuclear::io::TableReader;
use polynuclear::{Boundary, Grid, GrowthModel, Rates, Result, SeedPointModel, Seeds};

// In µm.
const PIXEL: f64 = 0.44;
const FRAME: [f64; 2] = [1194.0 * PIXEL, 991.0 * PIXEL];
const SPACING: f64 = 4.0;
/// Crystals nearer to an edge have neighbours that were not seen.
const MARGIN: f64 = 25.0;

const RATES: Rates = Rates {
    diffusion: 0.1,
    growth: 1.0,
};
const CAPILLARITY: f64 = 0.05;
const STEPS: u64 = 1500;

struct Measured {
    position: [f64; 2],
    /// In sites.
    size: f64,
}

fn main() -> Result<()> {
    let files: Vec<String> = std::env::args()
        .filter(|word| word.ends_with(".csv"))
        .collect();
    let [earlier, later] = &files[..] else {
        println!("name two frames, as in `cargo bench --bench ice -- EARLIER.csv LATER.csv`");
        return Ok(());
    };
    let (earlier, later) = (read(earlier)?, read(later)?);
    let (mut sizes, mut predicted, mut measured) = (Vec::new(), Vec::new(), Vec::new());
    for (crystal, ripened) in earlier.iter().zip(ripen(&earlier)?) {
        let is_inside =
            |axis: usize| (MARGIN..FRAME[axis] - MARGIN).contains(&crystal.position[axis]);
        if let Some(same) = find(crystal, &later).filter(|_| is_inside(0) && is_inside(1)) {
            sizes.push(crystal.size);
            predicted.push(ripened - crystal.size);
            measured.push(same.size - crystal.size);
        }
    }
    println!(
        "Rank correlation with the measured change of {} crystals",
        sizes.len()
    );
    println!(
        "  the model's change: {:.2}",
        rank_correlation(&predicted, &measured)
    );
    println!(
        "  size alone:         {:.2}",
        rank_correlation(&sizes, &measured)
    );
    Ok(())
}

fn read(path: &str) -> Result<Vec<Measured>> {
    let table = TableReader::open(path)?;
    let (x, y) = (table.sizes("CentroidX_px")?, table.sizes("CentroidY_px")?);
    let areas = table.sizes("Area_um2")?;
    let crystal = |row: usize| Measured {
        position: [x.sizes()[row] * PIXEL, y.sizes()[row] * PIXEL],
        size: areas.sizes()[row] / SPACING.powi(2),
    };
    Ok((0..areas.len()).map(crystal).collect())
}

fn ripen(crystals: &[Measured]) -> Result<Vec<f64>> {
    let shape = FRAME.map(|side| (side / SPACING).ceil() as usize);
    let grid = Grid::new(shape)?.with_boundaries([Boundary::Wall; 2]);
    let site = |crystal: &Measured| crystal.position.map(|along| (along / SPACING) as usize);
    let solubilities = crystals
        .iter()
        .map(|crystal| CAPILLARITY / crystal.size.sqrt());
    let mut model = SeedPointModel::builder(&Seeds::at(grid, crystals.iter().map(site))?, RATES)
        .concentration(solubilities.sum::<f64>() / crystals.len() as f64)
        .initial_sizes(crystals.iter().map(|crystal| crystal.size))
        .capillarity(CAPILLARITY)
        .build()?;
    model.advance(STEPS);
    Ok(model
        .crystals()
        .iter()
        .map(|crystal| crystal.size)
        .collect())
}

/// The nearest of `others`, if its centroid lies within one site.
fn find<'a>(crystal: &Measured, others: &'a [Measured]) -> Option<&'a Measured> {
    let [x, y] = crystal.position;
    let distance = |other: &Measured| (other.position[0] - x).hypot(other.position[1] - y);
    let nearest = others
        .iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.filter(|other| distance(other) <= SPACING)
}

/// Spearman's, with ties at their mean rank.
fn rank_correlation(first: &[f64], second: &[f64]) -> f64 {
    let centred_ranks = |values: &[f64]| -> Vec<f64> {
        let rank = |value: &f64| {
            values
                .iter()
                .map(|other| f64::from(value.total_cmp(other) as i8))
                .sum()
        };
        values.iter().map(rank).collect()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (first, second) = (centred_ranks(first), centred_ranks(second));
    dot(&first, &second) / (dot(&first, &first) * dot(&second, &second)).sqrt()
}
