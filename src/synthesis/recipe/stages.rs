//! A recipe cut into stages, within which everything is smooth.

use super::builder::RecipeBuilder;
use super::dose::Dose;
use crate::support::error::{Result, require_count};
use crate::support::sorting::sort_by;

const MOST_STAGES: usize = 1 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Stage {
    pub(crate) start: f64,
    /// The last stage has none.
    pub(crate) end: f64,
    /// At the start and at the end.
    temperatures: [f64; 2],
    /// What the pumps add per second.
    pub(crate) flow: Dose,
    /// These two come at the start. The seedings are indices into the recipe's.
    pub(crate) injection: Dose,
    pub(crate) seedings: Vec<usize>,
}

impl Stage {
    /// When so much time has `passed` in this stage.
    pub(crate) fn temperature(&self, passed: f64) -> f64 {
        let [first, last] = self.temperatures;
        first + (last - first) * (passed / (self.end - self.start)).clamp(0.0, 1.0)
    }

    pub(crate) fn is_isothermal(&self) -> bool {
        self.temperatures[0] == self.temperatures[1]
    }
}

pub(super) fn stages_of(written: &RecipeBuilder) -> Result<Vec<Stage>> {
    let points = &written.temperatures;
    let mut times = vec![0.0];
    times.extend(points.iter().map(|point| point.0));
    times.extend(written.injections.iter().map(|injection| injection.0));
    times.extend(written.pumps.iter().flat_map(|pump| pump.0));
    times.extend(written.seeds.iter().map(|seeding| seeding.time));
    for ramp in points.windows(2) {
        let [(start, first), (end, last)] = [ramp[0], ramp[1]];
        for property in written.substance.properties().chain(&written.conversion) {
            let kinks = property.kinks_between(first.min(last), first.max(last));
            times.extend(kinks.map(|kink| start + (end - start) * (kink - first) / (last - first)));
        }
        require_count(
            "the number of doses, temperatures and crossings of a table's rows",
            times.len(),
            0..=MOST_STAGES,
        )?;
    }
    sort_by(&mut times, f64::total_cmp);
    times.dedup();

    let temperature = |time: f64| match points.partition_point(|point| point.0 <= time) {
        0 => points[0].1,
        after if after == points.len() => points[after - 1].1,
        after => {
            let [(start, first), (end, last)] = [points[after - 1], points[after]];
            first + (last - first) * (time - start) / (end - start)
        }
    };
    let ends = times[1..].iter().copied().chain([f64::INFINITY]);
    let stage = |(&start, end)| Stage {
        start,
        end,
        temperatures: [start, end].map(temperature),
        ..Stage::default()
    };
    let mut stages: Vec<Stage> = times.iter().zip(ends).map(stage).collect();
    let index_at = |time: f64| times.partition_point(|&start| start < time);
    for (time, dose) in &written.injections {
        stages[index_at(*time)].injection.add(dose, 1.0);
    }
    for ([start, end], dose) in &written.pumps {
        for stage in &mut stages[index_at(*start)..index_at(*end)] {
            stage.flow.add(dose, (end - start).recip());
        }
    }
    for (index, seeding) in written.seeds.iter().enumerate() {
        stages[index_at(seeding.time)].seedings.push(index);
    }
    Ok(stages)
}
