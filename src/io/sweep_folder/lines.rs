//! The lines that the files of a stored sweep are made of. `docs/internals/formats.md` specifies them.

use super::identity::Origin;
use super::text::{Reader, Version, Writer};
use crate::growth::{Crystal, Outcome, StopReason};
use crate::studies::sweep::{FinishedRun, Names};
use crate::support::error::Result;

/// Starts a file with the lines that all kinds have.
/// `content` is the oldest version that holds the lines to come.
pub(super) fn begin(kind: &str, origin: &Origin, names: &Names, content: Version) -> Writer {
    let version = match names {
        Names::Rates => content,
        Names::Numbers(_) => Version::Two,
    };
    let mut file = Writer::new(kind, version);
    file.text("name", &origin.name);
    file.text("crate", &origin.crate_version);
    if version == Version::Two {
        file.line("over", point_key(names));
    }
    if let Names::Numbers(names) = names {
        names.iter().for_each(|name| file.text("parameter", name));
    }
    file
}

pub(super) fn read_beginning(file: &mut Reader) -> Result<(Origin, Names)> {
    let origin = Origin {
        name: file.text("name")?,
        crate_version: file.text("crate")?,
    };
    let mut names = match file.version {
        Version::One => Names::Rates,
        Version::Two => file.line("over", |word| {
            let mut kinds = [Names::Rates, Names::Numbers(Vec::new())].into_iter();
            kinds.find(|kind| point_key(kind) == word)
        })?,
    };
    if let Names::Numbers(names) = &mut names {
        while file.is_at("parameter") {
            names.push(file.text("parameter")?);
        }
    }
    Ok((origin, names))
}

fn point_key(names: &Names) -> &'static str {
    match names {
        Names::Rates => "rates",
        Names::Numbers(_) => "numbers",
    }
}

pub(super) fn write_point(file: &mut Writer, names: &Names, values: &[f64]) {
    // `Debug` gives the fewest digits that read back as the same bits.
    let words: Vec<_> = values.iter().map(|value| format!("{value:?}")).collect();
    file.line(point_key(names), words.join(" "));
}

pub(super) fn read_point(file: &mut Reader, names: &Names) -> Result<Vec<f64>> {
    let count = match names {
        Names::Rates => 2,
        Names::Numbers(names) => names.len(),
    };
    file.line(point_key(names), |text| {
        let values: Option<Vec<f64>> = text.split(' ').map(|word| word.parse().ok()).collect();
        values.filter(|values| values.len() == count)
    })
}

pub(super) fn version_for(run: &FinishedRun) -> Version {
    let all_dissolved = run.outcome.reason == StopReason::AllDissolved;
    if all_dissolved || run.crystals.iter().any(Crystal::has_dissolved) {
        Version::Two
    } else {
        Version::One
    }
}

pub(super) fn write_outcome(file: &mut Writer, outcome: Outcome) {
    file.line("reason", reason_word(outcome.reason));
    file.line("steps", outcome.steps);
}

pub(super) fn read_outcome(file: &mut Reader) -> Result<Outcome> {
    let parse = |word: &str| {
        REASONS
            .into_iter()
            .find(|&known| reason_word(known) == word)
    };
    Ok(Outcome::new(
        file.line("reason", parse)?,
        file.number("steps")?,
    ))
}

/// The seed takes the rest of the line, so a further field needs an optional line after this one.
pub(super) fn write_crystal(file: &mut Writer, crystal: &Crystal) {
    let Crystal {
        seed,
        size,
        crystal_sites,
        collided,
        birth_step,
        dissolution_step,
    } = crystal;
    let collided = u8::from(*collided);
    let seed: String = seed.iter().map(|index| format!(" {index}")).collect();
    file.line(
        "crystal",
        format!("{size:?} {crystal_sites} {collided} {birth_step}{seed}"),
    );
    if let Some(step) = dissolution_step {
        file.line("dissolved", step);
    }
}

pub(super) fn read_crystal(file: &mut Reader) -> Result<Crystal> {
    let mut crystal = file.line("crystal", parse_crystal)?;
    if file.version == Version::Two && file.is_at("dissolved") {
        crystal.dissolution_step = Some(file.number("dissolved")?);
    }
    Ok(crystal)
}

fn parse_crystal(text: &str) -> Option<Crystal> {
    let mut words = text.split(' ');
    Some(Crystal {
        size: words
            .next()?
            .parse()
            .ok()
            .filter(|size: &f64| size.is_finite())?,
        crystal_sites: words.next()?.parse().ok()?,
        collided: words.next().filter(|flag| ["0", "1"].contains(flag))? == "1",
        birth_step: words.next()?.parse().ok()?,
        seed: words.map(|word| word.parse().ok()).collect::<Option<_>>()?,
        dissolution_step: None,
    })
}

const REASONS: [StopReason; 8] = [
    StopReason::SoluteUsedUp,
    StopReason::Solved,
    StopReason::LatticeFull,
    StopReason::Stalled,
    StopReason::NoCrystals,
    StopReason::StepLimit,
    StopReason::Cancelled,
    StopReason::AllDissolved,
];

/// A new reason also goes into [`REASONS`].
fn reason_word(reason: StopReason) -> &'static str {
    match reason {
        StopReason::SoluteUsedUp => "solute_used_up",
        StopReason::Solved => "solved",
        StopReason::LatticeFull => "lattice_full",
        StopReason::Stalled => "stalled",
        StopReason::NoCrystals => "no_crystals",
        StopReason::StepLimit => "step_limit",
        StopReason::Cancelled => "cancelled",
        StopReason::AllDissolved => "all_dissolved",
    }
}
