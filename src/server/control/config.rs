//! CONFIG GET, SET, REWRITE and RESETSTAT. Only `appendonly` does more than change a value.

use std::mem;

use super::{answer_ok_when_done, subcommand, text, unknown_subcommand};
use crate::{
    format::{Bytes, glob, reply::Reply},
    server::{
        Server, Status,
        aof::{AofState, STOP_APPEND_ONLY},
        commands::errors,
        config::{self, ConfFile, Config, ConfigError},
        execute::loading_error,
        host::DIRECTORY,
        shortcut::Shortcut,
        step::Step,
    },
};

const HELP: [&str; 4] = ["GET <pattern>", "SET <setting> <value>", "REWRITE", "RESETSTAT"];

/// `CONFIG subcommand [argument ...]`.
pub fn config_command(server: &mut Server, args: &[Bytes]) {
    let spec = server.spec;
    let name = subcommand(args);
    let is_refused = server.status == Status::Loading && spec.only_config_get_while_loading && name != "get";
    let reply = match (name.as_str(), &args[2..]) {
        _ if is_refused => Reply::error("ERR Only CONFIG GET is allowed during loading"),
        ("get", patterns @ [_, more @ ..]) if spec.config_takes_many || more.is_empty() => config_get(server, patterns),
        ("set", pairs @ [_, _, more @ ..]) if spec.config_takes_many || more.is_empty() => match changed(server, pairs)
        {
            Ok(config) => {
                apply(server, config);
                return;
            }
            Err(error) => error,
        },
        ("rewrite", []) => {
            server.host.conf = ConfFile::of(&server.config);
            server.host.warn("CONFIG REWRITE executed with success.");
            Reply::ok()
        }
        ("resetstat", []) => {
            server.reset_stats();
            Reply::ok()
        }
        ("help", []) => Reply::Array(HELP.map(Reply::status).into()),
        ("get" | "set" | "rewrite" | "resetstat" | "help", _) if spec.checks_subcommand_arity => {
            errors::arity(&format!("config|{name}"))
        }
        _ => unknown_subcommand(args, spec),
    };
    server.clients.add_reply(reply);
}

/// The name and value of each setting that matches any of the patterns.
fn config_get(server: &Server, patterns: &[Bytes]) -> Reply {
    let release = server.spec.release;
    let mut all: Vec<(&str, String)> = Vec::new();
    for setting in config::settings(release).filter(|setting| setting.is_known_to(&server.host)) {
        all.extend(setting.names(release).map(|name| (name, server.config.get(setting))));
    }
    all.push(("dir", DIRECTORY.to_owned()));

    let mut reply: Vec<Bytes> = Vec::new();
    for (name, value) in all {
        if patterns.iter().any(|pattern| glob::matches(&pattern.to_ascii_lowercase(), name.as_bytes())) {
            let as_typed = patterns.iter().find(|pattern| pattern.eq_ignore_ascii_case(name.as_bytes()));
            reply.push(match as_typed {
                Some(as_typed) if server.spec.config_get_echoes_name => as_typed.clone(),
                _ => name.into(),
            });
            reply.push(value.into());
        }
    }
    Reply::bulks(reply)
}

/// The settings with all of the changes, or the error for the first that is wrong.
fn changed(server: &Server, pairs: &[Bytes]) -> Result<Config, Reply> {
    let (pairs, []) = pairs.as_chunks::<2>() else { return Err(errors::syntax()) };
    let messages = &server.spec.messages;
    let mut config = server.config.clone();
    let mut seen: Vec<&str> = Vec::new();
    for [name, value] in pairs {
        let name = text(name);
        let value = text(value);
        if server.is_protected_setting(&name) {
            return Err(Reply::error((messages.invalid_setting)(&name, &value, "can't set protected config")));
        }
        let setting =
            config::find(&name, server.spec.release).map_err(|error| no_such_setting(server, &name, &error))?;
        if !setting.is_known_to(&server.host) {
            return Err(Reply::error(format!("ERR {}", ConfigError::LeftOut(name.into_owned()))));
        }
        if setting.is_immutable {
            return Err(Reply::error((messages.immutable_setting)(&name)));
        }
        let invalid = |cause: &str| Reply::error((messages.invalid_setting)(&name, &value, cause));
        if seen.contains(&setting.name) {
            return Err(invalid("duplicate parameter"));
        }
        seen.push(setting.name);
        config.set(setting, &value).map_err(|cause| invalid(&cause))?;
    }
    // Until the data is in memory, only startup may open the AOF.
    if server.status == Status::Loading && config.appendonly != server.config.appendonly {
        return Err(loading_error());
    }
    Ok(config)
}

/// The reply to CONFIG SET of a setting that this release lacks, or that we do.
fn no_such_setting(server: &Server, name: &str, error: &ConfigError) -> Reply {
    let is_left_out = if server.host.takes(Shortcut::LeftOutByPrefix) {
        config::begins_like_left_out(name)
    } else {
        matches!(error, ConfigError::LeftOut(_))
    };
    if is_left_out {
        Reply::error(format!("ERR {}", ConfigError::LeftOut(name.to_owned())))
    } else {
        Reply::error((server.spec.messages.unknown_setting)(name))
    }
}

fn apply(server: &mut Server, config: Config) {
    let old = mem::replace(&mut server.config, config);
    server.store.limits = server.config.limits(server.spec);
    match (old.appendonly, server.config.appendonly) {
        (false, true) => server.main.call(&[Step::StartAppendOnly, Step::ReplyToStartAppendOnly]),
        (true, false) => {
            server.main.call(STOP_APPEND_ONLY);
            answer_ok_when_done(server);
        }
        _ => server.clients.add_reply(Reply::ok()),
    }
}

/// The OK means only that the first rewrite has started, or will. Until that ends, there is no AOF to restart from.
pub fn reply_to_start_append_only(server: &mut Server) {
    if server.aof.state() == AofState::Off {
        server.config.appendonly = false;
        let cause = "Unable to turn on AOF. Check server logs.";
        server.clients.add_reply(Reply::error((server.spec.messages.invalid_setting)("appendonly", "yes", cause)));
    } else {
        server.clients.add_reply(Reply::ok());
    }
}
