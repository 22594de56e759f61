//! An open UDP port, and the thread that reads it.

use std::io;
use std::net::{IpAddr, Ipv4Addr, UdpSocket};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rosc::{OscMessage, OscPacket};

use crate::worker::{Waker, Worker};

/// How often the thread checks whether it should stop.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// The limit per packet and per second. A short query from a forged address could otherwise cause a flood.
pub const MOST_ANSWERS: usize = 256;

/// The reply to a query, sent to `port` on the machine that asked.
pub struct Answer {
    pub port: u16,
    pub message: OscMessage,
}

/// Dropping a socket closes its port.
pub struct Socket {
    pub allows_lan: bool,
    _reader: Worker,
}

impl Socket {
    pub fn open(
        port: u16,
        allows_lan: bool,
        receive: impl Fn(&[u8], IpAddr) -> Vec<Answer> + Send + 'static,
    ) -> io::Result<Self> {
        let socket = UdpSocket::bind((
            if allows_lan { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST },
            port,
        ))?;
        socket.set_read_timeout(Some(POLL_INTERVAL))?;
        let waker = Arc::<Waker>::default();
        let own = Arc::clone(&waker);
        let read = move || {
            let (mut packet, mut allowance, mut counted) =
                (vec![0; 1 << 16], MOST_ANSWERS as f64, Instant::now());
            while !own.is_closing() {
                let Ok((len, sender)) = socket.recv_from(&mut packet) else { continue };
                let seconds =
                    std::mem::replace(&mut counted, Instant::now()).elapsed().as_secs_f64();
                allowance = (allowance + seconds * MOST_ANSWERS as f64).min(MOST_ANSWERS as f64);
                for Answer { port, message } in
                    receive(&packet[..len], sender.ip()).into_iter().take(allowance as usize)
                {
                    allowance -= 1.0;
                    if let Ok(bytes) = rosc::encoder::encode(&OscPacket::Message(message)) {
                        _ = socket.send_to(&bytes, (sender.ip(), port));
                    }
                }
            }
        };
        waker.wake();
        Ok(Self { allows_lan, _reader: Worker::start("earfield remote", &waker, read) })
    }
}
