//! How a step judges a learner's lab: verdicts, moments, detours, trials and what they earn.

use std::{collections::BTreeMap, fs, sync::LazyLock, time::Duration};

use durascope::{
    Reply,
    course::{
        Course,
        check::Check,
        detour::Cause,
        findings::Verdict,
        lesson::Lesson,
        marks::{Marks, Phase},
        probe::Reading,
        progress::Standing,
        rehearsal::Outlook,
    },
};

use super::{
    assert_none, beginnings, course_of_one_lesson,
    learner::Learner,
    playing::{miss, walk},
};

pub const SAMPLE: &str = include_str!("judging.toml");

pub fn sample() -> &'static Lesson {
    static COURSE: LazyLock<Course> = LazyLock::new(|| course_of_one_lesson("1-a", SAMPLE));
    COURSE.lessons.first().unwrap_or_else(|| panic!("{:?}", COURSE.problems))
}

/// The learner after some entries, separated by `|`, in the step of that index.
pub fn after(index: usize, entries: &str) -> Learner<'static> {
    let mut learner = Learner::at(sample(), index, &beginnings()[0]);
    for entry in entries.split('|') {
        learner.enter(entry);
    }
    learner
}

fn text(text: &str) -> Reading {
    Reading::Text(text.to_owned())
}

#[test]
fn the_lesson_in_the_docs_plays() {
    let docs = fs::read_to_string("docs/lessons.md").unwrap();
    let example = docs.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let course = course_of_one_lesson("30-shutdown", example);
    assert_eq!(course.problems, [""; 0]);
    for lesson in [&course.lessons[0], sample()] {
        assert_eq!(walk(lesson, &beginnings()[0], Duration::from_secs(5), Duration::from_secs(1)), Ok(()));
        assert_eq!(miss(Learner::at(lesson, 1, &beginnings()[0]), 0), Ok(()));
    }
}

#[test]
fn the_verdict_goes_by_the_learners_lab_and_not_by_the_answer() {
    for (entries, chosen, verdict, is_another_way) in [
        ("SET name grace|.kill|.start", 2, Verdict::Right, false),
        ("SET name grace|.kill|.start", 1, Verdict::Other(2), false),
        ("SET name grace|SAVE|.kill|.start", 2, Verdict::Other(1), true),
        ("SET name grace|SAVE|.kill|.start", 1, Verdict::Right, true),
        ("SET name linus|SAVE|.kill|.start", 2, Verdict::Unforeseen, true),
    ] {
        let learner = after(0, entries);
        let findings = learner.findings();
        assert_eq!(findings.verdict(Some(chosen)), verdict, "{entries}");
        assert_eq!(findings.went_another_way(learner.step()), is_another_way, "{entries}");
        assert_eq!(findings.lines.join("|"), entries);
    }
}

#[test]
fn moments_lead_to_the_evidence_and_probes_are_read_there() {
    let mut learner = after(0, "SET name linus|.kill|.start");
    let findings = learner.findings().clone();
    let readings: Vec<&Reading> = findings.readings.iter().map(|(_, reading)| reading).collect();
    assert_eq!(readings, [&text("linus"), &text("ada")]);
    assert!(findings.moment("write").unwrap() < findings.moment("crash").unwrap());
    learner.lab.seek(findings.evidence().unwrap());
    assert!(!learner.lab.is_running());
    learner.lab.seek(findings.moment("crash").unwrap());
    assert!(learner.lab.is_running());
}

#[test]
fn the_last_goal_is_judged_when_the_whole_entry_has_run() {
    assert_eq!(after(0, "SET name grace|.kill\n.start\nSET name linus").findings().outcome, None);
}

#[test]
fn going_back_in_time_gives_up_a_goal() {
    let mut learner = after(0, "PING");
    let start = learner.lab.position();
    learner.solve_goal().unwrap();
    learner.lab.seek(start);
    learner.idle(Duration::ZERO);
    assert_eq!(learner.attempt.goals_reached(), 0);
}

#[test]
fn a_rehearsal_finds_the_line_that_closed_the_way() {
    for entries in ["SET foo bar", "SET name grace|.kill", "SET name grace|.kill|.file delete dump.rdb"] {
        assert_eq!(after(0, entries).rehearse(), Outlook::Open, "{entries}");
    }
    let mut learner = after(0, "GET name|MULTI|PING|PING");
    let Outlook::Lost { line: Some(line), way_back } = learner.rehearse() else { panic!("no line is blamed") };
    assert_eq!(&*line.text, "MULTI");
    learner.attempt.go_back(learner.step(), &mut learner.lab, way_back);
    // What was undone does not happen again as time passes.
    learner.idle(Duration::from_secs(1));
    assert_eq!(learner.solve_goal(), Ok(()));
}

#[test]
fn a_task_forbids_its_side_doors() {
    for (entries, forbidden) in [
        ("GET name|mset order tea|PING", Some("mset order tea")),
        ("save", Some("save")),
        ("debug populate 200", Some("debug populate 200")),
        (".disk fsync-latency 1ms", Some(".disk fsync-latency 1ms")),
        (".file append dump.rdb x", Some(".file append dump.rdb x")),
        ("SET note 1|DEL missing|.file copy dump.rdb backup", None),
    ] {
        let learner = after(1, entries);
        let found = learner.cause().map(|cause| match cause {
            Cause::Forbidden(line) => &*line.text,
            other => panic!("{other:?}"),
        });
        assert_eq!(found, forbidden);
    }
    let mut learner = after(1, "SET order tea|SAVE");
    learner.see_it_through(Learner::is_done);
    assert!(!learner.is_done());
}

#[test]
fn a_foreseen_detour_quotes_the_lab_and_leads_back_to_before_its_line() {
    let mut learner = after(1, "SET note 1|.kill|.start|PING");
    let turn = learner.attempt.detour.clone().unwrap();
    assert_eq!((&turn.cause, &turn.readings[0].1), (&Cause::Foreseen(0), &text("down")));
    learner.attempt.go_back(learner.step(), &mut learner.lab, turn.way_back);
    assert_eq!(learner.cause(), None);
    assert_eq!(learner.lab.command(&["EXISTS", "note"]), Ok(Reply::Integer(1)));
}

#[test]
fn only_the_trial_judges_the_last_goal_and_a_failed_one_can_be_taken_back() {
    let mut learner = after(1, "SET note 1");
    learner.see_it_through(Learner::is_done);
    let turn = learner.attempt.detour.clone().unwrap();
    assert_eq!((&turn.cause, &turn.readings[0].1), (&Cause::FailedTrial, &Reading::Count(1)));
    learner.enter("SET order tea");
    assert!(!learner.is_done());
    learner.attempt.go_back(learner.step(), &mut learner.lab, turn.way_back);
    assert_eq!(learner.solve_goal(), Ok(()));
}

#[test]
fn a_machine_carries_on_only_if_the_next_step_can_be_done_on_it() {
    for (entry, is_kept) in [("PING", true), (".disk writable no", false), (".kill", false)] {
        let mut learner = after(0, &format!("SET name grace|.kill|.start|SET mine 1|{entry}"));
        learner.next();
        assert_eq!(learner.lab.command(&["GET", "mine"]).unwrap() != Reply::Nil, is_kept, "{entry}");
    }
}

fn standing_after(lesson: &Lesson, first_step: impl Fn(&mut Marks), last_step: impl Fn(&mut Marks)) -> Standing {
    let mut marks = Marks::new(lesson);
    first_step(&mut marks);
    marks.open_step(lesson, 1);
    last_step(&mut marks);
    assert_eq!(marks.standing(lesson), None);
    marks.phase = Phase::Explain;
    marks.standing(lesson).unwrap()
}

#[test]
fn help_with_a_task_gives_only_finished_even_after_a_reset() {
    let lesson = sample();
    assert_eq!(
        standing_after(lesson, |marks| marks.choose(lesson, 1), |marks| marks.hinted = true),
        Standing::Understood
    );
    assert_eq!(standing_after(lesson, |marks| marks.show(lesson), |_| {}), Standing::Understood);
    let watch_and_copy = |marks: &mut Marks| {
        marks.show(lesson);
        marks.retry();
    };
    assert_eq!(standing_after(lesson, |_| {}, watch_and_copy), Standing::Finished);
}

#[test]
fn trying_every_diagnosis_in_turn_gives_only_finished() {
    let text = SAMPLE.replace("outcomes =", "# outcomes =");
    let course = Course::parse(&BTreeMap::from([("puzzles/1-a.toml".to_owned(), text)]));
    let incident = &course.puzzles[0];
    assert_eq!(standing_after(incident, |marks| marks.choose(incident, 2), |_| {}), Standing::Understood);
    let try_each = |marks: &mut Marks| {
        marks.choose(incident, 1);
        assert!(marks.awaits_diagnosis(incident));
        marks.choose(incident, 2);
        assert!(!marks.awaits_diagnosis(incident));
    };
    assert_eq!(standing_after(incident, try_each, |_| {}), Standing::Finished);
}

#[test]
fn probes_count_lines_log_lines_and_keys_from_the_start_of_the_step() {
    let learner = after(0, "RPUSH k:1 a|SET k:2 b|set k:3 c|SAVE|.replica start|.wait 10s");
    for (probe, reading) in [
        ("typed 'SET *'", Reading::Count(2)),
        ("logged 'DB saved on disk'", Reading::Count(2)),
        ("exists k:*", Reading::Count(3)),
        ("replica-value k:2", text("b")),
    ] {
        let check = Check::try_from(probe.to_owned()).unwrap();
        assert_eq!(learner.attempt.clauses(&check, &learner.lab)[0].1, reading, "{probe}");
    }
}

#[test]
fn a_faulty_file_of_version_2_is_refused_with_its_step_and_field() {
    let mut unexpected = Vec::new();
    for (old, new, cause) in [
        ("version = 2", "version = 3\nfuture = 1", "version 3 needs a newer Durascope"),
        ("version = 2", "version = 0", "version: the first version is 1"),
        ("version = 2", "", "step 1: outcomes: outcomes needs version = 2"),
        ("answer = 2", "", "step 1: answer: a step with a question needs an answer"),
        ("answer = 2", "answer = 3", "step 1: outcomes: the answer's outcome must not be empty"),
        (", \"\"]", "]", "step 1: outcomes: there must be an outcome for each of 3 choices"),
        ("answer = 2", "answer = 2\ndead_end = 'keys'", "step 1: dead_end: version 2"),
        ("answer = 2", "answer = 2\ntrial = '.kill'", "step 1: trial: only a task"),
        ("answer = 2", "answer = 2\nfigures = ['disk']", "unknown variant `disk`"),
        ("[[@crash", "[[@cash", "step 1: en: explain: @cash is not one of the step's moments"),
        ("name @crash", "name @cash", "step 1: en: saw: @cash is not one of the step's moments"),
        ("\"first kill", "\"0 kill", "must begin with first, last or a number from 1"),
        ("\"first kill", "\"before", "must begin with first, last or a number from 1"),
        ("allow =", "suggest =", "step 2: suggest: a task offers nothing"),
        ("run = [\".kill\"]", "goal = 2", "step 2: detour 1: goal: the step has no goal 2"),
        ("{status}", "{status @crash}", "step 2: detour 1: en: only saw and explain can name a moment"),
    ] {
        let problems = course_of_one_lesson("1-a", &SAMPLE.replace(old, new)).problems;
        if !problems.iter().any(|problem| problem.contains(cause)) {
            unexpected.push(format!("expected '{cause}', not {problems:?}"));
        }
    }
    assert_none(unexpected);
}

#[test]
fn a_file_of_version_1_goes_by_its_answer_and_can_only_be_finished() {
    let course = course_of_one_lesson("1-a", include_str!("../../released/lesson.toml"));
    let lesson = &course.lessons[0];
    let mut learner = Learner::at(lesson, 0, &beginnings()[0]);
    loop {
        let step = learner.step();
        learner.attempt.solve(step, &mut learner.lab).unwrap();
        assert_eq!(learner.findings().verdict(step.answer), Verdict::Right);
        if !learner.next() {
            break;
        }
    }
    assert_eq!(learner.standing(), Some(Standing::Finished));
}

#[test]
fn a_file_may_come_from_any_editor() {
    for text in [SAMPLE.replace('\n', "\r\n"), format!("\u{feff}{SAMPLE}"), SAMPLE.trim_end().to_owned()] {
        let course = course_of_one_lesson("1-a", &text);
        assert_eq!(course.problems, [""; 0]);
        assert_eq!(walk(&course.lessons[0], &beginnings()[0], Duration::ZERO, Duration::ZERO), Ok(()));
    }
}
