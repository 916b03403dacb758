//! Which keys are down.

pub const NOTE_OFF: u8 = 0x80;
pub const NOTE_ON: u8 = 0x90;

/// A bit for each key of each channel.
#[derive(Default)]
pub struct Keys([u128; 16]);

impl Keys {
    pub fn hear(&mut self, [status, key, velocity]: [u8; 3]) {
        let (channel, bit) = (&mut self.0[usize::from(status & 0x0f)], 1 << (key & 0x7f));
        match status & 0xf0 {
            NOTE_ON if velocity > 0 => *channel |= bit,
            NOTE_ON | NOTE_OFF => *channel &= !bit,
            _ => {}
        }
    }

    pub fn is_down(&self, channel: u8, key: u8) -> bool {
        self.0[usize::from(channel)] & (1 << key) != 0
    }
}
