//! A row of one line. Neighbours that do not fit are folded up, on either side of the block that is picked.

use std::ops::Range;

use super::{
    Row, Rows,
    face::{Detail, Face},
    place_in_line, width_of,
};
use crate::{figure::Rect, inspect::Label};

/// More blocks than this are folded, however wide the row.
const MAX_BLOCKS: usize = 12;
/// How many neighbours show on each side of a picked field, at the most.
const MAX_NEIGHBOURS: usize = 3;

/// A snapshot starts with its magic and its version.
pub const HEADER_FIELDS: usize = 2;

/// One way to divide a level into tiles: the places of the blocks that each stands for.
type Division = Vec<Range<usize>>;

impl Rows<'_> {
    /// The level at `depth` on one line of at most `max_height`.
    pub fn line(self, depth: usize, width: f64, max_height: f64) -> Row {
        let is_tall = self.has_fields(depth) && max_height >= self.block_height(3);
        let fullest = if is_tall { Detail::Full } else { Detail::Bytes };

        let mut tried = Vec::new();
        let mut faces = Vec::new();
        'search: for (division, barest) in self.divisions(depth) {
            for detail in Detail::ALL.into_iter().filter(|detail| (fullest..=barest).contains(detail)) {
                faces = division.iter().map(|places| self.face(depth, places.clone(), detail)).collect::<Vec<Face>>();
                tried.clone_from(&division);
                if width_of(faces.iter()) <= width {
                    break 'search;
                }
            }
        }

        let lines = faces.iter().map(|face| face.lines.len()).max().unwrap_or(0);
        let mut tiles: Vec<_> =
            tried.into_iter().zip(faces).map(|(places, face)| self.tile(depth, places, face)).collect();
        place_in_line(&mut tiles, Rect::new(0.0, 0.0, width, self.block_height(lines)));
        Row::of(tiles)
    }

    /// The ways to divide a level, from the one that shows the most, each with the least detail that it is worth.
    fn divisions(self, depth: usize) -> Vec<(Division, Detail)> {
        let level = self.level(depth);
        let count = level.children.count();
        let headers = self.namer.header_count(level);
        let picked = level.picked.clone().unwrap_or_else(|| {
            let first = headers.min(count - 1);
            first..first + 1
        });

        let mut divisions = Vec::new();
        // The magic and the version read well as one block: REDIS 0009.
        let has_header = self.block(depth, 0).label() == Some(Label::Magic) && picked.start >= HEADER_FIELDS;
        if count - picked.len() < MAX_BLOCKS {
            let whole = divide(count, &picked, 0, count);
            divisions.push((whole.clone(), Detail::Short));
            if has_header {
                divisions.push((with_one_header(whole), Detail::Short));
            }
        }
        if has_header {
            for neighbours in (0..=MAX_NEIGHBOURS).rev() {
                divisions.push((with_one_header(divide(count, &picked, HEADER_FIELDS, neighbours)), Detail::Short));
            }
        }
        // Fields explain each other, but one key says nothing about the next. A picked fold has enough to show.
        let (max_neighbours, barest) = match self.has_fields(depth) {
            _ if picked.len() > 1 => (0, Detail::Short),
            true => (MAX_NEIGHBOURS, Detail::Short),
            false => (1, Detail::Bytes),
        };
        for neighbours in (1..=max_neighbours).rev() {
            divisions.push((divide(count, &picked, headers, neighbours), barest));
        }
        divisions.push((divide(count, &picked, headers, 0), Detail::Short));
        divisions.push((divide(count, &picked, 0, 0), Detail::Short));
        divisions.dedup();
        divisions
    }
}

fn with_one_header(mut division: Division) -> Division {
    division.drain(1..HEADER_FIELDS);
    division[0] = 0..HEADER_FIELDS;
    division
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
