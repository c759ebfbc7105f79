//! The rules written out plainly, sharing no code with the crate. The engine must agree with this.

use std::collections::HashSet;

use polynuclear::ndarray::{Dim, Dimension};
use polynuclear::{Boundary, Cml, GrowthModel};

pub struct Plain {
    neighbours: Vec<Vec<usize>>,
    diffusion: f64,
    /// `c b`, by the number of crystal neighbours.
    rates: [f64; 7],
    nuclei: HashSet<usize>,
    crystals: u32,
    u: Vec<f64>,
    x: Vec<f64>,
    owner: Vec<Option<u32>>,
}

pub fn row_major(site: &[usize], shape: &[usize]) -> usize {
    site.iter()
        .zip(shape)
        .fold(0, |index, (at, side)| index * side + at)
}

impl Plain {
    /// Takes the parameters, the seeds and the initial field of a model at step 0.
    pub fn like<const D: usize>(model: &Cml<D>) -> Self
    where
        Dim<[usize; D]>: Dimension,
    {
        let (shape, boundaries) = (model.grid().shape(), model.grid().boundaries());
        let volume: usize = shape.iter().product();
        let stride = |axis: usize| shape[axis + 1..].iter().product::<usize>();
        let position = |index: usize, axis: usize| index / stride(axis) % shape[axis];

        let mut neighbours = vec![Vec::new(); volume];
        for (index, axis) in (0..volume).flat_map(|index| (0..D).map(move |axis| (index, axis))) {
            let at_edge = position(index, axis) + 1 == shape[axis];
            if !(at_edge && boundaries[axis] == Boundary::Wall) {
                let next = index + stride(axis)
                    - if at_edge {
                        shape[axis] * stride(axis)
                    } else {
                        0
                    };
                neighbours[index].push(next);
                neighbours[next].push(index);
            }
        }
        let factor = |count| {
            if count == 0 {
                1.0
            } else {
                model.kinetics().factor(count)
            }
        };
        let mut plain = Self {
            neighbours,
            diffusion: model.rates().diffusion,
            rates: std::array::from_fn(|count| model.rates().growth * factor(count)),
            nuclei: HashSet::new(),
            crystals: model.seeds().len() as u32,
            u: model.concentration().into_iter().collect(),
            x: vec![0.0; volume],
            owner: vec![None; volume],
        };
        for ((centre, side), label) in model
            .seeds()
            .sites()
            .iter()
            .zip(model.seeds().sides())
            .zip(0..)
        {
            for index in 0..volume {
                let distance = |axis: usize| position(index, axis).abs_diff(centre[axis]);
                if (0..D).all(|axis| distance(axis).min(shape[axis] - distance(axis)) <= side / 2) {
                    (plain.x[index], plain.owner[index]) = (1.0, Some(label));
                }
            }
        }
        plain.claim_neighbours();
        plain
    }

    pub fn step(&mut self) {
        let (u, x) = (self.u.clone(), self.x.clone());
        for (site, neighbours) in self.neighbours.iter().enumerate() {
            self.u[site] += self.diffusion
                * neighbours
                    .iter()
                    .map(|&other| u[other] - u[site])
                    .sum::<f64>();
            if self.owner[site].is_some() && x[site] < 1.0 {
                let count = neighbours.iter().filter(|&&other| x[other] == 1.0).count();
                let take = self.rates[if self.nuclei.contains(&site) {
                    0
                } else {
                    count
                }] * self.u[site];
                self.x[site] = (x[site] + take).min(1.0);
                self.u[site] -= if self.x[site] < 1.0 {
                    take
                } else {
                    1.0 - x[site]
                };
            }
        }
        self.claim_neighbours();
    }

    pub fn nucleate(&mut self, site: usize) {
        assert_eq!(self.owner[site], None, "only solution nucleates");
        self.owner[site] = Some(self.crystals);
        self.nuclei.insert(site);
        self.crystals += 1;
    }

    fn claim_neighbours(&mut self) {
        for site in 0..self.u.len() {
            if self.owner[site].is_none() {
                let touching = self.neighbours[site]
                    .iter()
                    .filter(|&&other| self.x[other] == 1.0);
                self.owner[site] = touching.filter_map(|&other| self.owner[other]).min();
            }
        }
    }

    pub fn assert_agrees_with<const D: usize>(&self, model: &Cml<D>)
    where
        Dim<[usize; D]>: Dimension,
    {
        assert!(model.owner().iter().eq(&self.owner), "the owners differ");
        for (fast, plain) in [
            (model.concentration(), &self.u),
            (model.order_parameter(), &self.x),
        ] {
            let error = fast
                .iter()
                .zip(plain)
                .map(|(a, b)| (a - b).abs())
                .max_by(f64::total_cmp)
                .unwrap();
            assert!(error < 1e-11, "a field is off by {error}");
        }
        assert_eq!(model.crystals().len(), self.crystals as usize);
        for (crystal, label) in model.crystals().iter().zip(0..) {
            let sites = || (0..self.u.len()).filter(|&site| self.owner[site] == Some(label));
            let collided = sites().any(|site| {
                self.neighbours[site].iter().any(|&other| {
                    self.owner[other].is_some_and(|owner| owner != label)
                        && (self.x[site] == 1.0 || self.x[other] == 1.0)
                })
            });
            assert!((crystal.size - sites().map(|site| self.x[site]).sum::<f64>()).abs() < 1e-9);
            assert_eq!(
                crystal.crystal_sites,
                sites().filter(|&site| self.x[site] == 1.0).count()
            );
            assert_eq!(crystal.collided, collided);
        }
    }
}
