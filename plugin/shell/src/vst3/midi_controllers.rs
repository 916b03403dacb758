//! The hidden parameters that stand for MIDI controllers.
//!
//! A VST3 host cannot send a controller, channel pressure or pitch bend as an event. It asks the
//! plugin for a parameter to stand for each one on each channel, and automates that instead.
//!
//! Hosts then treat these as real parameters. After loading a state, Ardour reads every parameter
//! and sends each whose value differs from the last that it knows. Every such value would go out as
//! a MIDI message. So each controller reports exactly what the host last gave it, or else its
//! default.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use fermata_dsp::midi_bytes::*;
use vst3::Steinberg::Vst::ParamID;

use crate::midi::seven_bits;

/// One MIDI controller (or channel pressure, or pitch bend) on one MIDI channel, as a hidden VST3
/// parameter. These parameters take the highest IDs.
#[derive(Clone, Copy)]
pub struct Controller(u32);

impl Controller {
    /// The numbers that VST3 gives to channel pressure and to pitch bend, after the 128
    /// controllers.
    pub const PRESSURE: u8 = 128;
    pub const BEND: u8 = 129;
    const PER_CHANNEL: u32 = 130;
    const COUNT: u32 = 16 * Self::PER_CHANNEL;
    const FIRST_ID: ParamID = (1 << 31) - Self::COUNT;

    pub fn new(channel: i16, number: i16) -> Option<Self> {
        let is_real = (0..16).contains(&channel) && (0..=Self::BEND.into()).contains(&number);
        is_real.then(|| Self(channel as u32 * Self::PER_CHANNEL + number as u32))
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    pub fn by_id(id: ParamID) -> Option<Self> {
        id.checked_sub(Self::FIRST_ID).filter(|index| *index < Self::COUNT).map(Self)
    }

    pub fn id(self) -> ParamID {
        Self::FIRST_ID + self.0
    }

    /// The parameter's title. It begins with "MIDI CC ", because Ardour and pedalboard leave
    /// parameters with such titles out of their lists.
    pub fn title(self) -> String {
        let what = match self.number() {
            Self::PRESSURE => "Channel Pressure".to_owned(),
            Self::BEND => "Pitch Bend".to_owned(),
            number => number.to_string(),
        };
        format!("MIDI CC {what}, Ch. {}", self.channel() + 1)
    }

    /// The controller's normalized value at rest, which does no harm if a host resets the parameter
    /// to it.
    pub fn default_value(self) -> f64 {
        let byte: u8 = match self.number() {
            Self::BEND => return 0.5,
            // Volume.
            7 => 100,
            // Balance, pan and the sound controllers, which rest in the middle.
            8 | 10 | 70..=79 => 64,
            // Expression rests at full. So do the controllers that select an RPN or an NRPN, for
            // which 127 means that none is selected.
            11 | 98..=101 => 127,
            // MIDI's Local Control switch, which is normally on.
            122 => 127,
            _ => 0,
        };
        // Ardour stores the value as an `f32`, and sends it back if it later seems to have changed.
        // So the value must be one that an `f32` holds exactly.
        (f32::from(byte) / 127.0).into()
    }

    /// The MIDI message that sets this controller to `value`, which runs from 0 to 1.
    pub fn message(self, value: f32) -> [u8; 3] {
        let channel = self.channel();
        match self.number() {
            Self::PRESSURE => [PRESSURE | channel, seven_bits(value), 0],
            Self::BEND => {
                let level = (value * 16_383.0).round().clamp(0.0, 16_383.0) as u16;
                [BEND | channel, level as u8 & DATA_MASK, (level >> 7) as u8]
            }
            number => [CONTROL | channel, number, seven_bits(value)],
        }
    }

    fn channel(self) -> u8 {
        (self.0 / Self::PER_CHANNEL) as u8
    }

    fn number(self) -> u8 {
        (self.0 % Self::PER_CHANNEL) as u8
    }
}

/// The value that the host last gave each controller. These are not saved, and any thread may use
/// them.
pub struct ControllerValues(Box<[AtomicF64]>);

impl ControllerValues {
    pub fn new() -> Self {
        Self(Controller::all().map(|one| AtomicF64::new(one.default_value())).collect())
    }

    pub fn get(&self, controller: Controller) -> f64 {
        self.0[controller.0 as usize].load(Relaxed)
    }

    pub fn set(&self, controller: Controller, value: f64) {
        self.0[controller.0 as usize].store(value, Relaxed);
    }
}
