//! Hosts a CLAP, by way of `clack-host`.
//!
//! | Files | Job |
//! |---|---|
//! | `library`, `instance`, `view` | The file, one plugin from it and that plugin's editor, on the guest's main thread |
//! | `callbacks`, `watches` | What the plugin asks of its host |
//! | `active`, `playing`, `processor` | An active plugin: as the main thread sees it, what both threads share, and as the audio thread sees it |
//! | `values`, `turns` | Parameter values on their way to the plugin, and on their way back |
//! | `layout`, `buffers` | Choosing the ports, and giving each of them a buffer |
//! | `events`, `notes`, `transport` | Translating to and from CLAP's events |

mod active;
mod buffers;
mod callbacks;
mod events;
mod instance;
mod layout;
mod library;
mod notes;
mod playing;
mod processor;
mod transport;
mod turns;
mod values;
mod view;
mod watches;

pub(crate) use library::open;
