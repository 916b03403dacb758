//! The status bytes and controller numbers of MIDI 1.0.
//!
//! A status byte below [`SYSTEM_EXCLUSIVE`] has the kind of message in its high four bits and the
//! channel, counting from 0, in its low four. The constants for those kinds have channel 0, so
//! `NOTE_ON | channel` makes a status byte and `status & KIND_MASK` gives its kind.

/// Selects the kind of message from a status byte.
pub const KIND_MASK: u8 = 0xF0;
/// Selects the channel from a status byte.
pub const CHANNEL_MASK: u8 = 0x0F;
/// Selects the seven bits that a data byte may use.
pub const DATA_MASK: u8 = 0x7F;

/// Ends a note. The data bytes are the key and the release velocity.
pub const NOTE_OFF: u8 = 0x80;
/// Begins a note. The data bytes are the key and the velocity. A velocity of 0 ends the note.
pub const NOTE_ON: u8 = 0x90;
/// Pressure on one key. The data bytes are the key and the pressure.
pub const KEY_PRESSURE: u8 = 0xA0;
/// A control change. The data bytes are the controller's number and its value.
pub const CONTROL: u8 = 0xB0;
/// A program change. Its one data byte is the program's number.
pub const PROGRAM: u8 = 0xC0;
/// Pressure on the whole channel. Its one data byte is the pressure.
pub const PRESSURE: u8 = 0xD0;
/// Pitch bend. The data bytes are the low and then the high seven bits of the bend.
pub const BEND: u8 = 0xE0;
/// Begins a system exclusive message. From here up, status bytes have no channel.
pub const SYSTEM_EXCLUSIVE: u8 = 0xF0;

/// The high data byte of a [`BEND`] that leaves the pitch alone. The low byte is then 0.
pub const BEND_CENTRE: u8 = 64;

/// The controller number of the sustain pedal.
pub const SUSTAIN: u8 = 64;
/// The controller number of the sostenuto pedal.
pub(crate) const SOSTENUTO: u8 = 66;
/// The controllers that hold or soften notes: sustain, sostenuto, soft and the second hold pedal.
pub const PEDALS: [u8; 4] = [SUSTAIN, SOSTENUTO, 67, 69];
/// The lowest value at which a pedal counts as pressed.
pub const PEDAL_DOWN: u8 = 64;

/// The controller that silences a channel at once.
pub const ALL_SOUND_OFF: u8 = 120;
/// The controller that returns a channel's controllers to their defaults.
pub const RESET_ALL_CONTROLLERS: u8 = 121;
/// The controller that ends every note of a channel.
pub const ALL_NOTES_OFF: u8 = 123;
