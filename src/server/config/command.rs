//! CONFIG GET, SET, REWRITE and RESETSTAT.

use super::{ConfFile, Config, ConfigError, Row, rows};
use crate::{
    format::{Bytes, glob, reply::Reply},
    server::{
        Server, Stats, Status,
        control::{text, unknown_subcommand, wrong_arity},
        host::DIRECTORY,
        profile::Release,
    },
};

impl Server {
    pub(in crate::server) fn config_command(&mut self, args: &[Bytes]) {
        let v7 = self.release() == Release::V7_0;
        let name = text(&args[1]).to_ascii_lowercase();
        let loading = self.status == Status::Loading;
        let reply = match (name.as_str(), &args[2..]) {
            ("get", patterns @ [_, more @ ..]) if v7 || more.is_empty() => self.config_get(patterns),
            _ if loading && !v7 && name != "get" => Reply::error("ERR Only CONFIG GET is allowed during loading"),
            ("set", [_, _, more @ ..]) if v7 && more.len() % 2 == 1 => Reply::error("ERR syntax error"),
            ("set", pairs @ [_, _, more @ ..]) if v7 || more.is_empty() => match self.with_changes(pairs) {
                // Only startup may open the AOF until then.
                Ok(config) if loading && config.appendonly != self.config.appendonly => {
                    Reply::error("LOADING Redis is loading the dataset in memory")
                }
                Ok(config) => return self.apply_config(config),
                Err(error) => Reply::error(error),
            },
            ("rewrite", []) => {
                self.host.conf = ConfFile::of(&self.config);
                self.warn("CONFIG REWRITE executed with success.");
                Reply::ok()
            }
            ("resetstat", []) => {
                (self.stats, self.aof.delayed_fsync) = (Stats::default(), 0);
                Reply::ok()
            }
            ("help", []) => {
                let lines = ["GET <pattern>", "SET <setting> <value>", "REWRITE", "RESETSTAT"];
                Reply::Array(lines.map(Reply::status).into())
            }
            ("get" | "set" | "rewrite" | "resetstat" | "help", _) if v7 => wrong_arity(&format!("config|{name}")),
            _ => unknown_subcommand(args, self.release()),
        };
        self.answer(reply);
    }

    fn config_get(&self, patterns: &[Bytes]) -> Reply {
        let named = |row: &'static Row| row.names(self.release()).into_iter().map(|name| [name, self.config.get(row)]);
        let all = rows(self.release()).flat_map(named).chain([["dir", DIRECTORY].map(str::to_owned)]);
        let wanted =
            |name: &str| patterns.iter().any(|pattern| glob::matches(&pattern.to_ascii_lowercase(), name.as_bytes()));
        // 7.0 gives a name that is not a pattern back as it was typed.
        let as_typed = |[name, value]: [String; 2]| {
            let typed = patterns.iter().find(|typed| typed.eq_ignore_ascii_case(name.as_bytes()));
            [typed.filter(|_| self.release() == Release::V7_0).cloned().unwrap_or(name.into()), value.into()]
        };
        Reply::bulks(all.filter(|[name, _]| wanted(name)).flat_map(as_typed))
    }

    /// All of the changes or none.
    fn with_changes(&self, pairs: &[Bytes]) -> Result<Config, String> {
        let v7 = self.release() == Release::V7_0;
        let (mut config, mut seen) = (self.config.clone(), Vec::new());
        for [name, value] in pairs.as_chunks::<2>().0 {
            let (name, value) = (text(name), text(value));
            let failed =
                |cause: &str| format!("ERR CONFIG SET failed (possibly related to argument '{name}') - {cause}");
            let row = match Row::find(&name, self.release()) {
                Err(left_out @ ConfigError::LeftOut(_)) => return Err(format!("ERR {left_out}")),
                Ok(row) if !row.fixed => row,
                Ok(_) if v7 => return Err(failed("can't set immutable config")),
                _ if v7 => return Err(format!("ERR Unknown option or number of arguments for CONFIG SET - '{name}'")),
                _ => return Err(format!("ERR Unsupported CONFIG parameter: {name}")),
            };
            if seen.contains(&row.name) {
                return Err(failed("duplicate parameter"));
            }
            seen.push(row.name);
            config.set(row, &value).map_err(|cause| match (v7, row.name) {
                (true, _) => failed(&cause.replace("argument must be one of", "argument(s) must be one of")),
                (false, "save") => format!("ERR Invalid argument '{value}' for CONFIG SET '{name}'"),
                (false, _) => format!("ERR Invalid argument '{value}' for CONFIG SET '{name}' - {cause}"),
            })?;
        }
        Ok(config)
    }

    fn apply_config(&mut self, config: Config) {
        let was_on = std::mem::replace(&mut self.config, config).appendonly;
        self.store.limits = self.config.limits(self.spec);
        match (was_on, self.config.appendonly) {
            (false, true) => self.then(|server| server.start_append_only(Server::answer_appendonly)),
            (true, false) => {
                self.then(Server::stop_append_only);
                self.then(|server| server.answer(Reply::ok()));
            }
            _ => self.answer(Reply::ok()),
        }
    }

    fn answer_appendonly(&mut self, started: bool) {
        self.config.appendonly = started;
        let context = match self.release() {
            Release::V6_2 => "Invalid argument 'yes' for CONFIG SET 'appendonly'",
            Release::V7_0 => "CONFIG SET failed (possibly related to argument 'appendonly')",
        };
        let failed = Reply::error(format!("ERR {context} - Unable to turn on AOF. Check server logs."));
        self.answer(if started { Reply::ok() } else { failed });
    }
}
