//! The power sensors and clock frequencies that Linux shows under `/sys`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

enum Sensor {
    /// Microjoules so far, and the value at which they start again from zero.
    Counter(PathBuf, Option<f64>),
    /// Microwatts now: the product of these files.
    Power(Vec<PathBuf>),
}

pub struct Sensors {
    power: Vec<Sensor>,
    /// Each core's frequency, in kHz.
    clocks: Vec<PathBuf>,
}

fn number(path: &Path) -> Option<f64> {
    fs::read_to_string(path).ok()?.trim().parse().ok()
}

fn name(folder: &Path) -> String {
    fs::read_to_string(folder.join("name")).unwrap_or_default().trim().to_owned()
}

fn folders(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path())
}

impl Sensors {
    /// Those that can be read, such that none measures what another does.
    pub fn find(root: &Path) -> Self {
        // Other zones are parts of a package, or a package again through another interface.
        let is_package = |zone: &PathBuf| {
            name(zone).starts_with("package") && !zone.to_string_lossy().contains("-mmio")
        };
        let counter = |zone: PathBuf| {
            number(&zone.join("energy_uj"))?;
            Some(Sensor::Counter(zone.join("energy_uj"), number(&zone.join("max_energy_range_uj"))))
        };
        let mut power: Vec<_> =
            folders(root.join("class/powercap")).filter(is_package).filter_map(counter).collect();

        let is_gpu =
            |chip: &Path| ["amdgpu", "i915", "xe", "nouveau"].contains(&name(chip).as_str());
        // A battery or a charger measures the other sensors' power over again, or its own charging.
        let is_supply = |chip: &Path| chip.join("device/type").exists();
        let chips = || folders(root.join("class/hwmon"));
        if power.is_empty() {
            let others = chips().filter(|chip| !is_gpu(chip) && !is_supply(chip));
            power.extend(others.filter_map(first_channel));
        }
        // A graphics card alone says nothing of the processor, which every engine uses.
        if !power.is_empty() {
            let cards = chips().filter(|chip| is_gpu(chip) && !is_apu(chip));
            power.extend(cards.filter_map(first_channel));
        }

        let clocks = folders(root.join("devices/system/cpu"))
            .map(|core| core.join("cpufreq/scaling_cur_freq"));
        Self { power, clocks: clocks.filter(|clock| number(clock).is_some()).collect() }
    }

    pub fn measures_power(&self) -> bool {
        !self.power.is_empty()
    }
}

/// An AMD APU's graphics chip, which alone has a northbridge voltage, measures the whole package again.
fn is_apu(chip: &Path) -> bool {
    fs::read_to_string(chip.join("in1_label")).is_ok_and(|label| label.trim() == "vddnb")
}

/// A chip's first channel is its total. Millivolts times milliamperes are microwatts too.
fn first_channel(chip: PathBuf) -> Option<Sensor> {
    let readable = |file: &&str| Some(chip.join(file)).filter(|path| number(path).is_some());
    let ways: [&[&str]; 3] =
        [&["power1_input"], &["power1_average"], &["in1_input", "curr1_input"]];
    let power =
        || ways.iter().find_map(|files| files.iter().map(readable).collect()).map(Sensor::Power);
    readable(&"energy1_input").map(|path| Sensor::Counter(path, None)).or_else(power)
}

/// Adds up readings.
pub struct Meter<'a> {
    sensors: &'a Sensors,
    /// What each counter last showed.
    counts: Vec<Option<f64>>,
    microjoules: f64,
    kilocycles: f64,
    seconds: f64,
}

impl<'a> Meter<'a> {
    pub fn new(sensors: &'a Sensors) -> Self {
        let mut meter = Self {
            sensors,
            counts: vec![None; sensors.power.len()],
            microjoules: 0.0,
            kilocycles: 0.0,
            seconds: 0.0,
        };
        meter.read(Duration::ZERO);
        meter
    }

    /// Takes a reading, `elapsed` after the last.
    pub fn read(&mut self, elapsed: Duration) {
        let seconds = elapsed.as_secs_f64();
        for (sensor, count) in self.sensors.power.iter().zip(&mut self.counts) {
            let microjoules = match sensor {
                Sensor::Power(factors) => factors
                    .iter()
                    .map(|path| number(path))
                    .product::<Option<f64>>()
                    .map(|power| power * seconds),
                Sensor::Counter(path, range) => number(path).and_then(|now| {
                    let rise = now - count.replace(now)?;
                    if rise >= 0.0 { Some(rise) } else { Some(rise + (*range)?) }
                }),
            };
            self.microjoules += microjoules.unwrap_or(0.0);
        }
        // The busy core is the fastest.
        self.kilocycles += seconds
            * self.sensors.clocks.iter().filter_map(|clock| number(clock)).fold(0.0, f64::max);
        self.seconds += seconds;
    }

    pub fn watts(&self) -> Option<f64> {
        (self.sensors.measures_power() && self.seconds > 0.0)
            .then(|| 1e-6 * self.microjoules / self.seconds)
    }

    pub fn megahertz(&self) -> Option<f64> {
        (self.kilocycles > 0.0).then(|| 1e-3 * self.kilocycles / self.seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Watts and megahertz over two seconds, in which a made-up tree goes from `before` to `after`.
    fn measured(before: &[(&str, &str)], after: &[(&str, &str)]) -> (Option<f64>, Option<f64>) {
        let root = tempfile::tempdir().unwrap();
        let write = |files: &[(&str, &str)]| {
            for (path, text) in files {
                let path = root.path().join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, format!("{text}\n")).unwrap();
            }
        };
        write(before);
        let sensors = Sensors::find(root.path());
        let mut meter = Meter::new(&sensors);
        write(after);
        meter.read(Duration::from_secs(2));
        (meter.watts().map(|watts| (watts * 1e3).round() / 1e3), meter.megahertz())
    }

    #[test]
    fn a_counter_that_wraps_counts_on_and_its_parts_are_not_added() {
        let before = [
            ("class/powercap/intel-rapl:0/name", "package-0"),
            ("class/powercap/intel-rapl:0/energy_uj", "99000000"),
            ("class/powercap/intel-rapl:0/max_energy_range_uj", "100000000"),
            ("class/powercap/intel-rapl:0:0/name", "core"),
            ("class/powercap/intel-rapl:0:0/energy_uj", "0"),
            ("class/hwmon/hwmon0/power1_input", "50000000"),
            ("devices/system/cpu/cpu0/cpufreq/scaling_cur_freq", "400000"),
            ("devices/system/cpu/cpu1/cpufreq/scaling_cur_freq", "2500000"),
        ];
        let after = [
            ("class/powercap/intel-rapl:0/energy_uj", "9000000"),
            ("class/powercap/intel-rapl:0:0/energy_uj", "7000000"),
        ];
        assert_eq!(measured(&before, &after), (Some(5.0), Some(2500.0)));
    }

    #[test]
    fn a_boards_monitors_add_up_without_its_battery() {
        let board = [
            ("class/hwmon/hwmon0/power1_input", "1500000"),
            ("class/hwmon/hwmon1/in1_input", "5000"),
            ("class/hwmon/hwmon1/curr1_input", "200"),
            ("class/hwmon/hwmon2/power1_input", "9000000"),
            ("class/hwmon/hwmon2/device/type", "Battery"),
        ];
        assert_eq!(measured(&board, &[]), (Some(2.5), None));
    }

    #[test]
    fn a_graphics_card_counts_only_beside_the_processor() {
        let card =
            [("class/hwmon/hwmon0/name", "amdgpu"), ("class/hwmon/hwmon0/power1_input", "7000000")];
        assert_eq!(measured(&card, &[]).0, None);
        let both = [card[0], card[1], ("class/hwmon/hwmon1/power1_input", "2000000")];
        assert_eq!(measured(&both, &[]).0, Some(9.0));
        let apu = [both[0], both[1], both[2], ("class/hwmon/hwmon0/in1_label", "vddnb")];
        assert_eq!(measured(&apu, &[]).0, Some(2.0));
    }

    #[test]
    fn without_a_readable_sensor_nothing_is_made_up() {
        assert_eq!(
            measured(
                &[
                    ("class/hwmon/hwmon0/power1_input", "busy"),
                    ("class/hwmon/hwmon0/temp1_input", "40000")
                ],
                &[]
            ),
            (None, None)
        );
    }
}
