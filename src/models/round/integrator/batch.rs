//! Crystals in the midst of their integration, and what becomes of them.

use crate::models::round::physics::Particle;

/// What becomes of a crystal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Growth {
    pub(crate) gain: f64,
    pub(crate) radius: f64,
    /// What it would gain more, per unit of concentration. It is 0 if the crystal has dissolved.
    pub(crate) slope: f64,
}

impl Growth {
    pub(crate) fn dissolving(particle: &Particle) -> Self {
        Self {
            gain: -particle.size,
            radius: 0.0,
            slope: 0.0,
        }
    }
}

/// The lists of so many fit into the first-level cache.
pub(crate) const BATCH: usize = 256;

/// Crystals in the midst of their integration, with one list for each quantity so that it is vectorised.
pub(crate) struct Batch {
    pub(crate) count: usize,
    pub(crate) place: [usize; BATCH],
    particles: [[f64; BATCH]; 4],
    pub(crate) surroundings: [f64; BATCH],
    pub(crate) duration: [f64; BATCH],
    /// The time that is still to pass.
    pub(crate) left: [f64; BATCH],
    /// The change of `y` so far.
    pub(crate) advance: [f64; BATCH],
    /// The latest `w - c(R)`, and the integral of its inverse. Their product is the derivative of `y` by `w`.
    pub(crate) drive: [f64; BATCH],
    pub(crate) delay: [f64; BATCH],
}

impl Batch {
    pub(crate) fn new() -> Self {
        let list = [0.0; BATCH];
        Self {
            count: 0,
            place: [0; BATCH],
            particles: [list; 4],
            surroundings: list,
            duration: list,
            left: list,
            advance: list,
            drive: list,
            delay: list,
        }
    }

    #[inline(always)]
    pub(crate) fn particle(&self, k: usize) -> Particle {
        let [size, radius, surface_resistance, diffusion_resistance] = &self.particles;
        Particle {
            size: size[k],
            radius: radius[k],
            surface_resistance: surface_resistance[k],
            diffusion_resistance: diffusion_resistance[k],
        }
    }

    #[inline]
    pub(crate) fn push(
        &mut self,
        place: usize,
        particle: Particle,
        surroundings: f64,
        duration: f64,
    ) {
        self.set(
            self.count,
            place,
            particle,
            [surroundings, duration, duration, 0.0, 0.0],
        );
        self.count += 1;
    }

    /// The last one takes its place.
    #[inline]
    pub(crate) fn remove(&mut self, k: usize) {
        self.count -= 1;
        let last = self.count;
        let values = [
            self.surroundings[last],
            self.duration[last],
            self.left[last],
            self.advance[last],
            self.delay[last],
        ];
        self.set(k, self.place[last], self.particle(last), values);
    }

    #[inline]
    fn set(&mut self, k: usize, place: usize, particle: Particle, values: [f64; 5]) {
        let [size, radius, surface_resistance, diffusion_resistance] = &mut self.particles;
        [
            size[k],
            radius[k],
            surface_resistance[k],
            diffusion_resistance[k],
        ] = [
            particle.size,
            particle.radius,
            particle.surface_resistance,
            particle.diffusion_resistance,
        ];
        [
            self.surroundings[k],
            self.duration[k],
            self.left[k],
            self.advance[k],
            self.delay[k],
        ] = values;
        self.place[k] = place;
    }
}
