//! The rows of a partly opened tree. Closed siblings are one run, so a million keys cost no more than one.

use std::{collections::BTreeSet, ops::Range};

use super::{
    Outline,
    browse::{Node, Path},
};

#[derive(Clone, Debug, PartialEq)]
struct Run {
    parent: Path,
    children: Range<usize>,
    first_row: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rows {
    runs: Vec<Run>,
    pub count: usize,
}

impl Rows {
    pub fn new(outline: &Outline, open: &BTreeSet<Path>) -> Rows {
        let mut rows = Rows::default();
        rows.add(outline, open, &[], 0..outline.sections.len());
        rows
    }

    fn add(&mut self, outline: &Outline, open: &BTreeSet<Path>, parent: &[usize], mut children: Range<usize>) {
        let child = |number: usize| [parent, &[number]].concat();
        for path in open.range(child(children.start)..child(children.end)).filter(|path| path.len() == parent.len() + 1)
        {
            let Some(node) = Node::at(outline, path) else { continue };
            let next = path[parent.len()] + 1;
            self.push(parent, std::mem::replace(&mut children.start, next)..next);
            self.add(outline, open, path, node.children(outline));
        }
        self.push(parent, children);
    }

    fn push(&mut self, parent: &[usize], children: Range<usize>) {
        if !children.is_empty() {
            self.runs.push(Run { parent: parent.to_vec(), children: children.clone(), first_row: self.count });
            self.count += children.len();
        }
    }

    pub fn path(&self, row: usize) -> Option<Path> {
        let run = &self.runs[self.runs.partition_point(|run| run.first_row <= row).checked_sub(1)?];
        Some([&run.parent[..], &[run.children.clone().nth(row - run.first_row)?]].concat())
    }

    pub fn row(&self, path: &[usize]) -> Option<usize> {
        let (last, parent) = path.split_last()?;
        let run = self.runs.iter().find(|run| run.parent == parent && run.children.contains(last))?;
        Some(run.first_row + last - run.children.start)
    }
}
