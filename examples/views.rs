//! Looks inside Redis from a terminal: aof_buf, the rewrite buffer, the copied pages, the timers and a dump's layout.

use durascope::{
    Error, EventData, Lab, Options, Profile,
    view::{BufferView, Layout, TimerKind},
};

fn main() -> Result<(), Error> {
    let mut lab = Lab::new(Options::new().profile(Profile::Textbook));
    lab.run_scenario(".conf appendonly yes\nSET name ada\nSAVE")?;

    // The child is held, so that the rewrite is still running when the next write comes.
    lab.run_scenario(".child hold\nBGREWRITEAOF\n.send SET name grace")?;
    step_until_logged(&mut lab);

    print_buffer("aof_buf", &lab.aof_buf().buffer);
    print_buffer("The rewrite buffer", &lab.rewrite().buffer);
    print_copied_pages(&lab);
    print_timers(&lab);
    print_layout(lab.file("dump.rdb").expect("SAVE has written it"));
    Ok(())
}

/// Stops after `feedAppendOnlyFile`, before the event loop gets to write aof_buf.
fn step_until_logged(lab: &mut Lab) {
    println!("Steps");
    let mut is_logged = false;
    while !is_logged {
        for event in lab.step() {
            println!("  {event}");
            is_logged |= matches!(event.data(), EventData::Feed { .. });
        }
    }
    if let Some(next) = lab.next_step() {
        println!("  next: {} on the {} lane", next.name, next.lane);
    }
}

fn print_buffer(title: &str, buffer: &BufferView) {
    println!("\n{title}: {} bytes, with writes {:?}", buffer.held.bytes, buffer.held.writes);
    println!("  {}", buffer.tail.escape_ascii());
}

fn print_copied_pages(lab: &Lab) {
    let counts = lab.page_counts();
    println!("\nPages: {} shared with the child, {} copied", counts.shared, counts.copied);
    for page in lab.pages().filter(|page| page.is_copied()) {
        let in_parent = lab.page_in_parent(page.number).unwrap_or_default();
        let in_child = lab.page_in_child(page.number).unwrap_or_default();
        let differing = in_parent.iter().zip(in_child).filter(|(new, old)| new != old).count();
        println!("  page {}: all {} bytes were copied, and {differing} differ", page.number, in_child.len());
    }
}

fn print_timers(lab: &Lab) {
    println!("\nserverCron ticks in {:?}", lab.until_next_tick());
    for timer in lab.timers() {
        let name = match timer.kind {
            TimerKind::Save(Some(point)) => format!("save {} {}", point.seconds, point.changes),
            other => format!("{other:?}").to_lowercase(),
        };
        println!("  {name:<14} {:>3}%  {:?}", timer.percent, timer.why);
    }
}

fn print_layout(bytes: Vec<u8>) {
    let layout = Layout::of(bytes);
    println!("\ndump.rdb: {} bytes", layout.bytes().len());
    for section in layout.sections() {
        println!("  {:?}", section.kind());
        for field in section.records().flat_map(|record| record.fields()) {
            println!("    {:>4}  {:<18} {}", field.range().start, field.label(), field.value().unwrap_or_default());
        }
    }
}
