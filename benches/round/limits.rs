//! How much the results depend on a guessed radius of the nuclei, and on rounding.

use polynuclear::round::{Centres, Material, Nuclei, RoundModel};
use polynuclear::{Result, SphereModel};

/// The flask that opens `docs/round.md`, after its first ten minutes.
pub fn nucleus_radius() -> Result<()> {
    println!(
        "\n| Radius of a nucleus, nm | Crystals | Mean radius, nm | Spread |\n|---|---|---|---|"
    );
    let hot = Material::new(1e-11)?
        .with_attachment_velocity(1e-7)?
        .with_solubility(2e-5, 2.4e-9)?;
    for radius in [0.7, 0.8, 1.0, 1.5, 2.0] {
        let mut flask = SphereModel::builder(&Centres::none([2e-6; 3])?, hot)
            .concentration(1e-3)
            .nucleation(Nuclei::classical(1e37, 530.0, 1e-9 * radius, 1)?)
            .stirred()
            .build()?;
        flask.advance_to(600.0)?;
        let radii = flask.radius_distribution()?;
        let (mean, spread) = (
            1e9 * radii.mean(),
            100.0 * radii.coefficient_of_variation()?,
        );
        println!("| {radius} | {} | {mean:.2} | {spread:.1}% |", radii.len());
    }
    Ok(())
}

pub fn rounding() -> Result<()> {
    println!(
        "\n| Dimensions | Crystals left | Largest difference of a radius, over the mean |\n|---|---|---|"
    );
    twins::<3>(203.0)?;
    twins::<2>(2500.0)
}

/// Two runs at a solid fraction of 0.01, whose radii differ in the last bit.
fn twins<const D: usize>(side: f64) -> Result<()> {
    const COUNT: usize = 20_000;
    let centres = Centres::random([side; D], COUNT, 1)?;
    let model = |nudge: fn(f64) -> f64| {
        RoundModel::builder(&centres, Material::new(1.0)?.with_solubility(0.01, 0.001)?)
            .radii((0..COUNT).map(|label| nudge(0.7 + 0.6 * label as f64 / COUNT as f64)))
            .concentration(0.01001)
            .build()
    };
    let (mut one, mut other) = (model(|radius| radius)?, model(f64::next_up)?);
    for time in [2e5, 2e6, 2e7, 2e8] {
        one.advance_to(time)?;
        other.advance_to(time)?;
        let radii = one.radius_distribution()?;
        let differences = one
            .radii()
            .into_iter()
            .zip(other.radii())
            .map(|(a, b)| (a - b).abs());
        println!(
            "| {D} | {} | {:.0e} |",
            radii.len(),
            differences.fold(0.0, f64::max) / radii.mean()
        );
    }
    Ok(())
}
