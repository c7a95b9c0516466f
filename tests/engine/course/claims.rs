//! Only knowing Redis helps with the claims: neither one answer for all, nor their order, nor their wording does.

use durascope::course::{
    claim::{Claim, Verdict},
    progress::Standing,
};

use super::course;

/// Words that hint at "false" in a careless quiz, and words that hint at "true".
const ABSOLUTE_WORDS: [&str; 6] = ["all", "each", "every", "never", "no", "whole"];
const HEDGING_WORDS: [&str; 5] = ["can", "may", "even", "perhaps", "still"];

/// The ids that links and stored progress have.
const RELEASED_IDS: &str = "one-second buffered-for-a-second always-is-safe logged-as-sent fork-copies-memory \
    write-copies-key point-in-time save-rejects rewrite-blocks save-counts-keys rdb-is-compressed falls-back-to-rdb \
    one-command-per-key two-logs parent-appends aof-is-text rewrite-from-1mb expired-left-out replica-serves-expired";

fn is_true(claim: &Claim) -> bool {
    claim.verdict == Verdict::True
}

fn has_any(claim: &Claim, words: &[&str]) -> bool {
    let text = claim.en.claim.to_lowercase();
    text.split(|letter: char| !letter.is_alphanumeric()).any(|word| words.contains(&word))
}

/// Fails if taking "true" for an answer by this rule, or by its opposite, is right more than two times in three.
fn assert_no_help(name: &str, says_true: impl Fn(usize, &Claim) -> bool) {
    let claims = &course().claims;
    let right = claims.iter().enumerate().filter(|&(index, claim)| says_true(index, claim) == is_true(claim)).count();
    let percent = right * 100 / claims.len();
    assert!((33..=67).contains(&percent), "going by {name} is right for {percent}% of the claims");
}

#[test]
fn about_half_of_the_claims_are_true() {
    let claims = &course().claims;
    let percent = claims.iter().filter(|claim| is_true(claim)).count() * 100 / claims.len();
    assert!((45..=55).contains(&percent), "{percent}% are true");
}

#[test]
fn a_claims_position_does_not_tell() {
    let claims = &course().claims;
    assert_no_help("odd and even", |index, _| index % 2 == 0);
    assert_no_help("the half of the list", |index, _| index < claims.len() / 2);
    assert_no_help("the claim before", |index, _| index > 0 && is_true(&claims[index - 1]));
    let longest_run = claims.chunk_by(|one, next| is_true(one) == is_true(next)).map(<[Claim]>::len).max();
    assert!(longest_run <= Some(3), "{longest_run:?} in a row are alike");
}

#[test]
fn a_claims_wording_does_not_tell() {
    let claims = &course().claims;
    let mean_length = claims.iter().map(|claim| claim.en.claim.len()).sum::<usize>() / claims.len();
    assert_no_help("length", |_, claim| claim.en.claim.len() > mean_length);
    assert_no_help("absolute words", |_, claim| !has_any(claim, &ABSOLUTE_WORDS));
    assert_no_help("hedging words", |_, claim| has_any(claim, &HEDGING_WORDS));
}

#[test]
fn a_claim_is_understood_only_by_guessing_its_verdict() {
    assert_eq!(Verdict::Dated.standing_for(Verdict::Dated), Standing::Understood);
    assert_eq!(Verdict::Dated.standing_for(Verdict::False), Standing::Finished);
    assert_eq!(Verdict::Dated.standing_for(Verdict::True), Standing::Finished);
}

#[test]
fn every_released_claim_is_still_there() {
    for id in RELEASED_IDS.split_whitespace() {
        assert!(course().claim(id).is_some(), "{id}");
    }
}
