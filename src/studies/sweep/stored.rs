//! A sweep's results as serde writes and reads them.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::parameters::{Names, Parameters};
use super::plan::Plan;
use super::point::SweepPoint;
use super::results::SweepResults;
use super::runs::{FailedRun, FinishedRun, Record};
use crate::support::error::{Error, Result, require};

const NAMES_OF_RATES: [&str; 2] = ["diffusion", "growth"];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Results<'a> {
    names: Vec<String>,
    points: Vec<Point<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Point<'a> {
    parameters: Vec<f64>,
    runs: Cow<'a, [FinishedRun]>,
    #[serde(default)]
    failures: Cow<'a, [FailedRun]>,
}

impl<'a> Point<'a> {
    fn of(point: &'a SweepPoint<impl Parameters>) -> Self {
        Self {
            parameters: point.parameters().to_values(),
            runs: point.runs().into(),
            failures: point.failures().into(),
        }
    }

    /// Its parameters, and one record for each replicate in turn.
    fn checked<P: Parameters>(self) -> Result<(P, Vec<Record>)> {
        require_crystal_count::<P>("a point's parameters", self.parameters.len())?;
        let failures = self.failures.into_owned().into_iter().map(Err);
        let mut records: Vec<Record> = self
            .runs
            .into_owned()
            .into_iter()
            .map(Ok)
            .chain(failures)
            .collect();
        let replicate = |record: &Record| {
            record
                .as_ref()
                .map_or_else(|run| run.replicate, |run| run.replicate)
        };
        records.sort_by_key(replicate);
        if records.is_empty() || !records.iter().map(replicate).eq(0..records.len()) {
            let reason = "its runs and failures are not the replicates 0, 1, 2, ..., each once";
            return Err(Error::undefined("a point of the sweep", reason));
        }
        Ok((P::from_values(&self.parameters), records))
    }

    fn alone<P: Parameters>(self) -> Result<SweepPoint<P>> {
        let unnamed = (0..self.parameters.len()).map(|index| format!("parameter {index}"));
        let names = if P::IS_RATES {
            Names::Rates
        } else {
            Names::Numbers(unnamed.collect())
        };
        names.require_valid_point(0, &self.parameters)?;
        let (parameters, records) = self.checked()?;
        Ok(SweepPoint::new(parameters, records))
    }
}

impl Results<'_> {
    fn checked<P: Parameters>(self) -> Result<SweepResults<P>> {
        require_crystal_count::<P>("the list of names", self.names.len())?;
        let names = match P::IS_RATES {
            false => Names::Numbers(self.names),
            true if self.names == NAMES_OF_RATES => Names::Rates,
            true => {
                let reason = format!("its points are the numbers {:?}", self.names);
                return Err(Error::undefined("a sweep over rates", reason));
            }
        };
        let points = self.points.into_iter().map(Point::checked::<P>);
        let (parameters, records): (Vec<P>, Vec<Vec<Record>>) = points.collect::<Result<_>>()?;
        let mut plan = Plan::new(names, parameters);
        plan.replicates = records.first().map_or(0, Vec::len);
        plan.require_valid()?;
        for (point, records) in records.iter().enumerate() {
            let (name, count) = (
                format!("the number of replicates of point {point}"),
                records.len(),
            );
            require(
                &name,
                count as f64,
                count == plan.replicates,
                "that of point 0",
            )?;
            for failure in records.iter().filter_map(|record| record.as_ref().err()) {
                let allowed = format!("{point}, under which it stands");
                require(
                    "a failed run's point",
                    failure.point as f64,
                    failure.point == point,
                    &allowed,
                )?;
            }
        }
        Ok(SweepResults::assemble(
            &plan,
            records.into_iter().flatten().collect(),
        ))
    }
}

fn require_crystal_count<P: Parameters>(name: &str, count: usize) -> Result<()> {
    if count == P::COUNT {
        return Ok(());
    }
    Err(Error::shape(name, &[count], format!("[{}]", P::COUNT)))
}

impl<P: Parameters> Serialize for SweepPoint<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Point::of(self).serialize(serializer)
    }
}

impl<'de, P: Parameters> Deserialize<'de> for SweepPoint<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Point::deserialize(deserializer)?
            .alone()
            .map_err(de::Error::custom)
    }
}

impl<P: Parameters> Serialize for SweepResults<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = match &self.names {
            Names::Rates => NAMES_OF_RATES.map(String::from).into(),
            Names::Numbers(names) => names.clone(),
        };
        let points = self.points().iter().map(Point::of).collect();
        Results { names, points }.serialize(serializer)
    }
}

impl<'de, P: Parameters> Deserialize<'de> for SweepResults<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Results::deserialize(deserializer)?
            .checked()
            .map_err(de::Error::custom)
    }
}
