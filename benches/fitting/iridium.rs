//! Four samples of iridium nanocrystals, against classical nucleation from a precursor.

use std::f64::consts::PI;

use polynuclear::Result;
use polynuclear::io::TableReader;
use polynuclear::statistics::SizeDistribution;
use polynuclear::synthesis::{Births, Fit, Measured, Recipe, Substance, Unknown};

/// A mole of spheres that are 0.3 nm wide.
const MOLAR_VOLUME: f64 = 6.022_140_76e23 * PI / 6.0 * 27e-30;
/// No crystal in the data is less than 1 nm wide.
const SMALLEST_RADIUS: f64 = 0.5e-9;

fn recipe([energy, solubility, velocity, conversion]: [f64; 4]) -> Result<Recipe> {
    let iridium = Substance::builder()
        .molar_volume(MOLAR_VOLUME)
        .surface_energy(energy)
        .solubility(solubility)
        .attachment_velocity(velocity)
        .diffusivity(1e-9);
    Recipe::builder(&iridium.build()?)
        .temperature(295.0)
        .precursor(1.2)
        .conversion(conversion)
        .births(Births::classical())
        .build()
}

pub fn report(file: &str) -> Result<()> {
    let mut rows = TableReader::open(file)?.rows(["time_h", "diameter_nm"])?;
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    // The source gives two times for the second sample.
    for second in [1.71, 1.17] {
        let mut measured = Vec::new();
        for (index, rows) in rows.chunk_by(|a, b| a[0] == b[0]).enumerate() {
            let (hours, radii) = (
                if index == 1 { second } else { rows[0][0] },
                SizeDistribution::new(rows.iter().map(|row| 0.5e-9 * row[1]))?,
            );
            measured.push(Measured::radii(3600.0 * hours, &radii).smallest_radius(SMALLEST_RADIUS));
        }
        let unknowns = [
            Unknown::new("surface energy, J/m²", 0.02..=2.0),
            Unknown::new("solubility, mol/m³", 1e-14..=0.1),
            Unknown::new("attachment velocity, m/s", 1e-9..=0.1),
            Unknown::new("conversion, 1/s", 1e-6..=0.1),
        ];
        let fit = Fit::new(unknowns).experiment(recipe, measured).run()?;
        println!("\nWith the second sample at {second} h:\n{fit}");
        for each in fit.residuals() {
            println!(
                "{:>6.0} s, {:<12} {:.3e} ± {:.1e}, and fitted {:.3e}",
                each.time, each.quantity, each.measured, each.error, each.fitted
            );
        }
    }
    Ok(())
}
