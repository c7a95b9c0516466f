//! Things people say about Redis, each settled by running one experiment on every profile.

use serde::Deserialize;
use strum::IntoEnumIterator;

use super::{
    check::Check,
    play,
    probe::{Probe, Reading, Since},
};
use crate::{Error, Lab, Options, Profile};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    #[serde(skip)]
    pub id: String,
    /// What the explanation argues. The page shows the experiment's own verdict; the tests compare the two.
    pub verdict: Verdict,
    pub experiment: String,
    /// What the claim predicts.
    pub holds: Check,
    pub evidence: Vec<Probe>,
    pub en: Words,
    pub zh: Option<Words>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    pub claim: String,
    pub method: String,
    /// A label for each probe.
    pub evidence: Vec<String>,
    pub explain: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Verdict {
    True,
    /// True of an older Redis only.
    Dated,
    False,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    pub profile: Profile,
    pub holds: bool,
    pub evidence: Vec<Reading>,
}

impl Verdict {
    /// The trials go from the oldest Redis to the newest.
    pub fn of(trials: &[Trial]) -> Verdict {
        match trials {
            [.., newest] if newest.holds => Verdict::True,
            _ if trials.iter().any(|trial| trial.holds) => Verdict::Dated,
            _ => Verdict::False,
        }
    }
}

impl Claim {
    pub fn scenario(&self, profile: Profile) -> String {
        format!(".profile {profile}\n{}\n", self.experiment)
    }

    pub fn run(&self, options: &Options) -> Result<Vec<Trial>, Error> {
        let trial = |profile| {
            let (mut lab, since) = (Lab::new(options.clone()), Since::default());
            play(&mut lab, &self.scenario(profile))?;
            let evidence = self.evidence.iter().map(|probe| probe.read(&lab, since)).collect();
            Ok(Trial { profile, holds: self.holds.holds(&lab, since), evidence })
        };
        Profile::iter().map(trial).collect()
    }
}
