use super::ewald::{GRADES, Grade};
use super::{Ewald, Scratch, Screening};
use crate::algebra::conjugate_gradients::{self, Goal, System};
use crate::geometry::space::{Point, Space};
use crate::support::{chunks, random};

/// Random points in this share of each side, and random charges of mean square 1.
fn scatter(space: Space, count: usize, share: f64) -> (Vec<Point>, Vec<f64>) {
    let mut rng = random::generator(1);
    let mut draw = || 1.0 - random::unit(&mut rng);
    let mut point = |_| {
        [0, 1, 2].map(|axis| f64::from(space.has_axis(axis)) * share * space.sides[axis] * draw())
    };
    let points = (0..count).map(&mut point).collect();
    (
        points,
        (0..count).map(|_| 12_f64.sqrt() * (draw() - 0.5)).collect(),
    )
}

/// With each charge's own `g` at the spacing, which takes away the arbitrary zero of `g`.
fn potentials(space: Space, points: &[Point], charges: &[f64], grade: Grade) -> Vec<f64> {
    let (ewald, mut image) = (
        Ewald::of_grade(space, points, grade).unwrap(),
        vec![0.0; points.len()],
    );
    ewald.at_charges(charges, &mut image, &mut Scratch::default());
    let own = ewald.free(space.spacing(points.len()));
    for (index, value) in image.iter_mut().enumerate() {
        *value += own * charges[index];
        for (other, &point) in points
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index)
        {
            let distance =
                crate::geometry::space::squared_length(space.offset(points[index], point)).sqrt();
            if distance < ewald.core() {
                *value += charges[other] * (ewald.free(distance) - ewald.free(ewald.core()));
            }
        }
    }
    image
}

fn error_of(space: Space, count: usize, grade: Grade) -> f64 {
    let finer = Grade {
        sharpness: 20.0,
        reach: 11.0,
        points: 30.0,
        ..GRADES[2]
    };
    let (points, charges) = scatter(space, count, 1.0);
    let [rough, fine] = [grade, finer].map(|grade| potentials(space, &points, &charges, grade));
    let squares: f64 = rough.iter().zip(fine).map(|(a, b)| (a - b).powi(2)).sum();
    let unit = match space.dimensions {
        3 => 0.5 / space.spacing(count),
        _ => 1.0,
    };
    (squares / count as f64).sqrt() * std::f64::consts::TAU / unit
}

#[test]
fn the_potential_does_not_depend_on_how_it_is_split() {
    for space in [
        Space::periodic([10.0, 12.0, 9.0]),
        Space::periodic([30.0, 20.0]),
    ] {
        for grade in GRADES {
            let error = error_of(space, 700, grade);
            assert!(error < grade.error, "{error:e} with {grade:?} in {space:?}");
        }
    }
}

/// Small sinks of one strength, `root` squared. `own` is the part of a sink's own `g` that its strength leaves out.
struct Sinks<'a> {
    ewald: Ewald,
    root: f64,
    own: f64,
    screening: Option<Screening<'a>>,
}

impl System for Sinks<'_> {
    fn times(&mut self, vector: &[f64], image: &mut [f64]) {
        self.ewald
            .at_charges(vector, image, &mut Scratch::default());
        let (strength, own) = (self.root.powi(2), self.own);
        chunks::combine(image, vector, |potential, value| {
            value + strength * (potential + own * value)
        });
    }

    fn rough_inverse(&mut self, vector: &[f64], image: &mut [f64]) {
        match &mut self.screening {
            Some(screening) => screening.apply(vector, image),
            None => image.copy_from_slice(vector),
        }
    }
}

fn iterations(space: Space, count: usize, share: f64, is_screened: bool) -> usize {
    let (points, charges) = scatter(space, count, share);
    let ewald = Ewald::new(space, &points, 1.0).unwrap();
    // Within the core no pair can outweigh a sink's own resistance.
    let (spacing, core) = (share * space.spacing(count), ewald.core());
    let (radius, own) = (
        core.min(0.02 * spacing),
        if space.dimensions == 3 {
            0.0
        } else {
            ewald.free(0.4 * spacing)
        },
    );
    let roots = vec![(ewald.free(radius) - own).powf(-0.5); count];
    let screening = is_screened.then(|| Screening::new(space, &points, &roots, 0.0));
    let mut sinks = Sinks {
        ewald,
        root: roots[0],
        own,
        screening,
    };
    conjugate_gradients::solve(&mut sinks, charges, Goal::energy(1e-12 * count as f64), 500)
        .unwrap()
        .iterations
}

#[test]
fn iterations_stay_flat_as_the_box_outgrows_the_screening_length() {
    for (space, share) in [
        (Space::periodic([1.0, 1.0]), 1.0),
        (Space::periodic([1.0, 1.0]), 0.3),
        (Space::periodic([30.0, 1.0, 1.0]), 1.0),
    ] {
        let [small, large] = [1000, 16_000].map(|count| iterations(space, count, share, true));
        let plain = iterations(space, 16_000, share, false);
        assert!(
            large <= small + 5 && 3 * large < plain,
            "{small}, {large} and {plain} in {space:?}"
        );
    }
}
