//! Random commands: mostly sensible, often at a boundary, sometimes wrong on purpose.

use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg32;

use super::Args;

pub const TEMPLATES: &str = include_str!("templates.txt");

/// Few enough that commands keep meeting each other's keys. Each type has a row.
pub const KEYS: [[&str; 3]; 5] =
    [["s", "名字", ""], ["l", "列表", "l\r\n2"], ["h", "h\0", "12"], ["set", "集合", "-7"], ["z", "z 2", "lex"]];

/// Where an encoding changes width, or arithmetic overflows.
const INTEGERS: &str = "12 13 127 128 -128 -129 255 4095 4096 -4096 -4097 9999 10000 32767 32768 -32768 -32769 8388607 \
    8388608 -8388609 2147483647 2147483648 -2147483648 -2147483649 4294967295 4294967296 4503599627370496 \
    9223372036854775 9223372036854776 -9223372036854776 4611686018427387904 -4611686018427387904 9223372036854775806 \
    9223372036854775807 -9223372036854775807 -9223372036854775808";
const NOT_INTEGERS: &str = "007 +1 -0 1.0 - 1e3 0x10 9223372036854775808 -9223372036854775809 18446744073709551616";
const FLOATS: &str = "0.1 0.2 -0.3 1.5 -0 0 1e17 1e-5 1e300 -1e300 1.7976931348623157e308 5e-324 1e-310 1e400 1e-400 1e5000 \
    inf -inf +inf Infinity nan 1000000.1 3.0e3 .5 5. 0x1p4 0x.8 1e 4503599627370497 9007199254740993 1e19 1.5x";
/// Where a header grows, an encoding ends or a list node is full.
const LENGTHS: [usize; 22] =
    [19, 20, 21, 31, 32, 43, 44, 45, 63, 64, 65, 127, 248, 250, 251, 253, 254, 256, 1400, 4096, 8190, 16384];
const PATTERNS: &str = "* * ? ?? *1* [a-m]* [^0-9]* *[ 名* \\* [z-a] m? *\\ [^ []] [a\\]-] **a**";
const WORDS: &str =
    "nx xx get ex px keepttl count match limit withscores withvalues rev byscore left replace db weights";

pub struct Generator {
    random: Pcg32,
    /// Values to use again, so that searches find something.
    recent: Vec<Vec<u8>>,
    templates: Vec<&'static str>,
    pub payloads: Vec<Vec<u8>>,
    pub now_ms: i64,
}

impl Generator {
    pub fn new(seed: u64, now_ms: i64) -> Generator {
        let mut random = Pcg32::seed_from_u64(seed);
        let mut templates = Vec::new();
        // Each run favours some sections of the file, so that their values grow large.
        for section in TEMPLATES.split("\n\n") {
            let favour = if random.next_u32() % 4 == 0 { 6 } else { 1 };
            for (weight, template) in section.lines().filter_map(|line| line.split_once(' ')) {
                templates.extend(std::iter::repeat_n(template, weight.parse().unwrap_or(0) * favour));
            }
        }
        Generator { random, recent: vec![b"a".to_vec()], templates, payloads: vec![Vec::new()], now_ms }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn word(&mut self, words: &str) -> Vec<u8> {
        self.pick(&words.split_whitespace().collect::<Vec<_>>()).into()
    }

    pub fn command(&mut self) -> Args {
        let at = self.below(self.templates.len());
        let (template, mut args) = (self.templates[at], Vec::new());
        for part in template.split(' ') {
            let times = match part.as_bytes()[0] {
                b'?' => usize::from(self.percent(35)),
                b'*' if self.percent(2) => self.pick(&[30, 127, 129, 520]),
                b'*' => 1 + self.below(4),
                _ => 1,
            };
            let choices: Vec<&str> = part.trim_start_matches(['?', '*']).split('|').collect();
            // A long run of one kind is what carries a compact value over its limit.
            let (fixed, plain) = (self.pick(&choices), times > 4 && self.percent(70));
            for _ in 0..times {
                for word in (if plain { fixed } else { self.pick(&choices) }).split(',') {
                    match word {
                        "$member" | "$value" | "$small" | "$float" if plain => args.push(self.number(0, 5000)),
                        "$limit" => args.extend(self.limit()),
                        _ => args.push(self.expand(word)),
                    }
                }
            }
        }
        if self.percent(6) && !template.starts_with("config") {
            self.spoil(&mut args);
        }
        args
    }

    fn spoil(&mut self, args: &mut Args) {
        let at = 1 + self.below(args.len());
        let odd = if self.percent(50) { self.word(WORDS) } else { self.value() };
        match self.below(4) {
            0 => args.truncate(at),
            1 if at < args.len() => drop(args.remove(at)),
            2 if at < args.len() => args[at] = odd,
            _ => args.insert(at, odd),
        }
    }

    fn limit(&mut self) -> [Vec<u8>; 2] {
        let (name, values) = self.pick(&[
            ("hash-max-ziplist-entries", "0 1 4 16 512"),
            ("hash-max-ziplist-value", "0 8 64 300 20000 20000"),
            ("zset-max-ziplist-entries", "0 1 4 16 128"),
            ("zset-max-ziplist-value", "0 8 64 300 20000 20000"),
            ("set-max-intset-entries", "0 1 4 16 512"),
            ("list-max-ziplist-size", "0 1 2 3 4 5 8 128 -1 -2 -3 -5"),
            ("rdbcompression", "yes yes no"),
        ]);
        [name.into(), self.word(values)]
    }

    fn number(&mut self, low: i64, high: i64) -> Vec<u8> {
        self.between(low, high).to_string().into()
    }

    /// Usually in the range, sometimes at a boundary, rarely no integer at all.
    fn integer(&mut self, low: i64, high: i64) -> Vec<u8> {
        match self.below(100) {
            0..8 => self.word(INTEGERS),
            8..10 => self.word(NOT_INTEGERS),
            _ => self.number(low, high),
        }
    }

    fn float(&mut self) -> Vec<u8> {
        match self.below(10) {
            0..2 => self.word(FLOATS),
            2..4 => format!("{}.{}e{}", self.between(-99, 99), self.below(1 << 30), self.between(-20, 20)).into(),
            4 => format!("{}.{}", self.between(-9, 9), self.below(100)).into(),
            _ => self.integer(-5, 5),
        }
    }

    fn member(&mut self) -> Vec<u8> {
        match self.below(20) {
            0..2 => self.value(),
            2..8 => self.integer(-2, 9),
            _ => self.word("a b c d e m1 m2 张三 李四"),
        }
    }

    fn value(&mut self) -> Vec<u8> {
        let value = match self.below(20) {
            0..8 => {
                let at = self.below(self.recent.len());
                return self.recent[at].clone();
            }
            8..10 => self.word(INTEGERS),
            10 => self.float(),
            11 => "持久化".repeat(self.below(9)).into(),
            12..15 => (0..self.below(9)).map(|_| self.pick(b"\0\r\n \"'`\xfe\xffab1")).collect(),
            15..18 => {
                let (length, alphabet) = (self.pick(&LENGTHS), self.pick(&[1, 3, 256]));
                (0..length).map(|_| b'a'.wrapping_add(self.below(alphabet) as u8)).collect()
            }
            _ => self.number(-20, 20),
        };
        if self.recent.len() == 16 {
            self.recent.remove(0);
        }
        self.recent.push(value.clone());
        value
    }

    fn key(&mut self, kind: usize) -> Vec<u8> {
        let row = if self.percent(3) { self.pick(&KEYS) } else { KEYS[kind] };
        self.pick(&row).into()
    }

    fn payload(&mut self) -> Vec<u8> {
        let at = self.below(self.payloads.len());
        let mut payload = self.payloads[at].clone();
        if self.percent(5) && !payload.is_empty() {
            let at = self.below(payload.len());
            payload[at] ^= 0x10;
        }
        payload
    }

    fn expand(&mut self, word: &str) -> Vec<u8> {
        let now_ms = self.now_ms;
        if let Some(kind) = ["$string", "$list", "$hash", "$set", "$zset"].iter().position(|kind| *kind == word) {
            return self.key(kind);
        }
        match word {
            "$key" => self.pick(KEYS.as_flattened()).into(),
            "$value" => self.value(),
            "$member" => self.member(),
            "$integer" if self.percent(40) => self.word(INTEGERS),
            "$integer" => self.integer(-100, 100),
            "$float" => self.float(),
            "$small" => self.number(-1, 12),
            "$count" => self.integer(-1, 6),
            "$index" if self.percent(25) => self.integer(-300, 300),
            "$index" => self.integer(-6, 6),
            "$db" => self.integer(0, 2),
            "$seconds" => self.integer(-1, 5),
            "$ms" => self.integer(-50, 1500),
            "$at" => self.integer(now_ms / 1000 - 1, now_ms / 1000 + 4),
            "$at-ms" if self.percent(20) => self.number(now_ms - 1, now_ms + 1),
            "$at-ms" => self.integer(now_ms - 100, now_ms + 1500),
            "$pattern" => self.word(PATTERNS),
            "$payload" => self.payload(),
            "$score-end" if self.percent(30) => self.word("-inf +inf (inf ("),
            "$score-end" => [self.pick(&["", "", "("]).into(), self.float()].concat(),
            "$lex-end" if self.percent(30) => self.word("- + - + [ -a a"),
            "$lex-end" => [self.word("[ ("), self.member()].concat(),
            _ if word.starts_with('$') => panic!("no such placeholder: {word}"),
            _ if self.percent(30) => word.to_uppercase().into(),
            _ => word.into(),
        }
    }
}
