//! Runs one command on both servers and compares all that it did.
//!
//! Replies, `dirty`, the AOF and DUMP must agree to the byte. The exceptions are what two real servers would
//! also disagree on: the order of a hash table, and random choices.

use durascope::Reply;

use super::{
    Args,
    generate::KEYS,
    twins::{Twins, Verdict, agree, line},
};
use crate::support::client::{bulk, decode, items};

/// DUMP's first byte for a set and a hash in a table.
const TABLE_TYPES: [u8; 2] = [2, 4];

fn name(args: &Args) -> String {
    String::from_utf8_lossy(&args[0]).to_lowercase()
}

fn has(args: &Args, word: &str) -> bool {
    args.iter().any(|arg| arg.eq_ignore_ascii_case(word.as_bytes()))
}

fn number(args: &Args, at: usize) -> Option<i64> {
    str::from_utf8(args.get(at)?).ok()?.parse().ok()
}

fn is_lexical(args: &Args) -> bool {
    name(args).contains("lex") || has(args, "bylex")
}

fn is_random(args: &Args) -> bool {
    name(args).contains("rand") || name(args) == "spop"
}

/// Whether a real server would spend gigabytes on it, where the engine refuses.
fn is_huge(args: &Args) -> bool {
    match (name(args).as_str(), number(args, 2)) {
        ("setrange", Some(offset)) => (100_000..1 << 29).contains(&offset),
        ("setbit", Some(offset)) => (800_000..1 << 32).contains(&offset),
        (_, Some(count)) => is_random(args) && (-i64::MAX..-5000).contains(&count),
        _ => false,
    }
}

/// Whether judging it takes other commands before or after, which a transaction would only queue.
fn needs_probes(args: &Args) -> bool {
    let name = name(args);
    is_random(args) || is_lexical(args) || name.ends_with("scan") || has(args, "lcs") || has(args, "refcount")
}

fn sorted(reply: Reply, width: usize) -> Reply {
    let Reply::Array(items) = reply else { return reply };
    let mut groups: Vec<&[Reply]> = items.chunks(width).collect();
    groups.sort_by_key(|group| if let Reply::Bulk(bytes) = &group[0] { Some(bytes) } else { None });
    Reply::Array(groups.concat())
}

/// Keeps the kinds and counts, and forgets the contents.
fn shape(reply: Reply) -> Reply {
    match reply {
        Reply::Bulk(_) => Reply::Bulk(Vec::new()),
        Reply::Integer(_) => Reply::Integer(0),
        Reply::Array(items) => Reply::Array(items.into_iter().map(shape).collect()),
        other => other,
    }
}

/// Reordering a table's items keeps the same bytes, in another order and with another checksum.
fn unordered_payload(reply: Reply) -> Reply {
    match reply {
        Reply::Bulk(mut payload) if TABLE_TYPES.contains(&payload[0]) => {
            payload.truncate(payload.len() - 8);
            payload[1..].sort_unstable();
            Reply::Bulk(payload)
        }
        other => other,
    }
}

/// The reply without whatever depends on the order of a table.
fn unordered(args: &Args, reply: Reply) -> Reply {
    match (name(args).as_str(), reply) {
        ("smembers" | "sinter" | "sunion" | "sdiff" | "hkeys" | "hvals" | "keys", reply) => sorted(reply, 1),
        ("hgetall", reply) => sorted(reply, 2),
        ("dump", reply) => unordered_payload(reply),
        (scan @ ("scan" | "sscan" | "hscan" | "zscan"), Reply::Array(mut page)) => {
            page[1] = sorted(page[1].clone(), if scan.starts_with('s') { 1 } else { 2 });
            if is_whole_scan(args) { Reply::Array(page) } else { Reply::Nil }
        }
        // A real server's LRU clock moves only in its cron.
        ("object", reply) if has(args, "idletime") => shape(reply),
        (_, reply) => reply,
    }
}

fn is_whole_scan(args: &Args) -> bool {
    let cursor = args.get(if name(args) == "scan" { 1 } else { 2 });
    cursor.is_some_and(|cursor| cursor == b"0")
        && args[args.len() - 2].eq_ignore_ascii_case(b"count")
        && has(args, "100000")
}

fn as_list(reply: Reply) -> Vec<Reply> {
    match reply {
        Reply::Array(items) => items,
        Reply::Bulk(_) => vec![reply],
        _ => Vec::new(),
    }
}

fn entries(mut aof: &[u8]) -> Vec<Reply> {
    std::iter::from_fn(|| decode(&mut aof).ok()).collect()
}

pub struct Judge {
    pub twins: Twins,
    /// What the open transaction has queued.
    pub queued: Option<Vec<Args>>,
    /// The latest DUMP, as material for RESTORE.
    pub payload: Option<Vec<u8>>,
}

impl Judge {
    /// Returns whether the command could be judged.
    pub fn run(&mut self, args: &Args) -> Verdict<bool> {
        if is_huge(args) || (needs_probes(args) && (self.queued.is_some() || !self.prepare(args)?)) {
            return Ok(false);
        }
        self.twins.remember(line(args));
        let touched = match self.queued.take() {
            Some(queued) => self.in_transaction(args, queued)?,
            None if is_random(args) => self.random(args).map(|()| vec![args.clone()])?,
            None => self.plain(args).map(|()| vec![args.clone()])?,
        };
        self.twins.check_aof()?;
        if self.queued.is_none() {
            self.twins.check_dirty()?;
            let named = |key: &&&str| touched.iter().flatten().any(|arg| arg == key.as_bytes());
            KEYS.as_flattened().iter().filter(named).try_for_each(|key| self.check_key(key.as_bytes()))?;
        }
        Ok(true)
    }

    /// Returns whether the command has one right answer.
    fn prepare(&mut self, args: &Args) -> Verdict<bool> {
        if name(args) == "randomkey" || (name(args) == "scan" && !is_whole_scan(args)) {
            // Which expired keys these would come across is a matter of chance.
            self.every_key()?;
        }
        let mut fit = true;
        for arg in &args[1..] {
            if has(args, "lcs") {
                fit &= arg.len() <= 1500 && !matches!(self.twins.same(&[&b"STRLEN"[..], arg])?, Reply::Integer(1501..));
            } else if is_lexical(args) {
                // Redis defines a range of members only where all scores are equal.
                let all = as_list(self.twins.same(&[&b"ZRANGE"[..], arg, b"0", b"-1", b"WITHSCORES"])?);
                fit &= all.chunks(2).all(|pair| pair[1] == all[1]);
            }
        }
        self.twins.check_aof().map(|()| fit)
    }

    /// The live keys. A whole SCAN deletes the expired ones, in the order of the table.
    fn every_key(&mut self) -> Verdict<Vec<Reply>> {
        let pages = self.twins.both(&["SCAN", "0", "COUNT", "100000"]);
        self.check_aof_in_any_order()?;
        agree("the keyspace", pages.map(|page| sorted(items(page).remove(1), 1))).map(items)
    }

    fn check_aof_in_any_order(&mut self) -> Verdict {
        let logged = self.twins.logged().map(|aof| {
            let mut entries: Vec<String> = entries(&aof).iter().map(Reply::to_string).collect();
            entries.sort();
            entries.concat()
        });
        agree("the set of AOF entries", logged).map(drop)
    }

    fn is_compact(&mut self, key: &[u8]) -> Verdict<bool> {
        let encoding = self.twins.same(&[&b"OBJECT"[..], b"ENCODING", key])?;
        Ok(matches!(encoding, Reply::Bulk(name) if name != b"hashtable" && name != b"skiplist"))
    }

    fn plain(&mut self, args: &Args) -> Verdict {
        let (name, replies) = (name(args), self.twins.both(args));
        if name == "scan" {
            self.check_aof_in_any_order()?;
        }
        if replies[0] != replies[1] {
            let lists_one_value =
                ["smembers", "hkeys", "hvals", "hgetall", "sscan", "hscan", "zscan"].contains(&&*name);
            let ordered = lists_one_value && args.len() > 1 && self.is_compact(&args[1])?;
            agree("the reply", replies.map(|reply| if ordered { reply } else { unordered(args, reply) }))?;
        } else if name == "multi" && matches!(replies[0], Reply::Status(_)) {
            self.queued = Some(Vec::new());
        }
        Ok(())
    }

    /// Returns the commands that have now run.
    fn in_transaction(&mut self, args: &Args, mut queued: Vec<Args>) -> Verdict<Vec<Args>> {
        let replies = self.twins.both(args).map(|reply| match reply {
            Reply::Array(replies) if replies.len() == queued.len() => {
                Reply::Array(queued.iter().zip(replies).map(|(args, reply)| unordered(args, reply)).collect())
            }
            other => other,
        });
        let reply = agree("the reply", replies)?;
        if name(args) == "exec" || (name(args) == "discard" && args.len() == 1) {
            return Ok(queued);
        }
        queued.extend((reply == Reply::Status("QUEUED".into())).then(|| args.clone()));
        self.queued = Some(queued);
        Ok(Vec::new())
    }

    /// Our choice must have the real one's shape, and be one that the real server could have made.
    fn random(&mut self, args: &Args) -> Verdict {
        let (name, key) = (name(args), args.get(1).map_or(&[][..], Vec::as_slice));
        let (listing, width): (&[&[u8]], _) = match name.as_str() {
            "randomkey" => (&[b"KEYS", b"*"], 1),
            "hrandfield" => (&[b"HGETALL", key], 2),
            "zrandmember" => (&[b"ZRANGE", key, b"0", b"-1", b"WITHSCORES"], 2),
            _ => (&[b"SMEMBERS", key], 1),
        };
        let [_, choices] = self.twins.both(listing).map(as_list);
        self.twins.check_aof()?;
        let replies = self.twins.both(args);
        agree("the shape of the reply", replies.clone().map(shape))?;
        let drawn = replies.map(as_list);
        let ours: Vec<&[Reply]> = drawn[0].chunks(if args.len() > 3 { 2 } else { 1 }).collect();
        let may_repeat = number(args, 2).is_some_and(|count| count < 0);
        for (at, item) in ours.iter().enumerate() {
            if !choices.chunks(width).any(|choice| choice.starts_with(item))
                || (!may_repeat && ours[..at].contains(item))
            {
                return Err(format!("{} could not have been drawn", item[0]));
            }
        }
        if name == "spop" && !ours.is_empty() { self.after_spop(key, &drawn) } else { Ok(()) }
    }

    /// Each side must log the members that it popped, and no longer have them.
    fn after_spop(&mut self, key: &[u8], popped: &[Vec<Reply>; 2]) -> Verdict {
        let logged = self.twins.logged();
        let [ours, theirs] = [0, 1].map(|side| {
            let by_position = |entry: Reply| match &items(entry.clone())[..] {
                [name, key, member] => {
                    format!("{name} {key} {:?}", popped[side].iter().position(|other| other == member))
                }
                _ => entry.to_string(),
            };
            entries(&logged[side]).into_iter().map(by_position).collect::<String>()
        });
        agree("what SPOP logs", [ours, theirs])?;
        self.twins.same(&[b"SCARD", key])?;
        let [left, _] = self.twins.both(&[b"SMEMBERS", key]).map(as_list);
        agree("whether a popped member is left", [popped[0].iter().any(|member| left.contains(member)), false])?;
        self.copy_from_real(key)
    }

    /// Gives both sides the real server's value, after chance has set them apart.
    fn copy_from_real(&mut self, key: &[u8]) -> Verdict {
        if let [_, Reply::Bulk(payload)] = self.twins.both(&[b"DUMP", key]) {
            let ttl = if let Reply::Integer(ttl @ 1..1_000_000) = self.twins.same(&[b"PTTL", key])? { ttl } else { 0 };
            self.twins.same(&[b"RESTORE", key, ttl.to_string().as_bytes(), &payload, b"REPLACE"])?;
        }
        Ok(())
    }

    fn check_key(&mut self, key: &[u8]) -> Verdict {
        let dumps = self.twins.both(&[b"DUMP", key]);
        if let Reply::Bulk(payload) = &dumps[1] {
            self.payload = Some(payload.clone());
            self.twins.same(&[b"PTTL", key])?;
            self.is_compact(key)?;
            if TABLE_TYPES.contains(&payload[0]) {
                self.check_contents(key, payload[0] == TABLE_TYPES[1])?;
            }
        }
        agree(&format!("DUMP of {}", line(&[key])), dumps.map(unordered_payload))?;
        self.twins.check_aof()
    }

    fn check_contents(&mut self, key: &[u8], is_hash: bool) -> Verdict {
        let args = vec![if is_hash { "hgetall" } else { "smembers" }.into(), key.to_vec()];
        agree("the contents", self.twins.both(&args).map(|reply| unordered(&args, reply))).map(drop)
    }

    /// Visits each database in use, and ends in the first.
    fn each_key(&mut self, mut visit: impl FnMut(&mut Judge, &[u8]) -> Verdict) -> Verdict {
        for db in (0..16).rev() {
            self.twins.same(&["SELECT", &db.to_string()])?;
            if self.twins.same(&["DBSIZE"])? != Reply::Integer(0) {
                self.every_key()?.into_iter().try_for_each(|key| visit(self, &bulk(key)))?;
            }
        }
        Ok(())
    }

    pub fn check_everything(&mut self) -> Verdict {
        self.twins.remember("(every key)".to_owned());
        self.each_key(Judge::check_key)
    }

    /// A hash that was a table may come back compact, and then keeps the table's order.
    pub fn reload(&mut self) -> Verdict {
        self.twins.remember("DEBUG RELOAD".to_owned());
        self.twins.same(&["DEBUG", "RELOAD"])?;
        self.twins.check_dirty()?;
        self.each_key(|judge, key| {
            if judge.twins.same(&[b"TYPE", key])? == Reply::Status("hash".into()) {
                judge.is_compact(key)?;
                judge.check_contents(key, true)?;
                judge.copy_from_real(key)?;
            }
            judge.check_key(key)
        })
    }
}
