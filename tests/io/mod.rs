//! Files.

mod arrays;
mod checkpoint;
mod sweep_folder;
mod tables;
