//! Asks the X server what a key means in the keyboard layout that is in use at this moment.
//!
//! In X11's keyboard extension a key has a list of symbols for each *group*, which is one of the
//! user's layouts. The key's *type* says which modifiers select which *level* of that list.

use x11rb::errors::ReplyError;
use x11rb::protocol::xkb::{ConnectionExt, ID, MapPart, VMod};
use x11rb::protocol::xproto::{KeyButMask, KeyPressEvent, ModMask};
use x11rb::rust_connection::RustConnection;
use xkeysym::Keysym;

/// The position of the two bits in a key event's state that say which of the user's layouts is
/// active. X11 calls a layout a group.
const GROUP_SHIFT: u16 = 13;

/// What one press of a key means.
#[derive(Clone, Copy)]
pub struct Meaning {
    /// The key's symbol with the modifiers that were held.
    pub typed: Keysym,
    /// The key's symbol without modifiers, which is what shortcuts match on.
    pub plain: Keysym,
    /// Whether the typed text must still be made upper case, because Caps Lock is on and the layout
    /// did not apply it to `typed`.
    pub needs_capital: bool,
}

/// Enables X11's keyboard extension. Without it, the key events on this connection do not say which
/// of the user's layouts is active.
pub fn enable(connection: &RustConnection) -> Option<()> {
    connection.xkb_use_extension(1, 0).ok()?.reply().ok()?.supported.then_some(())
}

/// Asks the X server which symbols a pressed key has in the current keyboard layout. Returns `None`
/// if it has none. Nothing is cached, so a change of layout takes effect with the next key.
pub fn look_up(
    connection: &RustConnection,
    key: &KeyPressEvent,
) -> Result<Option<Meaning>, ReplyError> {
    // Ask the server for every key type (the rules for how modifiers select a symbol), and for the
    // symbols of this one key. The zeros leave out the other parts of the keyboard map.
    let (device, all, part) = (ID::USE_CORE_KBD.into(), MapPart::KEY_TYPES, MapPart::KEY_SYMS);
    let (code, none) = (key.detail, VMod::from(0_u16));
    let request = connection
        .xkb_get_map(device, all, part, 0, 0, code, 1, 0, 0, 0, 0, none, 0, 0, 0, 0, 0, 0);
    let map = request?.reply()?.map;

    let find = || {
        let symbols = map.syms_rtrn.as_ref()?.first()?;
        // A key has one group of symbols for each of the user's layouts. But a key that is the same
        // in all of them, such as Enter, has only one group, so the group's number wraps round.
        let groups = usize::from(symbols.group_info & 0x0f);
        let group = usize::from(u16::from(key.state) >> GROUP_SHIFT & 3).checked_rem(groups)?;
        let key_type = map.types_rtrn.as_ref()?.get(usize::from(*symbols.kt_index.get(group)?))?;

        let modifiers = u16::from(key.state) & u16::from(key_type.mods_mask);
        let mut entries = key_type.map.iter().filter(|entry| entry.active);
        let entry = entries.find(|entry| u16::from(entry.mods_mask) == modifiers);
        let symbol = |level: u8| {
            let index = group * usize::from(symbols.width) + usize::from(level);
            symbols.syms.get(index).copied().map(Keysym::new)
        };
        Some(Meaning {
            typed: symbol(entry.map_or(0, |entry| entry.level))?,
            plain: symbol(0)?,
            needs_capital: key.state.contains(KeyButMask::LOCK)
                && !key_type.mods_mask.contains(ModMask::LOCK),
        })
    };
    Ok(find())
}
