//! Five cooling batches of potassium sulfate, and seven constants of power laws.

use std::f64::consts::PI;

use polynuclear::Result;
use polynuclear::io::TableReader;
use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::{
    Births, Fit, Flask, Measured, Now, Property, Recipe, Substance, Unknown,
};

use crate::on_one_thread;

/// In kg/mol and kg/m³, which is g/L.
const MOLAR_MASS: f64 = 0.174_26;
const DENSITY: f64 = 2658.0;
/// A crystal's volume over the cube of its length.
const SHAPE: f64 = 1.349;
/// The prefactors are the rates at this temperature in K, this excess in g/L and this solid fraction.
const USUAL: [f64; 3] = [303.15, 10.0, 0.01];
/// So many rows tell how a batch starts, and are neither fitted nor predicted. One alone would shift it by its own error.
const START: usize = 4;

/// In SI units, with each crystal as the sphere of its volume.
struct Row {
    time: f64,
    temperature: f64,
    /// The number density, and the means of the radius, of its square and of its cube.
    moments: [f64; 4],
    solute: f64,
}

type Batch = Vec<Row>;

/// The clock of each batch starts at its first row.
fn read(file: &str) -> Result<Vec<Batch>> {
    let columns = [
        "batch",
        "time_min",
        "temperature_C",
        "mu0_per_cm3",
        "mu1_um_per_cm3",
        "mu2_um2_per_cm3",
        "mu3_um3_per_cm3",
        "concentration_g_per_cm3",
    ];
    let (rows, radius) = (
        TableReader::open(file)?.rows(columns)?,
        1e-6 * (0.75 * SHAPE / PI).cbrt(),
    );
    let batch = |rows: &[[f64; 8]]| {
        let row = |&[
            _,
            minutes,
            celsius,
            count,
            first,
            second,
            third,
            concentration,
        ]: &[f64; 8]| Row {
            time: 60.0 * (minutes - rows[0][1]),
            temperature: celsius + 273.15,
            moments: [
                1e6 * count,
                first / count * radius,
                second / count * radius.powi(2),
                third / count * radius.powi(3),
            ],
            solute: 1e3 * concentration / MOLAR_MASS,
        };
        rows.iter().map(row).collect()
    };
    Ok(rows.chunk_by(|a, b| a[0] == b[0]).map(batch).collect())
}

/// Two radii with the four moments of a row. Growth ignores the radius, so no other feature of the seeds matters.
fn seeds([_, mean, square, cube]: [f64; 4]) -> Result<WeightedSizes> {
    let variance = square - mean * mean;
    let lean = (cube - mean.powi(3)) / (2.0 * variance) - 1.5 * mean;
    let reach = (lean * lean + variance).sqrt();
    WeightedSizes::new([
        ((mean + lean - reach).max(1e-9), reach + lean),
        (mean + lean + reach, reach - lean),
    ])
}

fn unknowns() -> [Unknown; 7] {
    [
        Unknown::new("growth, m/s", 1e-10..=1e-6),
        Unknown::new("its activation energy, J/mol", -1e5..=1e5),
        Unknown::new("its power of the excess", 0.0..=4.0),
        Unknown::new("births, 1/(m³ s)", 1e5..=1e11),
        Unknown::new("their activation energy, J/mol", -1e5..=1e5),
        Unknown::new("their power of the excess", 0.0..=4.0),
        Unknown::new("their power of the solid fraction", 0.0..=3.0),
    ]
}

fn recipe(
    batch: &Batch,
    [growth, growth_energy, g, births, birth_energy, b, j]: [f64; 7],
) -> Result<Recipe> {
    let solubility = |t: f64| {
        (
            t,
            (-686.2686 + 3.579165 * t - 0.00292874 * t * t) / MOLAR_MASS,
        )
    };
    let solubility =
        Property::table((0..=20).map(|step| solubility(283.0 + 2.0 * f64::from(step))));
    let salt = Substance::builder()
        .molar_volume(MOLAR_MASS / DENSITY)
        .surface_energy(0.0)
        .diffusivity(1e-9)
        .solubility(solubility)
        .build()?;
    let law = |now: &Now, energy: f64, power: f64| {
        let excess = (now.solute - now.solubility) * MOLAR_MASS / USUAL[1];
        let warmth = energy / 8.314_462_618 * (USUAL[0].recip() - now.temperature.recip());
        if excess > 0.0 {
            (warmth + power * excess.ln()).exp()
        } else {
            0.0
        }
    };
    let solid = |row: &Row| 4.0 / 3.0 * PI * row.moments[0] * row.moments[3] * DENSITY / MOLAR_MASS;
    let salt_at_start = batch[..START]
        .iter()
        .map(|row| row.solute + solid(row))
        .sum::<f64>()
        / START as f64;
    Recipe::builder(&salt)
        .volume(1.0)
        .temperatures(batch.iter().map(|row| (row.time, row.temperature)))
        .solute(salt_at_start - solid(&batch[0]))
        .seed(0.0, batch[0].moments[0], &seeds(batch[0].moments)?)
        .births(Births::own(1e-9, move |now| {
            births * law(now, birth_energy, b) * (now.solid_fraction / USUAL[2]).powf(j)
        }))
        .growth(move |now, _| growth * law(now, growth_energy, g))
        .build()
}

/// The data state no errors, so they are taken from how each row differs from its two neighbours: that of the solute in mol/m³,
/// and those of the count and of the mean radius as shares.
fn errors(batches: &[&Batch]) -> [f64; 3] {
    let triples = Vec::from_iter(batches.iter().flat_map(|batch| batch.windows(3)));
    let values: [fn(&Row) -> f64; 3] = [
        |row| row.solute,
        |row| row.moments[0].ln(),
        |row| row.moments[1].ln(),
    ];
    values.map(|value| {
        let squares = triples
            .iter()
            .map(|rows| (value(&rows[0]) - 2.0 * value(&rows[1]) + value(&rows[2])).powi(2));
        (squares.sum::<f64>() / (6.0 * triples.len() as f64)).sqrt()
    })
}

fn fit_of<'a>(batches: impl Iterator<Item = &'a Batch>) -> Fit<'a, 7> {
    let batches = Vec::from_iter(batches);
    let errors = errors(&batches);
    let measured = |&Row {
                        time,
                        moments: [count, radius, ..],
                        solute,
                        ..
                    }: &Row| {
        [
            Measured::solute(time, solute, errors[0]),
            Measured::number_density(time, count, errors[1] * count),
            Measured::mean_radius(time, radius, errors[2] * radius),
        ]
    };
    batches
        .into_iter()
        .fold(Fit::new(unknowns()), |fit, batch| {
            fit.experiment(
                move |constants| recipe(batch, constants),
                batch[START..].iter().flat_map(measured),
            )
        })
}

/// For each row after the start: the error of the concentration in g/L, and those of the count and the mean length in percent.
fn misses(batch: &Batch, constants: [f64; 7]) -> Result<Vec<[f64; 3]>> {
    let aliquots = Flask::new(&recipe(batch, constants)?)
        .aliquots(batch[START..].iter().map(|row| row.time))?;
    let mut misses = Vec::new();
    for (aliquot, row) in aliquots.iter().zip(&batch[START..]) {
        let [count, length] = [
            aliquot.number_density / row.moments[0],
            aliquot.mean_radius()? / row.moments[1],
        ]
        .map(|ratio| 100.0 * (ratio - 1.0));
        misses.push([(aliquot.solute - row.solute) * MOLAR_MASS, count, length]);
    }
    Ok(misses)
}

fn print(name: &str, misses: &[[f64; 3]]) {
    let [solute, count, length] = [0, 1, 2].map(|at| {
        (misses.iter().map(|miss| miss[at].powi(2)).sum::<f64>() / misses.len() as f64).sqrt()
    });
    println!("| {name} | {solute:.2} g/L | {count:.1}% | {length:.1}% |");
}

pub fn report(file: &str) -> Result<()> {
    let batches = read(file)?;
    let [solute, count, length] = errors(&Vec::from_iter(&batches));
    println!(
        "The rows scatter by {:.2} g/L, {:.1}% and {:.1}%.",
        solute * MOLAR_MASS,
        100.0 * count,
        100.0 * length
    );
    let (fit, seconds) = on_one_thread(|| fit_of(batches.iter()).run());
    let (fit, mut all) = (fit?, Vec::new());
    println!(
        "{fit}\nThat is {seconds:.0} s on one thread.\n\n| Root mean square | Concentration | Count | Mean length |\n|---|---|---|---|"
    );
    for batch in &batches {
        all.extend(misses(batch, fit.values())?);
    }
    print("All five, fitted", &std::mem::take(&mut all));
    for (left_out, batch) in batches.iter().enumerate() {
        let fit = fit_of(batches[..left_out].iter().chain(&batches[left_out + 1..])).run()?;
        let misses = misses(batch, fit.values())?;
        print(
            &format!("Batch {}, predicted from the others", left_out + 1),
            &misses,
        );
        all.extend(misses);
    }
    print("All five, predicted", &all);
    Ok(())
}
