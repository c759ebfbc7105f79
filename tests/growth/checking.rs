//! Each law of `check_laws` can fail, and the error names it and its step.

use polynuclear::growth::check_laws;
use polynuclear::{Crystal, Error, GrowthModel};

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    Leaks,
    Miscounts,
    Overflows,
    DropsACrystal,
    SwapsLabels,
    Revives,
    HidesSolid,
    /// It takes all steps of a call at the rate of the first.
    TakesCallsWhole,
}

/// Two crystals in a stirred pot with a steady supply, and one that has dissolved. Its fault sets in at step 200.
#[derive(Clone)]
struct Pot {
    fault: Fault,
    sizes: [f64; 2],
    solute: f64,
    steps: u64,
}

impl Pot {
    const SUPPLY: f64 = 0.01;

    fn new(fault: Fault) -> Self {
        Self {
            fault,
            sizes: [0.0; 2],
            solute: 100.0,
            steps: 0,
        }
    }

    fn shows(&self, fault: Fault) -> bool {
        self.fault == fault && self.steps >= 200
    }
}

impl GrowthModel for Pot {
    fn advance(&mut self, steps: u64) {
        let first = self.solute;
        for _ in 0..steps {
            self.steps += 1;
            let take = 0.001
                * if self.fault == Fault::TakesCallsWhole {
                    first
                } else {
                    self.solute
                };
            self.sizes = [self.sizes[0] + take, self.sizes[1] + 2.0 * take];
            self.solute +=
                Self::SUPPLY - 3.0 * take - if self.shows(Fault::Leaks) { 1e-7 } else { 0.0 };
        }
    }

    fn steps(&self) -> u64 {
        self.steps + u64::from(self.shows(Fault::Miscounts))
    }

    fn solute(&self) -> f64 {
        self.solute
    }

    fn solid(&self) -> f64 {
        self.sizes[0] + self.sizes[1]
    }

    fn supplied(&self) -> f64 {
        100.0 + Self::SUPPLY * self.steps as f64
    }

    fn crystals(&self) -> Vec<Crystal> {
        let mut crystals = [self.sizes[0], self.sizes[1], 0.0]
            .map(Crystal::new)
            .to_vec();
        crystals[1].seed = vec![1];
        crystals[2].dissolution_step = (!self.shows(Fault::Revives)).then_some(0);
        match self.fault {
            _ if self.steps < 200 => {}
            Fault::Overflows => crystals[1].size = f64::NAN,
            Fault::HidesSolid => crystals[1].size *= 0.5,
            Fault::DropsACrystal => crystals.truncate(2),
            Fault::SwapsLabels => crystals.swap(0, 1),
            _ => {}
        }
        crystals
    }
}

#[test]
fn a_sound_model_passes_and_so_does_any_before_its_fault() {
    check_laws(&Pot::new(Fault::None), 5000).unwrap();
    check_laws(&Pot::new(Fault::None), 0).unwrap();
    check_laws(&Pot::new(Fault::Leaks), 199).unwrap();
}

#[test]
fn each_law_can_fail_and_is_named_with_its_first_step() {
    for (fault, broken, first) in [
        (Fault::Leaks, "conservation of mass", 200),
        (Fault::HidesSolid, "conservation of mass", 200),
        (Fault::Miscounts, "counted steps", 200),
        (Fault::Overflows, "finite sizes", 200),
        (Fault::DropsACrystal, "stable labels", 200),
        (Fault::SwapsLabels, "stable labels", 200),
        (Fault::Revives, "stable labels", 200),
        (
            Fault::TakesCallsWhole,
            "the same result however steps are split",
            2,
        ),
    ] {
        let error = check_laws(&Pot::new(fault), 1000).unwrap_err();
        let Error::BrokenLaw { law, step, .. } = error else {
            panic!("{error}");
        };
        assert_eq!((law, step), (broken, first), "{error}");
        assert!(
            error
                .to_string()
                .contains(&format!("{law} is broken at step {step}"))
        );
    }
}
