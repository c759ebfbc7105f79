//! A medium with its settings and its history, whichever way it is stepped.

use super::ledger::Ledger;
use super::settings::Settings;
use crate::engine::field::Survey;
use crate::engine::surface::{AnySurface, Medium, Nature};
use crate::geometry::seeds::Seeds;
use crate::growth::concentration::Checked;
use crate::growth::nucleation::Nucleation;
use crate::growth::{Crystal, StopReason};
use crate::labelling::Phase;
use crate::support::error::{Error, Result, require, require_amount};
use crate::support::summation::sum;

#[derive(Clone)]
pub struct System {
    pub medium: Medium,
    pub settings: Settings,
    /// These two follow from the settings.
    pub surface: AnySurface,
    pub nature: Nature,
    pub ledger: Ledger,
    seed_count: usize,
}

impl System {
    pub fn new(
        medium: Medium,
        seed_count: usize,
        settings: Settings,
        ledger: Ledger,
    ) -> Result<Self> {
        let surface = settings.surface();
        let mut system = Self {
            medium,
            settings,
            nature: surface.nature(),
            surface,
            ledger,
            seed_count,
        };
        system.medium.set_rates(&system.nature.rates);
        system.require_valid(&system.settings).map(|()| system)
    }

    /// Whether the solute can ever be used up.
    pub fn has_end(&self) -> bool {
        !self.settings.is_open() && !self.nature.is_soluble
    }

    pub fn solid(&self) -> f64 {
        sum(self.medium.owned_sites().map(|site| site.x))
    }

    pub fn fed(&self) -> f64 {
        self.fed_evenly() + self.intake()
    }

    /// What the reservoir has given, less what it has taken.
    pub fn intake(&self) -> f64 {
        self.settings
            .reservoir
            .map_or(0.0, |_| self.medium.intake())
    }

    fn fed_evenly(&self) -> f64 {
        self.ledger.fed + self.supply_in(self.ledger.steps - self.ledger.supply_since)
    }

    /// What the whole lattice gains in so many steps.
    pub fn supply_in(&self, steps: u64) -> f64 {
        self.settings.supply * self.medium.volume() as f64 * steps as f64
    }

    pub fn supplied(&self) -> f64 {
        // A reservoir can take all of it, and then a rounding error more.
        (self.ledger.initial_solute + self.fed()).max(0.0)
    }

    /// A record for each crystal, with its seed and its steps filled in, but no size.
    pub fn crystal_records<const D: usize>(&self, seeds: &Seeds<D>) -> Vec<Crystal> {
        let nucleated = self
            .ledger
            .births
            .iter()
            .map(|birth| (seeds.grid().site(birth.index), birth.step));
        let origins = seeds.sites().iter().map(|&site| (site, 0)).chain(nucleated);
        let mut crystals: Vec<Crystal> = origins
            .map(|(site, birth_step)| Crystal {
                seed: site.to_vec(),
                birth_step,
                ..Crystal::default()
            })
            .collect();
        for event in &self.ledger.dissolutions {
            crystals[event.label as usize].dissolution_step = Some(event.step);
        }
        crystals
    }

    pub fn add_solute(&mut self, concentration: Checked<'_>) {
        self.medium
            .change_sites(|index, slab, offset| slab.level.u[offset] += concentration.at(index));
    }

    /// Why nothing can change any more, if so. A run may leave the share `tolerance` of its solute unused.
    pub fn standstill(&self, survey: Survey, tolerance: f64) -> Option<StopReason> {
        // Below this a rate no longer changes `u`, and a nucleus is more than 1e16 steps away.
        const NEVER: f64 = f64::EPSILON / 4.0;
        let (medium, volume) = (&self.medium, self.medium.volume());
        let margin = self
            .has_end()
            .then(|| tolerance * self.supplied() / volume as f64);
        if self.surface.can_grow(medium, survey, margin, NEVER) {
            return None;
        }
        let [solution, interface] =
            [Phase::Solution, Phase::Interface].map(|phase| medium.count(phase));
        let is_supplied = self.settings.supply > 0.0;
        let highest = if is_supplied {
            f64::INFINITY
        } else {
            self.settings.peak_after(survey.peak, 0)
        };
        let size = self.nature.nucleus_size;
        let can_pay = is_supplied || size == 0.0 || size <= survey.total;
        let can_nucleate = can_pay && solution as f64 * self.highest_chance(highest) > NEVER;
        if can_nucleate {
            None
        } else if self.crystal_count() == 0 {
            Some(StopReason::NoCrystals)
        } else if solution + interface == 0 {
            Some(StopReason::LatticeFull)
        } else if solution == volume {
            Some(StopReason::AllDissolved)
        } else {
            Some(StopReason::Stalled)
        }
    }

    /// A bound on any site's chance of nucleating in one step, while no `u` is above `peak`.
    pub fn highest_chance(&self, peak: f64) -> f64 {
        match self.settings.nucleation {
            Some(law) if self.medium.count(Phase::Solution) > 0 => {
                law.chance(peak / self.reference_of(&law))
            }
            _ => 0.0,
        }
    }

    /// Goes over to `settings` from the present step on.
    pub fn adopt(&mut self, settings: Settings) {
        if settings.supply != self.settings.supply {
            self.ledger.fed = self.fed_evenly();
            self.ledger.supply_since = self.ledger.steps;
        }
        self.surface = settings.surface();
        (self.settings, self.nature) = (settings, self.surface.nature());
    }

    pub fn require_valid(&self, settings: &Settings) -> Result<()> {
        require_amount("the supply", settings.supply)?;
        if let Some(reservoir) = settings.reservoir {
            require_amount("the reservoir's concentration", reservoir)?;
        }
        let Some(law) = settings.nucleation else {
            return Ok(());
        };
        let reference = self.reference_of(&law);
        let allowed =
            "above 0, since nucleation goes by u/u0; or give the law a reference of its own";
        let name = "the initial mean concentration u0";
        require(
            name,
            reference,
            reference > 0.0 || law.order() == 0.0,
            allowed,
        )
        .map(drop)
    }

    /// Whether a user's rule has always been in range.
    pub fn require_no_fault(&self) -> Result<()> {
        self.ledger.fault.map_or(Ok(()), |fault| {
            Err(Error::RuleOutOfRange {
                value: fault.value,
                site: self.medium.storage.geometry.site(fault.index),
                step: fault.step,
            })
        })
    }

    /// The concentration at which `law` has its stated rate.
    pub fn reference_of(&self, law: &Nucleation) -> f64 {
        let initial_mean = self.ledger.initial_solute / self.medium.volume() as f64;
        law.reference().unwrap_or(initial_mean)
    }

    /// Those that have dissolved included.
    pub fn crystal_count(&self) -> usize {
        self.seed_count + self.ledger.births.len()
    }
}
