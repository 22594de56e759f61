//! The parameters that apply to a whole instance, not to one source.

use std::ops::Index;
use std::sync::Arc;

use super::{OnChange, Parameter};
use crate::controls::{Control, ControlValues};
use crate::worker::Waker;

/// One parameter for each [`Control`]. A track or a scene uses only some, and the rest keep their defaults.
pub struct InstanceParameters {
    parameters: [Arc<Parameter>; Control::COUNT],
    /// Woken by every change that needs a new renderer.
    pub head_worker: Arc<Waker>,
    /// Woken by every change that opens or closes a port.
    pub network: Arc<Waker>,
}

impl InstanceParameters {
    pub fn new(network: &Arc<Waker>) -> Arc<Self> {
        let head_worker = Arc::<Waker>::default();
        let parameter = |control: Control| {
            let worker = match control {
                Control::Engine | Control::ModelForm | Control::Device => {
                    Some(Arc::clone(&head_worker))
                }
                Control::RemoteControl => Some(Arc::clone(network)),
                _ => None,
            };
            let on_change = worker.map(|worker| Box::new(move || worker.wake()) as OnChange);
            Arc::new(Parameter::new(control.row(), None, control.row().default, on_change))
        };
        Arc::new(Self {
            parameters: Control::ALL.map(parameter),
            head_worker,
            network: Arc::clone(network),
        })
    }

    /// The parameters for `controls`, to put in a [`ParameterList`](super::ParameterList).
    pub fn select<'a>(
        &'a self,
        controls: &'a [Control],
    ) -> impl Iterator<Item = Arc<Parameter>> + 'a {
        controls.iter().map(|&control| Arc::clone(&self[control]))
    }

    /// The current values, modulation included.
    pub fn values(&self) -> ControlValues {
        ControlValues::from_fn(|control| self[control].value().into())
    }
}

impl Index<Control> for InstanceParameters {
    type Output = Arc<Parameter>;

    fn index(&self, control: Control) -> &Arc<Parameter> {
        &self.parameters[control as usize]
    }
}
