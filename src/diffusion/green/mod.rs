/// The lattice Green's function.
#[derive(Debug)]
pub struct GreenFunction<const D: usize>;
