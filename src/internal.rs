//! What our own page and command line need beyond the public API. None of it is promised to anyone else.
//!
//! It holds data and verbs, never the engine's state: the two programs are crates of their own, so the compiler keeps
//! them to this list, to `course` and `inspect`, and to the methods of the public types that are marked `doc(hidden)`.

pub use crate::{
    format::{Bytes, outline::Scan, span::Decoded, wire, words, zip},
    lab::{
        action::{Action, Change},
        budget::{Claim, PAGE_POOL_BYTES, Pool},
        clock_jump::ClockJump,
        compare,
        conf::conf_lines,
        console::{Connection, Exchange, State},
        disk_files,
        error::Cause,
        history::{Comment, History},
        line::{HELP, Line, MAX_WAIT, show_command, show_duration},
        live::LiveLab,
        playback::{Playback, Told},
        report::LostWrite,
        script::Script,
        share, text, trail,
        view::{
            activity::{Activity, Kind as BarKind},
            ballast::Ballast,
            complete::Completion,
            files::FileStat,
            keys::{Key, KeyRow, MAX_ROWS as MAX_KEY_ROWS, Stored},
            page_detail::{PageDetail, Search, Tenant},
            stall::WriteStall,
            story::help_key,
        },
    },
    os::{Micros, SECOND, memory::PageNumber, model::MAX_DISK_BYTES},
    server::{
        client::{ClientId, NO_TAG, Output},
        log::LogLine,
        recovery::WritePlaces,
    },
    store::keyspace::{Db, Part},
};
