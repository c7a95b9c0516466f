//! The dialog in which the workload, the crash and each configuration are changed.

use leptos::{ev, prelude::*};

use super::{Comparison, badge, letter};
use crate::{
    dialog::Dialog,
    i18n::{live, lookup, t},
    reactive::{For, Memo},
    route,
};
use durascope::internal::compare::form::{
    CONFIGURATION, FEWEST_RUNS, Field, Flaw, Form, Kind, Problem, SLOTS, WORKLOAD,
};

fn field_name(group: usize, field: &str) -> String {
    let field = t!(format!("compare-field-{field}"));
    if group == 0 { field } else { t!("compare-field-of", letter = letter(group - 1), field) }
}

pub fn explain(Problem { group, field, flaw }: &Problem) -> String {
    let key = format!("compare-flaw-{}", <&str>::from(flaw));
    let flaw = match flaw {
        Flaw::Number { least, most } => t!(key, least, most),
        Flaw::Duration { least, most } => t!(key, least, most),
        Flaw::Choice { choices } => t!(key, choices),
        Flaw::TooMuchData { most } | Flaw::TooMuchTraffic { most } | Flaw::TooManyWrites { most } => t!(key, most),
        Flaw::SavePoints | Flaw::NeedsSnapshots => t!(key),
    };
    t!("compare-problem", field = field_name(*group, field), flaw)
}

#[derive(Clone, Copy)]
struct Draft {
    form: RwSignal<Form>,
    /// Found when the form was last submitted.
    problem: RwSignal<Option<Problem>>,
}

impl Draft {
    fn control(self, group: usize, field: &'static Field) -> AnyView {
        let Draft { form, problem } = self;
        let (id, value) = (id_of(group, field.name), form.read_untracked().groups[group].get(field.name).to_owned());
        let edit = move |event: ev::Event| {
            form.update(|form| form.groups[group].set(field.name, &event_target_value(&event)));
            problem.set(None);
        };
        let is_wrong = move || problem.read().as_ref().is_some_and(|it| (it.group, it.field) == (group, field.name));
        // A value with a flaw stays within reach.
        let is_idle = move || !is_wrong() && form.read().groups.get(group).is_some_and(|own| !own.heeds(field.name));
        let control = match field.kind {
            Kind::Choice(choices) => {
                let option = |&choice: &&'static str| {
                    let text = lookup(&format!("compare-choice-{choice}"), &[]).unwrap_or_else(|| choice.to_owned());
                    view! { <option value=choice selected=choice == value>{text}</option> }
                };
                // A link may hold anything.
                let stray = (!choices.contains(&value.as_str())).then(|| view! { <option selected disabled></option> });
                let options = choices.iter().map(option).collect_view();
                view! { <select class="select" id=id disabled=is_idle on:change=edit>{stray}{options}</select> }
                    .into_any()
            }
            kind => view! {
                <input
                    class="input"
                    id=id
                    value=value
                    inputmode=matches!(kind, Kind::Number(..)).then_some("numeric")
                    placeholder=(kind == Kind::SavePoints).then(|| t!("compare-no-save-points"))
                    autocomplete="off"
                    disabled=is_idle
                    aria-invalid=move || is_wrong().to_string()
                    on:input=edit
                />
            }
            .into_any(),
        };
        view! { <label class="field"><span>{t!(format!("compare-field-{}", field.name))}</span>{control}</label> }
            .into_any()
    }

    fn configuration(self, run: usize, runs: usize) -> AnyView {
        let remove = move |_| {
            self.problem.set(None);
            self.form.update(|form| _ = form.groups.remove(run + 1));
            focus("compare-add");
        };
        view! {
            <fieldset class="well">
                <legend class="row">
                    {badge(run)}
                    {t!("compare-configuration", letter = letter(run))}
                </legend>
                {CONFIGURATION.iter().map(|field| self.control(run + 1, field)).collect_view()}
                <button type="button" class="button small" hidden=runs == FEWEST_RUNS on:click=remove>
                    {t!("compare-remove", letter = letter(run))}
                </button>
            </fieldset>
        }
        .into_any()
    }
}

fn id_of(group: usize, field: &str) -> String {
    format!("compare-{group}-{field}")
}

/// Once what is about to be drawn is there.
fn focus(id: &str) {
    let id = id.to_owned();
    request_animation_frame(move || {
        let element = document().get_element_by_id(&id).map(wasm_bindgen::JsCast::unchecked_into);
        _ = element.map(|element: web_sys::HtmlElement| element.focus());
    });
}

#[component]
pub fn Editor(open: RwSignal<bool>, comparison: Memo<Comparison>) -> impl IntoView {
    let form = move || {
        let Comparison { preset, form } = comparison.get_untracked();
        let draft = Draft { problem: RwSignal::new(form.check().err()), form: RwSignal::new(form) };
        let runs = Memo::new(move |_| draft.form.read().configurations().len());
        let add = move |_| {
            draft.form.update(|form| form.set_runs(SLOTS.len()));
            focus(&id_of(SLOTS.len(), CONFIGURATION[0].name));
        };
        let submit = move |event: ev::SubmitEvent| {
            event.prevent_default();
            let form = draft.form.get();
            match form.check() {
                Ok(()) => {
                    open.set(false);
                    route::navigate(&Comparison { preset, form }.link());
                }
                Err(problem) => {
                    focus(&id_of(problem.group, problem.field));
                    draft.problem.set(Some(problem));
                }
            }
        };
        view! {
            <form class="stack compare-editor" on:submit=submit>
                <div class="compare-workload">{WORKLOAD.iter().map(|field| draft.control(0, field)).collect_view()}</div>
                <div class="compare-configurations">
                    // New elements, since a field that was typed in no longer follows its `value`.
                    <For each=move || [runs.get()] key=|runs| *runs let:runs>
                        {(0..runs).map(|run| draft.configuration(run, runs)).collect_view()}
                    </For>
                </div>
                <div class="dialog-actions">
                    <p role="alert">{move || draft.problem.read().as_ref().map(explain)}</p>
                    <button type="button" id="compare-add" class="button" hidden=move || runs.get() == SLOTS.len() on:click=add>
                        {t!("compare-add")}
                    </button>
                    <button class="button primary">{t!("compare-run")}</button>
                </div>
            </form>
        }
    };
    view! { <Dialog open title=live("compare-edit-title") wide=true>{form()}</Dialog> }
}
