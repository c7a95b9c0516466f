//! The dialog in which the workload, the crash and each configuration are changed.
//!
//! It edits a draft. Submitting a valid one goes to its link, and the page then runs what the address says. A form's
//! fields come in *groups*: group 0 is the workload, and one follows for each run.

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;

use super::{
    comparison::Comparison,
    run_marks::{badge, letter},
};
use crate::{
    dialog::Dialog,
    i18n::{live, lookup, t},
    route,
};
use durascope::internal::compare::form::{CONFIGURATION, Field, Flaw, Form, Kind, MIN_RUNS, Problem, SLOTS, WORKLOAD};

const WORKLOAD_GROUP: usize = 0;
const FIRST_RUN_GROUP: usize = 1;
const MAX_RUNS: usize = SLOTS.len();
/// The id of the button that adds a configuration.
const ADD_BUTTON_ID: &str = "compare-add";

fn group_of_run(run: usize) -> usize {
    FIRST_RUN_GROUP + run
}

/// A sentence that names the field that is wrong, and says what it must be.
pub fn explain(problem: &Problem) -> String {
    let key = format!("compare-flaw-{}", <&str>::from(&problem.flaw));
    let flaw = match &problem.flaw {
        Flaw::Number { least, most } => t!(key, least, most),
        Flaw::Duration { least, most } => t!(key, least, most),
        Flaw::Choice { choices } => t!(key, choices),
        Flaw::TooMuchData { most } | Flaw::TooMuchTraffic { most } | Flaw::TooManyWrites { most } => t!(key, most),
        Flaw::SavePoints
        | Flaw::Bandwidth
        | Flaw::NeedsSnapshots
        | Flaw::NeedsCrash
        | Flaw::NeedsRealSize
        | Flaw::AfterCrash => t!(key),
    };
    t!("compare-problem", field = field_name(problem.group, problem.field), flaw)
}

/// A field's label, with the letter of its run if it has one.
fn field_name(group: usize, field: &str) -> String {
    let field = t!(format!("compare-field-{field}"));
    if group == WORKLOAD_GROUP {
        return field;
    }
    t!("compare-field-of", letter = letter(group - FIRST_RUN_GROUP), field)
}

/// The id of a field's element.
fn field_id(group: usize, field: &str) -> String {
    format!("compare-{group}-{field}")
}

/// Gives the focus to the element with this `id`, once what is about to be drawn is there.
fn focus_soon(id: String) {
    request_animation_frame(move || {
        if let Some(element) = document().get_element_by_id(&id) {
            _ = element.unchecked_into::<web_sys::HtmlElement>().focus();
        }
    });
}

/// The form as it is being edited.
#[derive(Clone, Copy)]
struct Draft {
    form: RwSignal<Form>,
    /// Found when the form was opened or last submitted.
    problem: RwSignal<Option<Problem>>,
}

impl Draft {
    fn new(form: Form) -> Draft {
        let problem = RwSignal::new(form.check().err());
        Draft { form: RwSignal::new(form), problem }
    }

    fn add_run(self) {
        self.form.update(|form| form.set_runs(MAX_RUNS));
        let last_group = group_of_run(MAX_RUNS - 1);
        focus_soon(field_id(last_group, CONFIGURATION[0].name));
    }

    fn remove_run(self, run: usize) {
        self.problem.set(None);
        self.form.update(|form| {
            form.groups.remove(group_of_run(run));
        });
        // The button that was pressed is about to go.
        focus_soon(ADD_BUTTON_ID.to_owned());
    }

    fn show_problem(self, problem: Problem) {
        focus_soon(field_id(problem.group, problem.field));
        self.problem.set(Some(problem));
    }
}

/// One field of one group of the draft.
#[derive(Clone, Copy)]
struct DraftField {
    draft: Draft,
    group: usize,
    field: &'static Field,
}

impl DraftField {
    fn id(self) -> String {
        field_id(self.group, self.field.name)
    }

    /// Its text. That is not tracked, since from then on the element itself holds what the user types.
    fn initial_text(self) -> String {
        self.draft.form.read_untracked().groups[self.group].get(self.field.name).to_owned()
    }

    fn on_edit(self, event: ev::Event) {
        let text = event_target_value(&event);
        self.draft.form.update(|form| form.groups[self.group].set(self.field.name, &text));
        self.draft.problem.set(None);
    }

    /// Whether the draft's problem is with this field. Tracked.
    fn is_wrong(self) -> bool {
        let problem = self.draft.problem.read();
        problem.as_ref().is_some_and(|problem| problem.group == self.group && problem.field == self.field.name)
    }

    /// Whether it can have no effect, given the other settings. Tracked.
    fn is_disabled(self) -> bool {
        // A value with a flaw stays within reach.
        if self.is_wrong() {
            return false;
        }
        // A group that has just been removed is gone before its fields are.
        let form = self.draft.form.read();
        form.groups.get(self.group).is_some_and(|group| !group.heeds(self.field.name))
    }

    /// Its label and its control.
    fn draw(self) -> AnyView {
        let control = match self.field.kind {
            Kind::Choice(choices) => self.select(choices),
            _ => self.input(),
        };
        let label = t!(format!("compare-field-{}", self.field.name));
        view! { <label class="field"><span>{label}</span>{control}</label> }.into_any()
    }

    fn select(self, choices: &'static [&'static str]) -> AnyView {
        let chosen = self.initial_text();
        let option = |&choice: &&'static str| {
            // A field may have words of its own for a choice. The number of a release has no translation.
            let own_words = lookup(&format!("compare-field-{}.{choice}", self.field.name), &[]);
            let words = own_words.or_else(|| lookup(&format!("compare-choice-{choice}"), &[]));
            let text = words.unwrap_or_else(|| choice.to_owned());
            view! { <option value=choice selected=choice == chosen>{text}</option> }
        };
        let options = choices.iter().map(option).collect_view();
        // A link may hold anything, and then none of the real options must look chosen.
        let is_stray = !choices.contains(&chosen.as_str());
        let blank = is_stray.then(|| view! { <option selected disabled></option> });
        let is_disabled = move || self.is_disabled();
        let edit = move |event| self.on_edit(event);
        view! { <select class="select" id=self.id() disabled=is_disabled on:change=edit>{blank}{options}</select> }
            .into_any()
    }

    fn input(self) -> AnyView {
        let kind = self.field.kind;
        let edit = move |event| self.on_edit(event);
        view! {
            <input
                class="input"
                id=self.id()
                value=self.initial_text()
                inputmode=matches!(kind, Kind::Number(..)).then_some("numeric")
                placeholder=lookup(&format!("compare-field-{}.empty", self.field.name), &[])
                autocomplete="off"
                disabled=move || self.is_disabled()
                aria-invalid=move || self.is_wrong().to_string()
                on:input=edit
            />
        }
        .into_any()
    }
}

/// The labels and controls of one group's `fields`.
fn fields_view(draft: Draft, group: usize, fields: &'static [Field]) -> Vec<AnyView> {
    fields.iter().map(|field| DraftField { draft, group, field }.draw()).collect()
}

/// The settings of one of so many `runs`, and a button that removes it if enough would be left.
fn configuration_view(draft: Draft, run: usize, runs: usize) -> AnyView {
    let remove = move |_| draft.remove_run(run);
    view! {
        <fieldset class="well">
            <legend class="row">
                {badge(run)}
                {t!("compare-configuration", letter = letter(run))}
            </legend>
            {fields_view(draft, group_of_run(run), CONFIGURATION)}
            <button type="button" class="button small" hidden=runs == MIN_RUNS on:click=remove>
                {t!("compare-remove", letter = letter(run))}
            </button>
        </fieldset>
    }
    .into_any()
}

/// The dialog. Each time that it opens, it starts from the `comparison` that is on the page.
#[component]
pub fn Editor(open: RwSignal<bool>, comparison: Memo<Comparison>) -> impl IntoView {
    view! {
        <Dialog open title=live("compare-edit-title") wide=true>{form_view(comparison.get_untracked(), open)}</Dialog>
    }
}

/// The form, with a draft of its own.
///
/// A component would not track the language here. This is tracked by the dialog, which draws it anew on a change.
fn form_view(comparison: Comparison, open: RwSignal<bool>) -> impl IntoView {
    let Comparison { preset, form } = comparison;
    let draft = Draft::new(form);
    let runs = Memo::new(move |_| draft.form.read().configurations().len());
    let is_full = move || runs.get() == MAX_RUNS;
    let add = move |_| draft.add_run();
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let form = draft.form.get();
        match form.check() {
            Ok(()) => {
                open.set(false);
                route::navigate(&Comparison { preset, form }.link());
            }
            Err(problem) => draft.show_problem(problem),
        }
    };
    view! {
        <form class="stack compare-editor" on:submit=submit>
            <div class="compare-workload">{fields_view(draft, WORKLOAD_GROUP, WORKLOAD)}</div>
            <div class="compare-configurations">
                // New elements for each number of runs, since a field that was typed in no longer follows its `value`.
                <For each=move || [runs.get()] key=|runs| *runs let:runs>
                    {(0..runs).map(|run| configuration_view(draft, run, runs)).collect_view()}
                </For>
            </div>
            <div class="dialog-actions">
                <p role="alert">{move || draft.problem.read().as_ref().map(explain)}</p>
                <button type="button" id=ADD_BUTTON_ID class="button" hidden=is_full on:click=add>
                    {t!("compare-add")}
                </button>
                <button class="button primary">{t!("compare-run")}</button>
            </div>
        </form>
    }
}
