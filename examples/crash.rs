//! What does a power cut cost under `appendfsync everysec`?

use durascope::{Crash, Lab, Options, Reply};

fn main() -> Result<(), durascope::Error> {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(".conf appendonly yes\nSET old 1\n.wait 1500ms\nSET new 2")?;
    println!("a power cut would lose {} acknowledged write", lab.if_it_crashed(Crash::PowerCut).acknowledged());

    lab.run_scenario(".power-cut\n.start")?;
    assert_eq!(lab.command(&["GET", "new"])?, Reply::Nil);
    println!("{}", lab.command(&["KEYS", "*"])?);
    Ok(())
}
