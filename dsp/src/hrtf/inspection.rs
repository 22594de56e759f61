//! Checks a head against what any head must do, mends what can be mended, and warns of the rest.
//!
//! The ears have one polarity and about one sensitivity. The nearer ear leads and is louder. Neighbouring
//! directions sound alike.

use std::ops::Range;

use super::measured::Measurement;
use super::{Hrtf, sphere};
use crate::spectrum::{Analyser, band_mean};
use crate::statistics::percentile;
use crate::{Error, parallel};

const BANDS: usize = 12;
/// No real ears differ by this much for sounds from the middle.
const MOST_IMBALANCE_DB: f32 = 4.0;
/// The share of the directions that is a few faults, and no fault of the whole.
const FEW: f32 = 0.15;
/// Neighbours that differ by this share of what any two directions on one side do are not neighbours.
const MOST_ROUGHNESS: f32 = 0.62;
/// A measurement is faulty if it differs from its neighbours by this many dB, and this many times the usual.
const OUTLIER: (f32, f32) = (9.0, 7.0);
/// Directions that are further apart have every right to differ.
const NEIGHBOUR_DEGREES: f64 = 21.0;

/// What one direction sounds like.
struct Cues {
    /// The sine of its angle to the left.
    side: f32,
    ild_db: f32,
    itd: f32,
    /// The correlation of the ears for long waves.
    coherence: f32,
    /// Each ear's, in thirds of an octave from 1 kHz.
    levels_db: Vec<f32>,
}

/// What is to be done to one measurement.
#[derive(Clone)]
struct Remedy {
    /// In seconds.
    more_itd: f32,
    is_kept: bool,
}

pub(super) fn inspected(hrtf: Hrtf, warnings: &mut Vec<String>) -> Result<Hrtf, Error> {
    let (sample, before) = (hrtf.thinned(), warnings.len());
    let mut remedies = vec![Remedy { more_itd: 0.0, is_kept: true }; sample.directions.len()];
    let mut cues = measure(&sample, 1.0);
    let middle = |cues: &[Cues], cue: fn(&Cues) -> f32| {
        median(cues.iter().filter(|each| each.side.abs() < 0.15).map(cue))
    };
    let mut right_gain = 1.0;
    if middle(&cues, |each| each.coherence).is_some_and(|coherence| coherence < -0.5) {
        warnings.push("one ear has its polarity reversed, which was corrected".into());
        right_gain = -1.0;
    }
    if let Some(imbalance) =
        middle(&cues, |each| each.ild_db).filter(|db| db.abs() > MOST_IMBALANCE_DB)
    {
        warnings.push(format!(
            "one ear is {:.0} dB louder for sounds from the middle, which was corrected",
            imbalance.abs()
        ));
        right_gain *= 10.0_f32.powf(imbalance / 20.0);
    }
    if right_gain != 1.0 {
        cues = measure(&sample, right_gain);
    }
    let is_in_order = check_sides(&cues, &mut remedies, warnings)
        && check_neighbours(&sample, &cues, &mut remedies);
    let faulty = remedies.iter().filter(|remedy| !remedy.is_kept).count();
    if !is_in_order {
        remedies.iter_mut().for_each(|remedy| remedy.is_kept = true);
        warnings.push("its recordings do not go with their directions, as if they had been shuffled, so sounds will not be heard where they are placed".into());
    } else if faulty > 0 {
        warnings.push(format!("{faulty} of its recordings do not fit their directions or their neighbours, and were left out"));
    }
    if warnings.len() == before {
        return Ok(hrtf);
    }
    let rights: Vec<Vec<f32>> = sample
        .responses
        .pairs()
        .map(|pair| pair[1].iter().map(|x| x * right_gain).collect())
        .collect();
    let mended =
        remedies.iter().enumerate().filter(|(_, remedy)| remedy.is_kept).map(|(index, remedy)| {
            let (more, [left, right]) =
                (remedy.more_itd * sample.sample_rate as f32, sample.delays[index]);
            Measurement {
                direction: sample.directions[index],
                responses: [sample.responses.pair(index)[0], &rights[index]],
                delays: [left + (-more).max(0.0), right + more.max(0.0)],
            }
        });
    Hrtf::new(sample.sample_rate, sample.taps(), mended)
}

fn median(values: impl Iterator<Item = f32>) -> Option<f32> {
    let mut values: Vec<f64> = values.map(f64::from).collect();
    (!values.is_empty()).then(|| percentile(&mut values, 50.0) as f32)
}

fn measure(hrtf: &Hrtf, right_gain: f32) -> Vec<Cues> {
    let (analyser, peak) = (Analyser::new(hrtf.sample_rate, hrtf.taps()), hrtf.responses.peak());
    let bins = |hz: Range<f32>| {
        (hz.start / analyser.bin_hz()) as usize..(hz.end / analyser.bin_hz()) as usize
    };
    parallel::map(hrtf.directions.len(), |index| {
        let (pair, delays) = (hrtf.responses.pair(index), hrtf.delays[index]);
        let spectra = [(pair[0], 1.0), (pair[1], right_gain)].map(|(ear, gain)| {
            analyser.spectrum(&ear.iter().map(|x| x * gain / peak).collect::<Vec<_>>())
        });
        let powers = spectra
            .each_ref()
            .map(|bins| bins.iter().map(|bin| bin.norm_sqr() + 1e-12).collect::<Vec<_>>());
        let long_waves = || bins(200.0..700.0).map(|bin| spectra[0][bin] * spectra[1][bin].conj());
        let edges = (0..BANDS).map(|band| {
            [0, 1].map(|side| 1000.0 * ((band + side) as f32 / 3.0).exp2() / analyser.bin_hz())
        });
        let edges = edges.filter(|edges| edges[1] < 0.9 * analyser.bins() as f32);
        let levels = powers.iter().flat_map(|power| {
            edges.clone().map(|[from, to]| 10.0 * band_mean(power, from, to).log10())
        });
        Cues {
            side: hrtf.directions[index].to_xyz()[1],
            ild_db: 10.0 * (powers[0].iter().sum::<f32>() / powers[1].iter().sum::<f32>()).log10(),
            itd: analyser.itd(&spectra[0], &spectra[1])
                + (delays[1] - delays[0]) / hrtf.sample_rate as f32,
            coherence: long_waves().map(|cross| cross.re).sum::<f32>()
                / long_waves().map(|cross| cross.norm() + 1e-20).sum::<f32>(),
            levels_db: levels.collect(),
        }
    })
}

/// Returns false if the sides are in disorder.
fn check_sides(cues: &[Cues], remedies: &mut [Remedy], warnings: &mut Vec<String>) -> bool {
    let sides = || cues.iter().filter(|each| each.side.abs() > 0.45);
    let share = |is_wrong: fn(&Cues) -> bool| {
        sides().filter(|each| is_wrong(each)).count() as f32 / sides().count() as f32
    };
    let (is_quieter, is_later) =
        (|each: &Cues| each.ild_db * each.side < -0.5, |each: &Cues| each.itd * each.side < -2e-5);
    // Over that of a usual head.
    let Some(width) = median(sides().map(|each| each.itd / sphere::itd(each.side))) else {
        return true;
    };
    if (FEW..1.0 - FEW).contains(&share(is_quieter))
        || (width.abs() > 0.4 && (FEW..1.0 - FEW).contains(&share(is_later)))
    {
        return false;
    } else if median(sides().map(|each| each.ild_db * each.side.signum()))
        .is_some_and(|db| db < 1.0)
    {
        warnings.push(
            "the nearer ear is not the louder one in it, so left and right will be weak or wrong"
                .into(),
        );
    } else if width < -0.4 {
        warnings.push("the further ear hears first in it, which was corrected".into());
        remedies.iter_mut().zip(cues).for_each(|(remedy, each)| remedy.more_itd = -2.0 * each.itd);
    } else if width < 0.4 {
        warnings.push(
            "both ears hear at nearly the same time in it, so a usual head's delay was added"
                .into(),
        );
        remedies
            .iter_mut()
            .zip(cues)
            .for_each(|(remedy, each)| remedy.more_itd = sphere::itd(each.side) - each.itd);
    } else if width > 1.6 {
        warnings.push(format!("the time between its ears is {width:.1} times a usual head's; its sample rate may be wrong"));
    } else {
        for (remedy, each) in
            remedies.iter_mut().zip(cues).filter(|(_, each)| each.side.abs() > 0.45)
        {
            remedy.is_kept = !(is_quieter(each) && is_later(each));
        }
    }
    true
}

/// Returns false if neighbours are no more alike than strangers.
fn check_neighbours(hrtf: &Hrtf, cues: &[Cues], remedies: &mut [Remedy]) -> bool {
    let vectors: Vec<_> = hrtf.directions.iter().map(|direction| direction.to_vector()).collect();
    let (count, reach) = (cues.len(), NEIGHBOUR_DEGREES.to_radians().cos());
    let difference = |a: usize, b: usize| {
        let squares =
            cues[a].levels_db.iter().zip(&cues[b].levels_db).map(|(a, b)| (a - b).powi(2));
        (squares.sum::<f32>() / cues[a].levels_db.len() as f32).sqrt()
    };
    // From the four nearest, and from the more like of them.
    let roughness = parallel::map(count, |own| {
        let closeness = |other: &usize| vectors[own].dot(vectors[*other]);
        let mut near: Vec<usize> =
            (0..count).filter(|other| *other != own && closeness(other) > reach).collect();
        near.sort_by(|a, b| closeness(b).total_cmp(&closeness(a)));
        median(near.iter().take(4).map(|&other| difference(own, other))).filter(|_| near.len() > 1)
    });
    let strangers = (0..16 * count)
        .map(|step| (step % count, step * 7919 / 13 % count))
        .filter(|&(a, b)| a != b && cues[a].side * cues[b].side > 0.0);
    let usual = median(roughness.iter().flatten().copied())
        .filter(|_| roughness.iter().flatten().count() >= 20);
    let Some((usual, between_strangers)) =
        usual.zip(median(strangers.map(|(a, b)| difference(a, b))))
    else {
        return true;
    };
    for (remedy, roughness) in remedies.iter_mut().zip(roughness) {
        remedy.is_kept &= roughness.is_none_or(|db| db < OUTLIER.0.max(OUTLIER.1 * usual));
    }
    usual < 1.0 || usual < MOST_ROUGHNESS * between_strangers
}
