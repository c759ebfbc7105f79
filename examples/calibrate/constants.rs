//! The recipe as flags, of which those with a range are fitted.

use polynuclear::Result;
use polynuclear::synthesis::{Births, Recipe, Substance, Unknown};

use crate::quantity;

#[derive(clap::Args)]
#[command(next_help_heading = "The recipe. A constant is fitted if it is given as a range")]
#[command(group(clap::ArgGroup::new("start").required(true).multiple(true)))]
pub struct Constants {
    /// The temperature, as in 300C
    #[arg(long, allow_hyphen_values = true, value_parser = quantity::temperature)]
    temperature: f64,
    /// The solid's molar volume, as in 33cm3/mol
    #[arg(long, value_parser = quantity::molar_volume)]
    molar_volume: f64,
    /// The concentration of precursor at the start, as in 50mM
    #[arg(long, value_parser = quantity::concentration, group = "start")]
    precursor: Option<f64>,
    /// The concentration of solute at the start
    #[arg(long, value_parser = quantity::concentration, group = "start")]
    injection: Option<f64>,
    /// The energy of the surface between crystal and solution
    #[arg(long, default_value = "0.02J/m2..2J/m2", value_parser = range_of(quantity::surface_energy))]
    surface_energy: [f64; 2],
    /// The solubility of a flat face
    #[arg(long, default_value = "1e-12mM..10mM", value_parser = range_of(quantity::concentration))]
    solubility: [f64; 2],
    /// The velocity of a face, per unit of excess concentration as a solid fraction
    #[arg(long, default_value = "1e-10m/s..0.1m/s", value_parser = range_of(quantity::velocity))]
    attachment_velocity: [f64; 2],
    /// The solute's diffusivity
    #[arg(long, default_value = "1e-16m2/s..1e-8m2/s", value_parser = range_of(quantity::diffusivity))]
    diffusivity: [f64; 2],
    /// The rate at which the precursor turns into solute
    #[arg(long, default_value = "1e-6/s..10/s", value_parser = range_of(quantity::rate), requires = "precursor")]
    conversion: [f64; 2],
}

/// One value is a range of no width.
fn range_of(
    parse: fn(&str) -> Result<f64, String>,
) -> impl Fn(&str) -> Result<[f64; 2], String> + Clone {
    move |text| {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        Ok([parse(low)?, parse(high)?])
    }
}

impl Constants {
    fn ranges(&self) -> [(&'static str, [f64; 2]); 5] {
        [
            ("surface energy (J/m²)", self.surface_energy),
            ("solubility (mol/m³)", self.solubility),
            ("attachment velocity (m/s)", self.attachment_velocity),
            ("diffusivity (m²/s)", self.diffusivity),
            (
                "conversion (1/s)",
                self.precursor.map_or([0.0; 2], |_| self.conversion),
            ),
        ]
    }

    pub fn unknowns(&self) -> Vec<Unknown> {
        let open = self
            .ranges()
            .into_iter()
            .filter(|(_, [low, high])| low != high);
        open.map(|(name, [low, high])| Unknown::new(name, low..=high))
            .collect()
    }

    /// With these `values` of the unknowns.
    pub fn recipe(&self, values: &[f64]) -> Result<Recipe> {
        let mut values = values.iter().copied();
        let [energy, solubility, velocity, diffusivity, conversion] =
            self.ranges().map(|(_, [low, high])| {
                if low == high {
                    low
                } else {
                    values.next().expect("one for each range")
                }
            });
        let substance = Substance::builder()
            .molar_volume(self.molar_volume)
            .surface_energy(energy)
            .solubility(solubility)
            .attachment_velocity(velocity)
            .diffusivity(diffusivity)
            .build()?;
        Recipe::builder(&substance)
            .temperature(self.temperature)
            .solute(self.injection.unwrap_or(0.0))
            .precursor(self.precursor.unwrap_or(0.0))
            .conversion(conversion)
            .births(Births::classical())
            .build()
    }
}
