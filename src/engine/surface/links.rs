//! One 32-bit number for each site of a slab, in half the memory for as long as all are small.

#[derive(Clone)]
pub struct Links {
    low: Vec<u16>,
    /// Empty until a number needs it, which takes over 65,536 crystals, or as many interface sites in one slab.
    high: Vec<u16>,
}

impl Links {
    pub fn zeros(count: usize) -> Self {
        let (low, high) = (vec![0; count], Vec::new());
        Self { low, high }
    }

    #[inline]
    pub fn get(&self, offset: usize) -> usize {
        let high = self.high.get(offset).copied().unwrap_or(0);
        usize::from(high) << u16::BITS | usize::from(self.low[offset])
    }

    #[inline]
    pub fn set(&mut self, offset: usize, link: usize) {
        self.low[offset] = link as u16;
        let high = (link >> u16::BITS) as u16;
        if high != 0 || !self.high.is_empty() {
            self.high.resize(self.low.len(), 0);
            self.high[offset] = high;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_read_back_as_from_a_plain_array_before_and_after_they_widen() {
        let (mut links, mut plain) = (Links::zeros(3), [0; 3]);
        let widest = u32::MAX as usize;
        for (offset, link) in [(0, 65_535), (1, 7), (2, 65_536), (1, widest), (2, 3)] {
            links.set(offset, link);
            plain[offset] = link;
            assert_eq!([0, 1, 2].map(|offset| links.get(offset)), plain);
        }
    }
}
