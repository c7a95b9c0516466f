//! Things people say about Redis, each settled by running one experiment on every profile.
//!
//! The types mirror a claim's TOML file, which docs/lessons.md describes.

use serde::Deserialize;
use strum::IntoEnumIterator;

use super::{
    check::Check,
    play,
    probe::{Probe, Reading, Since},
    progress::Standing,
};
use crate::{Error, Lab, Options, Profile};

/// A statement about Redis, and the experiment that settles it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    /// The file's name without its number. Links and progress go by it.
    #[serde(skip)]
    pub id: String,
    /// What the explanation argues. The page shows the experiment's own verdict; the tests compare the two.
    pub verdict: Verdict,
    /// Scenario lines, which run on a new machine of each profile.
    pub(super) experiment: String,
    /// What the claim predicts of the lab once the experiment has run.
    pub(super) holds: Check,
    /// The measurements that are shown beside the verdict.
    pub evidence: Vec<Probe>,
    /// The text in English.
    pub en: Words,
    /// The text in Chinese.
    pub zh: Option<Words>,
}

/// A claim's text in one language.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    /// What people say.
    pub claim: String,
    /// What the experiment does.
    pub method: String,
    /// A label for each probe of [`Claim::evidence`].
    pub evidence: Vec<String>,
    /// Why it comes out as it does.
    pub explain: String,
}

/// Whether a claim is so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, strum::IntoStaticStr, strum::EnumIter)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Verdict {
    /// True of the newest Redis.
    True,
    /// True of an older Redis only.
    Dated,
    /// True of none.
    False,
}

/// What the experiment found on one profile.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    /// The Redis that it ran on.
    pub profile: Profile,
    /// Whether it went as the claim predicts.
    pub holds: bool,
    /// What each probe of [`Claim::evidence`] read at the end.
    pub evidence: Vec<Reading>,
}

impl Verdict {
    /// The verdict that the trials lead to. They must go from the oldest Redis to the newest.
    pub fn of(trials: &[Trial]) -> Verdict {
        if trials.last().is_some_and(|newest| newest.holds) {
            Verdict::True
        } else if trials.iter().any(|trial| trial.holds) {
            Verdict::Dated
        } else {
            Verdict::False
        }
    }

    /// What a learner earns whose first guess at this verdict is `guess`. A later guess earns nothing, as they have
    /// seen the answer by then.
    pub fn standing_for(self, guess: Verdict) -> Standing {
        if guess == self { Standing::Understood } else { Standing::Finished }
    }
}

impl Claim {
    /// The experiment as a whole scenario for one profile.
    pub fn scenario(&self, profile: Profile) -> String {
        format!(".profile {profile}\n{}\n", self.experiment)
    }

    /// Runs the experiment on every profile, from the oldest Redis to the newest.
    pub fn run(&self, options: &Options) -> Result<Vec<Trial>, Error> {
        Profile::iter().map(|profile| self.run_on(profile, options)).collect()
    }

    fn run_on(&self, profile: Profile, options: &Options) -> Result<Trial, Error> {
        let mut lab = Lab::new(options.clone());
        play(&mut lab, &self.scenario(profile))?;
        let evidence = self.evidence.iter().map(|probe| probe.read(&lab, Since::START)).collect();
        let holds = self.holds.holds(&lab, Since::START);
        Ok(Trial { profile, holds, evidence })
    }
}
