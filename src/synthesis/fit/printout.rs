//! A fit as a report.

use std::fmt::{self, Formatter};

use super::fitted::{Findings, Fitted, Interval, Residual};
use crate::support::digits::rounded;

impl<const N: usize> fmt::Display for Fitted<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        verdict(&self.0, f)?;
        constants(&self.0, f)?;
        remarks(&self.0, f)
    }
}

fn verdict(fit: &Findings, f: &mut Formatter<'_>) -> fmt::Result {
    let solution = &fit.solution;
    f.write_str(match (fit.describes_the_data(), solution.freedom) {
        (false, _) => "The model does NOT describe the data: the residuals are too large for the stated errors. Do not rely on the constants.\n",
        (true, 0) => "The model meets the data, but they are too few to test it.\n",
        (true, _) => "The model describes the data.\n",
    })?;
    writeln!(
        f,
        "χ² is {} for {} degree{} of freedom.",
        rounded(solution.misfit.max(0.0), 3),
        solution.freedom,
        if solution.freedom == 1 { "" } else { "s" }
    )?;
    let off = |residual: &Residual| ((residual.fitted - residual.measured) / residual.error).abs();
    let worst = fit
        .residuals
        .iter()
        .max_by(|a, b| off(a).total_cmp(&off(b)));
    if let Some(worst) = worst.filter(|_| !fit.describes_the_data()) {
        writeln!(
            f,
            "The worst is the {} at {} s in experiment {}: {} was measured, and the model has {}, which is {} standard errors off.",
            worst.quantity,
            rounded(worst.time, 3),
            worst.experiment + 1,
            rounded(worst.measured, 3),
            rounded(worst.fitted, 3),
            rounded(off(worst), 2),
        )?;
        writeln!(
            f,
            "The intervals take all errors to be {} times as large as stated.",
            rounded(solution.widening, 2)
        )?;
    }
    Ok(())
}

fn constants(fit: &Findings, f: &mut Formatter<'_>) -> fmt::Result {
    let width = fit
        .unknowns
        .iter()
        .fold(0, |most, unknown| unknown.name.chars().count().max(most));
    writeln!(f, "  {:width$}  {:>11}  95% interval", "", "best value")?;
    for (index, (unknown, &value)) in fit.unknowns.iter().zip(fit.region.best()).enumerate() {
        let Interval { low, high } = fit.interval(index);
        // Enough to tell each end from the value.
        let nearest = [low, high]
            .into_iter()
            .flatten()
            .fold(f64::INFINITY, |least, end| least.min((end - value).abs()));
        let digits = (((value.abs() / nearest).log10() + 2.5) as usize).clamp(3, 9);
        let interval = match [low, high].map(|end| end.map(|end| rounded(end, digits))) {
            [Some(low), Some(high)] => format!("{low} to {high}"),
            [Some(low), None] => format!("at least {low}; the data set no upper bound"),
            [None, Some(high)] => format!("at most {high}; the data set no lower bound"),
            [None, None] => "the data set no bound".into(),
        };
        let edge = if [0.0, 1.0].contains(&fit.solution.place[index]) {
            " (the best value is an end of its range)"
        } else {
            ""
        };
        writeln!(
            f,
            "  {:width$}  {:>11}  {interval}{edge}",
            unknown.name,
            rounded(value, digits)
        )?;
    }
    Ok(())
}

fn remarks(fit: &Findings, f: &mut Formatter<'_>) -> fmt::Result {
    for group in &fit.solution.groups {
        let names = Vec::from_iter(
            group
                .iter()
                .map(|&index| format!("\"{}\"", fit.unknowns[index].name)),
        );
        writeln!(
            f,
            "These only act together, so the data fix a combination far better than any one: {}.",
            names.join(" and ")
        )?;
    }
    for (number, doubts) in (1..).zip(&fit.doubts) {
        doubts
            .iter()
            .try_for_each(|doubt| writeln!(f, "In experiment {number}, {doubt}."))?;
    }
    write!(f, "The fit took {} runs of the flask.", fit.runs)
}
