//! The rows of a partly opened tree, which lets a list that scrolls draw only those in view.
//!
//! Siblings that follow one another on screen are one run, so a million closed keys cost no more than one.
//!
//! ```text
//! row 0   header        run: children 0..2 of the root
//! row 1   database 0    (open)
//! row 2     key a       run: children 1..4 of the database
//! row 3     key b
//! row 4     key c
//! row 5   end           run: children 2..3 of the root
//! ```

use std::{collections::BTreeSet, ops::Range};

use super::{
    Outline,
    browse::{Node, Path},
};

/// Siblings in consecutive rows. Only the last of them can be open.
#[derive(Clone, Debug, PartialEq)]
struct Run {
    parent: Path,
    /// The number that each of them adds to the parent's path.
    children: Range<usize>,
    first_row: usize,
}

/// Which node is in which row.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rows {
    /// From the top row down.
    runs: Vec<Run>,
    /// How many rows there are.
    pub count: usize,
}

impl Rows {
    /// The rows of a file's tree when the nodes at these paths are open. Paths that lead nowhere are ignored.
    pub fn new(outline: &Outline, open: &BTreeSet<Path>) -> Rows {
        let mut rows = Rows::default();
        rows.add_children(outline, open, &[], 0..outline.sections.len());
        rows
    }

    /// Adds the rows of `parent`'s children, and under each open one the rows of its own.
    fn add_children(&mut self, outline: &Outline, open: &BTreeSet<Path>, parent: &[usize], children: Range<usize>) {
        let descendants = child_path(parent, children.start)..child_path(parent, children.end);
        let mut run_start = children.start;
        for path in open.range(descendants) {
            // Deeper nodes are reached through their own parents, if those are open.
            let &[child] = &path[parent.len()..] else { continue };
            let Some(node) = Node::at(outline, path) else { continue };
            self.add_run(parent, run_start..child + 1);
            self.add_children(outline, open, path, node.children(outline));
            run_start = child + 1;
        }
        self.add_run(parent, run_start..children.end);
    }

    fn add_run(&mut self, parent: &[usize], children: Range<usize>) {
        if children.is_empty() {
            return;
        }
        let first_row = self.count;
        self.count += children.len();
        self.runs.push(Run { parent: parent.to_vec(), children, first_row });
    }

    /// The path of the node in a row, if there is such a row.
    pub fn path(&self, row: usize) -> Option<Path> {
        if row >= self.count {
            return None;
        }
        let runs_begun = self.runs.partition_point(|run| run.first_row <= row);
        let run = &self.runs[runs_begun - 1];
        let place_in_run = row - run.first_row;
        Some(child_path(&run.parent, run.children.start + place_in_run))
    }

    /// The row of the node at a path, unless something above it is closed.
    pub fn row(&self, path: &[usize]) -> Option<usize> {
        let (child, parent) = path.split_last()?;
        let run = self.runs.iter().find(|run| run.parent == parent && run.children.contains(child))?;
        let place_in_run = child - run.children.start;
        Some(run.first_row + place_in_run)
    }
}

fn child_path(parent: &[usize], child: usize) -> Path {
    [parent, &[child]].concat()
}
