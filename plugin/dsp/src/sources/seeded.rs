//! The macro that generates the list of all sources, and the enum that can hold any of them.

/// Generates the list `SOURCES` and the enum `Seeded` from a `module::Type` for each source. The
/// module must have a constant `SOURCE`, and the type must implement `Play`. The types are joined
/// in an enum and not boxed, because a lane changes its source on the audio thread, which must not
/// allocate.
macro_rules! sources {
    ($($module:ident::$variant:ident,)+) => {
        /// Every source.
        pub static SOURCES: &[&Source] = &[$(&$module::SOURCE),+];

        /// Any one of the sources, set up with a lane's settings. Its methods call the [`Play`]
        /// methods of that source.
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub(crate) enum Seeded {
            /// Stands in for a linked lane's source when there is no link, or when the link does
            /// not read that source. Its value is always 0.
            Absent,
            $($variant($module::$variant),)+
        }

        impl Seeded {
            pub fn new(lane: &LaneSettings) -> Self {
                let makers: &[fn(&LaneSettings) -> Self] =
                    &[$(|lane| Self::$variant(Play::new(lane))),+];
                makers[lane.source_number()](lane)
            }

            pub fn seed(&mut self, salts: Salts) {
                match self {
                    Self::Absent => {}
                    $(Self::$variant(source) => source.seed(salts),)+
                }
            }

            pub fn cost(&self) -> Cost {
                match self {
                    Self::Absent => Cost::default(),
                    $(Self::$variant(source) => source.cost(),)+
                }
            }

            pub fn value(&self, step: i64, phase: f64) -> f64 {
                match self {
                    Self::Absent => 0.0,
                    $(Self::$variant(source) => source.value(step, phase),)+
                }
            }

            pub fn result(&self, step: i64) -> f64 {
                match self {
                    Self::Absent => 0.0,
                    $(Self::$variant(source) => source.result(step),)+
                }
            }

            pub fn fill(&self, first: i64, out: &mut [f64]) {
                match self {
                    Self::Absent => out.fill(0.0),
                    $(Self::$variant(source) => source.fill(first, out),)+
                }
            }

            pub fn map(&self, step: i64, phases: &mut [f64]) {
                match self {
                    Self::Absent => phases.fill(0.0),
                    $(Self::$variant(source) => source.map(step, phases),)+
                }
            }

            pub fn straight_ends(&self, step: i64) -> Option<(f64, f64)> {
                match self {
                    Self::Absent => None,
                    $(Self::$variant(source) => source.straight_ends(step),)+
                }
            }

            pub fn streams(&self, step: i64) -> Option<Streams> {
                match self {
                    Self::Absent => None,
                    $(Self::$variant(source) => source.streams(step),)+
                }
            }
        }
    };
}

pub(super) use sources;
