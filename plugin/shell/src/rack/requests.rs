//! Answers the editor's requests.

use fermata_editor::rack::Request;

use super::files;
use super::keeper::Keeper;
use super::loaded::Loaded;

/// Carries out one request. The error is a message for the user.
pub fn answer(keeper: &mut Keeper, request: Request) -> Result<(), String> {
    match request {
        Request::ListFiles => list_files(keeper),
        Request::AddFolder(folder) => {
            files::add_folder(&folder)?;
            list_files(keeper);
            keeper.retry();
        }
        Request::RemoveFolder(folder) => {
            files::remove_folder(&folder)?;
            list_files(keeper);
        }
        Request::OpenFile(path) => {
            keeper.view.offer = None;
            keeper.view.offer = Some(keeper.files.offer(&path)?);
        }
        Request::Retry => keeper.retry(),
        Request::OpenWindow => {
            keeper.loaded()?.hosted.guest.open_window().map_err(|error| error.to_string())?;
        }
        Request::CloseWindow => {
            if let Ok(loaded) = keeper.loaded() {
                loaded.hosted.guest.close_window();
            }
        }
        Request::SetLearning(is_learning) => keeper.view.is_learning = is_learning,
        Request::AddSlot(id) => {
            let Loaded { hosted, slots, .. } = keeper.loaded()?;
            slots.add(&mut hosted.guest, id)?;
            keeper.mark_changed();
        }
        Request::TypeValue { slot, text } => {
            let Loaded { hosted, slots, .. } = keeper.loaded()?;
            slots.type_value(&mut hosted.guest, slot, &text)?;
            keeper.mark_changed();
        }
        Request::ParseValue { slot, text, curve, ticket } => {
            let Loaded { hosted, slots, .. } = keeper.loaded()?;
            slots.parse_value(&mut hosted.guest, slot, &text, curve, ticket)?;
        }
        Request::FormatValue { slot, position } => {
            // The user has not asked for this, so a missing guest is not worth a message.
            if let Ok(Loaded { hosted, slots, .. }) = keeper.loaded() {
                slots.format_value(&mut hosted.guest, slot, position);
            }
        }
        Request::SetCurve { slot, curve } => {
            keeper.loaded()?.slots.set_curve(slot, curve);
            keeper.mark_changed();
        }
        Request::ReadState(ticket) => {
            keeper.view.state = keeper.save().map(|guest| (ticket, guest));
        }
        Request::SaveState(path) => {
            // The file must hold the slots' own values, without the lanes' movement. So the guest
            // is deactivated while those values are set and saved. The next `Keeper::follow`
            // activates the guest again.
            let Loaded { hosted, slots, .. } = keeper.loaded()?;
            if slots.any_moves() {
                hosted.deactivate(true);
                slots.rest(&mut hosted.guest);
            }
            let state = hosted.guest.save().map_err(|error| error.to_string())?;
            files::write_state(&path, &state)?;
            keeper.say(format!("saved the state to {}", path.display()));
        }
        Request::LoadState(path) => {
            let state = files::read_state(&path)?;
            let Loaded { hosted, slots, .. } = keeper.loaded()?;
            // Deactivate the guest, so that no lane overwrites a loaded value before the slots have
            // copied it. The next `Keeper::follow` activates the guest again.
            hosted.deactivate(true);
            hosted.guest.load(&state).map_err(|error| error.to_string())?;
            slots.adopt(&mut hosted.guest, |_| true);
            keeper.mark_changed();
            keeper.say(format!("loaded the state from {}", path.display()));
        }
    }
    Ok(())
}

fn list_files(keeper: &mut Keeper) {
    keeper.view.files = Some(files::list().into());
    keeper.view.folders = files::added_folders();
}
