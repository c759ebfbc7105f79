//! Charts of a fit, and of what it predicts.

use super::{Axis, Chart, Series};
use crate::support::error::{Error, Result};
use crate::synthesis::fit::Findings;
use crate::synthesis::{Fitted, Prediction, Quantity};

/// Of each curve.
const POINTS: u32 = 120;
/// Values that span more than this factor get a logarithmic axis.
const WIDE: f64 = 20.0;

impl Chart {
    /// The measurements of one quantity with their standard errors, and the fitted curve of each experiment with its 95% band.
    ///
    /// Time is in s. A radius is in nm, or in µm from 1 µm on, and all else is in SI units. Each experiment is run `3 N + 1` times.
    ///
    /// # Errors
    /// The quantity was not measured, or a run fails.
    pub fn fitted<const N: usize>(fit: &Fitted<N>, quantity: Quantity) -> Result<Self> {
        of_findings(&fit.0, quantity)
    }

    /// One quantity of a [prediction](Fitted::predict) with its 95% band, in the units of [`fitted`](Self::fitted).
    pub fn prediction(predictions: &[Prediction], quantity: Quantity) -> Self {
        let curve = curve_of(predictions, quantity);
        let (chart, unit) = frame(quantity, &curve);
        chart.series(Series::band(scaled(&curve, unit)))
    }
}

/// The time, the value, and the two ends of its bar or band.
type Mark = [f64; 4];

fn of_findings(fit: &Findings, quantity: Quantity) -> Result<Chart> {
    let (mut all, mut experiments) = (Vec::new(), Vec::new());
    for (index, recipes) in fit.recipes.iter().enumerate() {
        let own = || {
            fit.residuals
                .iter()
                .filter(|each| each.experiment == index && each.quantity == quantity)
        };
        let Some(smallest) = own().next().map(|first| first.smallest) else {
            continue;
        };
        let data = Vec::from_iter(own().map(|each| {
            [
                each.time,
                each.measured,
                each.measured - each.error,
                each.measured + each.error,
            ]
        }));
        // Far earlier, the first few nuclei would stretch the axes.
        let [first, last] = span(&data, 0);
        let time = |point: u32| match (0.5 * first, f64::from(point) / f64::from(POINTS)) {
            (start, share) if start > 0.0 => (start * (last / start).powf(share)).min(last),
            (_, share) => last * share * share,
        };
        let curve = curve_of(
            &fit.region
                .predict(recipes, &Vec::from_iter((0..=POINTS).map(time)), smallest)?,
            quantity,
        );
        all.extend(&data);
        experiments.push((index, data, curve));
    }
    if experiments.is_empty() {
        return Err(Error::undefined(
            format!("the chart of the {quantity}"),
            "no experiment measured it",
        ));
    }
    let (mut chart, unit) = frame(quantity, &all);
    for (index, _, curve) in &experiments {
        chart = chart.series(Series::band(scaled(curve, unit)).colour(*index));
    }
    for (index, data, _) in &experiments {
        chart = chart.series(
            Series::error_bars(scaled(data, unit))
                .colour(*index)
                .label(format!("experiment {}", index + 1)),
        );
    }
    Ok(if fit.describes_the_data() {
        chart
    } else {
        chart.title("The model does not describe the data")
    })
}

fn curve_of(predictions: &[Prediction], quantity: Quantity) -> Vec<Mark> {
    let mark = |each: &Prediction| {
        each.band(quantity)
            .ok()
            .map(|band| [each.aliquot.time, band.value, band.low, band.high])
    };
    predictions.iter().filter_map(mark).collect()
}

fn span(marks: &[Mark], part: usize) -> [f64; 2] {
    marks
        .iter()
        .fold([f64::INFINITY, 0.0], |[least, most], mark| {
            [least.min(mark[part]), most.max(mark[part])]
        })
}

fn scaled(marks: &[Mark], unit: f64) -> Vec<(f64, f64, f64, f64)> {
    marks
        .iter()
        .map(|&[time, value, low, high]| (time, value / unit, low / unit, high / unit))
        .collect()
}

/// Empty axes that suit these marks, and the unit of the values.
fn frame(quantity: Quantity, marks: &[Mark]) -> (Chart, f64) {
    let (name, unit) = match quantity {
        Quantity::MeanRadius if span(marks, 1)[1] < 1e-6 => (", nm", 1e-9),
        Quantity::MeanRadius => (", µm", 1e-6),
        Quantity::NumberDensity => (", 1/m³", 1.0),
        Quantity::Solute => (", mol/m³", 1.0),
        Quantity::Spread | Quantity::SolidYield => ("", 1.0),
    };
    let axis = |label: String, [least, most]: [f64; 2]| match least > 0.0
        && (WIDE..1e12).contains(&(most / least))
    {
        true => Axis::log(label),
        false => Axis::linear(label),
    };
    (
        Chart::new(
            axis("time, s".into(), span(marks, 0)),
            axis(format!("{quantity}{name}"), span(marks, 1)),
        ),
        unit,
    )
}
