//! The flags, and the recipe that they make.

use std::path::PathBuf;

use clap::Parser;
use polynuclear::synthesis::{Births, Dose, Property, Recipe, Substance};
use polynuclear::{Error, Result};

use crate::quantity;

const BOLTZMANN: f64 = 1.380_649e-23;
const AVOGADRO: f64 = 6.022_140_76e23;

/// Follows a synthesis of spheres in a stirred flask, and says when their radii are most even.
#[derive(Parser)]
pub struct Options {
    /// The solute's diffusivity
    #[arg(long, default_value = "1e-11m2/s", value_parser = quantity::diffusivity)]
    diffusivity: f64,
    /// The velocity of a face, per unit of excess concentration as a solid fraction
    #[arg(long, default_value = "1um/s", value_parser = quantity::velocity)]
    attachment_velocity: f64,
    /// The solubility of a flat face, at --temperature
    #[arg(long, default_value = "0.1mM", value_parser = quantity::concentration)]
    pub solubility: f64,
    /// The heat of solution, by which the solubility rises with the temperature
    #[arg(long, default_value = "30kJ/mol", value_parser = quantity::molar_energy)]
    heat_of_solution: f64,
    /// The energy of the surface between crystal and solution
    #[arg(long, default_value = "150mN/m", value_parser = quantity::surface_energy)]
    surface_energy: f64,
    /// The solid's molar volume
    #[arg(long, default_value = "33cm3/mol", value_parser = quantity::molar_volume)]
    pub molar_volume: f64,
    /// The temperature, after any ramp
    #[arg(long, default_value = "300C", allow_hyphen_values = true, value_parser = quantity::temperature)]
    temperature: f64,
    /// The temperature at the start of a ramp
    #[arg(long, requires = "ramp", allow_hyphen_values = true, value_parser = quantity::temperature)]
    start_temperature: Option<f64>,
    /// How long the ramp lasts
    #[arg(long, requires = "start_temperature", value_parser = quantity::time)]
    ramp: Option<f64>,
    /// The concentration of a precursor at the start. With it, the injections are 0 unless they are given
    #[arg(long, value_parser = quantity::concentration)]
    precursor: Option<f64>,
    /// The rate at which the precursor turns into solute, at --temperature
    #[arg(long, default_value = "0.01/s", value_parser = quantity::rate)]
    conversion: f64,
    /// The activation energy of that conversion
    #[arg(long, default_value = "100kJ/mol", value_parser = quantity::molar_energy)]
    conversion_energy: f64,
    /// The prefactor of nucleation at the starting concentration, in place of that of classical theory
    #[arg(long, value_parser = quantity::nucleation_rate)]
    prefactor: Option<f64>,
    /// The concentration of solute at the start [default: 30mM]
    #[arg(long, value_parser = quantity::concentration)]
    first_injection: Option<f64>,
    /// What the second injection adds to the concentration [default: 20mM]
    #[arg(long, value_parser = quantity::concentration)]
    second_injection: Option<f64>,
    /// When the second injection comes
    #[arg(long, default_value = "1min", value_parser = quantity::time)]
    pub second_at: f64,
    /// When the run ends
    #[arg(long, default_value = "12h", value_parser = quantity::time)]
    pub duration: f64,
    /// The side of the cube of solution in which crystals are counted
    #[arg(long, default_value = "1um", value_parser = quantity::length)]
    pub side: f64,
    /// Follow each crystal of that cube in its place, where neighbours compete
    #[arg(long)]
    pub unstirred: bool,
    /// The seed of the random numbers for the nuclei, with --unstirred
    #[arg(long, default_value_t = 1)]
    pub rng_seed: u64,
    /// The folder for the chart and the table
    #[arg(long, default_value = "target/synthesis")]
    pub out: PathBuf,
}

impl Options {
    /// The concentrations of the two injections, and of the precursor.
    pub fn doses(&self) -> [f64; 3] {
        let usual = if self.precursor.is_some() {
            [0.0; 2]
        } else {
            [30.0, 20.0]
        };
        [
            self.first_injection.unwrap_or(usual[0]),
            self.second_injection.unwrap_or(usual[1]),
            self.precursor.unwrap_or(0.0),
        ]
    }

    pub fn recipe(&self) -> Result<Recipe> {
        let [first, second, precursor] = self.doses();
        if first + second + precursor <= self.solubility {
            return Err(Error::other(
                "--solubility must be below all that is added, or nothing nucleates",
            ));
        }
        if self.duration == 0.0 || self.side == 0.0 {
            return Err(Error::other("--duration and --side must be above 0"));
        }
        if second > 0.0 && self.second_at >= self.duration {
            return Err(Error::other(
                "--second-at must come before the end of --duration",
            ));
        }
        let substance = Substance::builder()
            .molar_volume(self.molar_volume)
            .surface_energy(self.surface_energy)
            .diffusivity(self.diffusivity)
            .attachment_velocity(self.attachment_velocity)
            .solubility(Property::arrhenius(
                self.solubility,
                self.temperature,
                self.heat_of_solution,
            ))
            .build()?;
        let start = self.start_temperature.map(|temperature| (0.0, temperature));
        // In one cubic metre, a concentration is so many moles.
        Recipe::builder(&substance)
            .volume(1.0)
            .temperatures(
                start
                    .into_iter()
                    .chain([(self.ramp.unwrap_or(0.0), self.temperature)]),
            )
            .solute(first)
            .precursor(precursor)
            .conversion(Property::arrhenius(
                self.conversion,
                self.temperature,
                self.conversion_energy,
            ))
            .inject(self.second_at, Dose::new().solute(second))
            .births(Births::classical().rate_factor(self.rate_factor()?))
            .build()
    }

    /// The given prefactor, over that of [`Births::classical`] for all that is there at the start.
    fn rate_factor(&self) -> Result<f64> {
        let (Some(prefactor), [first, _, precursor]) = (self.prefactor, self.doses()) else {
            return Ok(1.0);
        };
        if first + precursor <= self.solubility {
            return Err(Error::other(
                "--prefactor needs a --first-injection or a --precursor above --solubility",
            ));
        }
        let (molecule, tension) = (
            self.molar_volume / AVOGADRO,
            self.surface_energy / (BOLTZMANN * self.temperature),
        );
        let critical = 2.0 * tension * molecule / ((first + precursor) / self.solubility).ln();
        let resistance = self.attachment_velocity.recip() + critical / self.diffusivity;
        Ok(prefactor * resistance
            / (((first + precursor) * AVOGADRO).powi(2) * 2.0 * molecule * tension.sqrt()))
    }
}
