//! Files that the lab did not write, sound or damaged.

use std::{collections::BTreeSet, env, fs, path::Path, sync::Arc};

use durascope::{
    figure::{Drawing, file_layout::FileLayout},
    inspect::{
        Outline,
        browse::{Block, Children, Pick},
        samples::Sample,
    },
};
use strum::IntoEnumIterator;

use super::{COLUMN, assert_whole};
use crate::support::{said_by, words};

/// One figure for each sort of block that a file has, however deep it lies.
fn sorts_of_block(file: &FileLayout, seen: &mut BTreeSet<String>) -> Vec<FileLayout> {
    let outline = file.outline();
    let top = Children::of(outline, &Block::of_file(outline));
    let mut paths: Vec<Vec<usize>> = (0..top.count().min(40)).map(|place| vec![place]).collect();
    let mut figures = Vec::new();
    while let Some(path) = paths.pop() {
        let figure = file.picking(Pick::at(path.clone()));
        let block = &figure.descent().unwrap().block;
        if !block.is_leaf() {
            let count = Children::of(outline, block).count().min(40);
            paths.extend((0..count).map(|place| [&path[..], &[place]].concat()));
        }
        if seen.insert(format!("{:?}", block.span().map(|span| (span.label, span.form)))) {
            figures.push(figure);
        }
    }
    figures
}

#[test]
fn every_sort_of_block_in_the_samples_is_whole() {
    let mut seen = BTreeSet::new();
    let mut figures = Vec::new();
    for (name, bytes) in Sample::iter().flat_map(Sample::files) {
        let file = FileLayout::of_file(name, Arc::new(Outline::of(bytes)));
        figures.extend(sorts_of_block(&file, &mut seen));
        figures.push(file);
    }
    assert!(seen.len() > 60, "{}", seen.len());
    assert_whole("layout-samples", &figures);
}

#[test]
fn a_file_can_be_drawn_however_it_is_damaged() {
    let words = words("en");
    for (name, bytes) in Sample::iter().flat_map(Sample::files) {
        for offset in (0..bytes.len()).step_by(bytes.len() / 25 + 1) {
            let mut changed = bytes.clone();
            changed[offset] ^= 0xC1;
            for damaged in [changed, bytes[..offset].to_vec()] {
                let figure = FileLayout::of_file(name, Arc::new(Outline::of(damaged)));
                let drawing = Drawing::of(&figure, COLUMN, &words);
                assert_eq!(drawing.faults(), [""; 0], "{name} at {offset}");
                let is_said = said_by(drawing.svg()).contains("Reading stopped");
                assert!(
                    is_said || figure.outline().problem.is_none() || figure.outline().wrong_checksum().is_some(),
                    "{name} at {offset}"
                );
            }
        }
    }
}

#[test]
fn every_sort_of_block_in_the_corpus_is_whole() {
    fn add_figures(path: &Path, seen: &mut BTreeSet<String>, figures: &mut Vec<FileLayout>) {
        if path.is_dir() {
            for entry in fs::read_dir(path).unwrap() {
                add_figures(&entry.unwrap().path(), seen, figures);
            }
            return;
        }
        let file = FileLayout::of_file(&path.to_string_lossy(), Arc::new(Outline::of(fs::read(path).unwrap())));
        figures.extend(sorts_of_block(&file, seen));
        figures.push(file);
    }
    let Some(corpus) = env::var_os("DURASCOPE_CORPUS") else {
        return crate::skip::note("DURASCOPE_CORPUS names no folder of more files");
    };
    let mut figures = Vec::new();
    add_figures(Path::new(&corpus), &mut BTreeSet::new(), &mut figures);
    assert_whole("layout-corpus", &figures);
}
