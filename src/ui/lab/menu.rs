//! The header's menu in a page with a lab: which Redis, when it syncs its AOF, and what else is seldom needed.

use leptos::{html, prelude::*};
use strum::IntoEnumIterator;

use super::{
    Session,
    keeper::Keeper,
    profile_name,
    settings::{FSYNC_POLICIES, Settings, current_value, set_policy},
};
use crate::{
    dialog::Dialog,
    header::{HeaderMenu, ThemeSwitch},
    i18n::{live, t},
};
use durascope::{Lab, Profile};

/// The button that names the lab's Redis and its fsync policy, and the menu that it opens.
#[component]
pub fn LabMenu(
    session: Session,
    /// Whoever can replay the lab in another profile. A lesson has one profile, and no keeper.
    #[prop(optional)]
    keeper: Option<Keeper>,
    /// Is set when Settings is chosen. The dialog cannot be in the header, which may be folded away.
    is_settings_open: RwSignal<bool>,
    /// The page's own buttons.
    children: Children,
) -> impl IntoView {
    let profile = session.memo(Lab::profile);
    let policy = current_value(session, "appendfsync");
    let appendonly = current_value(session, "appendonly");
    let has_aof = move || appendonly.get() == "yes";
    let label = Signal::derive(move || {
        let policy = if has_aof() { policy.get() } else { t!("menu-no-aof") };
        format!("{} · {policy}", profile_name(profile.get()))
    });
    let policy_choice = move |name: &'static str| {
        let about = move || t!(format!("menu-policy-{name}"));
        let is_chosen = move || Some(policy.get() == name);
        let choose = move || set_policy(session, name);
        view! { <Choice group="policy" value=name.to_owned() name=move || name.to_owned() about is_chosen choose /> }
    };
    view! {
        <HeaderMenu label>
            {keeper.map(|keeper| view! { <ProfileChoices keeper profile /> })}
            <fieldset>
                <legend>{live("menu-policy")}" "<code>"appendfsync"</code></legend>
                {FSYNC_POLICIES.map(policy_choice)}
                <p class="small muted" hidden=has_aof>{live("menu-policy-unused")}</p>
            </fieldset>
            <div class="row menu-actions">
                <button class="button" data-action="settings" on:click=move |_| is_settings_open.set(true)>
                    {live("settings-title")}
                </button>
                {children()}
                <ThemeSwitch />
            </div>
        </HeaderMenu>
    }
}

/// The dialog that the menu's Settings opens.
#[component]
pub fn SettingsDialog(session: Session, open: RwSignal<bool>) -> impl IntoView {
    view! { <Dialog open title=live("settings-title") wide=true><Settings session /></Dialog> }
}

/// The choice of which Redis to simulate. Choosing another replays the lab in it.
#[component]
fn ProfileChoices(keeper: Keeper, profile: Memo<Profile>) -> impl IntoView {
    let choice = move |offered: Profile| {
        let name = move || profile_name(offered);
        let about = move || t!("menu-profile-about", profile = profile_selector(offered));
        // While a lab is being opened the mark stays where it was put. It goes back if that is cancelled.
        let is_chosen = move || keeper.progress.read().is_none().then(|| profile.get() == offered);
        let choose = move || keeper.switch_profile(offered);
        view! { <Choice group="profile" value=offered.to_string() name about is_chosen choose /> }
    };
    view! {
        <fieldset>
            <legend>{live("menu-profile")}" "<span>{live("menu-profile-effect")}</span></legend>
            {Profile::iter().map(choice).collect_view()}
        </fieldset>
    }
}

/// The name by which a message selects a profile, such as `v62`. It can have no dot, and cannot begin with a digit.
pub(super) fn profile_selector(profile: Profile) -> String {
    format!("v{profile}").replace('.', "")
}

/// A radio button, with its name and a few words on what it means.
#[component]
fn Choice(
    group: &'static str,
    value: String,
    name: impl Fn() -> String + Send + 'static,
    about: impl Fn() -> String + Send + 'static,
    /// `None` leaves the mark as it is.
    is_chosen: impl Fn() -> Option<bool> + Send + 'static,
    choose: impl Fn() + 'static,
) -> impl IntoView {
    // Set even if it seems unchanged: the browser has moved the mark by itself, whatever came of the choice.
    let input = NodeRef::<html::Input>::new();
    Effect::new(move || {
        if let Some(is_chosen) = is_chosen()
            && let Some(input) = input.get()
        {
            input.set_checked(is_chosen);
        }
    });
    view! {
        <label class="menu-choice">
            <input type="radio" node_ref=input name=group value=value on:change=move |_| choose() />
            <strong>{name}</strong>
            <span class="small">{about}</span>
        </label>
    }
}
