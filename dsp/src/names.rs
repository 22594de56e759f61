//! Choices that users make by name.

/// Gives an enum `ALL`, `Display` and `FromStr` from one list of its variants' names.
macro_rules! named_choices {
    ($type:ident, $kind:literal, $($variant:ident = $name:literal),+ $(,)?) => {
        impl $type {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::Error;

            fn from_str(name: &str) -> Result<Self, crate::Error> {
                crate::error::choose($kind, name, Self::ALL, Self::name)
            }
        }
    };
}

pub(crate) use named_choices;
