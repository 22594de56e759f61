//! What a program calls the choices of [`ChannelOptions`](super::ChannelOptions), for messages that suggest one.

#[derive(Clone, Copy)]
pub struct OptionNames {
    pub layout: &'static str,
    pub order: &'static str,
    pub programme: &'static str,
}

/// The keys of a scene file.
impl Default for OptionNames {
    fn default() -> Self {
        Self {
            layout: "the key `layout`",
            order: "the key `order`",
            programme: "the key `programme`",
        }
    }
}
