//! An observer that records a run as a GIF.

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

use super::picture::Picture;
use crate::growth::{GrowthModel, Observer, Progress};
use crate::support::atomic_file;
use crate::support::error::{Error, Result, require_count};

/// Above two frames of the largest picture, even if they do not compress.
const MAX_BYTES: usize = 256 << 20;

/// How long a frame shows, and the last one, in hundredths of a second.
const DELAY: u16 = 8;
const LAST_DELAY: u16 = 150;

/// Records a [`Run`](crate::Run) as an animated GIF, from a function that draws the model.
///
/// Frames are evenly spaced in the mass that has crystallised, since most of a run's steps change
/// nothing visible. [`every`](Self::every) spaces them in time. The start and the end are always shown.
/// When the frames exceed their limit or 256 MiB, every other one is dropped and the spacing doubles.
///
/// ```
/// use polynuclear::plot::{Animation, Picture};
/// use polynuclear::{Rates, Run, Seeds, SquareCml};
///
/// let mut model = SquareCml::new(&Seeds::random([40, 40], 3, 1)?, Rates { diffusion: 0.2, growth: 1.0 })?;
/// let mut animation = Animation::new(Picture::crystals).frame_limit(20);
/// Run::new().observer(&mut animation).run(&mut model)?;
/// assert!((2..=20).contains(&animation.frame_steps().len()));
/// assert!(animation.to_gif()?.starts_with(b"GIF89a"));
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "it records nothing until a run has it as an observer"]
pub struct Animation<F> {
    draw: F,
    frame_limit: usize,
    every: Option<u64>,
    /// How often the spacing has doubled.
    thinnings: i32,
    /// The unit of the spacing by mass: what had been supplied when there first was any.
    supplied: f64,
    frames: Vec<Frame>,
}

#[derive(Clone)]
struct Frame {
    steps: u64,
    /// Tells the frames before and after a feed apart.
    solute_left: f64,
    /// The run's progress, in undoubled spacings.
    clock: f64,
    compressed: gif::Frame<'static>,
}

impl<F> Animation<F> {
    /// Takes each frame from `draw`: [`Picture::crystals`], [`Picture::crystals_3d`], or a closure such
    /// as `|model: &SquareCml| Picture::field_within(&model.concentration(), 0.0..=0.1)`.
    ///
    /// The run ends with an error if `draw` fails, or if its pictures differ in size.
    pub fn new<M: ?Sized>(draw: F) -> Self
    where
        F: FnMut(&M) -> Result<Picture>,
    {
        Self {
            draw,
            frame_limit: 60,
            every: None,
            thinnings: 0,
            supplied: 0.0,
            frames: Vec::new(),
        }
    }

    /// Keeps at most this many frames, from 2 to 10,000, as the run checks. The default is 60.
    pub fn frame_limit(self, frames: usize) -> Self {
        Self {
            frame_limit: frames,
            ..self
        }
    }

    /// Takes a frame when the [`Run`](crate::Run) first checks its model after each multiple of `steps`.
    /// With 0, it takes one at every check.
    pub fn every(self, steps: u64) -> Self {
        Self {
            every: Some(steps.max(1)),
            ..self
        }
    }

    /// The model's step count in each frame.
    pub fn frame_steps(&self) -> Vec<u64> {
        self.frames.iter().map(|frame| frame.steps).collect()
    }

    /// The bytes of a GIF file that loops, and rests on its last frame.
    ///
    /// # Errors
    /// No run has been observed.
    pub fn to_gif(&self) -> Result<Vec<u8>> {
        let Some((last, earlier)) = self.frames.split_last() else {
            return Err(Error::undefined("the animation", "it has observed no run"));
        };
        let last = gif::Frame {
            delay: LAST_DELAY,
            ..last.compressed.clone()
        };
        let encode = || {
            let mut encoder = gif::Encoder::new(Vec::new(), last.width, last.height, &[])?;
            encoder.set_repeat(gif::Repeat::Infinite)?;
            for frame in earlier.iter().map(|frame| &frame.compressed).chain([&last]) {
                encoder.write_lzw_pre_encoded_frame(frame)?;
            }
            encoder.into_inner()
        };
        encode().map_err(Error::other)
    }

    /// Writes a GIF file, whole or not at all.
    ///
    /// # Errors
    /// No run has been observed, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.to_gif()?;
        atomic_file::write(path.as_ref(), |file| file.write_all(&bytes))
    }

    fn clock(&self, steps: u64, crystallised: f64) -> f64 {
        match self.every {
            Some(interval) => (steps / interval) as f64,
            // One frame is for the start, and one for the end.
            None if self.supplied > 0.0 => {
                crystallised / self.supplied * (self.frame_limit as f64 - 1.5)
            }
            None => 0.0,
        }
    }

    fn record(&mut self, picture: &Picture, progress: &Progress, clock: f64) -> Result<()> {
        let (size, steps) = (picture.size(), progress.steps);
        if let Some(first) = self.frames.first() {
            let expected = [first.compressed.width, first.compressed.height].map(usize::from);
            if size != expected {
                let name = format!("the frame at step {steps}");
                return Err(Error::shape(
                    name,
                    &size,
                    format!("the first frame's, {expected:?}"),
                ));
            }
        }
        let (pixels, palette) = (picture.pixels(), picture.palette_bytes());
        let mut compressed =
            gif::Frame::from_palette_pixels(size[0] as u16, size[1] as u16, pixels, palette, None);
        compressed.delay = DELAY;
        compressed.make_lzw_pre_encoded();
        compressed.buffer.to_mut().shrink_to_fit();
        let newest = Frame {
            steps,
            solute_left: progress.solute_left,
            clock,
            compressed,
        };

        let bytes = |frames: &[Frame]| -> usize {
            frames
                .iter()
                .chain([&newest])
                .map(|frame| frame.compressed.buffer.len())
                .sum()
        };
        while self.frames.len() > 1
            && (self.frames.len() >= self.frame_limit || bytes(&self.frames) > MAX_BYTES)
        {
            self.thinnings += 1;
            let thinnings = self.thinnings;
            self.frames.dedup_by(|later, earlier| {
                slot(later.clock, thinnings) <= slot(earlier.clock, thinnings)
            });
        }
        self.frames.push(newest);
        Ok(())
    }
}

/// Frames are kept one to a slot.
fn slot(clock: f64, thinnings: i32) -> u64 {
    (clock * 0.5_f64.powi(thinnings)) as u64
}

impl<M: GrowthModel + ?Sized, F: FnMut(&M) -> Result<Picture>> Observer<M> for Animation<F> {
    fn observe(&mut self, model: &M, progress: &Progress) -> Result<ControlFlow<()>> {
        let limit = self.frame_limit;
        require_count("the frame limit", limit, 2..=10_000)?;
        if self.supplied == 0.0 {
            self.supplied = model.supplied();
        }
        let clock = self.clock(
            progress.steps,
            model.supplied() * (1.0 - progress.solute_left),
        );
        let due = self.frames.last().is_none_or(|last| {
            slot(clock, self.thinnings) > slot(last.clock, self.thinnings)
                || (progress.is_start_or_end()
                    && (last.steps, last.solute_left) != (progress.steps, progress.solute_left))
        });
        if due {
            let picture = (self.draw)(model)?;
            self.record(&picture, progress, clock.min(f64::MAX))?;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn can_cancel(&self) -> bool {
        false
    }
}

impl<F> fmt::Debug for Animation<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Animation")
            .field("frames", &self.frames.len())
            .field("frame_limit", &self.frame_limit)
            .field("every", &self.every)
            .finish_non_exhaustive()
    }
}
