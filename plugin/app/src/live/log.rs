//! Prints nice-plug's errors to standard error, since nice-plug reports them only to its log.

use std::fmt::{Debug, Write};

use nice_plug::util::permit_alloc;
use tracing::field::Field;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// Installs the logger, and returns whether that succeeded.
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

            // This error is expected, because we install our own Ctrl-C handler first.
            if !message.starts_with("Error setting close signal callback") {
                eprintln!("{message}");
            }
        });
    }
}
