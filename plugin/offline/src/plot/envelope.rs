//! Reduces a signal of any length to a limited number of columns, which look the same when drawn as
//! the whole signal would.

/// A summary of the samples that fall in one column.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub first: f32,
    pub last: f32,
    pub low: f32,
    pub high: f32,
    /// The largest change from one sample to the next.
    steepest: f32,
    energy: f64,
    slope_energy: f64,
    count: u64,
}

impl Column {
    pub fn peak(&self) -> f32 {
        self.high.max(-self.low)
    }

    /// The column's RMS frequency, in cycles per sample, or `None` for silence. It is the frequency
    /// of a sine with the same ratio of RMS slope to RMS level. It shows a filter opening and
    /// closing, which the level hardly does.
    pub fn brightness(&self) -> Option<f64> {
        let steepness = (self.slope_energy / self.energy).sqrt();
        (self.rms() > 1e-5 && self.count > 1)
            .then(|| (steepness / 2.0).min(1.0).asin() / std::f64::consts::PI)
    }

    pub fn rms(&self) -> f32 {
        (self.energy / self.count as f64).sqrt() as f32
    }
}

pub(super) struct Envelope {
    pub columns: Vec<Column>,
    column_count: u64,
    frames: u64,
    position: u64,
    column_end: u64,
}

impl Envelope {
    pub fn new(frames: u64, max_columns: u64) -> Self {
        Self {
            columns: Vec::new(),
            column_count: max_columns.min(frames),
            frames,
            position: 0,
            column_end: 0,
        }
    }

    /// The frame at which a column begins.
    fn column_start(&self, column: usize) -> u64 {
        (column as u64 * self.frames).div_ceil(self.column_count)
    }

    /// The position of a column's left edge, as a share of the signal's length.
    pub fn edge(&self, column: usize) -> f32 {
        (self.column_start(column) as f64 / self.frames as f64) as f32
    }

    pub fn add(&mut self, mut samples: &[f32]) {
        while let Some(&first) = samples.first() {
            if self.position == self.column_end {
                self.columns.push(Column {
                    first,
                    last: first,
                    low: first,
                    high: first,
                    steepest: 0.0,
                    energy: 0.0,
                    slope_energy: 0.0,
                    count: 0,
                });
                self.column_end = self.column_start(self.columns.len());
            }
            let (within, later) = samples
                .split_at((self.column_end - self.position).min(samples.len() as u64) as usize);
            let last = self.columns.len() - 1;
            let column = &mut self.columns[last];
            for &sample in within {
                column.low = column.low.min(sample);
                column.high = column.high.max(sample);
                column.energy += f64::from(sample * sample);
                let slope = sample - column.last;
                column.steepest = column.steepest.max(slope.abs());
                column.slope_energy += f64::from(slope * slope);
                column.last = sample;
            }
            column.count += within.len() as u64;
            self.position += within.len() as u64;
            samples = later;
        }
    }

    /// The signal as a line through points of (position from 0 to 1, value). A flat stretch gets
    /// points only at its ends.
    pub fn line(&self) -> Vec<(f32, f32)> {
        let mut points: Vec<(f32, f32)> = Vec::new();
        let mut add = |x: f32, y: f32| match points.as_mut_slice() {
            [.., before, last] if before.1 == y && last.1 == y => last.0 = x,
            [.., last] if *last == (x, y) => {}
            _ => points.push((x, y)),
        };
        for (index, column) in self.columns.iter().enumerate() {
            let (left, right) = (self.edge(index), self.edge(index + 1));
            let middle = f32::midpoint(left, right);
            let rises = column.first <= column.last;
            let (near, far) =
                if rises { (column.low, column.high) } else { (column.high, column.low) };
            add(left, column.first);
            let is_a_glide = (near, far) == (column.first, column.last)
                && column.steepest <= (column.high - column.low) / 2.0;
            if !is_a_glide {
                for value in [column.first, near, far, column.last] {
                    add(middle, value);
                }
            }
            add(right, column.last);
        }
        points
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_sample_in_a_million_is_still_drawn_and_in_its_place() {
        let mut signal = vec![0.25; 1_000_000];
        signal[750_123] = 1.0;
        let mut envelope = Envelope::new(1_000_000, 1000);
        signal.chunks(777).for_each(|samples| envelope.add(samples));
        assert_eq!(envelope.columns.len(), 1000);
        let line = envelope.line();
        let spike = line.iter().find(|point| point.1 == 1.0).unwrap();
        assert!((spike.0 - 0.75).abs() < 0.001);
        assert!(line.len() < 8, "a hold needs only its ends");
    }

    #[test]
    fn the_brightness_of_a_sine_is_its_frequency() {
        let sine: Vec<_> =
            (0..10_000).map(|n| 0.1 * (std::f32::consts::TAU * 0.05 * n as f32).sin()).collect();
        let mut envelope = Envelope::new(20_000, 2);
        envelope.add(&sine);
        envelope.add(&[0.0; 10_000]);
        assert!((envelope.columns[0].brightness().unwrap() - 0.05).abs() < 1e-4);
        assert_eq!(envelope.columns[1].brightness(), None);
    }
}
