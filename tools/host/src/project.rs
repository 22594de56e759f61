//! The plugins of one open project.

use crate::catalog::Product;
use crate::plugin::Plugin;
use crate::profile::{Profile, Tab};
use crate::reason::Reason;

/// What a project file holds: each plugin and its state.
pub type SavedProject = Vec<(Product, Vec<u8>)>;

/// A project in a tab of its own. It panics as a [`Plugin`] does.
pub struct Project {
    /// Where it is open.
    pub tab: Tab,
    /// In the order of their tracks.
    pub plugins: Vec<Plugin>,
    sample_rate: f64,
    block: usize,
}

impl Project {
    /// An empty project.
    pub fn new(profile: Profile, sample_rate: f64, block: usize) -> Self {
        Self { tab: profile.into(), plugins: Vec::new(), sample_rate, block }
    }

    /// Adds a new instance, and starts it.
    pub fn insert(&mut self, product: Product) -> &mut Plugin {
        self.start(Plugin::create(product, self.tab))
    }

    /// Adds an instance that loads `state` before it starts.
    pub fn insert_loaded(&mut self, product: Product, reason: Reason, state: &[u8]) -> &mut Plugin {
        let mut plugin = Plugin::create(product, self.tab);
        plugin.load_for(reason, state);
        self.start(plugin)
    }

    fn start(&mut self, mut plugin: Plugin) -> &mut Plugin {
        plugin.start(self.sample_rate, self.block);
        self.plugins.push_mut(plugin)
    }

    /// A turn of the main thread for every plugin.
    pub fn idle(&mut self) {
        self.plugins.iter_mut().for_each(|plugin| drop(plugin.idle()));
    }

    /// Saves every plugin.
    pub fn save(&mut self) -> SavedProject {
        self.plugins.iter_mut().map(|plugin| (plugin.product, plugin.save())).collect()
    }

    /// Closes what the tab has, and opens `saved` there.
    pub fn open(&mut self, saved: &[(Product, Vec<u8>)]) {
        self.plugins.clear();
        for (product, state) in saved {
            self.insert_loaded(*product, Reason::Project, state);
        }
        self.idle();
    }
}
