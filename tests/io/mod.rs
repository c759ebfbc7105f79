//! Files.

mod arrays;
mod checkpoint;
mod images;
mod sweep_folder;
mod tables;
