//! A case, the library's model of it, and the same rules written plainly.

use polynuclear::kinetics::{InterfaceSite, Kinetics};
use polynuclear::labelling::Phase;
use polynuclear::models::{CmlBuilder, LatticeModel};
use polynuclear::ndarray::{ArrayD, Dim, Dimension, indices};
use polynuclear::{Boundary, CubicCml, Field, Grid, HexagonalCml, Model, Rates, SquareCml};

/// From `u`, the table's `b`, the label, the position and the number of crystal neighbours.
pub type Rule = fn(f64, f64, u32, &[usize], usize) -> f64;

/// Its lists are in row-major order.
#[derive(Clone, Debug)]
pub struct Case {
    pub shape: Vec<usize>,
    pub walls: Vec<bool>,
    pub is_triangular: bool,
    pub rates: Rates,
    pub faces: Vec<f64>,
    /// `b` for two crystal neighbours, unless they make a face. For more it is 1.
    pub kink: f64,
    pub rule: Option<Rule>,
    pub u: Vec<f64>,
    pub labels: Vec<u32>,
    pub blocked: Vec<bool>,
    pub reservoir: Vec<bool>,
    pub held: f64,
    pub supply: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub u: Vec<f64>,
    pub x: Vec<f64>,
    pub owner: Vec<Option<u32>>,
    pub fed: f64,
    pub perimeters: Vec<usize>,
}

impl State {
    pub fn of(model: &Model) -> Self {
        macro_rules! read {
            ($model:ident) => {{
                assert!(
                    $model
                        .phase()
                        .iter()
                        .zip($model.owner())
                        .all(|(phase, owner)| {
                            owner.is_some() == matches!(phase, Phase::Interface | Phase::Crystal)
                        })
                );
                Self {
                    u: $model.concentration().into_iter().collect(),
                    x: $model.order_parameter().into_iter().collect(),
                    owner: $model.owner().into_iter().collect(),
                    fed: $model.fed(),
                    perimeters: $model
                        .shapes()
                        .iter()
                        .map(|shape| shape.perimeter)
                        .collect(),
                }
            }};
        }
        match model {
            Model::SquareCml(model) => read!(model),
            Model::CubicCml(model) => read!(model),
            Model::HexagonalCml(model) => read!(model),
            _ => panic!("{model:?} is no lattice"),
        }
    }

    #[track_caller]
    pub fn assert_close(&self, other: &Self, tolerance: f64, case: &Case) {
        assert_eq!(
            (&self.owner, &self.perimeters),
            (&other.owner, &other.perimeters),
            "{case:?}"
        );
        let numbers = |state: &Self| [&state.u[..], &state.x, &[state.fed]].concat();
        for (one, other) in numbers(self).into_iter().zip(numbers(other)) {
            assert!(
                (one - other).abs() <= tolerance * one.abs().max(0.01),
                "{one} and {other} in {case:?}"
            );
        }
    }
}

impl Case {
    pub fn model(&self) -> Model {
        let rates = self.rates;
        match (self.shape.len(), self.is_triangular) {
            (2, true) => self
                .built(HexagonalCml::builder_from_labels(
                    self.grid(),
                    &self.field::<_, 2>(&self.labels),
                    rates,
                ))
                .into(),
            (2, false) => self
                .built(SquareCml::builder_from_labels(
                    self.grid(),
                    &self.field(&self.labels),
                    rates,
                ))
                .into(),
            _ => self
                .built(CubicCml::builder_from_labels(
                    self.grid(),
                    &self.field(&self.labels),
                    rates,
                ))
                .into(),
        }
    }

    fn built<const D: usize, M: LatticeModel<D>>(&self, builder: CmlBuilder<D, M>) -> M
    where
        Dim<[usize; D]>: Dimension,
    {
        let mut builder = builder
            .concentration(self.field::<_, D>(&self.u))
            .kinetics(Kinetics::from_factors(&[0.5, self.kink, 1.0]).unwrap())
            .face_factors(&self.faces)
            .blocked(&self.field(&self.blocked))
            .supply(self.supply);
        if (0..self.u.len()).any(|at| self.reservoir[at] && !self.blocked[at]) {
            builder = builder.reservoir(&self.field(&self.reservoir), self.held);
        }
        if let Some(rule) = self.rule {
            builder = builder.rule(move |site: InterfaceSite<D>| {
                rule(
                    site.concentration,
                    site.factor,
                    site.label,
                    &site.position,
                    site.crystal_neighbours,
                )
            });
        }
        builder.build().unwrap()
    }

    fn grid<const D: usize>(&self) -> Grid<D> {
        let boundary = |axis: usize| {
            if self.walls[axis] {
                Boundary::Wall
            } else {
                Boundary::Periodic
            }
        };
        Grid::new(self.shape[..].try_into().unwrap())
            .unwrap()
            .with_boundaries(std::array::from_fn(boundary))
    }

    fn field<T: Clone, const D: usize>(&self, values: &[T]) -> Field<T, D>
    where
        Dim<[usize; D]>: Dimension,
    {
        ArrayD::from_shape_vec(&self.shape[..], values.to_vec())
            .unwrap()
            .into_dimensionality()
            .unwrap()
    }

    pub fn sites(&self) -> Vec<Vec<usize>> {
        indices(&self.shape[..])
            .into_iter()
            .map(|site| site.slice().to_vec())
            .collect()
    }

    /// By direction.
    pub fn neighbours(&self, site: &[usize]) -> Vec<Option<usize>> {
        let odd = (site[0] % 2) as i64;
        let steps: Vec<Vec<i64>> = match self.is_triangular {
            true => [
                [0, 1],
                [1, odd],
                [1, odd - 1],
                [0, -1],
                [-1, odd - 1],
                [-1, odd],
            ]
            .map(Vec::from)
            .into(),
            false => (0..2 * site.len())
                .map(|k| {
                    (0..site.len())
                        .map(|axis| i64::from(axis == k / 2) * [-1, 1][k % 2])
                        .collect()
                })
                .collect(),
        };
        let index = |step: &Vec<i64>| {
            (0..site.len()).try_fold(0, |index, axis| {
                let (along, side) = (site[axis] as i64 + step[axis], self.shape[axis] as i64);
                (!self.walls[axis] || (0..side).contains(&along))
                    .then(|| (index as i64 * side + along.rem_euclid(side)) as usize)
            })
        };
        steps.iter().map(index).collect()
    }

    fn factor(&self, directions: &[usize]) -> f64 {
        match (self.is_triangular, directions) {
            (false, &[k]) => self.faces[k],
            (true, &[k]) => self.faces[k].min(self.faces[(k + 5) % 6]),
            (true, &[0, 5]) => self.faces[5],
            (true, &[k, next]) if next == k + 1 => self.faces[k],
            (_, [_, _]) => self.kink,
            _ => 1.0,
        }
    }

    pub fn plainly(&self, steps: u64) -> State {
        let (sites, mut ranks) = (self.sites(), self.labels.clone());
        let (volume, around): (_, Vec<_>) = (
            sites.len(),
            sites.iter().map(|site| self.neighbours(site)).collect(),
        );
        ranks.retain(|&label| label > 0);
        ranks.sort_unstable();
        ranks.dedup();
        let mut owner: Vec<_> = (self.labels.iter())
            .map(|label| ranks.binary_search(label).ok().map(|rank| rank as u32))
            .collect();
        let (mut u, mut fed) = (self.u.clone(), 0.0);
        let mut x: Vec<f64> = owner
            .iter()
            .map(|owner| f64::from(owner.is_some()))
            .collect();
        let label = |owner: &mut Vec<Option<u32>>, x: &[f64]| {
            for at in (0..volume).filter(|&at| !self.blocked[at] && !self.reservoir[at]) {
                let full = around[at]
                    .iter()
                    .flatten()
                    .filter(|&&other| x[other] == 1.0);
                owner[at] = owner[at].or(full.filter_map(|&other| owner[other]).min());
            }
        };
        label(&mut owner, &x);
        for _ in 0..steps {
            let (old, was) = (u.clone(), x.clone());
            for at in 0..volume {
                let inflow: f64 = around[at]
                    .iter()
                    .flatten()
                    .map(|&other| old[other] - old[at])
                    .sum();
                u[at] += self.rates.diffusion * inflow + self.supply;
                if self.reservoir[at] && !self.blocked[at] {
                    fed += self.held - std::mem::replace(&mut u[at], self.held);
                }
                let Some(label) = owner[at].filter(|_| x[at] < 1.0) else {
                    continue;
                };
                let is_full = |&k: &usize| around[at][k].is_some_and(|other| was[other] == 1.0);
                let directions: Vec<usize> = (0..around[at].len()).filter(is_full).collect();
                let table = self.factor(&directions);
                let b = self.rule.map_or(table, |rule| {
                    rule(u[at], table, label, &sites[at], directions.len())
                });
                let take = if (0.0..=1.0).contains(&b) {
                    self.rates.growth * b * u[at]
                } else {
                    0.0
                };
                u[at] -= take.min(1.0 - x[at]);
                x[at] = (x[at] + take).min(1.0);
            }
            label(&mut owner, &x);
        }
        let mut perimeters = vec![0; ranks.len()];
        for at in (0..volume).filter(|&at| x[at] == 1.0) {
            let outside = around[at]
                .iter()
                .flatten()
                .filter(|&&other| x[other] < 1.0 || owner[other] != owner[at]);
            perimeters[owner[at].unwrap() as usize] += outside.count();
        }
        let fed = fed + self.supply * (volume as u64 * steps) as f64;
        State {
            u,
            x,
            owner,
            fed,
            perimeters,
        }
    }
}
