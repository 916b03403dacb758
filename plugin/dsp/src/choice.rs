//! Settings that pick one of a fixed list.

/// One of a fixed, ordered list of named options.
///
/// A saved song stores a choice as its index in the list, so the order of released options never
/// changes.
pub trait Choice: Copy + 'static {
    /// The name of each option, as written in a preset.
    const NAMES: &'static [&'static str];

    /// This option's index in [`Self::NAMES`].
    fn index(self) -> usize;

    /// The option at `index`, or the last one if that is past the end.
    fn from_index(index: usize) -> Self;

    /// This option's name, as written in a preset.
    fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }

    /// The option with exactly this name.
    fn from_name(name: &str) -> Option<Self> {
        let index = Self::NAMES.iter().position(|&known| known == name)?;
        Some(Self::from_index(index))
    }
}

/// Declares an enum together with the names of its variants.
macro_rules! choice {
    (
        $(#[$meta:meta])*
        $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$variant_meta])* $variant,)+ }

        impl $name {
            /// Every option, in order.
            pub const ALL: [Self; [$($text),+].len()] = [$(Self::$variant),+];
        }

        impl $crate::Choice for $name {
            const NAMES: &'static [&'static str] = &[$($text),+];

            fn index(self) -> usize {
                self as usize
            }

            fn from_index(index: usize) -> Self {
                Self::ALL[index.min(Self::ALL.len() - 1)]
            }
        }
    };
}

/// Declares an enum together with the names of its variants, for a list that later releases may add
/// to at its end. Unlike [`choice!`], it makes the enum `non_exhaustive`. The setting that uses the
/// enum must show hosts a longer list, with [spare places](crate::schema::row::Row::with_places)
/// for the future variants.
macro_rules! growing_choice {
    (
        $(#[$meta:meta])*
        $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_meta])* $variant,)+ }

        impl $crate::Choice for $name {
            const NAMES: &'static [&'static str] = &[$($text),+];

            fn index(self) -> usize {
                self as usize
            }

            fn from_index(index: usize) -> Self {
                [$(Self::$variant),+][index.min(Self::NAMES.len() - 1)]
            }
        }
    };
}

pub(crate) use {choice, growing_choice};
