//! What the Doppler effect costs a player, off and on.

use anyhow::Result;
use earfield_dsp::{Direction, Place, Player, Scene, Settings, Source, SourceKind};
use earfield_workload::{Contender, Workload};

use crate::RATE;
use crate::engines::{Entry, SOURCES, kemar, race};

struct ScenePlayer {
    player: Player,
    scene: Scene,
    metres: Vec<f32>,
}

impl Contender for ScenePlayer {
    fn set_distances(&mut self, metres: &[f32]) {
        self.metres.copy_from_slice(metres);
    }

    fn render(
        &mut self,
        directions: &[Direction],
        inputs: &[Vec<f32>],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        for ((source, &direction), &metres) in
            self.scene.sources.iter_mut().zip(directions).zip(&self.metres)
        {
            source.place = Place::Angles(direction, metres);
        }
        self.player.set_scene(&self.scene);
        self.player.process(inputs, left, right);
    }
}

pub fn off_and_on() -> Result<()> {
    let (head, mut entries) = (kemar()?, Vec::<Entry>::new());
    for (name, plays_doppler, doppler) in
        [("no delay lines", false, 0.0), ("at 0", true, 0.0), ("at 100 %", true, 1.0)]
    {
        let (mut settings, mut scene) = (Settings::new(SOURCES, 256), Scene::default());
        settings.plays_doppler = plays_doppler;
        for channel in 0..SOURCES {
            let mut source = Source::new(channel, SourceKind::Point, Place::default());
            source.doppler = doppler;
            scene.sources.push(source);
        }
        let (player, metres) = (Player::new(&head, &settings)?.0, vec![1.0; SOURCES]);
        entries.push((name.into(), Box::new(ScenePlayer { player, scene, metres })));
    }
    let mut workload = Workload::new(SOURCES, 256, RATE);
    workload.has_distance = true;
    race(&workload, entries, 1);
    Ok(())
}
