//! Writes the story into a site that Trunk has built: `story-pages SITE`, from the top of the repository.
//!
//! Each language becomes one HTML file that has its text, its styles and a still of every figure, so that it can be read
//! as soon as it arrives. docs/story.md describes the sources.

mod figures;
mod prose;
mod site;

use std::{env, error::Error, fs, path::PathBuf, process::ExitCode};

use durascope::{story::Story, wording::Words};
use minijinja::{Environment, UndefinedBehavior, Value, context};

use self::{figures::Figures, site::Site};

/// Anything that goes wrong is told to whoever builds the site.
type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The tag of each language, and its folder in the site.
const EDITIONS: [(&str, &str); 2] = [("en", "story/"), ("zh-CN", "story/zh-CN/")];
/// The style sheets of the page, in www.
const STYLES: [&str; 5] =
    ["styles/tokens.css", "styles/base.css", "styles/controls.css", "styles/figure.css", "story/story.css"];
/// The modules of the page's script, in www/story. The first is the one that it runs.
const MODULES: [&str; 5] = ["story.js", "controls.js", "engine.js", "exhibit.js", "morph.js"];

fn main() -> ExitCode {
    let Some(folder) = env::args_os().nth(1) else {
        eprintln!("usage: story-pages SITE");
        return ExitCode::from(2);
    };
    match write_story(PathBuf::from(folder)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("the story: {error}");
            ExitCode::FAILURE
        }
    }
}

/// The text of a file in www.
fn source(path: &str) -> Result<String> {
    Ok(fs::read_to_string(format!("www/{path}")).map_err(|error| format!("www/{path}: {error}"))?)
}

fn write_story(folder: PathBuf) -> Result<()> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    let [page, figure] = [source("story/page.html")?, source("story/figure.html")?];
    templates.add_template("page.html", &page)?;
    templates.add_template("figure.html", &figure)?;

    let mut site = Site::new(folder);
    for (tag, folder) in EDITIONS {
        site.copy(&format!("story/preview-{tag}.png"))?;
        let html = page_in(tag, folder, &mut site, &templates).map_err(|error| format!("{tag}: {error}"))?;
        site.add_page(folder, &html)?;
    }
    site.list_files_in_index()
}

/// The HTML of one language, which will be in `folder`.
fn page_in(tag: &str, folder: &str, site: &mut Site, templates: &Environment) -> Result<String> {
    let root = "../".repeat(folder.matches('/').count());
    let mut message_files = site::files_in(&format!("locales/{tag}"))?;
    message_files.push(format!("story/{tag}.ftl"));
    let messages: Vec<String> = message_files.iter().map(|path| source(path)).collect::<Result<_>>()?;
    // A still with a message missing must not be published.
    let words = Words::new(tag, messages.into_iter(), |fault| panic!("{fault}"));
    let story = Story::new(&source("story/figures.toml")?, words)?;

    let mut figures = Figures::new(story, templates.get_template("figure.html")?, &root);
    let prose = prose::render(&source(&format!("story/{tag}.md"))?, &mut figures)?;
    figures.check_all_are_shown()?;

    let script = root.clone() + &site.engine_script()?;
    let mut address = |path: &str| -> Result<String> { Ok(root.clone() + &site.publish(path)?) };
    let engine = context! {
        tag,
        worker => address("story/worker.js")?,
        figures => address("story/figures.toml")?,
        messages => message_files.iter().map(|path| address(path)).collect::<Result<Vec<String>>>()?,
        script,
    };
    // An import map leads each module's plain name to the address that has its checksum.
    let mut modules = Vec::new();
    for name in MODULES {
        modules.push([format!("{root}story/{name}"), address(&format!("story/{name}"))?]);
    }
    let styles: Vec<String> = STYLES.into_iter().map(source).collect::<Result<_>>()?;
    let page = context! {
        tag,
        root,
        folder,
        editions => EDITIONS,
        // Link previews need whole addresses, which only whoever publishes the site knows.
        site_url => env::var("DURASCOPE_SITE_URL").ok().map(|url| format!("{}/", url.trim_end_matches('/'))),
        say => figures.page_words(),
        body => Value::from_safe_string(prose.html),
        title => prose.title,
        styles => Value::from_safe_string(styles.concat()),
        theme_script => Value::from_safe_string(source("theme.js")?),
        modules,
        engine => serde_json::to_string(&engine)?,
    };
    Ok(templates.get_template("page.html")?.render(page)?)
}
