//! The framework reports failures only to its log. This shows them as our own.

use std::fmt::{Debug, Write};

use nice_plug::util::permit_alloc;
use tracing::field::Field;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// Says whether this is now the process's logger.
pub fn install() -> bool {
    let subscriber = tracing_subscriber::registry().with(Errors);
    tracing::subscriber::set_global_default(subscriber).is_ok()
}

struct Errors;

impl<S: Subscriber> Layer<S> for Errors {
    fn enabled(&self, metadata: &Metadata, _: Context<S>) -> bool {
        *metadata.level() == Level::ERROR
    }

    fn on_event(&self, event: &Event, _: Context<S>) {
        permit_alloc(|| {
            let mut message = String::new();
            event.record(&mut |_: &Field, value: &dyn Debug| _ = write!(message, "{value:?}"));

            // That one is our doing: we take Ctrl-C first.
            if !message.starts_with("Error setting close signal callback") {
                eprintln!("{message}");
            }
        });
    }
}
