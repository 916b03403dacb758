//! The description of a parameter, in plain values.

/// Who sets a parameter.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The user or the host. Only these are saved.
    Knob,
    /// The guest, to show something.
    Meter,
    /// The host, from a MIDI controller. Only a VST3 lists it.
    Midi,
    /// The processor, to have the host call the controller. Only a VST3 lists it.
    Wake,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub id: u32,
    pub name: &'static str,
    pub unit: &'static str,
    pub min: f64,
    pub max: f64,
    pub default: f64,
    /// Empty unless the parameter is stepped.
    pub choices: &'static [&'static str],
    pub role: Role,
}

impl Parameter {
    /// A continuous parameter from 0 to 1.
    pub const fn new(id: u32, name: &'static str, default: f64) -> Self {
        Self { id, name, unit: "", min: 0.0, max: 1.0, default, choices: &[], role: Role::Knob }
    }

    pub const fn range(self, min: f64, max: f64) -> Self {
        Self { min, max, ..self }
    }

    pub const fn choices(self, choices: &'static [&'static str]) -> Self {
        Self { choices, max: (choices.len() - 1) as f64, ..self }
    }

    pub const fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn is_stepped(&self) -> bool {
        !self.choices.is_empty()
    }

    pub fn is_read_only(&self) -> bool {
        matches!(self.role, Role::Meter | Role::Wake)
    }

    /// Bounds that are not numbers rule nothing out.
    pub fn allows(&self, value: f64) -> bool {
        let is_whole = !self.is_stepped() || value.fract() == 0.0;
        self.min.is_nan() || (self.min..=self.max).contains(&value) && is_whole
    }

    /// Steps divide the travel equally, as VST3 defines.
    pub fn plain(&self, normalized: f64) -> f64 {
        if self.is_stepped() {
            (normalized * (self.max + 1.0)).floor().min(self.max)
        } else {
            self.min + normalized * (self.max - self.min)
        }
    }

    pub fn normalized(&self, plain: f64) -> f64 {
        let share = (plain - self.min) / (self.max - self.min);
        if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The text of a value, without the unit.
    pub fn text(&self, plain: f64) -> String {
        let choice = self.choices.get(plain as usize);
        choice.map_or_else(|| format!("{plain:.2}"), |&choice| choice.to_owned())
    }

    pub fn parse(&self, text: &str) -> Option<f64> {
        if self.is_stepped() {
            return self.choices.iter().position(|&choice| choice == text).map(|at| at as f64);
        }
        text.trim_end_matches(self.unit).trim().parse().ok().filter(|&value| self.allows(value))
    }
}
