//! The linear algebra of steady diffusion, which seed points, round crystals and the fit of `c/D` share, and the least squares
//! by which recipes are fitted.
//!
//! It knows nothing of crystals. A point or a site has a *charge*, and gives rise to a *potential*: the
//! Green's function of the Laplacian with the mean 0, on the [`lattice`] or in the [`continuum`].

pub(crate) mod arnoldi;

pub(crate) mod conjugate_gradients;
pub(crate) mod continuum;
mod fourier;
pub(crate) mod lattice;
pub(crate) mod least_squares;
mod mesh;
pub(crate) mod shifted;
