//! A lab's redis.conf: lines going in, the file coming out, and what there is to say of settings that count for nothing.
//!
//! Bare lines of redis.conf become ordinary `.conf` actions, so a lab's history knows nothing of where they came from.

use super::{
    Lab,
    action::Action,
    error::{Cause, Error},
    line::Line,
    note::Remark,
    script::Script,
    text,
};
use crate::{
    format::{Bytes, words},
    server::config::{self, ConfigError},
};

/// One line of redis.conf, whose name is a real setting's.
#[derive(Clone, Debug, PartialEq)]
pub enum ConfLine {
    /// A setting that some profile has, with a value that it takes.
    Simulated {
        /// In lower case.
        name: String,
        /// Without quotes or comment.
        value: String,
    },
    /// A setting that no profile has.
    LeftOut {
        /// In lower case.
        name: String,
    },
}

/// Consecutive lines of redis.conf.
#[derive(Clone, Debug, PartialEq)]
pub struct ConfLines {
    pub(super) lines: Vec<ConfLine>,
    /// Whether they are a file of their own, whose save points do not add to any given before it.
    pub(super) is_whole_file: bool,
}

impl ConfLines {
    /// The `.conf` lines that do the same, where the profile has their settings.
    pub(super) fn as_dot_lines(&self) -> String {
        let mut text = String::new();
        for line in &self.lines {
            if let ConfLine::Simulated { name, value } = line {
                text += &format!("{}\n", conf_action(name, value));
            }
        }
        text
    }
}

fn conf_action(name: &str, value: &str) -> Action {
    Action::Conf { name: name.to_owned(), value: value.to_owned() }
}

/// The names that there is something to say about, each once, in the order in which they came.
#[derive(Default)]
struct Account {
    taken: Vec<String>,
    left_out: Vec<String>,
    missed: Vec<String>,
    without_effect: Vec<String>,
    /// Each is after the profile that has it.
    of_other_profiles: Vec<(String, Vec<String>)>,
}

fn add_once(names: &mut Vec<String>, name: &str) {
    if !names.iter().any(|own| own == name) {
        names.push(name.to_owned());
    }
}

impl Account {
    fn add_of_other_profile(&mut self, name: &str, profile: String) {
        match self.of_other_profiles.iter_mut().find(|(own, _)| *own == profile) {
            Some((_, names)) => add_once(names, name),
            None => self.of_other_profiles.push((profile, vec![name.to_owned()])),
        }
    }

    fn into_remarks(self, is_running: bool) -> Vec<Remark> {
        let mut remarks = vec![Remark::SettingsTaken { names: self.taken, is_running }];
        for (profile, names) in self.of_other_profiles {
            remarks.push(Remark::SettingsOfOtherProfile { names, profile });
        }
        remarks.push(Remark::SettingsWithoutEffect { names: self.without_effect });
        remarks.push(Remark::SettingsLeftOut { names: self.left_out });
        remarks.push(Remark::SettingsMissed { names: self.missed });
        remarks.retain(|remark| !remark.names().is_empty());
        remarks
    }
}

/// The lines that give a setting its value in redis.conf. Each save point gets its own, as 6.2 reads no more than one.
pub fn conf_lines(name: &str, value: &str) -> Vec<String> {
    let words: Vec<&str> = value.split_whitespace().collect();
    if config::is_save(name) && !words.is_empty() {
        words.chunks(2).map(|point| format!("{name} {}", point.join(" "))).collect()
    } else if value.contains(['#', '/']) {
        // Bare, these could be taken for a comment.
        vec![format!("{name} {}", words::quote(value.as_bytes()))]
    } else {
        vec![format!("{name} {}", words::word(value.as_bytes(), usize::MAX))]
    }
}

#[doc(hidden)]
impl Lab {
    /// Takes every line of a text as a line of redis.conf. It changes nothing if one of them is wrong.
    pub fn load_conf(&mut self, text: &str) -> Result<(), Error> {
        let mut script = Script::of(text::read_conf(text))?;
        self.run_script(&mut script)
    }

    /// The simulated redis.conf, with a line for every setting, as a real server of this profile reads it.
    pub fn redis_conf(&self) -> String {
        let release = self.master().spec().release;
        let file = self.master().host().read_conf();
        let mut text = String::new();
        for setting in config::settings(release) {
            let name = setting.names(release).next().expect("a setting has a name");
            for line in conf_lines(name, &file.get(setting)) {
                text += &format!("{line}\n");
            }
        }
        text
    }

    /// The actions that leave a setting in redis.conf with just this value, even right after a `save` line.
    pub fn conf_replacement(&self, name: &str, value: &str) -> Vec<Action> {
        let mut actions = Vec::new();
        if config::is_save(name) && self.master().host().conf().has_fresh_save_line() {
            actions.push(conf_action(name, ""));
        }
        actions.push(conf_action(name, value));
        actions
    }

    /// What a reply to this command would leave unsaid. Only CONFIG GET and CONFIG SET leave anything.
    pub fn remarks_on_command(&self, args: &[Bytes]) -> Vec<Remark> {
        let [command, subcommand, arguments @ ..] = args else { return Vec::new() };
        if !command.eq_ignore_ascii_case(b"config") {
            return Vec::new();
        }
        let names = arguments.iter().map(|name| String::from_utf8_lossy(name).to_ascii_lowercase());
        let mut account = Account::default();
        if subcommand.eq_ignore_ascii_case(b"get") {
            for pattern in names {
                self.account_for(&pattern, &mut account);
                let is_hidden = config::find(&pattern, self.master().spec().release)
                    .is_ok_and(|setting| !setting.is_known_to(self.master().host()));
                if is_hidden {
                    add_once(&mut account.without_effect, &pattern);
                }
                for name in config::missed_by_config_get(&pattern) {
                    add_once(&mut account.missed, name);
                }
            }
        } else if subcommand.eq_ignore_ascii_case(b"set") {
            // The reply itself says when a setting is left out.
            for name in names.step_by(2) {
                self.account_for(&name, &mut account);
            }
        }
        account.into_remarks(self.is_running())
    }
}

impl Lab {
    /// What there is to say about a line once it has begun.
    pub(super) fn remarks_on(&self, line: &Line) -> Vec<Remark> {
        match line {
            Line::Command(args) | Line::Act(Action::Send(args)) => self.remarks_on_command(args),
            Line::Act(Action::Conf { name, .. }) => {
                let mut account = Account::default();
                self.account_for(name, &mut account);
                account.into_remarks(self.is_running())
            }
            Line::Note(remark) => vec![remark.clone()],
            _ => Vec::new(),
        }
    }

    /// Edits redis.conf with those of the lines that the profile has, and notes what became of each.
    pub(super) fn take_settings(&mut self, settings: &ConfLines) -> Result<(), Cause> {
        let mut account = Account::default();
        for line in &settings.lines {
            match line {
                ConfLine::LeftOut { name } => add_once(&mut account.left_out, name),
                ConfLine::Simulated { name, value } => {
                    self.account_for(name, &mut account);
                    if config::find(name, self.master().spec().release).is_ok() {
                        let replaces = settings.is_whole_file && !account.taken.contains(name);
                        self.take_setting(name, value, replaces)?;
                        add_once(&mut account.taken, name);
                    }
                }
            }
        }
        // The table begins with the settings that matter most, and the page shows only the first few.
        let release = self.master().spec().release;
        let row_of =
            |name: &String| config::settings(release).position(|row| row.names(release).any(|own| own == name));
        account.taken.sort_by_key(row_of);
        for remark in account.into_remarks(self.is_running()) {
            self.note(None, remark);
        }
        Ok(())
    }

    fn take_setting(&mut self, name: &str, value: &str, replaces: bool) -> Result<(), Cause> {
        let actions = if replaces {
            self.conf_replacement(name, value)
        } else {
            vec![conf_action(name, &self.master().value_for_added_line(name, value))]
        };
        actions.into_iter().try_for_each(|action| self.act(action))
    }

    /// Adds a name to the account if it is that of a simulated setting which this lab lacks or ignores.
    fn account_for(&self, name: &str, account: &mut Account) {
        match config::find(name, self.master().spec().release) {
            Ok(setting) if self.master().ignores(setting) => add_once(&mut account.without_effect, name),
            Err(ConfigError::OtherProfile { profile, .. }) => account.add_of_other_profile(name, profile.to_string()),
            _ => {}
        }
    }
}
