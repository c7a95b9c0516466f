//! Messages whose keys are put together at run time, which the test of translations cannot see.

use std::collections::BTreeSet;

use durascope::inspect::{
    BitRole, Code, Fault, Form, Kind, Label, Part, Remedy, ValueType, Verdict, handover::Why, name, samples::Sample,
};
use strum::{IntoEnumIterator, VariantNames};

const MESSAGES: [&str; 2] =
    [include_str!("../../../www/locales/en/bytes.ftl"), include_str!("../../../www/locales/en/open.ftl")];

fn names<T: IntoEnumIterator + Into<&'static str>>() -> Vec<&'static str> {
    T::iter().map(name).collect()
}

#[test]
fn every_variant_has_its_message_and_every_message_its_variant() {
    let without = |names: &[&'static str], wordless: &[&str]| {
        names.iter().copied().filter(|name| !wordless.contains(name)).collect()
    };
    let families = [
        ("label-", names::<Label>()),
        ("type-", names::<ValueType>()),
        ("bits-", names::<BitRole>()),
        ("finding-", names::<Code>()),
        ("kind-", names::<Kind>()),
        ("verdict-", names::<Verdict>()),
        ("why-", names::<Why>()),
        ("sample-", names::<Sample>()),
        ("fault-", Fault::VARIANTS.to_vec()),
        ("remedy-", Remedy::VARIANTS.to_vec()),
        ("form-", without(&names::<Form>(), &["group", "raw", "byte", "ascii"])),
        ("part-", without(Part::VARIANTS, &["header", "end", "payload", "trailing", "unread"])),
    ];
    for (prefix, variants) in families {
        let keys = MESSAGES
            .iter()
            .flat_map(|source| source.lines())
            .filter_map(|line| line.strip_prefix(prefix)?.split(' ').next());
        assert_eq!(keys.collect::<BTreeSet<_>>(), BTreeSet::from_iter(variants), "{prefix}");
    }
}
