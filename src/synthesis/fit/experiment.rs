//! Experiments as a model for least squares: constants in, and a value for each reading out.

use super::measured::{Measured, Quantity, Reading};
use crate::algebra::least_squares::{Model, Trial};
use crate::support::error::{Error, Result, require_count};
use crate::support::sorting;
use crate::synthesis::flask::Flask;
use crate::synthesis::search::{RecipeOf, Unknown, Watch, values_at};

/// In one experiment. Each takes an aliquot in every run.
pub(super) const MOST_MEASUREMENTS: usize = 10_000;

pub(super) struct Experiment<'a> {
    pub(super) recipe: &'a RecipeOf<'a>,
    pub(super) readings: Vec<Reading>,
    /// Those of the readings, once each and rising.
    times: Vec<f64>,
}

impl<'a> Experiment<'a> {
    /// `number` is counted from 1.
    pub(super) fn new(
        recipe: &'a RecipeOf<'a>,
        measured: &[Measured],
        number: usize,
    ) -> Result<Self> {
        require_count(
            &format!("the number of measurements in experiment {number}"),
            measured.len(),
            1..=MOST_MEASUREMENTS,
        )?;
        let mut readings = Vec::new();
        for measured in measured {
            readings.extend(measured.readings(number)?);
        }
        let mut times = Vec::from_iter(readings.iter().map(|reading| reading.time));
        sorting::sort_by(&mut times, f64::total_cmp);
        times.dedup();
        Ok(Self {
            recipe,
            readings,
            times,
        })
    }

    /// Sets `work` even if it fails.
    fn values(
        &self,
        constants: &[f64],
        accuracy: f64,
        most_work: u64,
        work: &mut u64,
    ) -> Result<Vec<f64>> {
        let aliquots;
        (aliquots, *work) = Flask::new(&(self.recipe)(constants)?)
            .accuracy(accuracy)
            .trial(&self.times, most_work);
        let (aliquots, mut last) = (aliquots?, ([f64::NAN; 2], [0.0; 5]));
        let value = |&Reading {
                         time,
                         quantity,
                         smallest,
                         ..
                     }: &Reading| {
            if last.0 != [time, smallest] {
                let aliquot = &aliquots[self.times.partition_point(|&other| other < time)];
                last = ([time, smallest], Quantity::all_of(aliquot, smallest));
            }
            last.1[quantity as usize]
        };
        Ok(self.readings.iter().map(value).collect())
    }
}

pub(super) struct Experiments<'a> {
    pub(super) all: Vec<Experiment<'a>>,
    pub(super) unknowns: &'a [Unknown],
    pub(super) accuracy: f64,
    pub(super) watch: Watch<'a>,
}

impl Experiments<'_> {
    /// The values of all readings, and the work of the longest run.
    fn run(&self, place: &[f64], most_work: u64) -> (Result<Vec<f64>>, u64) {
        let (constants, mut values, mut most) = (values_at(self.unknowns, place), Vec::new(), 0);
        // One after the other, so that a failure spares the rest. The search has enough trials at once to keep threads busy.
        for experiment in &self.all {
            let mut work = 0;
            let found = self
                .watch
                .run(|| experiment.values(&constants, self.accuracy, most_work, &mut work));
            most = work.max(most);
            match found {
                Ok(found) => values.extend(found),
                Err(error) => return (Err(error), most),
            }
        }
        (Ok(values), most)
    }

    /// For a search in which no trial had values.
    pub(super) fn failure(&self) -> Error {
        let cause = self.run(&vec![0.5; self.unknowns.len()], u64::MAX).0.err();
        let cause = cause.unwrap_or_else(|| {
            Error::other("a run takes many seconds, which is too long for a fit")
        });
        Error::AllTrialsFailed {
            cause: Box::new(cause),
        }
    }
}

impl Model for Experiments<'_> {
    fn at(&self, place: &[f64], most_work: u64) -> Trial {
        let (values, work) = self.run(place, most_work);
        Trial {
            values: values.ok(),
            work,
        }
    }

    fn has_fitted(&self) {
        self.watch.set_goal("the intervals");
    }
}
