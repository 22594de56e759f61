//! Remote control, with datagrams to ports that the test has found free.

use super::*;

fn set_ports(user: &User, osc: u16, opentrack: u16) {
    let ports = Ports { adm: osc, osc_tracker: osc, opentrack, ..Ports::default() };
    user.0.state().mix.listener.ports.replace(ports);
}

#[test]
fn the_tracking_tab_shows_packets_and_taken_ports() {
    let mut user = User::new(&[]);
    let sockets = [0, 1].map(|_| std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
    let [taken, free] = sockets.each_ref().map(|socket| socket.local_addr().unwrap().port());
    let [sender, _] = { sockets };
    set_ports(&user, free, taken);
    user.click("Tracking");
    user.click("Remote Control");
    user.wait_to_read(&format!("Port {taken} is taken"));

    let before = user.at("From above: source 1");
    sender.send_to(b"/adm/obj/1/azim\0,i\0\0\0\0\0\x5a", ("127.0.0.1", free)).unwrap();
    user.wait_to_read("receiving");
    user.0.step();
    assert!(
        user.at("From above: source 1").x < before.x - 50.0
            && user.source(1)[SourceControl::Azimuth].value() == 0.0
    );
}

#[test]
fn the_network_goes_off_during_a_fit() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    let mix = user.0.state().mix.clone();
    let bind = |port| std::net::UdpSocket::bind(("127.0.0.1", port));
    let port = bind(0).unwrap().local_addr().unwrap().port();
    let is_open = || {
        let sockets = std::fs::read_to_string("/proc/net/udp").unwrap();
        sockets.contains(&format!("0100007F:{port:04X} "))
    };
    set_ports(&user, port, port);
    user.0.state().automate(&mix.params[Control::RemoteControl], true);
    user.wait_until(|_| is_open());

    // Fitting a head waits for any other instance that is fitting the same head.
    let path = folder.path().join("busy.sofa");
    let head = earfield_measure::Sofa::kemar().filtered(|_, elevation| elevation == 30.0);
    std::fs::write(&path, head.to_bytes()).unwrap();
    mix.listener.request_head(HeadRequest::File(path));
    user.wait_until(|_| mix.listener.head.get().name == "busy.sofa");
    let other_fit = mix.listener.head.get().fit(earfield_dsp::Form::Parallel, |_| {
        user.0.state().choose(&mix.params[Control::Engine], "Parametric");
        user.wait_to_read("Fitting a model");
        user.0.state().automate(&mix.params[Control::RemoteControl], false);
        user.wait_until(|_| !is_open());
        std::ops::ControlFlow::Break(())
    });
    assert!(other_fit.is_err());
}

#[test]
fn the_tracking_tab_shows_the_trackers_angles_and_never_listens_with_no_port_open() {
    let (mut user, taken) = (User::new(&[]), std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
    let (port, sender) =
        (taken.local_addr().unwrap().port(), std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
    set_ports(&user, port, port);
    user.click("Tracking");
    user.click("Remote Control");
    user.wait_to_read("is taken");
    assert!(
        user.0.query_by_label("no port is open").is_some()
            && user.0.query_by_label("listening").is_none()
    );
    drop(taken);
    user.click("Try again");
    user.wait_to_read("listening");
    for angles in ["yaw -90°  pitch 0°  roll 0°", "yaw 90°  pitch 0°  roll 0°"] {
        sender.send_to(b"/yaw\0\0\0\0,i\0\0\0\0\0\x5a", ("127.0.0.1", port)).unwrap();
        user.wait_to_read(angles);
        user.click("The tracker is set up for AmbiBIN");
    }
}
