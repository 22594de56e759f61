//! Where Earfield keeps a user's files.

use std::path::PathBuf;

#[derive(Clone, Copy)]
pub enum UserFolder {
    /// The user's preferences.
    Settings,
    /// Files that can be made again.
    Cache,
}

impl UserFolder {
    /// `None` if the user has no home folder.
    pub fn path(self) -> Option<PathBuf> {
        let (on_windows, xdg, in_home) = match self {
            Self::Settings => ("APPDATA", "XDG_CONFIG_HOME", ".config"),
            Self::Cache => ("LOCALAPPDATA", "XDG_CACHE_HOME", ".cache"),
        };
        let variable = |name| std::env::var_os(name).map(PathBuf::from);
        if cfg!(windows) {
            return Some(variable(on_windows)?.join("Earfield"));
        }
        let folder = variable(xdg).filter(|path| path.is_absolute());
        Some(folder.or_else(|| Some(std::env::home_dir()?.join(in_home)))?.join("earfield"))
    }
}
