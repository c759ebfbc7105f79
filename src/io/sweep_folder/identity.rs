//! Telling one stored sweep from another.

use std::fmt::Debug;
use std::path::Path;

use super::text::Version;
use crate::kinetics::Rates;
use crate::studies::sweep::{Job, Names, Plan};
use crate::support::error::{Error, Result};

/// The releases whose runs may share a folder, since they derive the same RNG seeds and layouts. Their
/// results can still differ, so each run that is read keeps its release.
const INTERCHANGEABLE_RELEASES: [&str; 4] = ["0.1.0", "0.2.0", "0.3.0", "0.4.0"];

/// What a file says of the program that wrote it.
#[derive(Debug)]
pub(super) struct Origin {
    pub(super) name: String,
    pub(super) crate_version: String,
}

impl Origin {
    /// The release that wrote a file of this format `version`.
    pub(super) fn into_release(self, version: Version) -> String {
        // Release 0.2.0 signed as 0.1.0, and only the format that it brought gives it away.
        match (self.crate_version.as_str(), version) {
            ("0.1.0", Version::One) => "0.1.0 or 0.2.0".into(),
            ("0.1.0", Version::Two) => "0.2.0".into(),
            _ => self.crate_version,
        }
    }
}

/// Everything that tells one stored sweep from another.
#[derive(Debug)]
pub(super) struct Identity {
    pub(super) origin: Origin,
    pub(super) plan: Plan,
}

/// Compares what a folder holds with what is wanted, and names the first difference.
pub(super) struct Comparison<'a> {
    folder: &'a Path,
    /// Opens the message.
    whose: String,
}

impl<'a> Comparison<'a> {
    pub(super) fn of_plan(folder: &'a Path) -> Self {
        let whose = "its".into();
        Self { folder, whose }
    }

    pub(super) fn of_file(folder: &'a Path, file: &Path) -> Self {
        let whose = format!("in {}, the", file.file_name().unwrap_or_default().display());
        Self { folder, whose }
    }

    pub(super) fn sweeps(&self, stored: &Identity, wanted: &Identity) -> Result<()> {
        self.origins(&stored.origin, &wanted.origin)?;
        let (stored, wanted) = (&stored.plan, &wanted.plan);
        self.names(&stored.names, &wanted.names)?;
        self.same("RNG seed", &stored.rng_seed, &wanted.rng_seed)?;
        self.same(
            "number of replicates",
            &stored.replicates,
            &wanted.replicates,
        )?;
        self.same(
            "number of points",
            &stored.points.len(),
            &wanted.points.len(),
        )?;
        let mut pairs = stored.points.iter().zip(&wanted.points);
        match pairs.position(|(stored, wanted)| stored != wanted) {
            Some(point) => self.points(
                &format!("point {point}"),
                &wanted.names,
                [&stored.points[point], &wanted.points[point]],
            ),
            None => Ok(()),
        }
    }

    pub(super) fn jobs(&self, names: &Names, stored: &Job, wanted: &Job) -> Result<()> {
        self.same("point", &stored.point, &wanted.point)?;
        self.same("replicate", &stored.replicate, &wanted.replicate)?;
        let what = match names {
            Names::Rates => "pair of rates",
            Names::Numbers(_) => "list of numbers",
        };
        self.points(what, names, [stored.values, wanted.values])?;
        self.same("RNG seed", &stored.rng_seed, &wanted.rng_seed)
    }

    pub(super) fn origins(&self, stored: &Origin, wanted: &Origin) -> Result<()> {
        self.same("name", &stored.name, &wanted.name)?;
        let versions = [stored, wanted].map(|origin| origin.crate_version.as_str());
        let is_listed = |version| INTERCHANGEABLE_RELEASES.contains(version);
        if versions.iter().all(is_listed) {
            return Ok(());
        }
        self.same("crate version", versions[0], versions[1])
    }

    pub(super) fn names(&self, stored: &Names, wanted: &Names) -> Result<()> {
        if stored == wanted {
            return Ok(());
        }
        let describe = |names: &Names| match names {
            Names::Rates => "rates".into(),
            Names::Numbers(names) => format!("{names:?}"),
        };
        let reader = match stored {
            Names::Rates => "collect",
            Names::Numbers(_) => "collect_over",
        };
        let [stored, wanted] = [stored, wanted].map(describe);
        Err(self.different(format!(
            "parameters are {stored}, not {wanted}; `{reader}` reads such a sweep"
        )))
    }

    pub(super) fn same<T: Debug + PartialEq + ?Sized>(
        &self,
        what: &str,
        stored: &T,
        wanted: &T,
    ) -> Result<()> {
        if stored == wanted {
            Ok(())
        } else {
            Err(self.different(format!("{what} is {stored:?}, not {wanted:?}")))
        }
    }

    fn points(&self, what: &str, names: &Names, [stored, wanted]: [&[f64]; 2]) -> Result<()> {
        let rates = |values: &[f64]| Rates {
            diffusion: values[0],
            growth: values[1],
        };
        match names {
            Names::Rates => self.same(what, &rates(stored), &rates(wanted)),
            Names::Numbers(_) => self.same(what, stored, wanted),
        }
    }

    fn different(&self, difference: String) -> Error {
        Error::DifferentSweep {
            folder: self.folder.into(),
            difference: format!("{} {difference}", self.whose),
        }
    }
}
