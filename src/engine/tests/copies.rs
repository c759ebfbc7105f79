//! What a checkpoint would give back, for tests that then change it.

use crate::engine::{Draft, EngineState, EngineView, LeapState, MediumView, SeedKind, StrideState};

impl MediumView<'_> {
    pub fn to_draft(&self, kind: SeedKind) -> Draft {
        let mut u = self.concentration();
        let mut draft = Draft::new(kind, self.storage.geometry, || Ok(u.next().unwrap())).unwrap();
        draft.add_owned(self.owned().map(Ok)).unwrap();
        draft.add_closed(self.closed().map(Ok)).unwrap();
        if let Some(mut pending) = self.pending() {
            draft.add_pending(|| Ok(pending.next().unwrap())).unwrap();
        }
        draft.credits = self.credits();
        draft
    }
}

impl EngineView<'_> {
    pub fn to_state(&self) -> EngineState {
        let kind = self.settings.surface.kind;
        let stride = |stride: &StrideState<MediumView<'_>>| StrideState {
            passes: stride.passes,
            solute: stride.solute,
            intake: stride.intake,
            fallback: stride.fallback.as_ref().map(|view| view.to_draft(kind)),
        };
        EngineState {
            settings: self.settings.clone(),
            ledger: self.ledger.clone(),
            medium: self.medium.to_draft(kind),
            leaps: self.leaps.as_ref().map(|leaps| LeapState {
                steps_per_leap: leaps.steps_per_leap,
                carried: leaps.carried,
                trend: leaps.trend,
                stride: leaps.stride.as_ref().map(stride),
            }),
        }
    }
}
