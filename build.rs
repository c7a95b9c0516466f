//! Gathers the TOML files of www/course into one JSON text, so that the page needs no TOML parser.

use std::{
    env,
    error::Error,
    fs,
    path::{Path, PathBuf},
};

use toml::de::DeValue;

const COURSE: &str = "www/course";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={COURSE}");
    let mut files = Vec::new();
    for folder in ["lessons", "puzzles", "claims"] {
        let entries = fs::read_dir(Path::new(COURSE).join(folder))?.map(|entry| entry.map(|entry| entry.path()));
        let mut paths: Vec<PathBuf> = entries.collect::<Result<_, _>>()?;
        paths.sort();
        for path in paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "toml")) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            match toml::de::DeTable::parse(&fs::read_to_string(path)?) {
                Ok(table) => {
                    let body = json(&DeValue::Table(table.into_inner()));
                    files.push(format!("[{},{},{body}]", quoted(folder), quoted(&name)));
                }
                Err(error) => {
                    error.to_string().lines().for_each(|line| println!("cargo::error={}: {line}", path.display()))
                }
            }
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("course.json"), format!("[{}]", files.join(",")))?)
}

fn json(value: &DeValue) -> String {
    match value {
        DeValue::String(text) => quoted(text),
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix()).unwrap_or(-1).to_string(),
        DeValue::Array(items) => {
            format!("[{}]", items.iter().map(|item| json(item.get_ref())).collect::<Vec<_>>().join(","))
        }
        DeValue::Table(table) => {
            let fields =
                table.iter().map(|(key, value)| format!("{}:{}", quoted(key.get_ref()), json(value.get_ref())));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(","))
        }
        // No field takes these, so the course's own checks will name the file.
        DeValue::Float(_) | DeValue::Datetime(_) => "{}".to_owned(),
    }
}

fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        '\0'..' ' => format!("\\u{:04x}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.trim().chars().map(escape).collect::<String>())
}
