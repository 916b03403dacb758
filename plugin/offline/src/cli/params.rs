//! The `params` command, which lists the parameters of a plugin that a slot can turn.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use fermata_guest::{Guest, Parameter, PluginInfo, Value};

use super::console::{complain, print, report};
use crate::error::Result;
use crate::guest::{Choice, Diversion, Loaded};
use crate::render::DEFAULT_SAMPLE_RATE;
use crate::render::summary::rounded;

const EXAMPLES: &str = "\
Examples:
  fermata params /usr/lib/clap/ZamEQ2.clap
  fermata params /usr/lib/vst3/ZamComp.vst3 | grep -i threshold";

const COLUMNS: [&str; 8] = ["id", "name", "lowest", "highest", "default", "value", "steps", "log"];

/// A cell with more characters than this does not widen its column. It only pushes the rest of its
/// own row to the right.
const MAX_WIDTH: usize = 40;

type Row = [String; COLUMNS.len()];

/// The arguments of `params`. [`Command`](super::Command) is released and cannot gain a variant, so
/// a program must add `params` as a subcommand of its own.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ParamsArgs {
    /// A .clap or a .vst3; its code is run, as it is in any host
    #[arg(value_name = "PATH")]
    plugin: PathBuf,
    /// Which of the file's plugins to list, by its ID or its name [default: the first]
    #[arg(long, value_name = "ID")]
    plugin_id: Option<String>,
    /// A state to load first, as the editor saves it
    #[arg(long, value_name = "FILE")]
    plugin_state: Option<PathBuf>,
}

impl ParamsArgs {
    /// Runs the command, reporting any error on standard error.
    pub fn run(&self) -> ExitCode {
        report(self.read().and_then(|listing| print(|out| listing.write(out))))
    }

    fn read(&self) -> Result<Listing> {
        let _diversion = Diversion::begin();
        let mut loaded = Loaded::new(Choice {
            path: &self.plugin,
            id: self.plugin_id.as_deref(),
            state_file: self.plugin_state.as_deref(),
            saved: None,
        })?;
        // Some plugins know their parameters only once they have been activated.
        match loaded.activate(DEFAULT_SAMPLE_RATE, 2, |_| {}) {
            Ok(processor) => loaded.guest.deactivate(processor),
            Err(error) => complain("warning", &error),
        }
        let mut parameters = loaded.guest.parameters().to_vec();
        parameters.retain(|parameter| parameter.is_turnable);
        let rows = parameters.iter().map(|parameter| row(&mut loaded.guest, parameter)).collect();
        Ok(Listing { plugin: loaded.guest.info().clone(), rows, others: loaded.others() })
    }
}

fn row(guest: &mut Guest, parameter: &Parameter) -> Row {
    let mut text = |normalized| {
        let own = guest.text(Value { id: parameter.id, normalized });
        let number = || rounded(parameter.plain(normalized), 6).to_string();
        own.filter(|text| !text.is_empty()).unwrap_or_else(number)
    };
    let cells = [
        parameter.id.to_string(),
        parameter.name.clone(),
        text(0.0),
        text(1.0),
        text(parameter.default),
        rounded(parameter.default, 6).to_string(),
        parameter.steps.to_string(),
        if parameter.allows_log() { "yes" } else { "no" }.to_owned(),
    ];
    // Two spaces mark the end of a cell, so no cell may hold them or be empty.
    cells.map(|cell| match Vec::from_iter(cell.split_whitespace()).join(" ") {
        cell if cell.is_empty() => "-".to_owned(),
        cell => cell,
    })
}

struct Listing {
    plugin: PluginInfo,
    rows: Vec<Row>,
    others: Vec<PluginInfo>,
}

impl Listing {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}\n", described(&self.plugin))?;
        let heading = COLUMNS.map(str::to_owned);
        let rows = || [&heading].into_iter().chain(&self.rows);
        let widths: [usize; COLUMNS.len()] = std::array::from_fn(|column| {
            let widths = rows().map(|row| row[column].chars().count());
            widths.filter(|&width| width <= MAX_WIDTH).max().unwrap_or(0)
        });
        for row in rows() {
            let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}"));
            writeln!(out, "{}", Vec::from_iter(cells).join("  ").trim_end())?;
        }
        if self.rows.is_empty() {
            writeln!(out, "\nIt has no parameter that a slot can turn.")?;
        }
        if !self.others.is_empty() {
            writeln!(out, "\nThe file's other plugins, which --plugin-id chooses:")?;
        }
        self.others.iter().try_for_each(|other| writeln!(out, "  {}", described(other)))
    }
}

/// A plugin's description, such as "ZamEQ2 (com.zamaudio.ZamEQ2), an effect by Damien Zammit".
fn described(PluginInfo { id, name, vendor, is_instrument }: &PluginInfo) -> String {
    let kind = if *is_instrument { "an instrument" } else { "an effect" };
    let maker = if vendor.is_empty() { String::new() } else { format!(" by {vendor}") };
    format!("{name} ({id}), {kind}{maker}")
}
