//! Which columns hold what, and the measurements that they give.

use polynuclear::io::{Column, TableReader};
use polynuclear::statistics::SizeDistribution;
use polynuclear::synthesis::Measured;
use polynuclear::{Error, Result};

use crate::quantity;
use crate::table::column;

const MEASURED: &str = "COLUMN,ERROR";

#[derive(clap::Args)]
#[command(
    next_help_heading = "What the table holds. An ERROR is the column of standard errors, or a share such as 5%"
)]
#[command(group(clap::ArgGroup::new("measured").required(true).multiple(true)))]
pub struct Columns {
    /// The column of the times since the start, by its name or its number
    #[arg(long, value_name = "COLUMN", value_parser = column)]
    time: Column,
    /// The unit of the times, such as s, min or h
    #[arg(long, value_name = "UNIT", value_parser = |unit: &str| quantity::time(&format!("1{unit}")))]
    time_unit: f64,
    /// The unit of the radii or diameters, such as nm or um
    #[arg(long, value_name = "UNIT", value_parser = |unit: &str| quantity::length(&format!("1{unit}")))]
    length_unit: Option<f64>,
    /// With a row for each crystal, the column of the radii
    #[arg(long, value_name = "COLUMN", value_parser = column, group = "measured", requires = "length_unit")]
    #[arg(conflicts_with_all = ["diameters", "mean_radius", "spread", "number_density", "solute", "solid_yield"])]
    radii: Option<Column>,
    /// Or that of the diameters
    #[arg(long, value_name = "COLUMN", value_parser = column, group = "measured", requires = "length_unit")]
    #[arg(conflicts_with_all = ["mean_radius", "spread", "number_density", "solute", "solid_yield"])]
    diameters: Option<Column>,
    /// With a row for each aliquot, the mean radius
    #[arg(long, value_name = MEASURED, value_parser = with_error, group = "measured", requires = "length_unit")]
    mean_radius: Option<(Column, Errors)>,
    /// The standard deviation of the radii over their mean, so 0.1 for 10%
    #[arg(long, value_name = MEASURED, value_parser = with_error, group = "measured")]
    spread: Option<(Column, Errors)>,
    /// The crystals per m³
    #[arg(long, value_name = MEASURED, value_parser = with_error, group = "measured")]
    number_density: Option<(Column, Errors)>,
    /// The concentration of solute, in mM
    #[arg(long, value_name = MEASURED, value_parser = with_error, group = "measured")]
    solute: Option<(Column, Errors)>,
    /// The solid's share of all moles, from 0 to 1
    #[arg(long = "yield", value_name = MEASURED, value_parser = with_error, group = "measured")]
    solid_yield: Option<(Column, Errors)>,
    /// The radius below which crystals were not seen
    #[arg(long, value_name = "LENGTH", default_value = "0nm", value_parser = quantity::length)]
    smallest_radius: f64,
}

#[derive(Clone)]
enum Errors {
    Column(Column),
    Share(f64),
}

fn with_error(text: &str) -> Result<(Column, Errors), String> {
    let (values, errors) = text
        .rsplit_once(',')
        .ok_or("name the errors too, as in radius,radius_error or radius,5%")?;
    let errors = match errors
        .strip_suffix('%')
        .and_then(|percent| percent.trim().parse::<f64>().ok())
    {
        Some(percent) => Errors::Share(percent / 100.0),
        None => Errors::Column(column(errors)?),
    };
    Ok((column(values)?, errors))
}

impl Columns {
    pub fn read(&self, table: &TableReader) -> Result<Vec<Measured>> {
        let (length, smallest) = (self.length_unit.unwrap_or(1.0), self.smallest_radius);
        match (&self.radii, &self.diameters) {
            (Some(radii), _) => return self.samples(table, radii, length),
            (_, Some(diameters)) => return self.samples(table, diameters, 0.5 * length),
            _ => {}
        }
        let mut measured = Vec::new();
        for (columns, measure, unit, smallest) in [
            (
                &self.mean_radius,
                Measured::mean_radius as fn(f64, f64, f64) -> Measured,
                length,
                smallest,
            ),
            (&self.spread, Measured::spread, 1.0, smallest),
            (
                &self.number_density,
                Measured::number_density,
                1.0,
                smallest,
            ),
            (&self.solute, Measured::solute, 1.0, 0.0),
            (&self.solid_yield, Measured::solid_yield, 1.0, 0.0),
        ] {
            let rows = match columns.clone() {
                None => continue,
                Some((values, Errors::Column(errors))) => {
                    table.rows([self.time.clone(), values, errors])?
                }
                Some((values, Errors::Share(share))) => {
                    let rows = table.rows([self.time.clone(), values])?.into_iter();
                    rows.map(|[time, value]| [time, value, share * value])
                        .collect()
                }
            };
            let each = |[time, value, error]: [f64; 3]| {
                measure(time * self.time_unit, value * unit, error * unit).smallest_radius(smallest)
            };
            measured.extend(rows.into_iter().map(each));
        }
        Ok(measured)
    }

    /// Rows of the same time are one sample.
    fn samples(&self, table: &TableReader, sizes: &Column, unit: f64) -> Result<Vec<Measured>> {
        let mut rows = table.rows([self.time.clone(), sizes.clone()])?;
        if let Some([time, size]) = rows.iter().find(|row| row[1] <= 0.0) {
            return Err(Error::other(format!(
                "a crystal at the time {time} has the size {size}, which is not positive"
            )));
        }
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let sample = |rows: &[[f64; 2]]| {
            let radii = SizeDistribution::new(rows.iter().map(|row| row[1] * unit))?;
            Ok(Measured::radii(rows[0][0] * self.time_unit, &radii)
                .smallest_radius(self.smallest_radius))
        };
        rows.chunk_by(|a, b| a[0] == b[0]).map(sample).collect()
    }
}
