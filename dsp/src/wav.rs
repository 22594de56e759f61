//! Impulse responses in a WAV file.

/// The sample rate and the channels, or why there are none.
pub(crate) fn read(bytes: &[u8]) -> Result<(f64, Vec<Vec<f32>>), String> {
    let read = || {
        let mut file = hound::WavReader::new(bytes)?;
        let (spec, full_scale) = (file.spec(), f32::from(file.spec().bits_per_sample - 1).exp2());
        let samples: hound::Result<Vec<f32>> = match spec.sample_format {
            hound::SampleFormat::Float => file.samples().collect(),
            hound::SampleFormat::Int => {
                file.samples::<i32>().map(|word| Ok(word? as f32 / full_scale)).collect()
            }
        };
        Ok::<_, hound::Error>((spec, samples?))
    };
    let (spec, samples) = read()
        .map_err(|cause| format!("it is not a readable WAV file of up to 32 bits ({cause})"))?;
    if !samples.iter().all(|sample| sample.abs() < 1e6) {
        return Err("some of its samples are not finite numbers".into());
    } else if samples.iter().all(|sample| sample.abs() < 1e-12) {
        return Err("it is silent".into());
    }
    let count = usize::from(spec.channels);
    let channel = |first| samples.chunks_exact(count).map(|frame| frame[first]).collect();
    Ok((spec.sample_rate.into(), (0..count).map(channel).collect()))
}

pub(crate) fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"RIFF")
}
