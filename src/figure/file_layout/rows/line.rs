//! A row of one line. Neighbours that do not fit are folded up, on either side of the block that is picked.

use std::ops::Range;

use super::{
    Row, Rows,
    face::{Detail, Face},
    place_in_line, width_of,
};
use crate::{
    figure::Rect,
    inspect::{Label, browse::Content},
};

/// More blocks than this are folded, however wide the row.
const MAX_BLOCKS: usize = 12;
/// How many neighbours show on each side of the picked block, at the most.
const MAX_NEIGHBOURS: usize = 2;

/// One way to divide a level into tiles: the places of the blocks that each stands for.
type Division = Vec<Range<usize>>;

impl Rows<'_> {
    /// The level at `depth` on one line of at most `max_height`.
    pub fn line(self, depth: usize, width: f64, max_height: f64) -> Row {
        let has_fields = !matches!(self.level(depth).parent.content, Content::File | Content::Preamble | Content::Section(_));
        let is_tall = has_fields && max_height >= self.block_height(3);
        let fullest = if is_tall { Detail::Full } else { Detail::Bytes };

        let mut best: (Division, Vec<Face>) = Default::default();
        'search: for division in self.divisions(depth) {
            for detail in Detail::ALL.into_iter().filter(|&detail| detail >= fullest) {
                let faces: Vec<Face> = division.iter().map(|places| self.face(depth, places.clone(), detail)).collect();
                let fits = width_of(faces.iter()) <= width;
                best = (division.clone(), faces);
                if fits {
                    break 'search;
                }
            }
        }

        let (division, faces) = best;
        let lines = faces.iter().map(|face| face.lines.len()).max().unwrap_or(0);
        let mut tiles: Vec<_> = division.into_iter().zip(faces).map(|(places, face)| self.tile(depth, places, face)).collect();
        place_in_line(&mut tiles, Rect::new(0.0, 0.0, width, self.block_height(lines)));
        Row::of(tiles)
    }

    /// The ways to divide a level, from the one that shows the most.
    fn divisions(self, depth: usize) -> Vec<Division> {
        let level = self.level(depth);
        let count = level.children.count();
        let headers = self.namer.header_count(level);
        let picked = level.picked.clone().unwrap_or_else(|| {
            let first = headers.min(count - 1);
            first..first + 1
        });

        let mut divisions = Vec::new();
        if count - picked.len() < MAX_BLOCKS {
            let whole = divide(count, &picked, 0, count);
            // The magic and the version read well as one block: REDIS 0009.
            let has_header = self.block(depth, 0).label() == Some(Label::Magic) && picked.start >= 2;
            let with_one_header = has_header.then(|| std::iter::once(0..2).chain(whole[2..].iter().cloned()).collect());
            divisions.push(whole);
            divisions.extend(with_one_header);
        }
        // A fold that is picked has enough to show.
        let max_neighbours = if picked.len() > 1 { 0 } else { MAX_NEIGHBOURS };
        divisions.extend((0..=max_neighbours).rev().map(|neighbours| divide(count, &picked, headers, neighbours)));
        divisions.push(divide(count, &picked, 0, 0));
        divisions.dedup();
        divisions
    }
}

/// Divides `count` blocks so that these show: the first `headers`, those `picked`, and so many `neighbours` each side.
pub fn divide(count: usize, picked: &Range<usize>, headers: usize, neighbours: usize) -> Division {
    let singly = |places: Range<usize>| places.map(|place| place..place + 1);
    let headers = headers.min(picked.start);
    let first_shown = picked.start.saturating_sub(neighbours).max(headers);
    let last_shown = (picked.end + neighbours).min(count);

    let mut division: Division = singly(0..headers).collect();
    division.push(headers..first_shown);
    division.extend(singly(first_shown..picked.start));
    division.push(picked.clone());
    division.extend(singly(picked.end..last_shown));
    division.push(last_shown..count);
    division.retain(|places| !places.is_empty());
    division
}
