//! Applies a UDP packet to one receiver. `docs/remote-control.md` lists the messages and their sign conventions.

use std::time::Instant;

use rosc::{OscMessage, OscType};

use super::{Receiver, adm, osc, tracker};
use crate::sync::locked;

pub struct Packet<'a> {
    bytes: &'a [u8],
    messages: Vec<OscMessage>,
}

impl<'a> Packet<'a> {
    pub fn read(bytes: &'a [u8]) -> Self {
        Self { bytes, messages: osc::messages(bytes).collect() }
    }

    /// A message with no arguments is a query, and `answer` is called with the reply.
    pub fn apply(&self, receiver: &dyn Receiver, answer: &mut dyn FnMut(OscMessage)) {
        let (listener, sources) = (receiver.listener(), receiver.sources());
        let is_for_ambibin = listener.ports.get().is_for_ambibin;
        let mut is_understood = self.messages.is_empty()
            && tracker::opentrack(self.bytes, &mut locked(&listener.tracking));
        for message in &self.messages {
            let (is_query, numbers) = (message.args.is_empty(), osc::numbers(message));
            let mut reply = |addr: String, args: Option<Vec<OscType>>| {
                args.map(|args| answer(OscMessage { addr, args })).is_some()
            };
            for address in tracker::addresses(&message.addr) {
                is_understood |= match &numbers {
                    _ if is_query => reply(address.into(), tracker::query(address, &listener)),
                    Some(numbers) => tracker::set(
                        address,
                        numbers,
                        is_for_ambibin,
                        &mut locked(&listener.tracking),
                    ),
                    None => false,
                };
            }
            let Some((which, names)) = adm::addressed(&message.addr) else { continue };
            for (number, source) in sources.iter().filter(|(number, _)| which(*number)) {
                for name in &names {
                    is_understood |= match (&message.args[..], &numbers) {
                        ([], _) => reply(
                            format!("/adm/obj/{number}/{name}"),
                            adm::query(name, source, || receiver.name(*number)),
                        ),
                        ([OscType::String(text)], _) if *name == "name" => {
                            adm::rename(source, text)
                        }
                        (_, Some(numbers)) => adm::set(name, numbers, source),
                        _ => false,
                    };
                }
            }
        }
        if is_understood {
            locked(&listener.tracking).last_packet = Some(Instant::now());
            receiver.publish();
        }
    }
}
