//! A table to try the example on.

use polynuclear::Result;
use polynuclear::io::CsvTable;
use polynuclear::synthesis::{Births, Flask, Recipe, Substance};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::console::say;

/// Writes the table into `folder`, and returns the command that fits it.
pub fn arguments(folder: &str) -> Result<String> {
    let dots = Substance::builder()
        .molar_volume(33e-6)
        .surface_energy(0.15)
        .attachment_velocity(1e-6)
        .diffusivity(1e-9)
        .solubility(0.1)
        .build()?;
    let recipe = Recipe::builder(&dots)
        .temperature(550.0)
        .precursor(50.0)
        .conversion(0.01)
        .births(Births::classical())
        .build()?;
    let (mut table, mut rng) = (
        CsvTable::new(["minutes", "radius_nm", "spread", "solute_mM"]),
        Xoshiro256PlusPlus::seed_from_u64(1),
    );
    let mut noisy =
        |value: f64, share: f64| value * (1.0 + share * rng.sample::<f64, _>(StandardNormal));
    for aliquot in Flask::new(&recipe)
        .aliquots([1.0, 2.0, 3.0, 5.0, 8.0, 15.0].map(|minutes| 60.0 * minutes))?
    {
        let row = [
            noisy(1e9 * aliquot.mean_radius()?, 0.05),
            noisy(aliquot.spread()?, 0.1),
            noisy(aliquot.solute, 0.1),
        ];
        let [radius, spread, solute] = row.map(|value| (1e3 * value).round() / 1e3);
        table.push([aliquot.time / 60.0, radius, spread, solute])?;
    }
    table.save(format!("{folder}/simulated.csv"))?;
    let command = format!(
        "calibrate {folder}/simulated.csv --time minutes --time-unit min --mean-radius radius_nm,5% --length-unit nm --spread spread,10% \
         --solute solute_mM,10% --temperature 550K --molar-volume 33cm3/mol --precursor 50mM --solubility 0.1mM"
    );
    say!(
        "No table was given, so these data are simulated, with a surface energy of 0.15 J/m², an attachment velocity of 1e-6 m/s,\n\
         a diffusivity of 1e-9 m²/s and a conversion of 0.01/s. The command that fits them is\n\n{command}\n"
    );
    Ok(command)
}
