//! `VoronoiMeanField`.

mod in_time;
mod spectrum;
