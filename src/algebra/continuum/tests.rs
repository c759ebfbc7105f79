use super::plan::{GRADES, Grade};
use super::{Care, Ewald, ROUGH_ERROR, Scratch, Screening};
use crate::algebra::conjugate_gradients::{self, Goal, System};
use crate::geometry::space::{Point, Space, squared_length};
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

/// At the charges, and then at the `targets`. With each charge's own `g` at the spacing, and so without the arbitrary zero of `g`.
fn potentials(
    space: Space,
    (points, charges): &(Vec<Point>, Vec<f64>),
    targets: &[Point],
    grade: Grade,
    [prepared, care]: [Care; 2],
) -> (Vec<f64>, bool) {
    let ewald = Ewald::of_grade(space, points, grade, prepared).unwrap();
    let (mut ranked, mut image, scratch) =
        (Vec::new(), vec![0.0; points.len()], &mut Scratch::default());
    chunks::pick(charges, &ewald.order, &mut ranked);
    ewald.at_charges(&ranked, &mut image, care, scratch);
    let own = ewald.free(space.spacing(points.len()));
    let mut values = Vec::from_iter(
        chunks::inverse(&ewald.order)
            .iter()
            .zip(charges)
            .map(|(&rank, charge)| image[rank as usize] + own * charge),
    );
    values.extend(ewald.at_targets(&ranked, targets, care, scratch));
    for (value, &place) in values.iter_mut().zip(points.iter().chain(targets)) {
        for (&point, charge) in points
            .iter()
            .zip(charges)
            .filter(|(point, _)| **point != place)
        {
            let distance = squared_length(space.offset(place, point)).sqrt();
            *value += charge * (ewald.free(distance) - ewald.free(distance.max(ewald.core())));
        }
    }
    (values, ewald.is_even())
}

/// The finest split of all.
const FINER: Grade = Grade {
    sharpness: 20.0,
    reach: 11.0,
    points: 30.0,
    ..GRADES[2]
};

/// The root mean square of the differences, in the unit of a grade's error for this `spacing`.
fn error_of(space: Space, spacing: f64, found: &[f64], expected: &[f64]) -> f64 {
    let squares: f64 = found
        .iter()
        .zip(expected)
        .map(|(a, b)| (a - b).powi(2))
        .sum();
    (squares / found.len() as f64).sqrt() * std::f64::consts::TAU
        / if space.dimensions == 3 {
            0.5 / spacing
        } else {
            1.0
        }
}

fn spaces() -> [Space; 2] {
    [
        Space::periodic([10.0, 12.0, 9.0]),
        Space::periodic([30.0, 20.0]),
    ]
}

#[test]
fn the_potential_does_not_depend_on_how_it_is_split() {
    for space in spaces() {
        let sources = scatter(space, 700, 1.0);
        let targets = &scatter(space, 900, 1.0).0[700..];
        let fine = potentials(space, &sources, targets, FINER, [Care::Full; 2]).0;
        let cases = |grade: Grade| {
            [
                ([Care::Full; 2], grade.error),
                ([Care::Rough; 2], ROUGH_ERROR),
                ([Care::Full, Care::Rough], 3.0 * ROUGH_ERROR),
            ]
            .map(|case| (grade, case))
        };
        for (grade, (care, allowed)) in GRADES.into_iter().flat_map(cases) {
            let error = error_of(
                space,
                space.spacing(700),
                &potentials(space, &sources, targets, grade, care).0,
                &fine,
            );
            assert!(
                error < allowed,
                "{error:e} with {grade:?} and {care:?} in {space:?}"
            );
        }
    }
}

/// With a tenth of the charges spread over the box, and the rest in two clusters, of which one lies across a corner.
#[test]
fn crowded_charges_have_the_potential_of_a_plain_sum() {
    const SHARE: f64 = 0.03;
    for space in spaces() {
        let (mut points, charges) = scatter(space, 2300, 1.0);
        for (index, point) in points
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| index % 10 > 0)
        {
            let shift = if index % 2 == 0 { -0.01 } else { 0.4 };
            *point = space.wrap([0, 1, 2].map(|axis| {
                SHARE * point[axis] + shift * f64::from(space.has_axis(axis)) * space.sides[axis]
            }));
        }
        let (sources, targets) = (
            (points[..2000].to_vec(), charges[..2000].to_vec()),
            &points[2000..],
        );
        let plain = potentials(
            space,
            &sources,
            targets,
            Grade {
                points: 8.0,
                most_levels: 1,
                ..FINER
            },
            [Care::Full; 2],
        )
        .0;
        for &grade in &GRADES[..2] {
            let (found, is_even) = potentials(space, &sources, targets, grade, [Care::Full; 2]);
            let error = error_of(space, SHARE * space.spacing(900), &found, &plain);
            assert!(
                !is_even && error < grade.error,
                "{error:e} with {grade:?} in {space:?}"
            );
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
            .at_charges(vector, image, Care::Full, &mut Scratch::default());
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
    let ewald = Ewald::new(space, &points, 1.0, Care::Full).unwrap();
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
    let screening = is_screened.then(|| Screening::new(&ewald, &roots, 0.0));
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
