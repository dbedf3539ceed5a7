//! Where everything goes in the SVG, in pixels.
//!
//! The nodes stand in one column, like the program's text. An arrow to the next node goes straight
//! down. Any other runs in a lane: on the left if it jumps back, and on the right if forward.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::{Arrow, Item, Shape, Sheet};

pub(super) const NODE_HEIGHT: usize = 24;
pub(super) const LINE_HEIGHT: usize = 16;
/// The width of a character of a 12-pixel monospace font, rounded up.
const CHARACTER_WIDTH: f64 = 7.3;
const ROW_GAP: usize = 20;
const LANE_WIDTH: usize = 10;
/// The room for "yes" or "no" between the column and its first lane.
const LANE_OFFSET: usize = 22;
const PADDING: usize = 8;

/// One sheet, laid out from the origin.
pub(super) struct Layout<'a> {
    pub width: usize,
    pub height: usize,
    /// The left edge of every node, and their common width.
    pub column: (usize, usize),
    pub captions_left: usize,
    /// Each node with its top edge.
    pub nodes: Vec<(&'a Shape, usize)>,
    pub frames: Vec<Frame<'a>>,
    pub routes: Vec<Route<'a>>,
}

pub(super) struct Frame<'a> {
    pub caption: &'a [String],
    /// The distance from each side of the sheet.
    pub inset: usize,
    pub top: usize,
    pub bottom: usize,
}

pub(super) struct Route<'a> {
    pub arrow: &'a Arrow,
    pub corners: Vec<(usize, usize)>,
    /// Where the label's baseline starts.
    pub label_at: (usize, usize),
}

/// The lane of the arrows on one side, by the row that they lead to. They share it.
struct Lanes(BTreeMap<usize, usize>);

impl<'a> Layout<'a> {
    pub fn new(sheet: &'a Sheet) -> Self {
        let mut layout = Self::stack(sheet);
        let rows = layout.nodes.iter().enumerate();
        let row: FxHashMap<_, _> = rows.map(|(row, (shape, _))| (&shape.id, row)).collect();
        let jumps: Vec<_> = sheet
            .arrows
            .iter()
            .map(|arrow| (row[&arrow.from], row[&arrow.to]))
            .collect();
        let back = Lanes::new(jumps.iter().filter(|(from, to)| to <= from), row.len());
        let forward = Lanes::new(jumps.iter().filter(|(from, to)| *to > from + 1), row.len());

        let inset = layout
            .frames
            .iter()
            .map(|frame| frame.inset)
            .max()
            .unwrap_or(0)
            + PADDING;
        let labels = layout.nodes.iter().map(|(shape, _)| &shape.label);
        let captions = layout.frames.iter().flat_map(|frame| frame.caption);
        layout.column = (inset + back.width(), text_width(labels) + 2 * PADDING);
        layout.captions_left = layout.column.0 + layout.column.1 + forward.width() + PADDING;
        layout.width = (layout.captions_left + text_width(captions) + inset)
            .max(text_width([&sheet.title]) + 2 * PADDING);

        let arrows = sheet.arrows.iter().zip(jumps);
        layout.routes = arrows
            .map(|(arrow, jump)| layout.route(arrow, jump, [&back, &forward]))
            .collect();
        separate_twins(&mut layout.routes);
        layout
    }

    /// Settles all that is vertical.
    fn stack(sheet: &'a Sheet) -> Self {
        let (mut nodes, mut frames, mut open) = (Vec::new(), Vec::new(), Vec::new());
        let mut y = 2 * LINE_HEIGHT;
        let mut captions_bottom = 0;
        for item in &sheet.items {
            match item {
                Item::Node(shape) => {
                    nodes.push((shape, y));
                    y += NODE_HEIGHT + ROW_GAP;
                }
                Item::LoopBegins(caption) => {
                    let top = y.max(captions_bottom);
                    captions_bottom = top + caption.len() * LINE_HEIGHT + PADDING;
                    open.push(frames.len());
                    let inset = open.len() * PADDING;
                    frames.push(Frame {
                        caption,
                        inset,
                        top,
                        bottom: top,
                    });
                    y = top + PADDING;
                }
                Item::LoopEnds => {
                    let bottom = (y - PADDING / 2).max(captions_bottom);
                    frames[open.pop().expect("each loop that ends has begun")].bottom = bottom;
                    y = bottom + PADDING + PADDING / 2;
                }
            }
        }
        Self {
            width: 0,
            height: y,
            column: (0, 0),
            captions_left: 0,
            nodes,
            frames,
            routes: Vec::new(),
        }
    }

    fn route(
        &self,
        arrow: &'a Arrow,
        (from, to): (usize, usize),
        [back, forward]: [&Lanes; 2],
    ) -> Route<'a> {
        let (left, width) = self.column;
        let (from_top, to_top) = (self.nodes[from].1, self.nodes[to].1);
        if to == from + 1 {
            let (x, start) = (left + width / 2, from_top + NODE_HEIGHT);
            let corners = vec![(x, start), (x, to_top)];
            return Route {
                arrow,
                corners,
                label_at: (x + 6, start + 11),
            };
        }
        let (side, lane, label_x) = if to <= from {
            (left, left - back.offset(to), left - LANE_OFFSET)
        } else {
            (
                left + width,
                left + width + forward.offset(to),
                left + width + 4,
            )
        };
        // Arrows leave a node low and arrive high, so that the two never overlap.
        let (leave, arrive) = (from_top + NODE_HEIGHT * 3 / 4, to_top + NODE_HEIGHT / 4);
        let corners = vec![(side, leave), (lane, leave), (lane, arrive), (side, arrive)];
        Route {
            arrow,
            corners,
            label_at: (label_x, leave + 10),
        }
    }
}

impl Lanes {
    /// Shorter jumps get inner lanes, so nested jumps do not cross.
    fn new<'a>(jumps: impl Iterator<Item = &'a (usize, usize)>, rows: usize) -> Self {
        let mut stretches = BTreeMap::<usize, RangeInclusive<usize>>::new();
        for &(from, to) in jumps {
            let rows = stretches.entry(to).or_insert(to..=to);
            *rows = from.min(*rows.start())..=from.max(*rows.end());
        }
        let mut stretches: Vec<_> = stretches.into_iter().collect();
        stretches.sort_by_key(|(_, rows)| rows.end() - rows.start());
        let mut outermost = vec![0; rows];
        let lanes = stretches.into_iter().map(|(to, rows)| {
            let lane = outermost[rows.clone()].iter().max().unwrap_or(&0) + 1;
            outermost[rows].fill(lane);
            (to, lane)
        });
        Self(lanes.collect())
    }

    fn offset(&self, to: usize) -> usize {
        LANE_OFFSET + self.0[&to] * LANE_WIDTH
    }

    fn width(&self) -> usize {
        self.0.keys().map(|&to| self.offset(to)).max().unwrap_or(0)
    }
}

/// A test whose two arrows lead to one node would have its labels on top of each other.
fn separate_twins(routes: &mut [Route]) {
    let mut taken = FxHashMap::default();
    for route in routes {
        let earlier = taken.entry(route.label_at).or_insert(0);
        route.label_at.0 += *earlier * LANE_OFFSET;
        *earlier += 1;
    }
}

fn text_width<'a>(lines: impl IntoIterator<Item = &'a String>) -> usize {
    let longest = lines.into_iter().map(|line| line.chars().count()).max();
    (longest.unwrap_or(0) as f64 * CHARACTER_WIDTH).ceil() as usize
}
