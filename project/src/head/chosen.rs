//! A head with its fitted models and prepared filters, shared by all instances that play it.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock, TryLockError, Weak};
use std::time::Duration;

use earfield_dsp::{Direction, Error, Form, Head, Hrtf, Model};

use crate::sync::locked;

/// The heads that some instance holds.
static IN_USE: Mutex<Vec<Weak<ChosenHead>>> = Mutex::new(Vec::new());

/// What the editor shows about a head.
pub struct Details {
    pub directions: Vec<Direction>,
    pub warnings: Vec<String>,
    /// The sample rate at which the head seems to have been measured, if its file states another.
    pub likely_sample_rate: Option<f64>,
    /// The file's attributes, such as author and licence.
    pub about: String,
}

impl Details {
    fn of(hrtf: &Hrtf) -> Self {
        let lines: Vec<_> =
            hrtf.origin().attributes.iter().map(|(name, text)| format!("{name}: {text}")).collect();
        Self {
            directions: hrtf.directions().to_vec(),
            warnings: hrtf.warnings().to_vec(),
            likely_sample_rate: hrtf.likely_sample_rate(),
            about: lines.join("\n"),
        }
    }
}

pub struct ChosenHead {
    pub name: String,
    /// The checksum of [`Self::packed`], for a head from a file.
    pub checksum: Option<u64>,
    /// Known once the head has been prepared.
    pub details: OnceLock<Details>,
    /// For a head from a file: its compact bytes, and the HRTFs unpacked from them. These play, not the original
    /// file, so a project sounds the same before and after it is saved.
    own: Option<(Vec<u8>, Hrtf)>,
    /// A model that plays with no measurements, and the head to save in its place. Only the live program sets this.
    model_only: OnceLock<(Model, Arc<Self>)>,
    fitted: Mutex<Vec<Model>>,
    /// Held during a fit, so that a second caller waits for it and does not repeat it.
    fitting: Mutex<()>,
    /// A cache at the latest sample rate: the head without a model, then with each form that was asked for.
    prepared: Mutex<Vec<(Option<Form>, Head)>>,
}

impl ChosenHead {
    /// Reads no data yet, so that a host's plugin scan stays quick.
    pub fn built_in(name: &'static str) -> Arc<Self> {
        Self::find(name, None).unwrap_or_else(|| Self::share(name, None))
    }

    /// The head in `packed`, which came from [`Hrtf::to_bytes`].
    pub fn unpack(name: &str, packed: Vec<u8>) -> Result<Arc<Self>, Error> {
        if let Some(head) = Self::find(name, Some(&packed)) {
            return Ok(head);
        }
        let hrtf = Hrtf::from_bytes(&packed)?;
        Ok(Self::share(name, Some((packed, hrtf))))
    }

    /// A fitted model that plays in place of `other`.
    pub fn of_model(name: &str, model: Model, other: &Arc<Self>) -> Arc<Self> {
        let head = Self::share(name, None);
        head.model_only.get_or_init(|| (model, other.savable()));
        head
    }

    /// The head to save: this head, or its substitute if this is only a model, which a state cannot hold.
    pub fn savable(self: &Arc<Self>) -> Arc<Self> {
        Arc::clone(self.model_only.get().map_or(self, |lone| &lone.1))
    }

    fn find(name: &str, packed: Option<&[u8]>) -> Option<Arc<Self>> {
        Self::in_use(|head| head.name == name && head.packed() == packed)
    }

    pub(super) fn in_use(is_wanted: impl Fn(&Self) -> bool) -> Option<Arc<Self>> {
        locked(&IN_USE).iter().filter_map(Weak::upgrade).find(|head| is_wanted(head))
    }

    fn share(name: &str, own: Option<(Vec<u8>, Hrtf)>) -> Arc<Self> {
        let (details, fitted, fitting, prepared) = Default::default();
        let checksum = own.as_ref().map(|own| fnv_1a(&own.0));
        let head = Arc::new(Self {
            name: name.to_owned(),
            checksum,
            details,
            own,
            model_only: OnceLock::new(),
            fitted,
            fitting,
            prepared,
        });
        let mut in_use = locked(&IN_USE);
        in_use.retain(|head| head.strong_count() > 0);
        in_use.push(Arc::downgrade(&head));
        head
    }

    pub fn packed(&self) -> Option<&[u8]> {
        self.own.as_ref().map(|own| &own.0[..])
    }

    pub fn hrtf(&self) -> Result<Hrtf, Error> {
        self.own.as_ref().map_or_else(|| Hrtf::built_in(&self.name), |own| Ok(own.1.clone()))
    }

    pub fn fitted(&self) -> Vec<Model> {
        locked(&self.fitted).clone()
    }

    pub fn keep(&self, model: Model) {
        if !self.has_model(model.form()) {
            locked(&self.fitted).push(model);
        }
    }

    fn model(&self, form: Form) -> Option<Model> {
        match self.own {
            None => Model::built_in(&self.name, form).ok(),
            Some(_) => self.fitted().into_iter().find_map(|model| model.with_form(form).ok()),
        }
    }

    pub fn has_model(&self, form: Form) -> bool {
        self.own.is_none() || self.model(form).is_some()
    }

    /// Fits a model in `form`, unless the head has one. A fit takes seconds.
    pub fn fit(
        &self,
        form: Form,
        mut progress: impl FnMut(f32) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        // Waiting for another instance's fit can be cancelled too.
        let _fitting = loop {
            match self.fitting.try_lock() {
                Err(TryLockError::WouldBlock) if progress(0.0).is_break() => {
                    return Err(Error::Cancelled);
                }
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(20)),
                guard => break guard,
            }
        };
        if !self.has_model(form) {
            self.keep(Model::fit(&self.hrtf()?, form, form.default_sections(), progress)?.0);
        }
        Ok(())
    }

    /// The head at `sample_rate`, with its model in `form` if that is given and has been fitted.
    pub fn prepared(&self, sample_rate: f64, form: Option<Form>) -> Result<Head, Error> {
        if let Some((model, _)) = self.model_only.get() {
            return Head::from_model(model, sample_rate);
        }
        let mut prepared = locked(&self.prepared);
        prepared.retain(|(_, head)| head.sample_rate() == sample_rate);
        if prepared.is_empty() {
            let hrtf = self.hrtf()?;
            self.details.get_or_init(|| Details::of(&hrtf));
            prepared.push((None, Head::new(&hrtf, sample_rate)?));
        }
        if let Some((_, head)) = prepared.iter().find(|entry| entry.0 == form) {
            return Ok(head.clone());
        }
        let Some(model) = form.and_then(|form| self.model(form)) else {
            return Ok(prepared[0].1.clone());
        };
        let head = prepared[0].1.with_model(&model)?;
        prepared.push((form, head.clone()));
        Ok(head)
    }
}

/// The checksum in saved states. The standard library's hash would not do, since it may change.
pub(super) fn fnv_1a(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// Heads are shared, so equal heads have the same address.
impl PartialEq for ChosenHead {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
