//! Size distributions, simulated or measured.

mod distribution;

pub use distribution::SizeDistribution;
