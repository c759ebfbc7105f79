//! What the models call.

use super::field::{Backend, Geometry};
use super::surface::{ClosedSite, Medium, OwnedSite};
use super::system::{Change, Ledger, Settings, System};
use super::time::Stepper;
use crate::geometry::seeds::Seeds;
use crate::growth::concentration::Concentration;
use crate::growth::{StopReason, is_used_up};
use crate::labelling::Label;
use crate::support::error::Result;

/// A system, and what moves it through time.
#[derive(Clone)]
pub struct Engine {
    pub(super) system: System,
    pub(super) stepper: Stepper,
}

/// What a lattice starts with, beside its seeds and its solute.
#[derive(Clone, Copy, Default)]
pub struct Start<'a> {
    /// The index and the label of each full site, in place of what the seeds cover.
    pub image: Option<&'a [(usize, Label)]>,
    /// In ascending order of index.
    pub closed: &'a [ClosedSite],
}

impl Engine {
    /// A run at step 0. Point sinks start at `x = 0`.
    #[inline(never)]
    pub fn new<const D: usize>(
        seeds: &Seeds<D>,
        settings: Settings,
        concentration: &Concentration,
        start: Start<'_>,
    ) -> Result<Self> {
        let geometry = Geometry::new(seeds.grid(), settings.surface.tiling);
        let backend = Backend::widest_within(geometry.row_sites());
        Self::on_backend(backend, seeds, settings, concentration, start)
    }

    pub(super) fn on_backend<const D: usize>(
        backend: Backend,
        seeds: &Seeds<D>,
        settings: Settings,
        concentration: &Concentration,
        start: Start<'_>,
    ) -> Result<Self> {
        let grid = seeds.grid();
        let concentration = concentration.check(&grid.shape())?;
        let ledger = Ledger {
            initial_solute: concentration.total(grid.volume()),
            ..Ledger::default()
        };
        let kind = settings.surface.kind;
        let interface =
            Medium::interface_bytes(kind.expected_interface(seeds, ledger.initial_solute));
        let extra_bytes = Stepper::bytes_per_value(&settings);
        let medium = Medium::empty(
            Geometry::new(grid, settings.surface.tiling),
            backend,
            extra_bytes,
            interface,
        )?;
        let mut system = System::new(medium, seeds.len(), settings, ledger)?;
        system.add_solute(concentration);
        match start.image {
            Some(image) => {
                let around = image.len() * (1 + system.nature.sites_per_nucleus);
                system
                    .medium
                    .require_memory_for_interface(around.min(grid.volume()))?;
                system.medium.crystallise(image.iter().copied());
            }
            None => kind.sow(seeds, &mut system.medium),
        }
        system.medium.close(start.closed.iter().copied())?;
        let mut stepper = Stepper::new(&mut system);
        stepper.resume(&mut system);
        Ok(Self { system, stepper })
    }

    pub fn system(&self) -> &System {
        &self.system
    }

    pub fn medium(&self) -> &Medium {
        &self.system.medium
    }

    pub fn settings(&self) -> &Settings {
        &self.system.settings
    }

    pub fn steps(&self) -> u64 {
        self.system.ledger.steps + self.stepper.steps_carried()
    }

    pub fn solute(&self) -> f64 {
        self.stepper.survey(&self.system).total
    }

    /// The largest `|u|`.
    pub fn peak(&self) -> f64 {
        self.stepper.survey(&self.system).peak
    }

    /// `u` in row-major order. It sums to [`solute`](Self::solute).
    pub fn concentration(&self) -> Vec<f64> {
        self.stepper.concentration(&self.system)
    }

    /// The solute that each site has still to give up, which decides the final state.
    pub fn solute_by_site(&self) -> impl Iterator<Item = f64> {
        let medium = self.medium();
        medium.storage.addresses().map(|at| {
            let slab = &medium.slabs[at.slab];
            slab.level.u[at.offset] + slab.pending.get(at.offset).unwrap_or(&0.0)
        })
    }

    pub fn advance(&mut self, steps: u64) {
        let steps = steps.min(u64::MAX - self.steps());
        self.stepper.advance(&mut self.system, steps);
    }

    pub fn advance_to_next_look(&mut self, at_most: u64) {
        let at_most = at_most.max(1).min(u64::MAX - self.steps());
        self.stepper.advance_to_next_look(&mut self.system, at_most);
    }

    pub fn change_settings(&mut self, settings: Settings) -> Result<()> {
        self.system.require_valid(&settings)?;
        if settings != *self.settings() {
            let [now, then] = [self.settings(), &settings].map(Stepper::bytes_per_value);
            self.medium()
                .require_memory_to_leap(then.saturating_sub(now))?;
            self.stepper
                .pause(&mut self.system, Change::Settings(&settings));
            self.system.adopt(settings);
            self.stepper.resume(&mut self.system);
        }
        Ok(())
    }

    pub fn feed(&mut self, concentration: &Concentration) -> Result<()> {
        let concentration = concentration.check(&self.medium().storage.geometry.shape())?;
        self.stepper
            .pause(&mut self.system, Change::Feed(concentration));
        self.system.ledger.fed += concentration.total(self.medium().volume());
        self.system.add_solute(concentration);
        self.stepper.resume(&mut self.system);
        Ok(())
    }

    /// Gives a point sink another `x`, at step 0 or after [`replace_solute`](Self::replace_solute).
    pub fn overwrite(&mut self, sink: OwnedSite) {
        self.system.medium.overwrite(sink);
    }

    /// Sets `u` to `concentration_at(index)` at the present step count, and leaves nothing pending.
    pub fn replace_solute(&mut self, concentration_at: impl Fn(usize) -> f64) {
        self.system.ledger.steps = self.steps();
        self.system.medium.change_sites(|index, slab, offset| {
            slab.level.u[offset] = concentration_at(index);
            if let Some(pending) = slab.pending.get_mut(offset) {
                *pending = 0.0;
            }
        });
        self.stepper.start_afresh();
    }

    /// Whether it can go on until the next look.
    pub fn require_sound(&self) -> Result<()> {
        self.system.require_no_fault()?;
        let steps = self.stepper.steps_between_looks(&self.system);
        let survey = self.stepper.survey(&self.system);
        self.system.require_headroom(survey, steps)
    }

    pub fn stop_reason(&self, tolerance: f64) -> Option<StopReason> {
        if !self.stepper.is_at_look(&self.system) {
            return None;
        }
        let survey = self.stepper.survey(&self.system);
        let supplied = self.system.supplied();
        if self.system.has_end() && is_used_up(survey.absolute, supplied, tolerance) {
            return Some(StopReason::SoluteUsedUp);
        }
        self.system.standstill(survey, tolerance)
    }
}

/// The methods of `GrowthModel` that a model with an `engine` field leaves to it.
macro_rules! forward_to_engine {
    () => {
        fn advance(&mut self, steps: u64) {
            self.engine.advance(steps);
        }
        fn steps(&self) -> u64 {
            self.engine.steps()
        }
        fn solute(&self) -> f64 {
            self.engine.solute()
        }
        fn solid(&self) -> f64 {
            self.engine.system().solid()
        }
        fn supplied(&self) -> f64 {
            self.engine.system().supplied()
        }
        fn advance_to_next_look(&mut self, at_most: u64) {
            self.engine.advance_to_next_look(at_most);
        }
        fn require_sound(&self) -> $crate::support::error::Result<()> {
            self.engine.require_sound()
        }
        fn has_end(&self) -> bool {
            self.engine.system().has_end()
        }
        fn stop_reason(&self, tolerance: f64) -> Option<$crate::growth::StopReason> {
            self.engine.stop_reason(tolerance)
        }
    };
}
pub(crate) use forward_to_engine;
