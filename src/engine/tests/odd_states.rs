//! Leaps from states that the public calls cannot set up.

use crate::engine::{
    Draft, Engine, EngineState, LeapState, SeedKind, Settings, Start, StrideState, SurfaceSettings,
};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::growth::stepping::Stepping;
use crate::kinetics::{Kinetics, Rates};

/// Ripples could leave such a field: rich beside the seed, and below 0 where no site can give back.
#[test]
fn a_field_that_dips_below_zero_is_not_overdrawn() {
    let seeds = Seeds::at([9, 9], [[4, 4]]).unwrap();
    let mut settings = Settings {
        stepping: Stepping::leap(),
        ..Settings::new(
            SurfaceSettings::new(SeedKind::Crystal, Tiling::Square),
            Rates {
                diffusion: 0.01,
                growth: 1.0,
            },
        )
    };
    settings.surface.kinetics = Kinetics::from_flat_factor(1.0).unwrap();
    let mut engine = Engine::new(&seeds, settings, &0.0.into(), Start::default()).unwrap();
    let is_near = |position: usize| position.abs_diff(4) <= 1;
    engine.replace_solute(|index| {
        if is_near(index / 9) && is_near(index % 9) {
            2.0
        } else {
            -0.24
        }
    });
    let mass = engine.solute() + engine.system().solid();
    for _ in 0..100 {
        engine.advance_to_next_look(u64::MAX);
        assert!(engine.solute() >= 0.0);
    }
    assert!((engine.solute() + engine.system().solid() - mass).abs() < 1e-12);
}

fn one_crystal(stepping: Stepping) -> (Seeds<2>, Engine) {
    let seeds = Seeds::at([16, 16], [[4, 4]]).unwrap();
    let rates = Rates {
        diffusion: 0.2,
        growth: 0.1,
    };
    let settings = Settings {
        stepping,
        ..Settings::new(
            SurfaceSettings::new(SeedKind::Crystal, Tiling::Square),
            rates,
        )
    };
    let engine = Engine::new(&seeds, settings, &0.1.into(), Start::default()).unwrap();
    (seeds, engine)
}

/// Its leaps have momentum, and it has taken three of a stride.
fn in_mid_stride() -> (Seeds<2>, Engine) {
    let (seeds, mut engine) = one_crystal(Stepping::leap());
    engine.advance(30_000);
    engine.advance_to_next_look(u64::MAX);
    engine.advance(3 * engine.view().leaps.unwrap().steps_per_leap);
    (seeds, engine)
}

#[test]
fn a_survey_in_mid_stride_is_of_the_field_that_users_see() {
    let (seeds, mut engine) = in_mid_stride();
    engine
        .system
        .medium
        .change_sites(|index, slab, offset| match index {
            200 => slab.level.u[offset] = -0.02,
            100 => slab.pending[offset] -= 1.0,
            _ => {}
        });
    let engine = Engine::from_state(&seeds, engine.view().to_state()).unwrap();

    let (survey, u) = (
        engine.stepper.survey(&engine.system),
        engine.concentration(),
    );
    let sizes = u.iter().map(|u| u.abs());
    let expected = [
        u.iter().sum(),
        sizes.clone().sum(),
        sizes.fold(0.0, f64::max),
    ];
    let found = [survey.total, survey.absolute, survey.peak];
    approx::assert_relative_eq!(found[..], expected[..], max_relative = 1e-12);
}

#[test]
fn a_site_in_a_dip_gives_back_as_in_an_exact_step() {
    let [exact, leaping] = [Stepping::exact(), Stepping::leap()].map(|stepping| {
        let (_, mut engine) = one_crystal(stepping);
        engine.advance(60);
        let before = engine.system().solid();
        engine.replace_solute(|index| if index < 128 { -0.1 } else { 0.2 });
        engine.advance(1);
        engine.system().solid() - before
    });
    assert!(exact < 0.0);
    approx::assert_relative_eq!(leaping, exact, max_relative = 1e-9);
}

#[test]
fn a_stride_that_no_run_could_be_in_is_refused() {
    fn leaps(state: &mut EngineState) -> &mut LeapState<Draft> {
        state.leaps.as_mut().unwrap()
    }
    fn stride(state: &mut EngineState) -> &mut StrideState<Draft> {
        leaps(state).stride.as_mut().unwrap()
    }
    /// A lattice that is sound, but further on than the present.
    fn overgrown() -> Draft {
        let (_, mut engine) = in_mid_stride();
        engine.advance(100_000);
        engine.view().medium.to_draft(SeedKind::Crystal)
    }
    type Damage = fn(&mut EngineState);
    let damages: [(Damage, &str); 5] = [
        (
            |state| leaps(state).carried = leaps(state).steps_per_leap,
            "steps carried",
        ),
        (|state| stride(state).passes = 64, "no stride has"),
        (|state| stride(state).fallback = None, "no stride has"),
        (
            |state| state.ledger.disturbed_at = state.ledger.steps - leaps(state).steps_per_leap,
            "began before",
        ),
        (|state| stride(state).fallback = Some(overgrown()), "melted"),
    ];
    let (seeds, engine) = in_mid_stride();
    for (damage, cause) in damages {
        let mut state = engine.view().to_state();
        damage(&mut state);
        let error = Engine::from_state(&seeds, state).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
