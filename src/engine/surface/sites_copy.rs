//! One slab's sites as they stood when a run of leaps began, in a bit a site and a short list.

use super::classes::{BLOCKED, CRYSTAL, Census, Class, SOLUTION};
use super::records::{Credit, Growing, Inlet};
use crate::labelling::Label;

/// A crystal site never melts or changes hands, so its owner needs no copy.
#[derive(Clone, Default)]
pub struct SitesCopy {
    pub growing: Vec<CopiedSite>,
    /// Of the `growing` sites. Among them it would be padded to eight bytes.
    pub classes: Vec<Class>,
    /// One bit for each offset.
    is_crystal: Vec<u8>,
    pub credits: Vec<Credit>,
    pub inlets: Vec<Inlet>,
    pub census: Census,
}

/// An interface site, without the rate that follows from its class.
#[derive(Clone, Copy)]
pub struct CopiedSite {
    pub x: f64,
    pub offset: u32,
    pub owner: Label,
}

impl SitesCopy {
    /// Of a slab of so many `values`, all of them solution.
    pub fn blank(values: usize) -> Self {
        Self {
            is_crystal: vec![0; values.div_ceil(8)],
            ..Self::default()
        }
    }

    pub fn note_interface(&mut self, growing: &[Growing], class: &[Class]) {
        self.growing.clear();
        self.classes.clear();
        self.growing.reserve_exact(growing.len());
        self.classes.reserve_exact(growing.len());
        let copied = |&Growing {
                          x, offset, owner, ..
                      }| CopiedSite { x, offset, owner };
        self.growing.extend(growing.iter().map(copied));
        (self.classes).extend(growing.iter().map(|site| class[site.offset as usize]));
    }

    pub fn note_crystal(&mut self, class: &[Class]) {
        /// Its product with eight bytes of 0 or 1 has them as the bits of its top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let bits = |classes: &[Class; 8]| {
            let flags = classes.map(|class| u8::from(class == CRYSTAL));
            (u64::from_le_bytes(flags).wrapping_mul(GATHER) >> 56) as u8
        };
        let ((whole, rest), mut last) = (class.as_chunks(), [SOLUTION; 8]);
        last[..rest.len()].copy_from_slice(rest);
        for (byte, classes) in self.is_crystal.iter_mut().zip(whole.iter().chain([&last])) {
            *byte = bits(classes);
        }
    }

    pub fn was_crystal(&self, offset: usize) -> bool {
        self.is_crystal[offset / 8] >> (offset % 8) & 1 == 1
    }

    /// Gives every site the class that it had. Blocked sites and those of the reservoir still have theirs.
    pub fn restore_classes(&self, classes: &mut [Class]) {
        for (offset, class) in classes.iter_mut().enumerate() {
            if (SOLUTION + 1..BLOCKED).contains(class) && !self.was_crystal(offset) {
                *class = SOLUTION;
            }
        }
        for (site, &class) in self.growing.iter().zip(&self.classes) {
            classes[site.offset as usize] = class;
        }
    }
}
