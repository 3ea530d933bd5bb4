//! Distinct subtrees, each stored once. A *shape* is a colour and runs of smaller shapes.

use crate::support::lists::Span;

/// Equal children.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run {
    pub shape: u32,
    pub copies: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub color: u32,
    pub size: u32,
    pub runs: Span,
}

/// Shapes, numbered so that children come before their parents.
#[derive(Debug, Default)]
pub struct Shapes {
    pub list: Vec<Shape>,
    /// Each shape's children, the largest first.
    pub runs: Vec<Run>,
}

impl Shapes {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn view(&self) -> ShapeView<'_> {
        ShapeView { list: &self.list, runs: &self.runs }
    }
}

/// Shapes with their children in some order.
#[derive(Clone, Copy)]
pub struct ShapeView<'a> {
    pub list: &'a [Shape],
    pub runs: &'a [Run],
}

impl<'a> ShapeView<'a> {
    pub fn len(self) -> usize {
        self.list.len()
    }

    pub fn ids(self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub fn color(self, shape: u32) -> u32 {
        self.list[shape as usize].color
    }

    #[inline]
    pub fn size(self, shape: u32) -> u32 {
        self.list[shape as usize].size
    }

    #[inline]
    pub fn runs(self, shape: u32) -> &'a [Run] {
        &self.runs[self.list[shape as usize].runs.range()]
    }
}
