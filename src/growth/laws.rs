//! The laws that every model keeps, as a test.

use super::crystal::Crystal;
use super::model::GrowthModel;
use crate::support::error::{Error, Result};
use crate::support::summation::sum;

/// What rounding may cost, as a share of the total mass or of the largest size.
const TOLERANCE: f64 = 1e-10;
/// After a start in single steps, each call takes this many times fewer steps than have been taken.
const CALLS_PER_AGE: u64 = 16;

/// Tests a model, usually one of your own, by taking copies of it through so many `steps`.
///
/// | Law | What must hold |
/// |---|---|
/// | counted steps | `advance(n)` raises `steps()` by `n`. |
/// | finite sizes | Every size is finite, and so is the solute. |
/// | conservation of mass | The sizes add up to `solid()`, and `total_mass() - supplied()` stays as it was. |
/// | stable labels | No crystal leaves the list, changes its seed or its step of birth, or comes back after it dissolved. |
/// | the same result however steps are split | One call of `advance` gives the same crystals and solute as many short calls. |
///
/// Numbers may differ by 1e-10 of the total mass, or of the largest size. The model is examined after each of the first
/// 32 steps, and then less and less often, so a fault that comes and goes in between can be missed. The test costs about
/// four times as much as the steps themselves.
///
/// ```
/// use polynuclear::{Rates, Seeds, SquareCml, growth};
///
/// let model = SquareCml::new(&Seeds::random([20, 20], 3, 1)?, Rates { diffusion: 0.2, growth: 1.0 })?;
/// growth::check_laws(&model, 1000)?;
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// [`Error::BrokenLaw`] names the law, and the step at which it failed. A model that
/// [cannot go on](GrowthModel::require_sound) gives its own error.
pub fn check_laws<M: GrowthModel + Clone>(model: &M, steps: u64) -> Result<()> {
    let start = Sight::of(model);
    start.require_lawful(&start, &start, start.steps)?;
    let steps = steps.min(u64::MAX - start.steps);
    let (mut copy, mut last, mut taken, mut compared) = (model.clone(), start.clone(), 0, 0);
    while taken < steps {
        let call = (taken / CALLS_PER_AGE).clamp(1, steps - taken);
        (copy, last) = advanced(&copy, &start, &last, call)
            .map_err(|breach| first_breach(&copy, &start, &last, call, breach))?;
        taken += call;
        if taken / 2 >= compared || taken == steps {
            let (_, at_once) = advanced(model, &start, &start, taken)?;
            last.require_same(&at_once)?;
            compared = taken;
        }
    }
    Ok(())
}

/// A copy of `model`, which looked like `last`, so many `steps` later.
fn advanced<M: GrowthModel + Clone>(
    model: &M,
    start: &Sight,
    last: &Sight,
    steps: u64,
) -> Result<(M, Sight)> {
    let mut later = model.clone();
    later.advance(steps);
    later.require_sound()?;
    let sight = Sight::of(&later);
    sight.require_lawful(start, last, last.steps + steps)?;
    Ok((later, sight))
}

/// Narrows a `breach` that showed after so many `steps` down to its own step, by halving.
fn first_breach<M: GrowthModel + Clone>(
    model: &M,
    start: &Sight,
    last: &Sight,
    steps: u64,
    mut breach: Error,
) -> Error {
    let (mut lawful, mut broken) = (0, steps);
    while broken - lawful > 1 {
        let middle = lawful.midpoint(broken);
        match advanced(model, start, last, middle) {
            Ok(_) => lawful = middle,
            Err(earlier) => (broken, breach) = (middle, earlier),
        }
    }
    breach
}

/// What a model shows at one step.
#[derive(Clone)]
struct Sight {
    steps: u64,
    solute: f64,
    solid: f64,
    total_mass: f64,
    supplied: f64,
    crystals: Vec<Crystal>,
}

impl Sight {
    fn of(model: &impl GrowthModel) -> Self {
        Self {
            steps: model.steps(),
            solute: model.solute(),
            solid: model.solid(),
            total_mass: model.total_mass(),
            supplied: model.supplied(),
            crystals: model.crystals(),
        }
    }

    fn require_lawful(&self, start: &Self, last: &Self, step: u64) -> Result<()> {
        let count = (self.steps != step).then(|| format!("the model counts {}", self.steps));
        require_kept("counted steps", step, count)?;
        require_kept("finite sizes", step, self.infinity())?;
        require_kept("conservation of mass", step, self.leak(start))?;
        require_kept("stable labels", step, self.relabelling(last))
    }

    fn infinity(&self) -> Option<String> {
        match self.sizes().enumerate().find(|(_, size)| !size.is_finite()) {
            Some((label, size)) => Some(format!("crystal {label} has the size {size}")),
            None => (!self.solute.is_finite()).then(|| format!("the solute is {}", self.solute)),
        }
    }

    fn leak(&self, start: &Self) -> Option<String> {
        let scale = self.mass_scale().max(start.mass_scale());
        let (sizes, solid, mass) = (sum(self.sizes()), self.solid, self.total_mass);
        let expected = start.total_mass + (self.supplied - start.supplied);
        if differ(sizes, solid, scale) {
            Some(format!(
                "the sizes add up to {sizes:?}, but the solid is {solid:?}"
            ))
        } else if differ(solid + self.solute, mass, scale) {
            Some(format!(
                "the total mass, {mass:?}, is not the solid and the solute"
            ))
        } else {
            differ(mass, expected, scale).then(|| {
                format!("the total mass is {mass:?}, but the start and what was supplied since make {expected:?}")
            })
        }
    }

    fn relabelling(&self, last: &Self) -> Option<String> {
        let (now, then) = (self.crystals.len(), last.crystals.len());
        if now < then {
            return Some(format!("the list of crystals shrank from {then} to {now}"));
        }
        let (label, (now, then)) = self.first_pair(last, |now, then| {
            (&now.seed, now.birth_step) != (&then.seed, then.birth_step)
                || (then.has_dissolved() && now.dissolution_step != then.dissolution_step)
        })?;
        Some(format!("crystal {label} was {then:?}, and is now {now:?}"))
    }

    fn require_same(&self, at_once: &Self) -> Result<()> {
        let largest = self.sizes().map(f64::abs).fold(0.0, f64::max);
        let unlike = self.first_pair(at_once, |split, whole| {
            !split.matches_but_for_size(whole) || differ(split.size, whole.size, largest)
        });
        let counts = [self, at_once].map(|sight| sight.crystals.len());
        let difference = if counts[0] != counts[1] {
            Some((
                "the number of crystals".into(),
                counts.map(|count| count.to_string()),
            ))
        } else if let Some((label, (split, whole))) = unlike {
            Some((
                format!("crystal {label}"),
                [split, whole].map(|each| format!("{each:?}")),
            ))
        } else {
            let solutes = [self.solute, at_once.solute];
            differ(solutes[0], solutes[1], self.mass_scale()).then(|| {
                (
                    "the solute".into(),
                    solutes.map(|solute| format!("{solute:?}")),
                )
            })
        };
        let evidence = difference.map(|(name, [split, whole]): (String, _)| {
            format!("{name} is {split} after many calls, but {whole} after one")
        });
        require_kept(
            "the same result however steps are split",
            self.steps,
            evidence,
        )
    }

    /// The first label at which the two sights' crystals meet `condition`.
    fn first_pair<'a>(
        &'a self,
        other: &'a Self,
        condition: impl Fn(&Crystal, &Crystal) -> bool,
    ) -> Option<(usize, (&'a Crystal, &'a Crystal))> {
        let mut pairs = self.crystals.iter().zip(&other.crystals).enumerate();
        pairs.find(|(_, (own, other))| condition(own, other))
    }

    fn sizes(&self) -> impl Iterator<Item = f64> {
        self.crystals.iter().map(|crystal| crystal.size)
    }

    fn mass_scale(&self) -> f64 {
        sum(self.sizes().map(f64::abs)) + self.solute.abs()
    }
}

/// True for NaN too.
fn differ(a: f64, b: f64, scale: f64) -> bool {
    let distance = (a - b).abs();
    distance.is_nan() || distance > TOLERANCE * scale
}

fn require_kept(law: &'static str, step: u64, evidence: Option<String>) -> Result<()> {
    evidence.map_or(Ok(()), |evidence| {
        Err(Error::BrokenLaw {
            law,
            step,
            evidence,
        })
    })
}
