//! Choosing heads, and the Engine tab's text.

use super::*;

#[test]
fn a_file_that_does_not_open_is_explained_and_the_old_head_stays() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    let path = folder.path().join("me.sofa");
    std::fs::write(&path, "not a head").unwrap();
    user.type_into("SOFA file path", path.to_str().unwrap());
    user.wait_to_read("me.sofa did not open: it is not a readable SOFA file");
    assert_eq!(user.0.state().mix.listener.head.get().name, "kemar");

    std::fs::write(
        &path,
        earfield_measure::Sofa::kemar().filtered(|_, elevation| elevation == 0.0).to_bytes(),
    )
    .unwrap();
    user.type_into("SOFA file path", &format!(" '{}' ", path.display()));
    user.wait_to_read("me.sofa: it covers the horizontal plane only");
    assert_eq!(user.0.state().mix.listener.head.get().name, "me.sofa");
}

#[test]
fn a_projects_own_head_stays_in_the_menu_and_in_the_project_until_it_is_removed() {
    let mut user = User::new(&[]);
    user.open_head("mine.sofa", 0.0);
    user.choose_head("listen-1015");
    let saved = user.0.state().mix.save();
    drop(user);

    let mut user = User::new(&[]);
    user.0.state().mix.load(&saved).unwrap();
    assert_eq!(user.0.state().mix.listener.head.get().name, "listen-1015");
    user.choose_head("mine.sofa");
    user.open_head("first try.sofa", 10.0);
    user.open_head("second try.sofa", 20.0);
    assert_eq!(user.own_heads(), ["mine.sofa", "second try.sofa"]);
    user.click("Heads");
    user.0.run_steps(3);
    user.click("Remove mine.sofa");
    assert_eq!(user.own_heads(), ["second try.sofa"]);
}

#[test]
fn a_head_that_is_still_loading_gives_way_to_a_project_loaded_after_it() {
    let mut user = User::new(&[]);
    let mix = user.0.state().mix.clone();
    user.choose_head("listen-1052");
    let project = mix.save();

    mix.listener.request_head(HeadRequest::File(earfield_measure::kemar_path()));
    user.wait_until(|_| {
        mix.listener.status.get().progress.is_some() || !mix.listener.head.own().is_empty()
    });
    mix.load(&project).unwrap();
    // Dropping waits for the worker thread.
    drop(user);
    assert_eq!(
        (&mix.listener.head.get().name[..], mix.listener.head.own().len()),
        ("listen-1052", 0)
    );
}

#[test]
fn the_engine_tab_says_what_runs_and_any_fallback() {
    let mut user = User::new(&[]);
    let mix = user.0.state().mix.clone();
    mix.builder
        .open(Stream { channels: 64, sample_rate: 48_000.0, longest_block: 256, is_offline: false })
        .unwrap();
    user.0.get_all_by_label("Engine").next().unwrap().click();
    user.wait_to_read("convolution on the CPU");
    user.0.state().choose(&mix.params[Control::Engine], "Parametric");
    user.wait_to_read("parametric on the CPU");
    mix.listener.status.report(|status| {
        status
            .running
            .iter_mut()
            .for_each(|running| running.fallback = Some("there is no OpenCL device".into()))
    });
    user.wait_to_read("The CPU plays instead of the GPU, because there is no OpenCL device");
}

#[test]
fn a_gpu_engine_plays_on_the_device_that_is_chosen() {
    let mut user = User::new(&[]);
    let mix = user.0.state().mix.clone();
    let stream = Stream { channels: 2, sample_rate: 48e3, longest_block: 256, is_offline: false };
    let _player = mix.builder.open(stream).unwrap();
    user.0.get_all_by_label("Engine").next().unwrap().click();
    user.0.state().choose(&mix.params[Control::Engine], "Convolution GPU");
    user.wait_to_read("convolution-gpu on");
    user.click("Device");
    user.0.get_by_label_contains("Device 1: ").click();
    let device = || Some(mix.listener.status.get().running?.renderer.devices.first()?.index);
    user.wait_until(|_| device() == Some(1));
    user.0.state().automate(&mix.params[Control::Device], 15.0);
    user.wait_to_read("because there is no OpenCL device 15");
}

#[test]
fn a_renderer_that_cannot_be_built_is_explained_until_one_can() {
    let mut user = User::new(&[]);
    let mix = user.0.state().mix.clone();
    let stream = Stream { channels: 2, sample_rate: 768e3, longest_block: 256, is_offline: false };
    assert!(mix.builder.open(stream).is_none());
    user.wait_to_read("plays a stereo downmix of its inputs, because a sample rate of 768000 Hz");
    assert!(mix.builder.open(Stream { sample_rate: 48e3, ..stream }).is_some());
    user.wait_until(|user| user.0.query_by_label_contains("stereo downmix of its").is_none());
}

#[test]
fn a_missing_file_is_explained_in_plain_words_until_that_is_dismissed() {
    let (mut user, folder) = (User::new(&[]), tempfile::TempDir::new().unwrap());
    user.type_into("SOFA file path", folder.path().join("gone.sofa").to_str().unwrap());
    user.wait_to_read("gone.sofa did not open: there is no such file. The sound has not changed");
    user.click("Dismiss");
    assert!(user.0.query_by_label_contains("did not open").is_none());
}
